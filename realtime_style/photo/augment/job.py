"""Augmentation from pictures to an array, and from files to files."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from realtime_style.arrays import Pixels
from realtime_style.checks import check_type, or_default
from realtime_style.errors import OutputError
from realtime_style.files.images import encode_photo, holds_alpha
from realtime_style.files.outputs import check_not_inputs, filling, replacing
from realtime_style.files.pictures import Picture, size_of
from realtime_style.gpu.engine import open_engine
from realtime_style.photo.augment.layers import read_layers
from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
from realtime_style.photo.extra import require_photo_extra
from realtime_style.photo.masks import read_photo

_STAGE = re.compile(
    r"(patches(_\d+px)?|orientation|selection|coherence|mask_\d+|texture(_isotropic|_\d+)?)\.png"
)


def augment(
    photo: Picture,
    texture: Picture | None,
    settings: AugmentSettings | None = None,
    *,
    isotropic: Picture | None = None,
    regions: Iterable[TextureRegion] = (),
    device: int | None = None,
    on_stage: Callable[[str, Pixels], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Pixels:
    """`photo` with the fine detail of `texture`, as (h, w, 4) uint8. It needs the extra `photo`.

    Each picture is a path, a Pillow image or an array, and a texture may be a built-in grain.
    `isotropic` is a second texture, for where the photo has no clear direction. Later `regions`
    lie over earlier ones. `on_stage` is called with the name and pixels of each intermediate
    picture; `on_progress` is called with the share that is done, and cancels by raising.
    """
    settings = or_default(settings, AugmentSettings)
    require_photo_extra("augment")
    from realtime_style.photo.augment.steps import Augmentation

    pixels = read_photo(photo)
    layers = read_layers(size_of(pixels), texture, isotropic, _listed(regions), settings)
    work = Augmentation(pixels, layers, settings, on_stage, on_progress)
    with open_engine("augment", device) as kernels:
        return work.run(kernels)


def render_augment(
    photo: Picture,
    texture: Picture | None,
    output: str | os.PathLike[str],
    *,
    settings: AugmentSettings | None = None,
    isotropic: Picture | None = None,
    regions: Iterable[TextureRegion] = (),
    save_stages: str | os.PathLike[str] | None = None,
    device: int | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> None:
    """Write what `augment` makes. If anything fails, existing files stay as they were.

    `save_stages` is a folder for the intermediate pictures.
    """
    holds_alpha(output)
    regions = _listed(regions)
    inputs = [photo, texture, isotropic]
    inputs += [it for region in regions for it in (region.mask, region.texture)]
    check_spared(inputs, output, save_stages)
    with ExitStack() as stack:
        scratch, on_stage = stack.enter_context(replacing(output)), None
        if save_stages is not None:
            folder = stack.enter_context(filling(save_stages))

            def on_stage(name: str, pixels: Pixels) -> None:
                encode_photo(pixels, folder / f"{name}.png")

        pixels = augment(
            photo,
            texture,
            settings,
            isotropic=isotropic,
            regions=regions,
            device=device,
            on_stage=on_stage,
            on_progress=on_progress,
        )
        encode_photo(pixels, scratch)


def check_spared(
    inputs: Sequence[object],
    output: str | os.PathLike[str],
    save_stages: str | os.PathLike[str] | None,
) -> None:
    """Raise if the output would replace an input, or the stages either."""
    check_not_inputs([output], inputs)
    if save_stages is None:
        return
    folder, result = (Path(os.path.realpath(Path(it).expanduser())) for it in (save_stages, output))
    if result == folder or (result.parent == folder and _STAGE.fullmatch(result.name)):
        raise OutputError(f"{output}: is also a name that the stages take; name another")
    check_not_inputs([it for it in folder.glob("*") if _STAGE.fullmatch(it.name)], inputs)


def _listed(regions: Iterable[TextureRegion]) -> list[TextureRegion]:
    listed = list(regions) if isinstance(regions, Iterable) else [regions]
    for region in listed:
        check_type("a region", region, TextureRegion, "TextureRegion(mask)")
    return listed

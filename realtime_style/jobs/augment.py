"""Augmentation from pictures to an array, and from files to files."""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial

from realtime_style.core.arrays import Pixels
from realtime_style.core.checks import checked_list, or_default
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.tracking import tracks_files
from realtime_style.gpu.compute import open_engine
from realtime_style.jobs.photo_outputs import write_result
from realtime_style.photo.augment.layers import read_layers
from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
from realtime_style.photo.extra import require_photo_extra
from realtime_style.photo.masks import read_photo

_STAGE_NAMES = re.compile(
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


@tracks_files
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
    regions = _listed(regions)
    make = partial(augment, texture=texture, settings=settings, isotropic=isotropic)
    make = partial(make, regions=regions, device=device, on_progress=on_progress)
    write_result(make, photo, output, save_stages, _STAGE_NAMES)


def _listed(regions: Iterable[TextureRegion]) -> list[TextureRegion]:
    return checked_list("a region", regions, TextureRegion, "TextureRegion(mask)")

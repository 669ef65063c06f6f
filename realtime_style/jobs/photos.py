"""The photo methods `augment`, `paint` and `strokes`, from files to files."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from functools import partial

from realtime_style.core.arrays import Pixels
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.outputs import filling, replacing
from realtime_style.files.tracking import tracks_files
from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.inputs import read_photo
from realtime_style.photo.methods import augment, checked_regions, checked_samples, paint, strokes
from realtime_style.synthesis.patchmatch.result import OnProgress

_AUGMENT_STAGES = re.compile(
    r"(patches(_\d+px)?|orientation|selection|coherence|mask_\d+|texture(_isotropic|_\d+)?)\.png"
)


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
    on_progress: OnProgress | None = None,
) -> None:
    """Write what `augment` makes. If anything fails, existing files stay as they were.

    `save_stages` is a folder for the intermediate pictures.
    """
    regions = checked_regions(regions)
    make = partial(augment, texture=texture, settings=settings, isotropic=isotropic)
    make = partial(make, regions=regions, device=device, on_progress=on_progress)
    _write_result(make, photo, output, save_stages, _AUGMENT_STAGES)


@tracks_files
def render_paint(
    photo: Picture,
    style: Picture | Sequence[Picture],
    output: str | os.PathLike[str],
    *,
    settings: PaintSettings | None = None,
    samples: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    save_stages: str | os.PathLike[str] | None = None,
    on_progress: OnProgress | None = None,
) -> None:
    """Write what `paint` makes. If anything fails, existing files stay as they were.

    `save_stages` is a folder for the intermediate pictures.
    """
    samples = checked_samples(samples)
    make = partial(paint, style=style, settings=settings, samples=samples)
    make = partial(make, regions=regions, field=field, on_progress=on_progress)
    _write_result(make, photo, output, save_stages, _brushwork_stages(regions))


@tracks_files
def render_strokes(
    photo: Picture,
    style: Picture | Sequence[Picture],
    output: str | os.PathLike[str],
    *,
    settings: StrokeSettings | None = None,
    samples: Iterable[PaintSample] = (),
    outlines: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    save_stages: str | os.PathLike[str] | None = None,
    on_progress: OnProgress | None = None,
) -> None:
    """Write what `strokes` makes, as `render_paint` does."""
    samples, outlines = checked_samples(samples), checked_samples(outlines)
    make = partial(strokes, style=style, settings=settings, samples=samples, outlines=outlines)
    make = partial(make, regions=regions, field=field, on_progress=on_progress)
    _write_result(make, photo, output, save_stages, _brushwork_stages(regions))


def _brushwork_stages(regions: Picture | None) -> re.Pattern[str]:
    """A pattern for the stages' file names. If `regions` is given, regions.png is left alone."""
    names = r"samples(_\d+)?|assigned|direction|cells|strokes|brushwork"
    return re.compile(rf"({names}{'|regions' if regions is None else ''})\.png")


def _write_result(
    make: Callable[..., Pixels],
    photo: Picture,
    output: str | os.PathLike[str],
    save_stages: str | os.PathLike[str] | None,
    stage_names: re.Pattern[str],
) -> None:
    """Write the result and its stages, either all of them or none.

    `make` takes the photo and `on_stage`. `stage_names` matches each file of a stage.
    """
    holds_alpha(output)
    with ExitStack() as stack:
        scratch, on_stage = stack.enter_context(replacing(output)), None
        if save_stages is not None:
            folder = stack.enter_context(filling(save_stages, stage_names))

            def on_stage(name: str, pixels: Pixels) -> None:
                encode_photo(pixels, folder / f"{name}.png")

        pixels = read_photo(photo)
        check_output_size(output, size_of(pixels))
        encode_photo(make(pixels, on_stage=on_stage), scratch)

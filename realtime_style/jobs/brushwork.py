"""`paint` and `strokes`, from pictures to an array and from files to files."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import cast

from realtime_style.core.arrays import Pixels
from realtime_style.core.checks import checked_list, or_default
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture
from realtime_style.files.tracking import tracks_files
from realtime_style.jobs.photo_outputs import write_result
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.extra import require_photo_extra
from realtime_style.photo.masks import read_photo


def paint(
    photo: Picture,
    style: Picture | Sequence[Picture],
    settings: PaintSettings | None = None,
    *,
    samples: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    on_stage: Callable[[str, Pixels], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Pixels:
    """`photo` in its own colours and the strokes of `style`, as (h, w, 4) uint8.

    It needs the extra `photo`. Each picture is a path, a Pillow image or an array, and `style` may
    be a list. Without `samples`, they are picked from every style. `regions` is a label map, and
    `field` gives the direction at each pixel. `on_stage` is called with the name and pixels of each
    intermediate picture; `on_progress` is called with the share that is done, and cancels by
    raising.
    """
    settings = or_default(settings, PaintSettings)
    require_photo_extra("paint")
    from realtime_style.photo.brushwork.easel import Easel, Order
    from realtime_style.photo.paint.steps import paint_on

    chosen = _styles(style), _samples(samples), ()
    order = Order(read_photo(photo), *chosen, regions, field, on_stage, on_progress)
    return paint_on(Easel(order, settings), settings)


def strokes(
    photo: Picture,
    style: Picture | Sequence[Picture],
    settings: StrokeSettings | None = None,
    *,
    samples: Iterable[PaintSample] = (),
    outlines: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    on_stage: Callable[[str, Pixels], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Pixels:
    """`photo` repainted stroke by stroke from `style`, as (h, w, 4) uint8.

    `samples` fill the regions and `outlines` draw their contours. The rest is as in `paint`.
    """
    settings = or_default(settings, StrokeSettings)
    require_photo_extra("strokes")
    from realtime_style.photo.brushwork.easel import Easel, Order
    from realtime_style.photo.strokes.steps import stroke_on

    chosen = _styles(style), _samples(samples), _samples(outlines)
    order = Order(read_photo(photo), *chosen, regions, field, on_stage, on_progress)
    return stroke_on(Easel(order, settings), settings)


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
    on_progress: Callable[[float], object] | None = None,
) -> None:
    """Write what `paint` makes. If anything fails, existing files stay as they were.

    `save_stages` is a folder for the intermediate pictures.
    """
    samples = _samples(samples)
    make = partial(paint, style=style, settings=settings, samples=samples)
    make = partial(make, regions=regions, field=field, on_progress=on_progress)
    write_result(make, photo, output, save_stages, _stages(regions))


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
    on_progress: Callable[[float], object] | None = None,
) -> None:
    """Write what `strokes` makes, as `render_paint` does."""
    samples, outlines = _samples(samples), _samples(outlines)
    make = partial(strokes, style=style, settings=settings, samples=samples, outlines=outlines)
    make = partial(make, regions=regions, field=field, on_progress=on_progress)
    write_result(make, photo, output, save_stages, _stages(regions))


def _stages(regions: Picture | None) -> re.Pattern[str]:
    """A given label map is no stage, so it may lie among them."""
    names = r"samples(_\d+)?|assigned|direction|cells|strokes|brushwork"
    return re.compile(rf"({names}{'|regions' if regions is None else ''})\.png")


def _styles(style: Picture | Sequence[Picture]) -> list[Picture]:
    styles = list(style) if isinstance(style, list | tuple) else [cast(Picture, style)]
    if not styles:
        raise SettingsError("style must be a painting, or a list of at least one")
    return styles


def _samples(samples: Iterable[PaintSample]) -> list[PaintSample]:
    return checked_list("a sample", samples, PaintSample, "PaintSample((x, y, width, height))")

"""The public photo methods, from pictures to an array.

Each imports its steps only when it is called, because those need OpenCV and scikit-image.
"""

from collections.abc import Iterable, Sequence
from typing import cast

from realtime_style.core.arrays import Pixels
from realtime_style.core.checks import checked_list, or_default
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.gpu.compute import open_engine
from realtime_style.photo.augment.layers import read_layers
from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.inputs import OnStage, Reporter, read_photo, require_photo_extra
from realtime_style.synthesis.patchmatch.result import OnProgress


def augment(
    photo: Picture,
    texture: Picture | None,
    settings: AugmentSettings | None = None,
    *,
    isotropic: Picture | None = None,
    regions: Iterable[TextureRegion] = (),
    device: int | None = None,
    on_stage: OnStage | None = None,
    on_progress: OnProgress | None = None,
) -> Pixels:
    """`photo` with the fine detail of `texture`, as (h, w, 4) uint8. It needs the extra `photo`.

    Each picture is a path, a Pillow image or an array, and a texture may be a built-in grain.
    `isotropic` is a second texture, for where the photo has no clear direction. Later `regions`
    lie over earlier ones. `on_stage` is called with the name and pixels of each intermediate
    picture; `on_progress` is called with the share that is done, and cancels by raising.
    """
    settings = or_default(settings, AugmentSettings)
    require_photo_extra("augment")
    from realtime_style.photo.augment.steps import add_textures

    pixels = read_photo(photo)
    layers = read_layers(size_of(pixels), texture, isotropic, checked_regions(regions), settings)
    with open_engine("augment", device) as kernels:
        return add_textures(kernels, pixels, layers, settings, Reporter(on_stage, on_progress))


def paint(
    photo: Picture,
    style: Picture | Sequence[Picture],
    settings: PaintSettings | None = None,
    *,
    samples: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    on_stage: OnStage | None = None,
    on_progress: OnProgress | None = None,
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
    from realtime_style.photo.brushwork.plan import BrushworkPlan
    from realtime_style.photo.paint.steps import paint_with_patches

    styles, samples = _checked_styles(style), checked_samples(samples)
    reporter = Reporter(on_stage, on_progress)
    plan = BrushworkPlan(read_photo(photo), styles, settings, reporter, samples, (), regions, field)
    return paint_with_patches(plan, settings)


def strokes(
    photo: Picture,
    style: Picture | Sequence[Picture],
    settings: StrokeSettings | None = None,
    *,
    samples: Iterable[PaintSample] = (),
    outlines: Iterable[PaintSample] = (),
    regions: Picture | None = None,
    field: Picture | None = None,
    on_stage: OnStage | None = None,
    on_progress: OnProgress | None = None,
) -> Pixels:
    """`photo` repainted stroke by stroke from `style`, as (h, w, 4) uint8.

    `samples` fill the regions and `outlines` draw their contours. The rest is as in `paint`.
    """
    settings = or_default(settings, StrokeSettings)
    require_photo_extra("strokes")
    from realtime_style.photo.brushwork.plan import BrushworkPlan
    from realtime_style.photo.strokes.steps import paint_with_strokes

    styles, samples = _checked_styles(style), checked_samples(samples)
    outlines, reporter = checked_samples(outlines), Reporter(on_stage, on_progress)
    pixels = read_photo(photo)
    plan = BrushworkPlan(pixels, styles, settings, reporter, samples, outlines, regions, field)
    return paint_with_strokes(plan, settings)


def checked_regions(regions: Iterable[TextureRegion]) -> list[TextureRegion]:
    return checked_list("a region", regions, TextureRegion, "TextureRegion(mask)")


def checked_samples(samples: Iterable[PaintSample]) -> list[PaintSample]:
    return checked_list("a sample", samples, PaintSample, "PaintSample((x, y, width, height))")


def _checked_styles(style: Picture | Sequence[Picture]) -> list[Picture]:
    styles = list(style) if isinstance(style, list | tuple) else [cast(Picture, style)]
    if not styles:
        raise SettingsError("style must be a painting, or a list of at least one")
    return styles

"""What a run would choose, for a front end to show beforehand."""

from realtime_style.core.arrays import Ints, Pixels, Rect, Size
from realtime_style.files.images.pictures import Picture
from realtime_style.photo.brushwork.regions import find_regions
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings
from realtime_style.photo.brushwork.sizes import Sizes
from realtime_style.photo.brushwork.swatches import Palette


def regions_of(
    photo: Pixels, settings: PaintSettings | StrokeSettings, regions: Picture | None = None
) -> Ints:
    """A number for each pixel. A hint applies to all that share its point's."""
    found = find_regions(photo, settings, regions)
    return found.groups[found.labels]


def picked_samples(
    photo: Size, painting: Pixels, settings: PaintSettings | StrokeSettings
) -> tuple[list[Rect], list[Rect]]:
    """The rectangles for fills, and for outlines."""
    palette = Palette([painting], Sizes(photo, settings))
    outlines = palette.outlines([]) if isinstance(settings, StrokeSettings) else []
    return [it.rectangle for it in palette.fills([])], [it.rectangle for it in outlines]

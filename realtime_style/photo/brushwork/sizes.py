"""How large strokes are, and the size at which they are laid."""

import math
from dataclasses import dataclass

from realtime_style.core.arrays import Size
from realtime_style.photo.analysis import scaled_size
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings

_DETAIL = 300_000  # pixels; a smaller painting may be a detail, which says nothing of scale
_SMALL = 600_000  # pixels; strokes shrunk for a smaller photo than this would be lost
_WORKING = 1_400_000  # pixels; a larger photo gets larger strokes rather than more
_STROKE, _OUTLINE = 18 / 500, 5.5 / 500  # of the side of a square as large as the photo
_THINNEST_STROKE, _THINNEST_OUTLINE = 6, 2  # pixels of the canvas


@dataclass(frozen=True)
class CanvasSizes:
    """Strokes are laid on a canvas that may be smaller than the photo, and enlarged with it."""

    photo: Size
    settings: PaintSettings | StrokeSettings

    @property
    def unit(self) -> float:
        """The photo's pixels along one of the canvas."""
        return max(self._natural_unit * self.settings.scale, 1)

    @property
    def dabs(self) -> Size:
        """Where dabs are found. A larger brush has no softer edge, so it ignores a large scale."""
        return scaled_size(self.photo, 1 / min(self.unit, self._natural_unit))

    @property
    def canvas(self) -> Size:
        return scaled_size(self.photo, 1 / self.unit)

    def factor(self, painting: Size) -> float:
        """The canvas's pixels along one of a painting, for strokes in proportion to the picture."""
        pixels = max(math.prod(painting), _DETAIL)
        ratio = max(math.prod(self.photo), min(pixels, _SMALL)) / pixels
        return math.sqrt(ratio) * self.settings.scale / self.unit

    @property
    def stroke_width(self) -> float:
        """On the canvas; 0 for `paint`."""
        if not isinstance(self.settings, StrokeSettings):
            return 0
        return max(self._width(self.settings.stroke_width, _STROKE), _THINNEST_STROKE)

    @property
    def outline_width(self) -> float:
        """On the canvas; 0 if there are no outlines."""
        if not isinstance(self.settings, StrokeSettings) or self.settings.outline_width == 0:
            return 0
        return max(self._width(self.settings.outline_width, _OUTLINE), _THINNEST_OUTLINE)

    @property
    def _natural_unit(self) -> float:
        return max(math.sqrt(math.prod(self.photo) / _WORKING), 1)

    def _width(self, given: float | None, share: float) -> float:
        return (given or share * math.sqrt(math.prod(self.photo)) * self.settings.scale) / self.unit

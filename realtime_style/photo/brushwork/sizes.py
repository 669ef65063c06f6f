"""How large strokes are, and the size at which they are laid."""

import math

from realtime_style.core.arrays import Size
from realtime_style.photo.analysis import scaled_size
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings

_DETAIL = 300_000  # pixels; a smaller painting may be a detail, which says nothing of scale
_SMALL = 600_000  # pixels; strokes shrunk for a smaller photo than this would be lost
_WORKING = 1_400_000  # pixels; a larger photo gets larger strokes rather than more
_STROKE, _OUTLINE = 18 / 500, 5.5 / 500  # of the side of a square as large as the photo
_THINNEST_STROKE, _THINNEST_LINE = 6, 2  # pixels of the canvas


class CanvasSizes:
    """The sizes of one run. Strokes are laid on a canvas, which is then enlarged to the photo.

    `unit` is the width of the canvas's pixels in the photo's. Widths of strokes are in the
    canvas's pixels, and are 0 where there are no such strokes.
    """

    def __init__(self, photo: Size, settings: PaintSettings | StrokeSettings) -> None:
        self.settings, self._area = settings, math.prod(photo)
        natural = max(math.sqrt(self._area / _WORKING), 1)
        self.unit = max(natural * settings.scale, 1)
        self.canvas = scaled_size(photo, 1 / self.unit)
        # A larger brush has no softer edge, so the size at which dabs are found ignores it.
        self.dabs = scaled_size(photo, 1 / min(self.unit, natural))
        self.stroke_width = self.outline_width = 0.0
        if isinstance(settings, StrokeSettings):
            self.stroke_width = self._width(settings.stroke_width, _STROKE, _THINNEST_STROKE)
            if settings.outline_width != 0:
                self.outline_width = self._width(settings.outline_width, _OUTLINE, _THINNEST_LINE)

    def factor(self, painting: Size) -> float:
        """The scale from a painting to the canvas that keeps strokes in proportion to the photo."""
        pixels = max(math.prod(painting), _DETAIL)
        ratio = max(self._area, min(pixels, _SMALL)) / pixels
        return math.sqrt(ratio) * self.settings.scale / self.unit

    def _width(self, given: float | None, share: float, least: int) -> float:
        in_photo = given or share * math.sqrt(self._area) * self.settings.scale
        return max(in_photo / self.unit, least)

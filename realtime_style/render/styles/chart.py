"""A painting, fitted to one model."""

from typing import NamedTuple

import moderngl
import numpy as np
from PIL import Image

from realtime_style.core.arrays import Ints, Pixels, Size
from realtime_style.files.images.pictures import size_of
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.raster import MeshPass
from realtime_style.styles.paintings.surface import segment_codes
from realtime_style.styles.texels import soften

_STROKE_SIZE = 0.012  # of the model's radius; finer marks are strokes, and may move
_FULL_GRAIN = 16.0  # levels, over three channels, by which clear strokes stand out
_TONE_WEIGHTS = (2.5, 0.36)  # error for a level of colour, with no grain and with full


class Latitude(NamedTuple):
    """How freely a kind of painting is used."""

    span: float  # the way across it that is 255 levels of error, in the model's radii
    most_enlarged: float
    least_scale: float = 0


class Chart(Owner):
    """`paint` is RGB with no gaps. No chunk takes paint from two of its `segments`.

    `radius` is that of the model, in pixels of the painting.
    """

    mapping: MeshPass  # finds each point of the surface in the painting

    def __init__(
        self,
        ctx: moderngl.Context,
        paint: Pixels,
        segments: Ints,
        radius: float,
        latitude: Latitude,
    ) -> None:
        super().__init__(ctx)
        self.paint, self.radius, self.latitude = paint, radius, latitude
        self.size = size_of(paint)
        # Among strokes only broad changes of colour are features. In clean, flat colour every
        # line is one.
        stroke = min(_STROKE_SIZE * radius, max(self.size) / 100)
        shown = segments[::3, ::3] >= 0
        marks = np.abs(paint[::3, ::3][shown] - soften(paint, stroke)[::3, ::3][shown]).sum(axis=-1)
        grain = min(float(np.median(marks)) / _FULL_GRAIN, 1) if marks.size else 0
        self.tone_weight = _TONE_WEIGHTS[0] ** (1 - grain) * _TONE_WEIGHTS[1] ** grain
        # Never under a pixel, over which an edge spreads when the painting is enlarged.
        self._tones = soften(paint, max(stroke * (0.15 + 0.85 * grain), 1)).astype(np.uint8)
        self._codes = segment_codes(segments).astype(np.uint16)
        self.features = self.picture(self.feature_words(self.size), "u4")

    def feature_words(self, size: Size) -> Ints:
        """For guidance.glsl. They are filtered, so no line slips between two samples."""
        tones = Image.fromarray(self._tones).resize(size, Image.Resampling.BICUBIC)
        codes = Image.fromarray(self._codes).resize(size, Image.Resampling.NEAREST)
        red, green, blue = np.asarray(tones, np.uint32).transpose(2, 0, 1)
        words: Ints = red >> 1 << 25 | green >> 1 << 18 | blue >> 2 << 12 | np.asarray(codes)
        return words[..., None]

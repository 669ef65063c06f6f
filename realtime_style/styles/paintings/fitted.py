"""A painting that is fitted to one model, and baking it at the size that it has on screen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Ints, Pixels, Size
from realtime_style.files.images.pictures import size_of
from realtime_style.styles.baked import (
    MAX_EXEMPLAR_SIZE,
    MIN_EXEMPLAR_SIZE,
    Baked,
    Texels,
    base_layer,
    layer_textures,
    needs_doubling,
    soften,
    split_layers,
)
from realtime_style.styles.look import Look
from realtime_style.styles.paintings.surface import segment_codes

_STROKE_SIZE = 0.012  # of the model's radius; finer marks are strokes, and may move
_FULL_GRAIN = 16.0  # Clear strokes stand out by this many levels, over three channels.
_TONE_WEIGHTS = (2.5, 0.36)  # the error for a level of colour, with no grain and with full grain
_STEPS_AN_OCTAVE = 2  # Zooming resamples the painting only at these steps.


class Projection(IntEnum):
    """How a point of the surface is found in the painting. It is the shaders' MAPPING."""

    UNWRAP = 1
    ATLAS = 2
    VIEW = 3


@dataclass(frozen=True)
class SurfaceMapping:
    """A projection with its shader inputs: those of the whole model, and those of each mesh."""

    projection: Projection
    shared: Baked
    each_mesh: Sequence[Baked] = ()
    rest_positions: Sequence[Floats] = ()  # each mesh's vertices, as a painted view showed them


class PaintingLimits(NamedTuple):
    """How far a kind of painting may be moved and scaled."""

    span: float  # Moving by this many of the model's radii is 255 levels of error.
    most_enlarged: float
    least_scale: float = 0  # Below this, an atlas's plain colours would mix.


class PaintingVariant(NamedTuple):
    """The part of a look that decides a painting's textures, and so is the key of their cache."""

    size: Size
    sigma: float
    pixel_art: bool
    interpolated: bool  # It is read between its pixels.


class FittedPainting:
    """A painting that is prepared for one model.

    `paint` is RGB with no gaps. No chunk takes paint from two of `segments`. `radius` is that of
    the model, in pixels of the painting.
    """

    def __init__(
        self, paint: Pixels, segments: Ints, radius: float, limits: PaintingLimits
    ) -> None:
        self.paint, self.radius, self.limits = paint, radius, limits
        self.size = size_of(paint)
        # Features are the changes of colour that must stay in place. Among strokes those are only
        # the broad ones; in clean, flat colour every line is one.
        stroke = min(_STROKE_SIZE * radius, max(self.size) / 100)
        shown = segments[::3, ::3] >= 0
        marks = np.abs(paint[::3, ::3][shown] - soften(paint, stroke)[::3, ::3][shown]).sum(axis=-1)
        grain = min(float(np.median(marks)) / _FULL_GRAIN, 1) if marks.size else 0
        self.tone_weight = _TONE_WEIGHTS[0] ** (1 - grain) * _TONE_WEIGHTS[1] ** grain
        # The blur is at least a pixel, over which an edge spreads when the painting is enlarged.
        self._tones = soften(paint, max(stroke * (0.15 + 0.85 * grain), 1)).astype(np.uint8)
        self._codes = segment_codes(segments).astype(np.uint16)

    def sizes(self, radius: float, look: Look, pixel_scale: int) -> tuple[Size, Size]:
        """The sizes at which to draw and to bake the painting, for a model of `radius` pixels."""
        longest = max(self.size)

        def scaled(scale: float) -> Size:
            scale = min(max(scale * longest, MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE) / longest
            return max(round(self.size[0] * scale), 1), max(round(self.size[1] * scale), 1)

        if look.exemplar_size:
            given = scaled(look.exemplar_size / pixel_scale / longest)
            return given, given
        wanted = min(max(radius / self.radius, self.limits.least_scale), self.limits.most_enlarged)
        stored = scaled(2 ** (round(math.log2(wanted) * _STEPS_AN_OCTAVE) / _STEPS_AN_OCTAVE))
        # Pixel art keeps its exact colours however it is scaled, so it is stored as it was painted.
        return scaled(wanted), self.size if look.pixel_art else stored

    def bake_paint(self, variant: PaintingVariant) -> Baked:
        size, exact = variant.size, variant.pixel_art
        resampling = Image.Resampling.NEAREST if exact else Image.Resampling.LANCZOS
        paint = np.asarray(Image.fromarray(self.paint).resize(size, resampling))
        doubled = variant.interpolated and needs_doubling(size[0] / self.size[0], max(size))
        layers = split_layers(paint, base_layer(paint, variant.sigma), 2 if doubled else 1)
        return Baked(layer_textures(layers, filtered=not exact))

    def bake_features(self, size: Size) -> Baked:
        """The blurred colour and the segment of each pixel, in a word that guidance.glsl reads.

        The colours are filtered as they shrink, so that no line slips between two samples.
        """
        tones = Image.fromarray(self._tones).resize(size, Image.Resampling.BICUBIC)
        codes = Image.fromarray(self._codes).resize(size, Image.Resampling.NEAREST)
        red, green, blue = np.asarray(tones, np.uint32).transpose(2, 0, 1)
        words = red >> 1 << 25 | green >> 1 << 18 | blue >> 2 << 12 | np.asarray(codes)
        return Baked({"features": Texels(words[..., None], "u4")})


# The two are apart so that the mapping's arrays can be freed once they are uploaded.
Fit = tuple[FittedPainting, SurfaceMapping]

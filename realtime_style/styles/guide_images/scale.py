"""How a guide's numbers, of any type and unit, map to the 0-255 scale of guide errors."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np

from realtime_style.core.arrays import Array, Floats, Mask
from realtime_style.core.errors import StyleWarning
from realtime_style.styles.guide_images.inputs import Guide

_SAMPLES = 20_000
_OUTLIERS = 0.5  # per cent at either end, such as a path tracer's fireflies
_ROUNDING = 0.01
_LEAST_FILL = 0.25  # floats that fill less of 0..1 or -1..1 are lengths that happen to be small
_LEAST_OVERLAP = 0.25


@dataclass(frozen=True)
class Scale:
    """A source guide's units. A level is `(value - origin) * gain`.

    `black` and `white` are the values that a picture's darkest and lightest stand for, and
    `low` and `high` the range of each channel.
    """

    name: str
    dtype: np.dtype[np.generic]
    black: Floats
    white: Floats
    low: Floats
    high: Floats
    origin: Floats
    gain: float
    measured: bool  # the gain comes from the values, not from their type

    @classmethod
    def of(cls, source: Guide, known: Mask) -> Self:
        low, high = _range(_sample(source.values, known))
        span = float((high - low).max())
        if span == 0:  # All but a few pixels are alike.
            values = source.values[known]
            low, high = values.min(axis=0).astype(float), values.max(axis=0).astype(float)
            span = float((high - low).max()) or 1
        ends = _nominal(source.values.dtype, low, high)
        if ends is None:
            black, white, measured = low, low + span, True
        else:
            black, white = (np.full(source.channels, end) for end in ends)
            measured = source.values.dtype.kind == "f" and span < _LEAST_FILL * (ends[1] - ends[0])
        origin, gain = (low, 255 / span) if measured else (black, 255 / (white[0] - black[0]))
        dtype = source.values.dtype
        return cls(source.name, dtype, black, white, low, high, origin, gain, measured)

    def mapping(self, target: Guide, known: Mask) -> tuple[Floats, float]:
        """The origin and gain that give a target's levels."""
        dtype = target.values.dtype
        if _is_picture(dtype) and (_is_picture(self.dtype) or self.dtype.kind == "f"):
            return self._from(0, np.iinfo(dtype).max)
        if dtype.kind != "f" or not known.any():
            return self.origin, self.gain
        sample = _sample(target.values, known)
        low, high = _range(sample)
        ends = _nominal(dtype, low, high)
        if _is_picture(self.dtype):
            return self._from(*ends or (0, 1))
        span, our_span = (high - low).max(), (self.high - self.low).max()
        margin = our_span / 10
        inside = ((sample >= self.low - margin) & (sample <= self.high + margin)).all(axis=-1)
        if inside.mean() >= _LEAST_OVERLAP or span == 0 or (ends and not self.measured):
            return self.origin, self.gain
        warnings.warn(
            f"most of a target lies outside the range of {self.name}, "
            "so it is stretched onto that range",
            StyleWarning,
            stacklevel=2,
        )
        ratio = float(span / our_span)
        origin = (low + high) / 2 + (self.origin - (self.low + self.high) / 2) * ratio
        return origin, self.gain / ratio

    def label_mapping(self, target: Guide, known: Mask) -> tuple[Floats, float]:
        """As `mapping`, but ids are never stretched, and stay what they are in a wider type."""
        dtype = target.values.dtype
        tops = self.high.max(), target.values.max()
        ids = target.channels == 1 and 1 < min(tops) <= max(tops) <= 255
        if ids or dtype == self.dtype or dtype.kind == self.dtype.kind == "f":
            return self.origin, self.gain
        return self.mapping(target, known)

    def _from(self, black: float, white: float) -> tuple[Floats, float]:
        """The origin and gain for a target whose values run from `black` to `white`."""
        ratio = (white - black) / float(self.white[0] - self.black[0])
        return black + (self.origin - self.black) * ratio, self.gain / ratio


def _is_picture(dtype: np.dtype[np.generic]) -> bool:
    return dtype in (np.dtype(np.uint8), np.dtype(np.uint16))


def _nominal(dtype: np.dtype[np.generic], low: Floats, high: Floats) -> tuple[float, float] | None:
    """The customary range that holds these values, if there is one."""
    if _is_picture(dtype):
        return 0, 256**dtype.itemsize - 1
    if dtype.kind != "f" or max(-low.min(), high.max()) > 1 + _ROUNDING:
        return None
    return (0, 1) if low.min() >= -_ROUNDING else (-1, 1)


def _sample(values: Array, known: Mask) -> Floats:
    places = np.flatnonzero(known)
    chosen = places[:: max(1, len(places) // _SAMPLES) | 1]
    return values[np.unravel_index(chosen, known.shape)].astype(np.float64)


def _range(sample: Floats) -> tuple[Floats, Floats]:
    low, high = np.percentile(sample, (_OUTLIERS, 100 - _OUTLIERS), axis=0)
    return low, high

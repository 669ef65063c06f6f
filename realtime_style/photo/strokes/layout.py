"""Empty strokes inside regions. Points are complex numbers, x + iy."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Mask

_STEP = 0.6  # a quadrangle's length, in widths
_COVERS = 0.8  # of its width; the rest is left for a neighbour to overlap
_ASIDE = 0.3  # widths from the pixel that a stroke is laid for to its middle
_SHARPEST = math.cos(math.radians(40))  # at a joint; a brush is lifted for a tighter turn
_SUBPIXEL = 4  # bits


class Stroke(NamedTuple):
    """`joints` lie along its middle, with a quadrangle between each two."""

    region: int
    joints: Array
    width: float

    @property
    def closed(self) -> bool:
        return len(self.joints) > 2 and bool(self.joints[0] == self.joints[-1])

    def tangents(self) -> Array:
        """At each joint, the unit vector across which its two quadrangles meet."""
        chords = np.exp(1j * np.angle(np.diff(self.joints)))
        first, last = (chords[-1], chords[0]) if self.closed else (chords[0], chords[-1])
        return np.asarray(np.exp(1j * np.angle(np.r_[first, chords] + np.r_[chords, last])))

    def quadrangles(self, share: float = 1) -> Array:
        """(n, 4) corners, at a share of the width."""
        across = 0.5j * share * self.width * self.tangents()
        left, right = self.joints - across, self.joints + across
        return np.stack([left[:-1], left[1:], right[1:], right[:-1]], axis=-1)


def fixed_point(points: Array) -> tuple[Array, int]:
    """As OpenCV draws them, and their `shift`."""
    pairs = np.stack([points.real, points.imag], axis=-1)
    return np.rint(pairs * 2**_SUBPIXEL).astype(np.int32), _SUBPIXEL


class StrokeTracer:
    """One region's pixels, in the box round it, and those that no stroke covers yet."""

    def __init__(self, region: int, mask: Mask, vectors: Array, width: float, signed: bool) -> None:
        self._region, self._mask, self._vectors = region, mask, vectors
        self._width, self._signed = width, signed
        self._bare = mask.astype(np.uint8)

    def strokes(self) -> Iterator[Stroke]:
        """From the top and the left, until all is covered."""
        bare, start = self._bare.ravel().view(bool), 0
        while bare[start := start + int(bare[start:].argmax())]:
            y, x = divmod(start, self._bare.shape[1])
            stroke = Stroke(self._region, self._trace(complex(x, y)), self._width)
            corners, shift = fixed_point(stroke.quadrangles(_COVERS))
            for quadrangle in corners:
                cv2.fillConvexPoly(self._bare, quadrangle, 0, shift=shift)
            bare[start] = False
            yield stroke

    def _trace(self, pixel: complex) -> Array:
        heading = self._heading(pixel, None)
        aside = 1j * heading * _ASIDE * self._width
        steps = [it * _STEP * self._width * heading for it in (-1, 0, 1)]
        seed, gain = max(
            (
                (point, sum(self._gain(point + it, heading) for it in steps))
                for point in (pixel, pixel + aside, pixel - aside)
            ),
            key=lambda it: it[1],
        )
        least = 1 + (gain > 2 * len(steps))  # one that fills a crack follows it to its end
        ahead = self._follow(seed, heading, least)
        if len(ahead) > 3 and ahead[-1] == seed:
            return np.array([seed, *ahead])
        joints = np.array([*self._follow(seed, -heading, least)[::-1], seed, *ahead])
        backwards = not self._signed and (heading * (1 - 0.5j)).real < 0
        return joints[::-1] if backwards else joints

    def _follow(self, seed: complex, heading: complex, least: int) -> list[complex]:
        """Joints along the field, while each has the `least` gain."""
        step, turned = _STEP * self._width, 0.0
        points = [seed + step * heading]
        while self._gain(point := points[-1], heading) >= least:
            onward = self._heading(point + step / 2 * self._heading(point, heading), heading)
            turned += cmath.phase(onward / heading)
            if (onward / heading).real < _SHARPEST or abs(turned) > math.tau:
                break
            heading = onward
            if abs(turned) > math.pi and abs(point + step * heading - seed) < 0.6 * step:
                return [*points, seed]
            points.append(point + step * heading)
        return points

    def _heading(self, point: complex, before: complex | None) -> complex:
        """The field's. Outside the region a stroke goes straight on."""
        at = round(point.imag), round(point.real)
        if before is None:
            return complex(self._vectors[at])
        if not (self._within(*at) and self._mask[at]):
            return before
        vector = complex(self._vectors[at])
        return -vector if (vector / before).real < 0 else vector

    def _gain(self, point: complex, heading: complex) -> int:
        """How many of five points across a stroke are bare."""
        across = 1j * heading * self._width * _COVERS / 5
        probes = [point + it * across for it in range(-2, 3)]
        pixels = ((round(it.imag), round(it.real)) for it in probes)
        return sum(int(self._bare[it]) for it in pixels if self._within(*it))

    def _within(self, y: int, x: int) -> bool:
        return 0 <= y < self._mask.shape[0] and 0 <= x < self._mask.shape[1]

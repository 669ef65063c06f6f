"""Filling empty strokes from a sample, one quadrangle at a time."""

import math
from typing import NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Size
from realtime_style.photo.analysis import read_at, turned
from realtime_style.photo.brushwork.costs import JITTER
from realtime_style.photo.strokes.candidates import StrokeSource
from realtime_style.photo.strokes.layout import Stroke

_FEATHER = 0.16  # of the width
_CONTINUING = 0.7  # the factor on the error of the place that continues the last quadrangle
_NOISE = 1e-6

# A triangle's probes, with its base from -1j to 1j and its apex at 1.
_TRIANGLE = np.array(
    [
        depth + 1j * side * (1 - depth)
        for depth, count in ((0.08, 13), (0.3, 9), (0.55, 5), (0.8, 2))
        for side in np.linspace(-0.85, 0.85, count)
    ]
)


class Quadrangle(NamedTuple):
    """A piece of a stroke from the joint `back` to `front`, with tangents `behind` and `ahead`."""

    back: complex
    front: complex
    behind: complex
    ahead: complex
    width: float
    region: int

    @property
    def middle(self) -> complex:
        return (self.back + self.front) / 2

    @property
    def along(self) -> complex:
        chord = self.front - self.back
        return chord / abs(chord) if chord else self.behind

    def triangles(self) -> Array:
        """The probes of four outward triangles, on its back, front, left and right edges."""
        half, across = self.width / 2, 1j * self.along
        inset = half * (1 - 2 * _FEATHER)  # a neighbour overlaps the edge
        bases = self.back, self.front, self.middle - inset * across, self.middle + inset * across
        outward = -self.behind, self.ahead, -across, across
        return np.asarray(np.array(bases)[:, None] + half * np.array(outward)[:, None] * _TRIANGLE)


class StrokeLayer:
    """A transparent layer of strokes. Its colours are premultiplied by `covered`.

    `features` begins with the samples' colours, and `detail` is how they differ from those round
    them. With `labels`, each stroke stays in its region; without, strokes are outlines.
    """

    def __init__(self, size: Size, labels: Ints | None, random: np.random.Generator) -> None:
        self._labels, self._random = labels, random
        self.features = np.zeros((size[1], size[0], 4), np.float32)
        self.detail = np.zeros((size[1], size[0], 3), np.float32)
        self.covered = np.zeros((size[1], size[0]), np.float32)

    def fill(self, stroke: Stroke, source: StrokeSource, *, signed: bool = False) -> None:
        """Paint one stroke. Unless it is `signed`, it may run either way through its sample."""
        joints, tangents = stroke.joints.tolist(), stroke.tangents().tolist()
        jitter = JITTER * self._random.random((len(joints), 1 + len(source.offsets)))
        direction = source.direction * (1 if signed or self._random.random() < 0.5 else -1)
        place, half_step = source.anywhere(self._random.random()), 0j
        for index in range(len(joints) - 1):
            pair, ends = np.s_[index : index + 2], index == len(joints) - 2
            quad = Quadrangle._make([*joints[pair], *tangents[pair], stroke.width, stroke.region])
            step, turn = direction * abs(quad.front - quad.back), direction / quad.along
            places, costs = source.candidates(place + half_step + step / 2, step)
            points, wanted = self._overlaps(quad, index > 0, stroke.closed and ends)
            if len(points):
                shown = read_at(source.features, places[:, None] + turn * (points - quad.middle))
                errors = _errors(shown, wanted)
                errors[0] *= _CONTINUING if index else 1
                costs += errors
            place, half_step = complex(places[(costs + jitter[index]).argmin()]), step / 2
            source.reuse.use(place, stroke.width, stroke.width * abs(step))
            self._paint(quad, source, place, turn, ends)

    def _overlaps(self, quad: Quadrangle, follows: bool, closing: bool) -> tuple[Array, Floats]:
        """The painted points of up to two triangles, and their features.

        One lies in the last quadrangle. The other lies in the first, where a stroke closes, or in
        the neighbouring stroke that covers most of it.
        """
        points, (height, width) = quad.triangles(), self.covered.shape
        rows, columns = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
        known = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        rows, columns = rows * known, columns * known
        known &= self.covered[rows, columns] > 0.9
        if self._labels is None:
            known[0] &= follows
            second = 1 if closing else 0
        else:
            known &= self._labels[rows, columns] == quad.region
            second = 1 if closing else 1 + int(known[1:].sum(axis=1).argmax())
        known[[edge for edge in (1, 2, 3) if edge != second]] = False
        rows, columns = rows[known], columns[known]
        return columns + 1j * rows, self.features[rows, columns]

    def _paint(
        self, quad: Quadrangle, source: StrokeSource, place: complex, turn: complex, ends: bool
    ) -> None:
        feather, middle = max(_FEATHER * quad.width, 1.5), quad.middle
        reach = math.hypot(abs(quad.front - middle) + feather, quad.width / 2) + quad.width / 8 + 1
        height, width = self.covered.shape
        left, right = max(int(middle.real - reach), 0), min(int(middle.real + reach) + 2, width)
        top, bottom = max(int(middle.imag - reach), 0), min(int(middle.imag + reach) + 2, height)
        if left >= right or top >= bottom:
            return
        box = np.s_[top:bottom, left:right]
        x, y = np.arange(left, right, dtype="f4"), np.arange(top, bottom, dtype="f4")[:, None]

        def beyond(point: complex, normal: complex) -> Floats:
            return (x - point.real) * normal.real + (y - point.imag) * normal.imag

        # It fades in over the last quadrangle, and the next will fade in over its front.
        sides = quad.width / 2 + 0.5 - np.abs(beyond(middle, 1j * quad.along))
        back, front = beyond(quad.back, quad.behind) + feather, beyond(quad.front, -quad.ahead)
        front = front + feather if ends else np.where(front >= -1, feather, 0)
        shares = (np.minimum(np.minimum(sides, back), front) / feather).clip(0, 1)
        covered = self.covered[box]
        if self._labels is not None:
            shares *= self._labels[box] == quad.region
            shares[(shares > 0) & (covered == 0)] = 1  # there is nothing to fade over
        covered += (1 - covered) * shares
        origin = place + turn * (complex(left, top) - middle)
        for values, layer in ((source.features, self.features), (source.detail, self.detail)):
            paint = turned(values, origin, turn, (right - left, bottom - top))
            layer[box] += (paint - layer[box]) * shares[..., None]


def _errors(shown: Floats, wanted: Floats) -> Floats:
    """Eq. 5 for each candidate, divided by the contrast so that blank places do not spread."""
    mean = wanted.mean(axis=0)
    shown, wanted = (shown - mean).reshape(len(shown), -1), (wanted - mean).ravel()
    contrast = np.einsum("ij,ij->i", shown, shown) + wanted @ wanted + _NOISE
    return np.asarray(1 - 2 * (shown @ wanted) / contrast)

"""Filling the strokes' shapes from a sample, one quadrangle at a time. Points are x + iy."""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage
from skimage.feature import local_binary_pattern

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Size, nearest_outside
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, dilated, read_at, turned
from realtime_style.photo.brushwork.colours import luminance_of
from realtime_style.photo.brushwork.costs import JITTER, ReuseCosts
from realtime_style.photo.brushwork.picking import dark_lines
from realtime_style.photo.brushwork.samples import CutSample
from realtime_style.photo.strokes.layout import Stroke

_MARGIN = 0.6  # the least distance from a quadrangle's middle to the sample's edge, in widths
_ON_LINE = 0.6  # A pixel lies on a line if it has this share of the strongest line's contrast.
_LIGHT_LINE = 2  # how much clearer a light line must be than a dark one to be the outline
_MOST_SNAP = 2  # pixels that a stroke may be moved to stay in the sample
_DEAD_END = 0.2  # added to the error of a place from which a stroke cannot continue
_FORBIDDEN = 10
_SURROUND = 11  # pixels across the disk that erases a line to find its background

_DOMINANT = 60  # K of the paper

_NEIGHBOURS = 8  # of the local binary pattern, whose codes then run from 0 to 9
_PATTERN_SHARE = 0.5  # The pattern is scaled to this share of the colours' deviation.
_PATCH = 3
_MOST_SIDE = 112  # pixels; the offsets of a larger sample are those of its middle
_MOST_QUERIES = 1200
_CONE = 0.7  # the least cosine between an offset and the strokes
_SMOOTHING = 2**0.5

_FEATHER = 0.16  # of the width
_CONTINUING = 0.7  # the factor on the error of the place that continues the last quadrangle
_NOISE = 1e-6

# The points at which overlaps are compared: a triangle with base -1j to 1j and apex 1.
_TRIANGLE = np.array(
    [
        depth + 1j * side * (1 - depth)
        for depth, count in ((0.08, 13), (0.3, 9), (0.55, 5), (0.8, 2))
        for side in np.linspace(-0.85, 0.85, count)
    ]
)


class StrokeSource:
    """A sample, prepared for strokes of one width. A place is where a quadrangle is cut from it."""

    def __init__(self, sample: CutSample, width: float, *, outline: bool) -> None:
        self.direction, self.detail = sample.direction, sample.detail
        self.features = features_of(sample.rgb)
        self._least = max(sample.rgb.shape[:2]) / 4
        self.offsets = dominant_offsets(self.features, self.direction, self._least)
        allowed: Mask = np.zeros(sample.rgb.shape[:2], bool)
        top, left = (min(int(_MARGIN * width), (side - 1) // 2) for side in allowed.shape)
        allowed[top : len(allowed) - top, left : allowed.shape[1] - left] = True
        if outline:
            allowed, self.detail = _find_lines(sample, allowed)
        self.reuse = ReuseCosts(size_of(allowed))
        self._misalignment = sample.misalignment
        rows, columns = nearest_outside(~allowed)
        self._nearest = (columns + 1j * rows).astype(np.complex64)
        self._places = self._nearest[allowed]

    def random_place(self, draw: float) -> complex:
        """One of the allowed places, chosen by the random number `draw` in [0, 1)."""
        return complex(self._places[int(draw * len(self._places))])

    def candidates(self, onward: complex, step: complex) -> tuple[Array, Floats]:
        """The next quadrangle's candidates, `onward` and its dominant offsets, and their costs."""
        places = self._nearest_allowed(np.concatenate([[onward], onward + self.offsets]))
        ahead = places + step
        costs = self._misalignment[places.imag.astype(int), places.real.astype(int)]
        costs += self.reuse.costs[self.reuse.cells(places)]
        costs[np.abs(self._nearest_allowed(ahead) - ahead) > _MOST_SNAP] += _DEAD_END
        # Moved to an allowed place, a candidate may be so near that it repeats the last paint.
        costs[1:][np.abs(places[1:] - onward) < self._least] += _FORBIDDEN
        snap = abs(places[0] - onward)
        if snap < 0.71:  # `onward` is in an allowed pixel, so it keeps its fraction.
            places[0] = onward
        elif snap > _MOST_SNAP:
            costs[0] += _FORBIDDEN
        return places, costs

    def _nearest_allowed(self, points: Array) -> Array:
        height, width = self._nearest.shape
        rows = np.minimum(np.maximum(points.imag + 0.5, 0), height - 1).astype(int)
        columns = np.minimum(np.maximum(points.real + 0.5, 0), width - 1).astype(int)
        return np.asarray(self._nearest[rows, columns])


def _find_lines(sample: CutSample, allowed: Mask) -> tuple[Mask, Floats]:
    """Find the lines in an outline's sample: their places, and the sample less their background.

    With no line, the whole sample is the outline's paint, as it differs from mid grey.
    """
    luminance, direction = luminance_of(sample.rgb), sample.direction
    rows, columns = np.indices(luminance.shape)

    def moved(values: Floats, by: complex) -> Floats:
        points = rows + by.imag, columns + by.real
        return np.asarray(ndimage.map_coordinates(values, points, order=1, mode="nearest"))

    along = np.mean([moved(luminance, step * direction) for step in range(-4, 5)], axis=0)
    dark, light = (blurred(dark_lines(sign * along), 0.8) for sign in (1, -1))
    is_light = light[allowed].max() > _LIGHT_LINE * dark[allowed].max()
    depth, removal = (light, cv2.MORPH_OPEN) if is_light else (dark, cv2.MORPH_CLOSE)
    crest = depth >= np.maximum(moved(depth, 1j * direction), moved(depth, -1j * direction))
    line = allowed & crest & (depth > max(_ON_LINE * depth[allowed].max(), 0.02))
    if line.sum() < 4:
        return allowed, sample.rgb - 0.5
    disk = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (_SURROUND, _SURROUND))
    return line, sample.rgb - cv2.morphologyEx(blurred(sample.rgb, 1), removal, disk)


def features_of(rgb: Floats) -> Floats:
    """The (h, w, 4) features: RGB and the uniform local binary pattern, which ignores rotation."""
    levels = np.pad(np.rint(255 * luminance_of(rgb)).astype(np.int32), 1, "edge")
    codes = local_binary_pattern(levels, _NEIGHBOURS, 1, "uniform")[1:-1, 1:-1]  # type: ignore[no-untyped-call]
    weight = _PATTERN_SHARE * rgb.std(axis=(0, 1)).mean() / max(codes.std(), 1)
    return np.dstack([rgb, weight * codes]).astype(np.float32)


def dominant_offsets(features: Floats, direction: complex, least: float) -> Array:
    """The offsets at which the sample most often resembles itself (Eqs. 3, 4). `least` is tau."""
    top, left = (max(side - _MOST_SIDE, 0) // 2 for side in features.shape[:2])
    middle = features[top : top + _MOST_SIDE, left : left + _MOST_SIDE]
    windows = sliding_window_view(middle - middle.mean(axis=(0, 1)), (_PATCH, _PATCH), (0, 1))
    height, width = windows.shape[:2]
    patches = windows.reshape(height * width, -1)
    offsets = np.add.outer(1j * np.arange(1 - height, height), np.arange(1 - width, width))
    along = np.abs((offsets / direction).real) > _CONE * np.abs(offsets)
    allowed = along & (np.abs(offsets) > least)
    forbidden = np.where(allowed, 0, np.inf).astype(np.float32)
    queries = np.unique(np.linspace(0, len(patches) - 1, _MOST_QUERIES).astype(int))
    distances = -2 * patches[queries] @ patches.T
    distances += (patches**2).sum(axis=1)
    histogram = np.zeros(offsets.shape, np.float32)
    for query, row in zip(queries.tolist(), distances, strict=True):
        y, x = divmod(query, width)
        reach = np.s_[height - 1 - y : 2 * height - 1 - y, width - 1 - x : 2 * width - 1 - x]
        best = (row.reshape(height, width) + forbidden[reach]).argmin()
        histogram[reach][divmod(best, width)] += 1
    histogram *= allowed
    histogram = blurred(histogram + histogram[::-1, ::-1], _SMOOTHING) * allowed
    peaks = (histogram == dilated(histogram)) & (histogram > 0)
    order = np.lexsort((-histogram.ravel(), ~peaks.ravel()))[:_DOMINANT]
    return np.asarray(offsets.ravel()[order], np.complex64)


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
        """The points to compare, in a triangle outside each edge: back, front, left and right."""
        half, across = self.width / 2, 1j * self.along
        inset = half * (1 - 2 * _FEATHER)  # a neighbour overlaps the edge
        bases = self.back, self.front, self.middle - inset * across, self.middle + inset * across
        outward = -self.behind, self.ahead, -across, across
        return np.asarray(np.array(bases)[:, None] + half * np.array(outward)[:, None] * _TRIANGLE)


class StrokeLayer:
    """A transparent layer of strokes. Its colours are premultiplied by `covered`.

    `features` holds the samples' RGB and binary pattern, and `detail` the RGB less its local mean.
    With `labels`, each stroke stays in its region; without, strokes are outlines.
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
        place, half_step = source.random_place(self._random.random()), 0j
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
        """The painted points next to `quad` that its paint should match, and their features.

        They lie in up to two triangles. One is in the last quadrangle. The other is in the first,
        where a stroke closes, or else in the neighbouring stroke that covers most of it.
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
    """Eq. 5's error for each candidate, divided by the contrast so that blank places do not win."""
    mean = wanted.mean(axis=0)
    shown, wanted = (shown - mean).reshape(len(shown), -1), (wanted - mean).ravel()
    contrast = np.einsum("ij,ij->i", shown, shown) + wanted @ wanted + _NOISE
    return np.asarray(1 - 2 * (shown @ wanted) / contrast)

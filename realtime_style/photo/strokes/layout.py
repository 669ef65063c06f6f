"""The strokes' shapes, in regions and along borders. Points are complex numbers, x + iy."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from scipy import ndimage

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, Size, lengths
from realtime_style.photo.analysis import blurred, dilated, gradients, lab_of
from realtime_style.photo.brushwork.directions import DirectionField
from realtime_style.photo.brushwork.labels import Box, each_region

_STEP = 0.6  # a quadrangle's length, in widths
_COVERS = 0.8  # the share of a stroke's width that counts as covered; a neighbour overlaps the rest
_ASIDE = 0.3  # A stroke's middle may lie this many widths beside the pixel that it starts from.
_SHARPEST = math.cos(math.radians(40))  # at a joint; a stroke ends at a tighter turn
_SUBPIXEL = 4  # fractional bits of the coordinates that OpenCV draws

_SHORTEST = 3  # the length of the shortest outline, in widths
_SMOOTHING = 0.6  # the blur along an outline, in widths
_INHIBITION = 0.9  # The nearby mean is subtracted, since an edge among many is only texture.
_FAINT, _PLAIN = 0.008, 0.03  # the inhibited gradients (CIELAB / 100) of strength 0 and 1


class Stroke(NamedTuple):
    """A stroke's shape. `joints` lie along its middle, with a quadrangle between each two."""

    region: int
    joints: Array
    width: float

    @property
    def closed(self) -> bool:
        return len(self.joints) > 2 and bool(self.joints[0] == self.joints[-1])

    def tangents(self) -> Array:
        """The stroke's unit direction at each joint, midway between its two quadrangles'."""
        chords = np.exp(1j * np.angle(np.diff(self.joints)))
        first, last = (chords[-1], chords[0]) if self.closed else (chords[0], chords[-1])
        return np.asarray(np.exp(1j * np.angle(np.r_[first, chords] + np.r_[chords, last])))

    def quadrangles(self, share: float) -> Array:
        """The (n, 4) corners of its quadrangles, at a share of the width."""
        across = 0.5j * share * self.width * self.tangents()
        left, right = self.joints - across, self.joints + across
        return np.stack([left[:-1], left[1:], right[1:], right[:-1]], axis=-1)


def fixed_point(points: Array) -> tuple[Array, int]:
    """The points in the fixed-point form that OpenCV draws, and their `shift`."""
    pairs = np.stack([points.real, points.imag], axis=-1)
    return np.rint(pairs * 2**_SUBPIXEL).astype(np.int32), _SUBPIXEL


class StrokeTracer:
    """Covers one region with strokes along the field. Its arrays span the box round the region."""

    def __init__(
        self, region: int, box: Box, mask: Mask, field: DirectionField, width: float
    ) -> None:
        self._region, self._mask, self._width = region, mask, width
        self._vectors, self._signed = field.vectors[box], field.signed
        self._corner = complex(box[1].start, box[0].start)
        self._bare = mask.astype(np.uint8)

    def strokes(self) -> Iterator[Stroke]:
        """Trace a stroke for the first bare pixel from the top left, until none is left."""
        bare, start = self._bare.ravel().view(bool), 0
        while bare[start := start + int(bare[start:].argmax())]:
            y, x = divmod(start, self._bare.shape[1])
            stroke = Stroke(self._region, self._trace(complex(x, y)), self._width)
            corners, shift = fixed_point(stroke.quadrangles(_COVERS))
            for quadrangle in corners:
                cv2.fillConvexPoly(self._bare, quadrangle, 0, shift=shift)
            bare[start] = False
            yield stroke._replace(joints=stroke.joints + self._corner)

    def _trace(self, pixel: complex) -> Array:
        """The joints of a stroke that covers `pixel`."""
        heading = self._heading(pixel, None)
        aside = 1j * heading * _ASIDE * self._width
        steps = [count * _STEP * self._width * heading for count in (-1, 0, 1)]
        seeds = pixel, pixel + aside, pixel - aside
        gains = [sum(self._count_bare(seed + step, heading) for step in steps) for seed in seeds]
        gain = max(gains)
        seed = seeds[gains.index(gain)]
        least = 1 + (gain > 2 * len(steps))  # A stroke that fills a crack follows it to its end.
        ahead = self._follow(seed, heading, least)
        if len(ahead) > 3 and ahead[-1] == seed:
            return np.array([seed, *ahead])
        joints = np.array([*self._follow(seed, -heading, least)[::-1], seed, *ahead])
        backwards = not self._signed and (heading * (1 - 0.5j)).real < 0
        return joints[::-1] if backwards else joints

    def _follow(self, seed: complex, heading: complex, least: int) -> list[complex]:
        """Trace joints along the field while each has at least `least` bare points across it."""
        step, turned = _STEP * self._width, 0.0
        points = [seed + step * heading]
        while self._count_bare(point := points[-1], heading) >= least:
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
        """The field's direction, with the sign of `before`. Outside the region it is `before`."""
        at = round(point.imag), round(point.real)
        if before is None:
            return complex(self._vectors[at])
        if not (self._within(*at) and self._mask[at]):
            return before
        vector = complex(self._vectors[at])
        return -vector if (vector / before).real < 0 else vector

    def _count_bare(self, point: complex, heading: complex) -> int:
        """How many of five points across a stroke are bare."""
        across = 1j * heading * self._width * _COVERS / 5
        probes = [point + count * across for count in range(-2, 3)]
        pixels = ((round(probe.imag), round(probe.real)) for probe in probes)
        return sum(int(self._bare[pixel]) for pixel in pixels if self._within(*pixel))

    def _within(self, y: int, x: int) -> bool:
        return 0 <= y < self._mask.shape[0] and 0 <= x < self._mask.shape[1]


def edge_strength(photo: Pixels, size: Size) -> Floats:
    """How clear an edge the photo has at each pixel, from 0 to 1."""
    lab = blurred(lab_of(photo, size), 1.5)
    steepest = dilated(lengths(np.dstack(gradients(lab, cv2.Sobel, 1 / 8))))
    edges = blurred(steepest, 2) - _INHIBITION * blurred(steepest, 12)
    return np.asarray(((edges - _FAINT) / (_PLAIN - _FAINT)).clip(0, 1))


def contour_strokes(labels: Ints, seen: Mask, wanted: Mask, width: float) -> Iterator[Stroke]:
    """Strokes along `wanted` borders. Each is drawn once, by the smaller of its two regions."""
    areas = np.where(seen, np.bincount(labels.ravel(), minlength=len(seen)), labels.size)
    ranks = areas.argsort(kind="stable").argsort().astype(np.float32)[labels]
    drawn = wanted & (dilated(ranks) > ranks)
    for region, box, mask in each_region(labels):
        if not seen[region]:
            continue
        corner = box[1].start, box[0].start
        inside = mask.view(np.uint8)
        found = cv2.findContours(inside, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE, offset=corner)
        for contour in found[0]:
            x, y = np.asarray(contour, int).reshape(-1, 2).T
            for points, closed in _runs(x + 1j * y, drawn[y, x], width):
                if len(points) >= _SHORTEST * width:
                    joints = _joints(points, closed, width)
                    if len(joints) > 1 + 2 * closed:
                        yield Stroke(region, joints, width)


def _runs(points: Array, drawn: Mask, width: float) -> Iterator[tuple[Array, bool]]:
    """Each drawn part of a loop, and whether it is closed. Gaps of under a width are bridged."""
    gap = 2 * int(width / 2) + 1
    drawn = ndimage.grey_closing(drawn, gap, mode="wrap")
    if drawn.all():
        yield points, True
        return
    points, drawn = (np.roll(values, -int(drawn.argmin())) for values in (points, drawn))
    for (run,) in ndimage.find_objects(ndimage.label(drawn)[0]):
        yield points[run], False


def _joints(points: Array, closed: bool, width: float) -> Array:
    """The joints of a stroke along `points`: smoothed, and a width apart."""
    mode = "wrap" if closed else "nearest"
    points = ndimage.gaussian_filter1d(points, _SMOOTHING * width, mode=mode)
    if closed:
        points = np.r_[points, points[0]]
    travelled = np.r_[0, np.abs(np.diff(points)).cumsum()]
    stops = np.linspace(0, travelled[-1], round(travelled[-1] / max(width, 3)) + 1)
    return np.asarray(np.interp(stops, travelled, points))

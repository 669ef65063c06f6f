"""Which way a picture's structures run, from its structure tensors.

An orientation is a complex number whose angle is twice that of the gradient, clockwise from the x
axis, so that opposite gradients add up. Its length is the coherence.
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats, Size, lengths
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, gradients, resampled, size_within

_CELLS = 100_000  # at most, in the grid of tensors
_WEAK = 0.0015  # K of Eq. 4, for differences across two pixels of a lightness from 0 to 1
_SPACE, _COLOUR, _TURN = 1, 3, 5  # the weights of Eq. 2
_REACH = 24  # the geodesic distance over which a tensor's weight falls to 1 / e
_SWEEPS = 3
_LEAST_STEP = 0.01  # the least divisor in `_relative`, as a flat picture's percentile is 0
_BILATERAL_CELLS, _BILATERAL_COLOUR = 5, 0.12  # the deviations of the coherence map's filter


@dataclass(frozen=True)
class Structure:
    """A grid of cells over a picture, each with its colour and its local orientation."""

    lab: Floats
    orientations: Array

    @classmethod
    def of(cls, lab: Floats) -> Self:
        """Measure a picture. `lab` is (h, w, channels), with a lightness from 0 to 1 first."""
        grid = size_within(size_of(lab), _CELLS)
        soft = blurred(lab, 0.7)
        x, y = (slope.reshape(lab.shape) for slope in gradients(soft, cv2.Sobel, 1 / 4))
        xx, yy, xy = (
            blurred(resampled(np.einsum("ijk,ijk->ij", a, b), grid), 1.5)
            for a, b in ((x, x), (y, y), (x, y))
        )
        # The numerator's length is the difference of the eigenvalues, and xx + yy their sum.
        orientations = (xx - yy + 2j * xy) / (xx + yy + _WEAK)
        return cls(resampled(soft, grid).reshape(*xx.shape, -1), orientations.astype(np.complex64))

    def smoothed(self) -> Array:
        """The orientations, each averaged with all others by their geodesic distance.

        Paths run along rows and columns in turn, which takes a recursive filter for each.
        """
        steps = [self._steps(axis) for axis in (0, 1)]
        field = self.orientations.copy()
        for sweep in range(_SWEEPS):  # Each shorter sweep hides the streaks of the last.
            for axis, distances in enumerate(steps):
                carried = np.exp(-distances * 2**sweep / _REACH)
                lines = np.ascontiguousarray(field.swapaxes(0, axis))
                _filter_lines(lines, carried)
                _filter_lines(lines[::-1], carried[::-1])
                field = lines.swapaxes(0, axis)
        return np.ascontiguousarray(field)

    def coherence(self) -> Floats:
        """The coherence of Eq. 4, under a cross-bilateral filter that the colours guide."""
        own = np.abs(self.orientations)
        reach, (height, width) = 2 * _BILATERAL_CELLS, own.shape
        values = np.pad(own, reach, "edge")
        colours = np.pad(self.lab, ((reach, reach), (reach, reach), (0, 0)), "edge")
        total, weights = np.zeros((2, height, width), np.float32)
        for y, x in product(range(0, 2 * reach + 1, 2), repeat=2):
            near = np.s_[y : y + height, x : x + width]
            apart = ((y - reach) ** 2 + (x - reach) ** 2) / _BILATERAL_CELLS**2
            unlike = (lengths(colours[near] - self.lab) / _BILATERAL_COLOUR) ** 2
            weight = np.exp(-(apart + unlike) / 2)
            total += weight * values[near]
            weights += weight
        return np.asarray(total / weights)

    def _steps(self, axis: int) -> Floats:
        """Eq. 2's distance from each cell to the next along `axis`, with that axis first."""
        lab, field = self.lab.swapaxes(0, axis), self.orientations.swapaxes(0, axis)
        between = np.angle(field[1:] * field[:-1].conj()) / 2
        turn = np.abs(np.sin(between)) * np.minimum(np.abs(field[1:]), np.abs(field[:-1]))  # Eq. 3
        colour = lengths(lab[1:] - lab[:-1])
        return np.ascontiguousarray(_SPACE + _COLOUR * _relative(colour) + _TURN * _relative(turn))


def _relative(distances: Floats) -> Floats:
    """The distances divided by their 95th percentile."""
    typical = float(np.percentile(distances, 95)) if distances.size else 0
    return distances / max(typical, _LEAST_STEP)


def _filter_lines(lines: Array, carried: Floats) -> None:
    """Run the recursive filter once, in place: each line takes a share of the one before."""
    for before, line, share in zip(lines, lines[1:], carried, strict=False):
        line += share * (before - line)


def field_at(field: Array, size: Size) -> Array:
    """A complex field, such as orientations, at another size."""
    pairs = resampled(np.dstack([field.real, field.imag]), size)
    return np.ascontiguousarray(pairs, np.float32).view(np.complex64)[..., 0]


def unit_root(orientations: Array) -> Array:
    """The unit vectors across the structures, at half the angle of their orientations."""
    return np.asarray(np.exp(0.5j * np.angle(orientations)), np.complex64)


def coherence_of(tensor: Floats) -> Floats:
    """The coherence of structure tensors, (..., 3) as xx, yy, xy: 1 if gradients are parallel."""
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    return np.asarray(np.hypot(xx - yy, 2 * xy) / (xx + yy + 1e-6))

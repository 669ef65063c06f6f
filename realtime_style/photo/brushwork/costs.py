"""Costs that keep `paint` and `strokes` from taking the same part of a sample again and again.

The best match for one patch is often the best for the next, so a wide region would otherwise show
one mark in a lattice.
"""

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Size

JITTER = 0.15  # the largest random cost, which keeps a run of best matches from repeating

_CELL = 6  # pixels
_MEMORY = 3  # A use's cost falls to 1 / e after this many times the sample's area has been copied.
_COST = 0.22  # added to an error from 0 to 2, for each time that a place has been used


class ReuseCosts:
    """A penalty for each cell of a grid over a sample, which grows with recent use."""

    def __init__(self, size: Size) -> None:
        self._size = size
        self._uses = np.zeros((size[1] // _CELL + 1, size[0] // _CELL + 1), np.float32)
        self.costs: Floats = self._uses.ravel()

    def cells(self, points: Array) -> Ints:
        """The index in `costs` of each point x + iy of the sample."""
        rows, columns = (
            np.minimum(np.maximum(values, 0), length - 1).astype(int) // _CELL
            for values, length in ((points.imag, self._size[1]), (points.real, self._size[0]))
        )
        return np.asarray(rows * self._uses.shape[1] + columns)

    def use(self, point: complex, side: float, area: float) -> None:
        """Record that `area` pixels were taken from the square of `side` round `point`."""
        self._uses *= 1 - min(area / (self._size[0] * self._size[1] * _MEMORY), 1)
        left, top = (
            max(round((middle - side / 2) / _CELL), 0) for middle in (point.real, point.imag)
        )
        span = max(round(side / _CELL), 1)
        self._uses[top : top + span, left : left + span] += _COST * area / (span * _CELL) ** 2

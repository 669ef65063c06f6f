"""A sample's rotated copies, and the search for a patch in one of them."""

import cmath
import math
from functools import cache

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from realtime_style.core.arrays import Array, Floats, Ints
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import pixel_points, turned
from realtime_style.photo.brushwork.colours import luminance_of
from realtime_style.photo.brushwork.costs import ReuseCosts
from realtime_style.photo.brushwork.samples import CutSample
from realtime_style.photo.paint.cells import SMALLEST

TURNS = 24
OVERLAP = 4  # pixels, to the left of a cell and below it
FRINGE = 12  # pixels beyond that, at most, where a patch's ragged edge may reach

_COARSE_BEST = 10  # places kept at half size, each of which stands for four at full size
_FINER = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])  # those four, as offsets
_MOST_PLACES = 1024  # at half size
_ROOM = 2.2  # This many patches must fit along a sample, or the same few would repeat.
_GAUSSIAN = np.array([0.25, 0.5, 0.25], np.float32)


def turn_of(along: complex) -> int:
    """The number of the rotated copy whose strokes run nearest to `along`."""
    return round(cmath.phase(along) * TURNS / math.tau) % TURNS


def rotation(turn: int) -> complex:
    return cmath.exp(1j * math.tau * turn / TURNS)


def largest_cell(sample: Array, wanted: int) -> int:
    """The largest side of a cell, up to `wanted`, whose patch fits the sample at any rotation."""
    while wanted > SMALLEST and (wanted + OVERLAP) * _ROOM > min(sample.shape[:2]):
        wanted //= 2
    return wanted


def halved(values: Floats) -> Floats:
    """The next coarser level of a Gaussian pyramid."""
    return np.asarray(cv2.sepFilter2D(values, -1, _GAUSSIAN, _GAUSSIAN)[::2, ::2])


@cache
def strip_of(side: int, overlap: int) -> tuple[Ints, Ints]:
    """The rows and columns of a patch's L-shaped overlap, along its left and bottom edges."""
    rows, columns = np.indices((side + overlap, side + overlap))
    inside = (columns < overlap) | (rows >= side)
    return rows[inside], columns[inside]


class RotatedCopies:
    """A sample's detail (luminance, then chroma if `coloured`) and a cache of rotated copies."""

    def __init__(self, sample: CutSample, *, coloured: bool) -> None:
        luminance = luminance_of(sample.detail)[..., None]
        self.detail = np.dstack([luminance, sample.detail - luminance]) if coloured else luminance
        self.direction, self.misalignment = sample.direction, sample.misalignment
        self.reuse = ReuseCosts(size_of(luminance))
        self._copies: dict[int, RotatedCopy] = {}

    def copy(self, turn: int) -> "RotatedCopy":
        """The copy whose strokes run at `turn` times 15 degrees, made when it is first needed."""
        if turn not in self._copies:
            self._copies[turn] = RotatedCopy(self, rotation(turn) / self.direction)
        return self._copies[turn]


class RotatedCopy:
    """One rotated copy, whose point p shows the sample at `origin + back * p`.

    `high` and `low` are its luminance at full and at half size. `fringed` has all its channels, and
    a margin of `FRINGE` at the left and the bottom.
    """

    def __init__(self, source: RotatedCopies, turn: complex) -> None:
        width, height = size_of(source.detail)
        across, down = abs(turn.real), abs(turn.imag)
        size = round(width * across + height * down), round(width * down + height * across)
        self.back = turn.conjugate()
        self.origin = complex(width - 1, height - 1) / 2
        self.origin -= self.back * complex(size[0] - 1, size[1] - 1) / 2
        corner = self.origin - self.back * FRINGE
        fringed_size = size[0] + FRINGE, size[1] + FRINGE
        self.fringed = turned(source.detail, corner, self.back, fringed_size)
        points = self.origin + self.back * pixel_points(size[::-1]).astype(np.complex64)
        self.inside = np.abs(2 * points.real - width + 1) <= width
        self.inside &= np.abs(2 * points.imag - height + 1) <= height
        self.high = np.ascontiguousarray(self.fringed[:-FRINGE, FRINGE:, 0])
        self.low = halved(self.high)
        self.misalignment = turned(source.misalignment, self.origin, self.back, size)[..., 0]
        self.reuse = source.reuse
        self._tables: dict[int, PatchTable] = {}

    def table(self, side: int) -> "PatchTable":
        if side not in self._tables:
            self._tables[side] = PatchTable(self, side)
        return self._tables[side]


class PatchTable:
    """The places where patches of one size fit in a copy, as flat indices of their top lefts."""

    def __init__(self, copy: RotatedCopy, side: int) -> None:
        self.width, self._high, self._reuse = copy.high.shape[1], copy.high.ravel(), copy.reuse
        span = side + OVERLAP
        square, inside = np.ones((span + 1, span + 1), np.uint8), copy.inside.view(np.uint8)
        self.fits = cv2.erode(inside, square, None, (0, 0), 1, cv2.BORDER_CONSTANT, (0,)).view(bool)
        rows, columns = np.nonzero(self.fits[::2, ::2])
        if len(rows) > _MOST_PLACES:
            some = np.random.default_rng(0).choice(len(rows), _MOST_PLACES, replace=False)
            rows, columns = rows[some], columns[some]
        self.places = (2 * rows * self.width + 2 * columns)[:, None] + _FINER @ (self.width, 1)
        middles = 2 * (columns + 1j * rows) + complex(span, span) / 2
        self._cells = copy.reuse.cells(copy.origin + copy.back * middles)
        self.misalignment = cv2.blur(copy.misalignment, (span, span), anchor=(0, 0)).ravel()
        self._coarse_misalignment = self.misalignment[self.places[:, 0]]
        down, across = strip_of(side // 2, OVERLAP // 2)
        strips = sliding_window_view(copy.low, (span // 2,) * 2)[rows, columns][:, down, across]
        self._strips = np.ascontiguousarray(strips.T)
        self._squares = self._strips**2
        down, across = strip_of(side, OVERLAP)
        self._strip = down * self.width + across

    def shortlist(self, wanted: Floats, weights: Floats, jitter: Floats) -> Ints:
        """Find the 10 best places at half size, with `jitter` added, and return 4 round each."""
        if len(self.places) <= _COARSE_BEST:
            return np.asarray(self.places.ravel())
        errors = _errors(self._strips, self._squares, wanted, weights) + self._costs(jitter)
        return np.asarray(self.places[errors.argpartition(_COARSE_BEST)[:_COARSE_BEST]].ravel())

    def unmatched(self, jitter: Floats) -> int:
        """The cheapest place for a patch that has no neighbour to match."""
        return int(self.places[self._costs(jitter).argmin(), 0])

    def errors(self, places: Ints, wanted: Floats, weights: Floats) -> Floats:
        strips = self._high[self._strip[:, None] + places]
        return _errors(strips, strips**2, wanted, weights)

    def _costs(self, jitter: Floats) -> Floats:
        costs = self._reuse.costs[self._cells] + self._coarse_misalignment
        return np.asarray(costs + jitter[: len(costs)])


def _errors(strips: Floats, squares: Floats, wanted: Floats, weights: Floats) -> Floats:
    """Squared differences divided by summed squares (0 to 2), so blank patches do not win."""
    weighted = wanted * weights
    energy = weights @ squares + (weighted @ wanted + 1e-9)
    return np.asarray(1 - 2 * weighted @ strips / energy)

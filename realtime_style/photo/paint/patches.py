"""Covering the canvas with patches, cell by cell."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask
from realtime_style.photo.analysis import blurred, pixel_points
from realtime_style.photo.brushwork.costs import JITTER
from realtime_style.photo.paint.cells import Cell
from realtime_style.photo.paint.copies import (
    FRINGE,
    OVERLAP,
    TURNS,
    RotatedCopies,
    RotatedCopy,
    halved,
    rotation,
    strip_of,
    turn_of,
)
from realtime_style.synthesis.patchmatch.result import OnProgress

_MARGIN = OVERLAP + FRINGE
_RAGGEDNESS = 2.2  # pixels of blur on the noise that makes seams ragged; about a stroke's width
_DRAWS = 4096
_CONTINUING = 0.6  # the factor on the error of a patch that continues its neighbour
_MOST_GAIN = 2**0.5 - 1  # A blend of two unrelated patches needs this much more contrast.
_REPORT_EVERY = 256


class _PastedPatch(NamedTuple):
    """A patch on the canvas, whose point p shows the sample at `origin + back * p`."""

    turn: int
    origin: complex
    back: complex


class PatchCanvas:
    """The canvas that patches are pasted on, with a margin. `sources` has each region's sample."""

    def __init__(
        self,
        labels: Ints,
        sources: Sequence[RotatedCopies],
        largest: int,
        signed: bool,
        random: np.random.Generator,
    ) -> None:
        self._crop = np.s_[: labels.shape[0], _MARGIN : _MARGIN + labels.shape[1]]
        margins = (0, largest + _MARGIN), (_MARGIN, largest)
        self._labels = np.pad(labels, margins, constant_values=-1)
        self._paint = np.zeros((*self._labels.shape, sources[0].detail.shape[2]), np.float32)
        self._owners = np.full(self._labels.shape, -1, np.int32)
        self._pasted: list[_PastedPatch] = []
        self._sources, self._signed, self._random = sources, signed, random
        self._jitter = JITTER * random.random(2 * _DRAWS, np.float32)
        noise = blurred(random.standard_normal((1, 2 * _DRAWS), np.float32), _RAGGEDNESS)[0]
        self._raggedness = (0.5 + noise / (3 * noise.std())).clip(0, 1)

    def cover(self, cells: Sequence[Cell], report: OnProgress) -> Floats:
        """Paste a patch in each cell, and return the canvas as (h, w, channels)."""
        draws = self._random.integers(_DRAWS, size=len(cells)).tolist()
        for index, (cell, draw) in enumerate(zip(cells, draws, strict=True)):
            if index % _REPORT_EVERY == 0:
                report(index / len(cells))
            self._lay(cell, draw)
        return np.ascontiguousarray(self._paint[self._crop])

    def _lay(self, cell: Cell, draw: int) -> None:
        """Find and paste one cell's patch. `draw` is its offset in the tables of random numbers."""
        side, span = cell.side, cell.side + OVERLAP
        box = np.s_[cell.y : cell.y + span, cell.x + FRINGE : cell.x + FRINGE + span]
        paint, owners, mask = self._paint[box], self._owners[box], self._labels[box] == cell.region
        strip = strip_of(side, OVERLAP)
        touched = set(owners[strip][mask[strip]].tolist())
        neighbours = [self._pasted[owner] for owner in sorted(touched)]
        turn = self._choose_turn(cell, neighbours, draw)
        copy = self._sources[cell.region].copy(turn)
        if neighbours:
            place = _search(copy, cell, paint[..., 0], mask, neighbours, self._jitter[draw:])
        else:
            place = copy.table(side).unmatched(self._jitter[draw:])
        y, x = divmod(place, copy.high.shape[1])
        self._paste(cell, copy.fringed[y:, x:], self._raggedness[draw:][_across(side, turn)])
        own = mask[:side, OVERLAP:]
        owners[:side, OVERLAP:][own] = len(self._pasted)
        corner = copy.origin + copy.back * complex(x, y)
        origin = corner - copy.back * complex(cell.x, cell.y)
        self._pasted.append(_PastedPatch(turn, origin, copy.back))
        copy.reuse.use(corner + copy.back * complex(span, span) / 2, side, int(own.sum()))

    def _paste(self, cell: Cell, patch: Floats, raggedness: Floats) -> None:
        """Feather a patch in along a ragged line: straight seams would line up as a grid."""
        fringe = _fringe(cell.side)
        span, unused = cell.side + OVERLAP + fringe, FRINGE - fringe
        box = np.s_[cell.y : cell.y + span, cell.x + unused : cell.x + unused + span]
        shares = (_depths(span) - fringe * raggedness) / OVERLAP
        shares = shares.clip(0, _tapers(cell.side)) * (self._labels[box] == cell.region)
        _feather(self._paint[box], patch[:span, unused : unused + span], shares)

    def _choose_turn(self, cell: Cell, neighbours: Sequence[_PastedPatch], draw: int) -> int:
        """Which rotated copy to use. If the field has no sign, it faces as a neighbour does."""
        turn = turn_of(cell.along)
        if self._signed:
            return turn
        flips = (cell.along / rotation(neighbours[-1].turn)).real < 0 if neighbours else draw % 2
        return (turn + flips * TURNS // 2) % TURNS


def _search(
    copy: RotatedCopy,
    cell: Cell,
    painted: Floats,
    mask: Mask,
    neighbours: Sequence[_PastedPatch],
    jitter: Floats,
) -> int:
    """The best place for a cell's patch, from the shortlist and those that continue a neighbour."""
    side, table = cell.side, copy.table(cell.side)
    fine, coarse = strip_of(side, OVERLAP), strip_of(side // 2, OVERLAP // 2)
    wanted = halved(painted * (mask & (_depths(side + OVERLAP) < OVERLAP)))[coarse]
    places = table.shortlist(wanted, mask[::2, ::2][coarse].astype(np.float32), jitter)
    onward, half = [], complex(side + OVERLAP, side + OVERLAP) / 2
    for pasted in neighbours:
        middle = pasted.origin + pasted.back * (complex(cell.x, cell.y) + half)
        corner = (middle - copy.origin) / copy.back - half
        x, y = round(corner.real), round(corner.imag)
        if 0 <= y < len(table.fits) and 0 <= x < table.width and table.fits[y, x]:
            onward.append(y * table.width + x)
    if onward:
        places = np.concatenate([onward, places])
    errors = table.errors(places, painted[fine], mask[fine].astype(np.float32))
    errors[: len(onward)] *= _CONTINUING
    return int(places[(errors + table.misalignment[places]).argmin()])


def _feather(paint: Floats, patch: Floats, new: Floats) -> None:
    """Blend `patch` into `paint` by `new`, restoring lost contrast, which would show as a grid."""
    old, before, after = 1 - new, paint[..., 0], patch[..., 0]
    both = old * new
    wanted = np.vdot(both, old * before**2 + new * after**2)
    blended = np.vdot(both, (old * before + new * after) ** 2)
    gain = 1 + 4 * both * min((wanted / (blended + 1e-12)) ** 0.6 - 1, _MOST_GAIN)
    paint *= (old * gain)[..., None]
    paint += patch * (new * gain)[..., None]


@cache
def _depths(span: int) -> Floats:
    """Each pixel's distance from a patch's left or bottom edge."""
    steps = np.arange(span, dtype=np.float32) + 0.5
    return np.asarray(np.minimum.outer(steps[::-1], steps))


@cache
def _tapers(side: int) -> Floats:
    """The highest opacity at each pixel of a patch: its L-shaped overlap fades at both ends."""
    span = side + OVERLAP + _fringe(side)
    rising = np.minimum((np.arange(span) + 0.5) / OVERLAP, 1)
    tapers = np.ones((span, span), np.float32)
    tapers[side:] *= rising[::-1]
    tapers[:, :-side] *= rising[:, None]
    return tapers


def _fringe(side: int) -> int:
    return min(side // 2 - 2, FRINGE)


@cache
def _across(side: int, turn: int) -> Ints:
    """Each pixel's distance across the strokes, which indexes the noise of the ragged seam."""
    distances = (pixel_points((side + OVERLAP + _fringe(side),) * 2) / rotation(turn)).imag
    return np.asarray(np.rint(distances - distances.min()), int)

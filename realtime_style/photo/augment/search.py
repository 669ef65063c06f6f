"""Where in the exemplar a patch comes from. Points are complex numbers, x + iy."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats, Mask, dot
from realtime_style.photo.analysis import blurred, facing, read_at, turned
from realtime_style.photo.orientation import Structure, field_at, unit_root

_MOST_PROBES = 256  # pixels of an overlap that are compared
_FIRST_GUESSES = 48
_TRIES = 8  # random steps of each length in one round of the search
_ROUNDS = 2


class PatchPlacement(NamedTuple):
    """A patch's source: at `offset` from its centre it shows `source + turn * offset`."""

    source: complex
    turn: complex  # of length 1


class TextureExemplar:
    """A texture's detail, and the points that may be the centre of a patch of `side` pixels."""

    def __init__(self, lightness: Floats, opaque: Mask, side: int, *, oriented: bool) -> None:
        height, width = lightness.shape
        # Uneven lighting is removed: it would make patches differ, and mixing drops most of it.
        self.detail = lightness - blurred(lightness, side)
        room = cv2.distanceTransform(np.pad(opaque, 1).view(np.uint8), cv2.DIST_L2, 3)[1:-1, 1:-1]
        self._allowed = room >= min(side, 0.6 * room.max())
        self._centres = np.flatnonzero(self._allowed)
        self._radii = np.repeat(2.0 ** np.arange(max(width, height).bit_length()), _TRIES)
        self._normals, self.main_orientation = None, 1 + 0j
        if oriented:
            contrast = lightness * np.float32(0.2 / max(self.detail.std(), 1e-6))
            field = field_at(Structure.of(contrast[..., None]).smoothed(), (width, height))
            field = blurred(field.real, side / 3) + 1j * blurred(field.imag, side / 3)
            self._normals = unit_root(field)
            self.main_orientation = complex(unit_root(field[self._allowed].mean())) ** 2

    def search(
        self,
        offsets: Array,
        wanted: Floats,
        coherent: Sequence[PatchPlacement],
        normal: complex,
        random: np.random.Generator,
    ) -> PatchPlacement:
        """Find the placement, with structures across `normal`, that matches `wanted` at `offsets`.

        It starts from the `coherent` placements, which continue the neighbouring patches, and from
        random ones. It then tries random steps of every length from the best.
        """
        if len(offsets) > _MOST_PROBES:
            probes = np.linspace(0, len(offsets) - 1, _MOST_PROBES).astype(int)
            offsets, wanted = offsets[probes], wanted[probes]
        guesses = random.choice(self._centres, _FIRST_GUESSES)
        rows, columns = np.divmod(guesses, self.detail.shape[1])
        sources = np.r_[[placed.source for placed in coherent], columns + 1j * rows]
        hints = np.r_[[placed.turn for placed in coherent], _random_points(random, _FIRST_GUESSES)]
        best = self._best(sources, hints, normal, offsets, wanted)
        for _ in range(_ROUNDS if len(offsets) else 0):
            steps = np.r_[0, self._radii * _random_points(random, len(self._radii))]
            sources = np.r_[best.source, np.round(best.source + steps[1:])]
            best = self._best(sources, best.turn, normal, offsets, wanted)
        return best

    def paint(self, placement: PatchPlacement, corner: complex, shape: tuple[int, ...]) -> Floats:
        """A rectangle of the placed patch, whose top left is at `corner` from its centre."""
        origin = placement.source + placement.turn * corner
        return turned(self.detail, origin, placement.turn, (shape[1], shape[0]))[..., 0]

    def _best(
        self,
        sources: Array,
        hints: Array | complex,
        normal: complex,
        offsets: Array,
        wanted: Floats,
    ) -> PatchPlacement:
        """Pick the best of `sources`. Of the two rotations that align each, its hint picks one."""
        height, width = self.detail.shape
        x, y = np.rint(sources.real).astype(int), np.rint(sources.imag).astype(int)
        at = y.clip(0, height - 1), x.clip(0, width - 1)
        turns = np.ones(len(sources), np.complex64)
        if self._normals is not None:
            turns = facing(self._normals[at] / normal, hints)
        allowed = self._allowed[at] & (at[0] == y) & (at[1] == x)
        sources, turns = sources[allowed].astype(np.complex64), turns[allowed].astype(np.complex64)
        index = 0
        if len(offsets):
            shown = read_at(self.detail, sources[:, None] + turns[:, None] * offsets)
            # The error is divided by the contrast, or blank parts would match best everywhere.
            contrast = dot(shown, shown) + dot(wanted, wanted) + 1e-9
            differences = shown - wanted
            index = int((dot(differences, differences) / contrast).argmin())
        return PatchPlacement(complex(sources[index]), complex(turns[index]))


def _random_points(random: np.random.Generator, count: int) -> Array:
    return random.uniform(-1, 1, 2 * count).view(np.complex128)

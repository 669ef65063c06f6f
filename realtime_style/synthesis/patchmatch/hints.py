"""Candidates from a hash table of the source's patches, by what they look like.

A small patch's best match may lie anywhere, and random search alone would rarely come upon it.
"""

from itertools import cycle

import moderngl
import numpy as np

from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.patchmatch.level import Level

_CELLS = (6, 12, 24, 48)  # bucket widths: smooth patches have many near matches, rough ones few


class Hints(Owner):
    """Suggests matches for the search to try. `core` is the radius of the smallest patch."""

    def __init__(self, level: Level, core: int) -> None:
        super().__init__(level.ctx)
        self._level, self._core, self._cells = level, core, cycle(_CELLS)
        empty = np.zeros((*level.pair.source_size[::-1], 1), np.uint32)
        with self.building():
            self._buckets, self._spare = (self.picture(empty, "u4") for _ in range(2))
            self._hints = self.texture(level.size, 2, "u4")

    def update(self) -> moderngl.Texture:
        """Rebuild the table, and return two new matches for each pixel to try."""
        level, taps = self._level, (2 * self._core + 1) ** 2
        self._buckets, self._spare = self._spare, self._buckets
        inputs = {
            **level.inputs,
            "core": self._core,
            "cell": next(self._cells),
            "salt": level.salt(),
        }
        level.kernel("synthesis/patchmatch/sort.comp").run(
            level.pair.source_size, [self._buckets, self._spare], inputs, fetches=taps
        )
        level.kernel("synthesis/patchmatch/hint.comp").run(
            level.size,
            [self._hints],
            inputs,
            fetches=2 * taps,
            canvas=level.canvas,
            buckets=self._buckets,
        )
        return self._hints

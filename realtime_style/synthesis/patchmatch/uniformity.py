"""EbSynth's uniformity term, adapted to a search in which all pixels move at once."""

import numpy as np

from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.patchmatch.level import Level, Penalty

# Pixels that all leave an overused patch would overuse another. A running mean damps that.
_MEMORY = 0.75


class Uniformity(Owner):
    """A penalty on much-used source patches. One with the mean usage costs `uniformity`.

    `mean_use` is the number of target pixels for each pixel of the source.
    """

    def __init__(self, level: Level, uniformity: float, mean_use: float) -> None:
        super().__init__(level.ctx)
        self._level, self._updates = level, 0
        self._weight = uniformity / (mean_use * (2 * level.radius + 1) ** 4)
        size = self._size = level.pair.source_size
        with self.building():
            self._counts = self.picture(np.zeros((*size[::-1], 1), np.uint32), "u4")
            self._rows, self.usage, self._spare = (self.texture(size, 1, "f4") for _ in range(3))

    def update(self) -> Penalty:
        """Count the level's matches, and return the penalty for the next step."""
        level, size, fetches = self._level, self._size, 4 * self._level.radius + 1
        level.kernel("synthesis/patchmatch/count.comp").run(
            level.size, [self._counts], level.inputs
        )
        shape = {"source_size": size, "radius": level.radius}
        level.kernels.get("synthesis/patchmatch/usage.comp", SECOND=False).run(
            size, [self._rows], fetches=fetches, values=self._counts, **shape
        )
        level.kernels.get("synthesis/patchmatch/usage.comp", SECOND=True).run(
            size,
            [self._spare, self._counts],
            fetches=fetches,
            values=self._rows,
            before=self.usage,
            memory=min(_MEMORY, self._updates / (self._updates + 1)),
            **shape,
        )
        self.usage, self._spare = self._spare, self.usage
        self._updates += 1
        inputs = {"usage": self.usage, "weight": self._weight}
        return Penalty("synthesis/patchmatch/uniformity_penalty.glsl", inputs)

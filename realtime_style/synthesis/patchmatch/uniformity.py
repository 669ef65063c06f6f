"""EbSynth's uniformity term, for pixels that all move at once."""

import numpy as np

from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.patchmatch.level import Level, Penalty

# Pixels that all flee a crowded patch would crowd another. A running mean keeps them from it.
_MEMORY = 0.75


class Crowding(Owner):
    """A patch that is used as much as the average one costs `uniformity`.

    `demand` is the number of target pixels for each pixel of the source.
    """

    def __init__(self, level: Level, uniformity: float, demand: float) -> None:
        super().__init__(level.ctx)
        self._level, self._updates = level, 0
        self._price = uniformity / (demand * (2 * level.radius + 1) ** 4)
        size = self._size = level.pair.source_size
        with self.building():
            self._counts = self.picture(np.zeros((*size[::-1], 1), np.uint32), "u4")
            self._rows, self.crowding, self._spare = (self.texture(size, 1, "f4") for _ in range(3))

    def update(self) -> Penalty:
        """Count the level's matches."""
        level, size, fetches = self._level, self._size, 4 * self._level.radius + 1
        level.kernel("synthesis/patchmatch/count.comp").run(
            level.size, [self._counts], level.inputs
        )
        shape = {"source_size": size, "radius": level.radius}
        level.kernels.get("synthesis/patchmatch/crowd.comp", SECOND=False).run(
            size, [self._rows], fetches=fetches, values=self._counts, **shape
        )
        level.kernels.get("synthesis/patchmatch/crowd.comp", SECOND=True).run(
            size,
            [self._spare, self._counts],
            fetches=fetches,
            values=self._rows,
            before=self.crowding,
            memory=min(_MEMORY, self._updates / (self._updates + 1)),
            **shape,
        )
        self.crowding, self._spare = self._spare, self.crowding
        self._updates += 1
        inputs = {"crowding": self.crowding, "price": self._price}
        return Penalty("synthesis/patchmatch/crowding_penalty.glsl", inputs)

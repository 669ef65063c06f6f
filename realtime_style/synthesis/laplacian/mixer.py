"""The mixing pass: a picture and a relief in, the textured picture out."""

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.laplacian.pyramid import LaplacianPyramid
from realtime_style.synthesis.laplacian.relief import Relief

SHARPNESS = 25  # the paper's k


class Mixer(Owner):
    """For pictures of one size, and reliefs of `count` levels."""

    def __init__(self, kernels: Kernels, size: Size, count: int) -> None:
        super().__init__(kernels.ctx)
        self._kernels, self.count = kernels, count
        with self.building():
            self._pyramid = self.keep(LaplacianPyramid(kernels, size, count))
            self._copy = self.texture(size, 1, "u4")
            self._mixed = [
                self.texture(level.size, 2, "f4") for level in self._pyramid.levels[1:-1]
            ]

    def run(
        self,
        picture: moderngl.Texture,
        result: moderngl.Texture,
        relief: Relief,
        *,
        gain: float = 1,
        sharpness: float = SHARPNESS,
        offset: tuple[int, int] = (0, 0),
        edits: moderngl.Texture | None = None,
    ) -> None:
        """`result` is RGBA8, and may be `picture`. The relief repeats, starting from `offset`.

        `edits` has a change of lightness to make first, and the share of the texture to take.
        """
        kernels, levels = self._kernels, self._pyramid.levels
        variant = {"TILED": False, "EDITED": edits is not None}
        lightness = kernels.get("synthesis/laplacian/lightness.comp", **variant)
        lightness.run(
            picture.size, [levels[0], self._copy], fetches=4, picture=picture, edits=edits
        )
        self._pyramid.reduce()
        coarser = levels[-1]  # its missing second channel reads as no change
        for level, target in reversed(list(enumerate([result, *self._mixed]))):
            kernels.get("synthesis/laplacian/collapse.comp", FINEST=not level, **variant).run(
                coarser.size,
                [target],
                fetches=32,
                coarser=coarser,
                finer=levels[level],
                copy=self._copy,
                edits=edits,
                relief=relief.levels[level],
                offset=(offset[0] >> level, offset[1] >> level),
                gain=gain,
                sharpness=sharpness,
            )
            coarser = target

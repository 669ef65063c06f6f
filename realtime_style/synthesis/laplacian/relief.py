"""What textures add to a picture: their Laplacian coefficients, weighted and blended."""

import math

import numpy as np

from realtime_style.core.arrays import Floats, Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.laplacian.pyramid import (
    LaplacianPyramid,
    level_sizes,
    rank_magnitudes,
)


def level_gain(level: int, scale: float) -> float:
    """Eq. 8's 1 / 2^l. In an enlarged texture the peak moves up, away from levels that are blur."""
    return math.exp2(-abs(level - math.log2(max(scale, 1))))


def levels_for(unscaled: int, scale: float) -> int:
    return unscaled + round(math.log2(max(scale, 1)))


class Relief(Owner):
    """`levels` hold w_l L_l of Eq. 7, and start as 0. Arrays keep their order of rows."""

    def __init__(self, kernels: Kernels, size: Size, count: int, *, tiled: bool = False) -> None:
        super().__init__(kernels.ctx)
        self._kernels, self._tiled = kernels, tiled
        sizes = level_sizes(size, count - 1)
        with self.building():
            self.levels = [self.picture(np.zeros((h, w, 1), np.float32), "f4") for w, h in sizes]

    def lay(
        self, lightness: Floats, alpha: float, scale: float = 1, shares: Floats | None = None
    ) -> None:
        """Blend a texture over what is there, by `shares` from 0 to 1, or else replace it all."""
        kernels = self._kernels
        weigh = kernels.get("synthesis/laplacian/weigh.comp", MASKED=shares is not None)
        with Owner(self.ctx).scope() as scratch:
            texture = self._pyramid(scratch, lightness)
            mask = None if shares is None else self._pyramid(scratch, shares)
            former, self.levels = self.levels, []
            scratch.keep(self.hand_over())
            for level, below in enumerate(former):
                detail = texture.detail(level, scratch)
                share = None if mask is None else mask.levels[level]
                self.levels.append(self.texture(below.size, 1, "f4"))
                weigh.run(
                    below.size,
                    self.levels[-1:],
                    fetches=4,
                    detail=detail,
                    found=rank_magnitudes(kernels, scratch, detail, share),
                    gain=alpha * level_gain(level, scale),
                    shares=share,
                    below=below,
                )

    def _pyramid(self, owner: Owner, values: Floats) -> LaplacianPyramid:
        size, count = self.levels[0].size, len(self.levels)
        pyramid = owner.keep(LaplacianPyramid(self._kernels, size, count, tiled=self._tiled))
        pyramid.levels[0].write(np.ascontiguousarray(values, np.float32))
        pyramid.reduce()
        return pyramid

"""Gaussian and Laplacian pyramids of one channel, and the percentile of a level."""

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.objects import Owner

_BINS = 4096  # as in shaders/synthesis/laplacian/radix.glsl


def level_sizes(size: Size, halvings: int) -> list[Size]:
    return [(-(-size[0] >> level), -(-size[1] >> level)) for level in range(halvings + 1)]


class LaplacianPyramid(Owner):
    """A Gaussian pyramid in `levels`, from which `detail` makes each Laplacian level.

    Fill `levels[0]`, then call `reduce`. The sides of a `tiled` one must halve evenly.
    """

    def __init__(self, kernels: Kernels, size: Size, halvings: int, *, tiled: bool = False) -> None:
        super().__init__(kernels.ctx)
        self._kernels, self._tiled = kernels, tiled
        with self.building():
            self.levels = [self.texture(half, 1, "f4") for half in level_sizes(size, halvings)]

    def reduce(self) -> None:
        kernel = self._kernels.get("synthesis/laplacian/reduce.comp", TILED=self._tiled)
        for finer, coarser in zip(self.levels, self.levels[1:], strict=False):
            kernel.run(level_sizes(coarser.size, 1)[1], [coarser], fetches=49, finer=finer)

    def detail(self, level: int, owner: Owner) -> moderngl.Texture:
        """A level of the Laplacian pyramid."""
        finer, coarser = self.levels[level : level + 2]
        detail = owner.texture(finer.size, 1, "f4")
        kernel = self._kernels.get("synthesis/laplacian/detail.comp", TILED=self._tiled)
        kernel.run(coarser.size, [detail], fetches=13, finer=finer, coarser=coarser)
        return detail


def rank_magnitudes(
    kernels: Kernels, owner: Owner, detail: moderngl.Texture, shares: moderngl.Texture | None
) -> moderngl.Texture:
    """Find the 95th percentile of a level's magnitudes, without reading anything back.

    The result is one texel, whose x holds the percentile's bits, and z those of about the largest
    magnitude. Pixels whose share is 0 do not count.
    """
    found = None
    for fine in (False, True):
        counts, result = owner.texture((_BINS, 1), 1, "u4"), owner.texture((1, 1), 4, "u4")
        counts.write(bytes(4 * _BINS))
        count = kernels.get("synthesis/laplacian/count.comp", FINE=fine, MASKED=shares is not None)
        count.run(detail.size, [counts], fetches=16, detail=detail, shares=shares, found=found)
        select = kernels.get("synthesis/laplacian/select.comp", FINE=fine)
        select.run((1, 1), [result], counts=counts, found=found)
        found = result
    assert found is not None
    return found

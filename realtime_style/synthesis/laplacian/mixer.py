"""Laplacian pyramids of one channel, and mixing those of textures into that of a picture."""

import math

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.objects import Owner

_BINS = 4096  # as in shaders/synthesis/laplacian/radix.glsl

SHARPNESS = 25  # the paper's k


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


def level_gain(level: int, scale: float) -> float:
    """A level's weight, Eq. 8's 1 / 2^l. Enlarging blurs fine levels, so the peak moves coarser."""
    return math.exp2(-abs(level - math.log2(max(scale, 1))))


def levels_for(unscaled: int, scale: float) -> int:
    """The number of levels that a texture needs at `scale`: one more for each doubling."""
    return unscaled + round(math.log2(max(scale, 1)))


class TextureBands(Owner):
    """What textures add to a picture: their Laplacian levels, weighted and blended.

    `levels` hold w_l L_l of Eq. 7, and start as 0. Arrays are not flipped when they are uploaded.
    """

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


class Mixer(Owner):
    """Adds `TextureBands` of `count` levels to pictures of one size."""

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
        bands: TextureBands,
        *,
        gain: float = 1,
        sharpness: float = SHARPNESS,
        offset: tuple[int, int] = (0, 0),
        edits: moderngl.Texture | None = None,
    ) -> None:
        """Mix into `result`, which is RGBA8 and may be `picture`. The bands repeat from `offset`.

        `edits` has a change of lightness to make first, and the share of the texture to take.
        """
        kernels, levels = self._kernels, self._pyramid.levels
        variant = {"TILED": False, "EDITED": edits is not None}
        lightness = kernels.get("synthesis/laplacian/lightness.comp", **variant)
        lightness.run(
            picture.size, [levels[0], self._copy], fetches=4, picture=picture, edits=edits
        )
        self._pyramid.reduce()
        coarser = levels[-1]  # Its missing second channel reads as no change.
        for level, target in reversed(list(enumerate([result, *self._mixed]))):
            kernels.get("synthesis/laplacian/collapse.comp", FINEST=not level, **variant).run(
                coarser.size,
                [target],
                fetches=32,
                coarser=coarser,
                finer=levels[level],
                copy=self._copy,
                edits=edits,
                bands=bands.levels[level],
                offset=(offset[0] >> level, offset[1] >> level),
                gain=gain,
                sharpness=sharpness,
            )
            coarser = target

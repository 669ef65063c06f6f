"""The source and the target on the GPU, at full size and at each half of it."""

from dataclasses import dataclass

import moderngl

from realtime_style.core.arrays import Ints, Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner
from realtime_style.synthesis.patchmatch.texels import TexelFormat


@dataclass(frozen=True)
class Pair:
    """The source and the target, `level` times halved. Masked ones have `fallbacks`."""

    format: TexelFormat
    source: moderngl.TextureArray
    target: moderngl.TextureArray
    fallbacks: moderngl.Texture | None = None
    level: int = 0

    @property
    def source_size(self) -> Size:
        return self.source.width, self.source.height

    @property
    def target_size(self) -> Size:
        return self.target.width, self.target.height


class PatchPyramid(Owner):
    """`pairs` of source and target, from the full size down. Arrays keep their order of rows."""

    def __init__(
        self,
        kernels: Kernels,
        format: TexelFormat,
        source: Ints,
        target: Ints,
        fallbacks: Ints | None,
    ) -> None:
        super().__init__(kernels.ctx)
        self._kernels, self._format = kernels, format
        with self.building():
            table = None if fallbacks is None else self.picture(fallbacks[::-1, :, None], "u4")
            self.pairs = [Pair(format, self._upload(source), self._upload(target), table)]

    def grow(self, levels: int | None, least_side: int) -> None:
        """Halve until there are `levels`, or a side would be under `least_side`."""
        while len(self.pairs) != levels:
            last = self.pairs[-1]
            if min(*last.source_size, *last.target_size) // 2 < least_side:
                break
            halves = self._halved(last.source), self._halved(last.target)
            self.pairs.append(Pair(self._format, *halves, last.fallbacks, len(self.pairs)))

    def _upload(self, words: Ints) -> moderngl.TextureArray:
        layers, height, width, components = words.shape
        check_fits(self.ctx, (width, height))
        texture = self.texture_array((width, height), layers, components)
        texture.write(words)
        return texture

    def _halved(self, finer: moderngl.TextureArray) -> moderngl.TextureArray:
        size = finer.width // 2, finer.height // 2
        coarser = self.texture_array(size, finer.layers, finer.components)
        kernel = self._kernels.get("synthesis/patchmatch/shrink.comp", **self._format.defines)
        kernel.run(size, [coarser], fetches=4 * finer.layers, finer=finer)
        return coarser

"""The source and the target on the GPU, at full size and at each half of it.

Their pixels are packed into the 32-bit words that shaders/synthesis/patchmatch/texels.glsl reads.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Ints, Pixels, Size
from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner
from realtime_style.styles.guide_images.pairing import DEEP_STEPS, deep_plane

_WRONG_KIND = 96  # levels by which a source pixel of the wrong kind counts as differing
_KIND_WORD = 1  # the index of the word that holds a masked texel's kind
_FALLBACKS = 64


class TexelFormat:
    """The channels of a pixel, and the weight of each one's squared difference.

    A pixel's kind is a label, and is 0 where it is masked out. A match should keep to its own kind.
    """

    def __init__(
        self,
        *,
        colour_weights: tuple[float, ...] = (1, 1, 1),  # a fourth is for alpha
        guide_weights: tuple[float, ...] = (),
        masked: bool = False,  # whether pixels have a word for their kind and area
        deep: bool = False,  # whether guides have 16 bits a channel
    ) -> None:
        self.colour_weights, self.guide_weights = colour_weights, guide_weights
        self.masked, self.deep, self.alpha = masked, deep, len(colour_weights) == 4
        self._per_word = 2 if deep else 4
        guide_words = -(-len(guide_weights) // self._per_word)
        words = 1 + masked + guide_words
        self.layers = -(-words // 4)
        self.components = words if words < 3 else 4  # GL has no image format with three.
        self.defines = {"GUIDE_WORDS": guide_words, "MASKED": masked, "DEEP": deep}

    @property
    def inputs(self) -> dict[str, object]:
        """The uniforms of distance.glsl."""
        scales = np.zeros((4 * self.layers, 4), np.float32)
        scales[0, : len(self.colour_weights)] = np.sqrt(self.colour_weights)
        for channel, weight in enumerate(self.guide_weights):
            scales[self._place(channel)] = np.sqrt(weight) / (DEEP_STEPS if self.deep else 1)
        total = sum(self.colour_weights) + sum(self.guide_weights)
        return {"scales": scales.tobytes(), "wrong_kind_error": total * _WRONG_KIND**2}

    def pack(self, colour: Pixels | None, kinds: Array, guides: Sequence[Array] = ()) -> Ints:
        """The words as (layers, h, w, components). `guides` are bytes, or from `deep_plane`."""
        words = np.zeros((self.layers, *kinds.shape, self.components), "<u4")
        if colour is not None:
            words.view(np.uint8)[0, ..., : colour.shape[2]] = colour
        if self.masked:
            words[0, ..., _KIND_WORD] = kinds
        channels = words.view("<u2" if self.deep else np.uint8)
        for channel, plane in enumerate(guides):
            word, within = self._place(channel)
            if self.deep and plane.dtype == np.uint8:
                plane = deep_plane(plane)
            channels[word // 4, ..., word % 4 * self._per_word + within] = plane
        return words

    def _place(self, channel: int) -> tuple[int, int]:
        """A guide channel's word, and its position within that word."""
        word, within = divmod(channel, self._per_word)
        return 1 + self.masked + word, within


def _find_fallbacks(kinds: Array, margin: int) -> Ints:
    """A table of source pixels to use when a match has the wrong kind, with a row for each kind.

    They are packed as matches, and lie `margin` from the border if possible.
    """
    inner = np.zeros(kinds.shape, bool)
    inner[margin : -margin or None, margin : -margin or None] = True
    fallbacks = np.zeros((int(kinds.max()) + 1, _FALLBACKS), np.uint32)
    for kind in range(1, len(fallbacks)):
        own = kinds == kind
        places = np.flatnonzero(own & inner if (own & inner).any() else own)
        if len(places):
            picks = np.random.default_rng(0).integers(len(places), size=_FALLBACKS)
            rows, columns = np.divmod(places[picks], kinds.shape[1])
            fallbacks[kind] = columns | rows << 16
    return fallbacks


@dataclass(frozen=True)
class Pair:
    """One level of the pyramid: the source and the target, halved `level` times."""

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
    """A pyramid of source and target `pairs`, finest first. Arrays are uploaded unflipped."""

    def __init__(
        self, kernels: Kernels, format: TexelFormat, source: Ints, target: Ints, radius: int
    ) -> None:
        """`source` and `target` come from `format.pack`, and `radius` is that of a patch."""
        super().__init__(kernels.ctx)
        self._kernels, self._format, fallbacks = kernels, format, None
        with self.building():
            if format.masked:
                table = _find_fallbacks(source[0, ..., _KIND_WORD], radius)
                fallbacks = self.picture(table[::-1, :, None], "u4")
            self.pairs = [Pair(format, self._upload(source), self._upload(target), fallbacks)]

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

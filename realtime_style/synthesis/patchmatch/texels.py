"""Packing pixels into the 32-bit words that shaders/synthesis/patchmatch/texels.glsl reads."""

from collections.abc import Sequence

import numpy as np

from realtime_style.core.arrays import Array, Ints, Pixels
from realtime_style.styles.guide_images.pairing import DEEP_STEPS, deep_plane

_WRONG_KIND = 96  # levels by which a source pixel of the wrong kind counts as differing
_FALLBACKS = 64


class TexelFormat:
    """The channels of a pixel, and the weight of each one's squared difference."""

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

    def pack(
        self,
        shape: tuple[int, ...],
        colour: Pixels | None,
        kinds: Array | None,
        guides: Sequence[Array] = (),
    ) -> Ints:
        """The words as (layers, h, w, components). `guides` are bytes, or from `deep_plane`."""
        words = np.zeros((self.layers, *shape[:2], self.components), "<u4")
        if colour is not None:
            words.view(np.uint8)[0, ..., : colour.shape[2]] = colour
        if self.masked:
            words[0, ..., 1] = kinds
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


def find_fallbacks(kinds: Array, margin: int) -> Ints:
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

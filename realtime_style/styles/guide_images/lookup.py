"""An exemplar as StyleBlit searches it: weighted vectors, segments and their index."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE
from realtime_style.styles.guide_images.channels import WeightedChannels
from realtime_style.styles.guide_images.index import build_index
from realtime_style.styles.guide_images.inputs import Guide, Layout, known_in_all
from realtime_style.styles.guide_images.labels import Segments, looks_like_labels
from realtime_style.styles.guide_images.sides import Side, Weight, channel_weights, is_segments

_GRAIN = 3  # pixels of blur that remove the paint's grain


@dataclass(frozen=True)
class Encoded:
    """A set of guides as the shaders read it. A tag is 1 + the segment, and 0 is not drawn."""

    name: str
    vectors: Floats
    tags: Pixels

    @property
    def size(self) -> Size:
        return self.tags.shape[1], self.tags.shape[0]


class Lookup:
    """A guided style, checked and prepared for StyleBlit. `encode` prepares a target for it."""

    def __init__(self, name: str, paint: Pixels, side: Side, weights: Sequence[Weight]) -> None:
        if max(side.size) > MAX_EXEMPLAR_SIZE:
            raise InputError(
                "{}: {}x{} is too large; a style may have up to {} pixels a side".format(
                    name, *side.size, MAX_EXEMPLAR_SIZE
                )
            )
        sources, known = side.guides, _known(side) & (paint[..., 3] >= 128)
        if not known.any():
            raise InputError(
                f"{', '.join([name, *side.names])}: no pixel is opaque in all of these"
            )
        labelled, weighted = _roles(sources, weights, known)
        self.tones = _blurred(paint[..., :3], known)
        self._layouts = [Layout.of(source) for source in sources]
        self._channels = WeightedChannels.of(sources, weighted, known)
        self._segments = Segments.of(sources, labelled, known)
        self.source = self._encoded(sources, known)
        self.index = build_index(self.source.vectors, self.source.tags)

    def __str__(self) -> str:
        kind = "search tree" if self.index.grid is None else "lookup table"
        return (
            f"channels: {len(self._channels.dimensions)}, segments: {len(self._segments)}, {kind}"
        )

    def encode(self, target: Side) -> Encoded:
        pairs = zip(self._layouts, target.guides, strict=True)
        return self._encoded([layout.conform(guide) for layout, guide in pairs], _known(target))

    def _encoded(self, guides: list[Guide], known: Mask) -> Encoded:
        vectors, tags = self._channels.vectors(guides, known), self._segments.tags(guides, known)
        return Encoded(guides[0].name, vectors, tags)


def _known(side: Side) -> Mask:
    return known_in_all([*side.guides, *side.masks], side.size)


def _blurred(colours: Pixels, known: Mask) -> Pixels:
    """The paint without its grain, and without what lies under the mask."""
    weighted = np.dstack([colours, np.ones_like(known)]) * known[..., None].astype(np.float32)
    sums = scipy.ndimage.gaussian_filter(weighted, _GRAIN, axes=(0, 1), truncate=2.5)
    return np.asarray(np.rint(sums[..., :3] / np.maximum(sums[..., 3:], 1e-6)), np.uint8)


def _roles(
    sources: list[Guide], weights: Sequence[Weight], known: Mask
) -> tuple[list[int], dict[int, Floats]]:
    """The guides that are labels, and each other guide's weights by channel."""
    labelled, weighted = [], {}
    for index, (source, weight) in enumerate(zip(sources, weights, strict=True)):
        if is_segments(weight) or (weight is None and looks_like_labels(source, known)):
            labelled.append(index)
        else:
            weighted[index] = channel_weights(source, 1 if weight is None else weight)
    if not labelled and not any(map(np.any, weighted.values())):
        raise SettingsError("at least one guide needs a weight above 0")
    return labelled, weighted

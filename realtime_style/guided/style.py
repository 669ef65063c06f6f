"""An exemplar with guide images of its own."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import scipy

from realtime_style.arrays import Array, Floats, Pixels, Size
from realtime_style.checks import check_number
from realtime_style.errors import InputError, SettingsError
from realtime_style.files.guides import split_layer
from realtime_style.files.pictures import name_of, picture_pixels, size_of
from realtime_style.guided.channels import Channels
from realtime_style.guided.index import build_index
from realtime_style.guided.inputs import (
    Guide,
    GuideSource,
    Layout,
    known_in_all,
    listed,
    read_guide,
)
from realtime_style.guided.labels import Segments, looks_like_labels
from realtime_style.resources import find_input
from realtime_style.settings import MAX_EXEMPLAR_SIZE

Weight: TypeAlias = float | Sequence[float] | Literal["segments"] | None
Guides: TypeAlias = GuideSource | Sequence[GuideSource]

_GRAIN = 3  # pixels


@dataclass(frozen=True)
class Encoded:
    """A set of guides as the shaders read it. A tag is 1 + the segment, and 0 is not drawn."""

    name: str
    vectors: Floats
    tags: Pixels

    @property
    def size(self) -> Size:
        return self.tags.shape[1], self.tags.shape[0]


class GuidedStyle:
    """An exemplar and its source guides, made by `load_guided_style`. It needs no GL context.

    `size` is the exemplar's width and height.
    """

    def __init__(
        self, name: str, pixels: Pixels, sources: list[Guide], weights: Sequence[Weight]
    ) -> None:
        self.size: Size = size_of(pixels)
        rule = "a source guide must have the size of its style"
        known = known_in_all(sources, name, self.size, rule) & (pixels[..., 3] >= 128)
        if not known.any():
            names = ", ".join([name, *(source.name for source in sources)])
            raise InputError(f"{names}: no pixel is opaque in all of these")
        labelled, weighted = _roles(sources, weights, known)
        self._files = [name, *(split_layer(source.name)[0] for source in sources)]
        self._paint = pixels
        self._tones = _blurred(self._paint[..., :3], known)
        self._layouts = [Layout.of(source) for source in sources]
        self._channels = Channels.of(sources, weighted, known)
        self._segments = Segments.of(sources, labelled, known)
        self._source = self._encoded(sources, known)
        self._index = build_index(self._source.vectors, self._source.tags)

    def __repr__(self) -> str:
        return "<GuidedStyle: {}x{}, channels: {}, segments: {}, {}>".format(
            *self.size,
            len(self._channels.dimensions),
            len(self._segments),
            "search tree" if self._index.grid is None else "lookup table",
        )

    def _encode(self, targets: "Guides | Encoded") -> Encoded:
        """Read and check one target for each source guide."""
        if isinstance(targets, Encoded):
            return targets
        given = listed("targets", targets)
        if len(given) != len(self._layouts):
            names = ", ".join(layout.name for layout in self._layouts)
            raise InputError(
                f"the style needs one target for each of its {len(self._layouts)} source guides "
                f"({names}), not {len(given)}"
            )
        guides = [
            layout.read_target(target, f"target guide {number}")
            for number, (layout, target) in enumerate(zip(self._layouts, given, strict=True), 1)
        ]
        rule = "the target guides must all have one size"
        return self._encoded(guides, known_in_all(guides, guides[0].name, guides[0].size, rule))

    def _encoded(self, guides: list[Guide], known: Array) -> Encoded:
        vectors, tags = self._channels.vectors(guides, known), self._segments.tags(guides, known)
        return Encoded(guides[0].name, vectors, tags)


def load_guided_style(
    picture: GuideSource, guides: Guides, *, weights: Sequence[Weight] | None = None
) -> GuidedStyle:
    """Load an exemplar and the guides that describe it, and build their lookup table or tree.

    Each is a path, a Pillow image or an array. `weights` has an entry for each guide: a number,
    a number for each channel, "segments" for labels that nothing may cross, or None, which is
    "segments" for an image of a few flat colours and 1 for any other. Only their ratios count.
    """
    name = name_of(picture, "the style image")
    found = find_input(picture, "styles") if isinstance(picture, str | os.PathLike) else picture
    pixels = picture_pixels(found, "picture")
    if max(pixels.shape[:2]) > MAX_EXEMPLAR_SIZE:
        raise InputError(
            f"{name}: {pixels.shape[1]}x{pixels.shape[0]} is too large; "
            f"a style may have up to {MAX_EXEMPLAR_SIZE} pixels a side"
        )
    given = listed("guides", guides)
    if weights is None:
        weights = [None] * len(given)
    if not isinstance(weights, list | tuple | np.ndarray) or len(weights) != len(given):
        raise SettingsError(
            f"weights must be a list with one entry for each of the {len(given)} guides, "
            f"not {weights!r}"
        )
    sources = [read_guide(guide, f"source guide {n}") for n, guide in enumerate(given, 1)]
    return GuidedStyle(name, pixels, sources, weights)


def _blurred(colours: Pixels, known: Array) -> Pixels:
    """The paint without its grain, and without what lies under the mask."""
    weighted = np.dstack([colours, np.ones_like(known)]) * known[..., None].astype(np.float32)
    sums = scipy.ndimage.gaussian_filter(weighted, _GRAIN, axes=(0, 1), truncate=2.5)
    return np.asarray(np.rint(sums[..., :3] / np.maximum(sums[..., 3:], 1e-6)), np.uint8)


def _roles(
    sources: list[Guide], weights: Sequence[Weight], known: Array
) -> tuple[list[int], dict[int, Floats]]:
    """The guides that are labels, and each other guide's weights by channel."""
    labelled, weighted = [], {}
    for index, (source, weight) in enumerate(zip(sources, weights, strict=True)):
        if weight is None:
            weight = "segments" if looks_like_labels(source, known) else 1
        if isinstance(weight, str) and weight == "segments":
            labelled.append(index)
            continue
        numbers = list(weight) if isinstance(weight, list | tuple | np.ndarray) else [weight]
        for number in numbers:
            check_number(f"{source.name}: a weight", number, 0)
        if len(numbers) not in (1, source.channels):
            raise SettingsError(
                f"{source.name}: {len(numbers)} weights were given for {source.channels} channels"
            )
        weighted[index] = np.broadcast_to(np.array(numbers, float), source.channels)
    if not labelled and not any(map(np.any, weighted.values())):
        raise SettingsError("at least one guide needs a weight above 0")
    return labelled, weighted

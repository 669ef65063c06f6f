"""Guides as PatchMatch compares them, with the meaning that EbSynth gives to weights.

A weight is shared by a guide's channels: one if it is grey on both sides, and one more for alpha.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Floats, Mask, Pixels, is_grey
from realtime_style.core.checks import check_number
from realtime_style.core.errors import InputError
from realtime_style.styles.guide_images.inputs import Guide, Layout, known_in_all
from realtime_style.styles.guide_images.labels import Segments
from realtime_style.styles.guide_images.scale import Scale
from realtime_style.styles.guide_images.sides import Side, Weight, channel_weights, is_segments

DEEP_STEPS = 128  # steps in a level; 16 bits then hold -128 to 384, since guides may overshoot
MAX_WEIGHT = 1e9  # squared errors times this still fit a 32-bit float


class GuidePlane(NamedTuple):
    """One channel of a guide in the source and the target, with its weight."""

    source: Array
    target: Array
    weight: float


@dataclass(frozen=True)
class PatchProblem:
    """All that PatchMatch needs to paint one target, as plain arrays.

    Each pixel has a kind: the number of its segment, or 0 if it is masked. A target pixel is
    painted only from source pixels of its kind. `coverage` is the alpha of the target's mask, and
    `name` names the exemplar in messages.
    """

    name: str
    paint: Pixels
    channels: Sequence[GuidePlane]
    source_kinds: Pixels
    target_kinds: Pixels
    coverage: Pixels


@dataclass(frozen=True)
class _Weighted:
    """A source guide that is compared by its values, with a weight for each channel."""

    source: Guide
    weights: Floats

    def channels(self, target: Guide) -> Iterator[GuidePlane]:
        """Pair its channels with a target's, but for those that are unweighted or constant."""
        source, weights = self.source, self.weights
        if {source.channels, target.channels} == {1, 3} and _are_bytes(source, target):
            source, target = _in_colour(source), _in_colour(target)
            weights = np.broadcast_to(weights, 3)
        target = Layout.of(source).conform(target)
        if is_grey(source.values) and is_grey(target.values):
            weights = weights.mean(keepdims=True)
        count = len(weights) + (_has_alpha(source) or _has_alpha(target))
        sources, targets = _levels(source, target)
        found = [
            GuidePlane(*plane) for plane in zip(sources, targets, weights / count, strict=False)
        ]
        if source.alpha is not None:
            alpha = np.full(_shape(target), 255, np.uint8) if target.alpha is None else target.alpha
            found.append(GuidePlane(source.alpha, alpha, weights.mean() / count))
        return (plane for plane in found if plane.weight and np.ptp(plane.source))


class Pairing:
    """A guided style, checked and prepared for PatchMatch. `problem` pairs it with a target."""

    def __init__(self, name: str, paint: Pixels, side: Side, weights: Sequence[Weight]) -> None:
        self._name, self._paint, self._sources = name, paint, side.guides
        self._labelled = [index for index, weight in enumerate(weights) if is_segments(weight)]
        self._weighted: dict[int, _Weighted] = {}
        for index, (source, weight) in enumerate(zip(side.guides, weights, strict=True)):
            if source.alpha is not None and not source.alpha.any():
                raise InputError(f"{source.name}: every pixel is transparent or not finite")
            if index not in self._labelled:
                shares = channel_weights(source, 1 / len(weights) if weight is None else weight)
                check_weight(f"{source.name}: a weight", float(shares.max()))
                self._weighted[index] = _Weighted(source, shares)
        masks = [*side.masks, *(side.guides[index] for index in self._labelled)]
        usable = known_in_all(masks, side.size)
        if not paint[..., 3][usable].any():
            names = ", ".join([name, *(mask.name for mask in masks)])
            raise InputError(f"{names}: no pixel is opaque" + " in all of these" * bool(masks))
        self._segments = Segments.of(side.guides, self._labelled, usable)
        self._kinds = self._segments.tags(side.guides, usable)

    def problem(self, target: Side) -> PatchProblem:
        guides, masks = list(target.guides), list(target.masks)
        channels: list[GuidePlane] = []
        for index, source in enumerate(self._sources):
            if index in self._weighted:
                channels += self._weighted[index].channels(guides[index])
            else:
                guides[index] = Layout.of(source).conform(guides[index])
            # Where the source has nothing to show for a clear pixel, it stays clear.
            if index in self._labelled or not _has_alpha(source):
                masks.append(guides[index])
        coverage = np.full(_shape(guides[0]), 255, np.uint8)
        for mask in masks:
            if mask.alpha is not None:
                coverage = np.minimum(coverage, mask.alpha)
        kinds = self._segments.tags(guides, coverage > 0)
        return PatchProblem(self._name, self._paint, channels, self._kinds, kinds, coverage)


def check_weight(name: str, value: object) -> None:
    check_number(name, value, 0, MAX_WEIGHT)


def deep_plane(levels: Array) -> Array:
    """Encode levels from 0 to 255, or somewhat beyond, in 16 bits."""
    steps = np.multiply(levels, DEEP_STEPS, dtype=np.float32)
    steps += DEEP_STEPS**2 + 0.5
    return steps.clip(0, 65535).astype(np.uint16)


def _levels(source: Guide, target: Guide) -> tuple[Iterator[Array], Iterator[Array]]:
    """The planes of both guides: bytes as they are, and other numbers scaled alike in 16 bits."""
    if _are_bytes(source, target):
        return iter(np.moveaxis(source.values, -1, 0)), iter(np.moveaxis(target.values, -1, 0))
    known, wanted = (known_in_all([guide], guide.size) for guide in (source, target))
    scale = Scale.of(source, known if known.any() else ~known)
    return (
        _deep_planes(source, known, scale.origin, scale.gain),
        _deep_planes(target, wanted, *scale.mapping(target, wanted)),
    )


def _deep_planes(guide: Guide, known: Mask, origin: Floats, gain: float) -> Iterator[Array]:
    precise = np.result_type(guide.values, np.float32)
    for channel in range(guide.channels):
        levels = np.subtract(guide.values[..., channel], origin[channel], dtype=precise) * gain
        yield deep_plane(np.where(known, levels, 0))


def _in_colour(guide: Guide) -> Guide:
    return replace(guide, values=np.broadcast_to(guide.values, (*_shape(guide), 3)))


def _are_bytes(source: Guide, target: Guide) -> bool:
    return source.values.dtype == target.values.dtype == np.uint8


def _has_alpha(guide: Guide) -> bool:
    return guide.alpha is not None and guide.alpha.min() < 255


def _shape(guide: Guide) -> tuple[int, int]:
    return guide.size[::-1]

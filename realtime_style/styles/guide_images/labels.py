"""Guides whose colours are labels: the segments that no chunk and no vote may cross."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.core.labels import (
    FEW_COLOURS,
    FLAT_NOISE,
    MAX_LABELS,
    Histogram,
    commonest_first,
    corrected_labels,
    distinct_rows,
    has_hard_edges,
    histogram_of,
    label_gap,
    nearest_labels,
    runs_of,
    spaced,
)
from realtime_style.styles.baked import TAGS
from realtime_style.styles.guide_images.inputs import Guide
from realtime_style.styles.guide_images.scale import Scale

_MOSTLY_FLAT = 0.8
_LONG_RUN = 8  # pixels; a shorter run of an unknown colour is an antialiased edge
_NOTICEABLE = 0.01  # of the target


def looks_like_labels(guide: Guide, known: Mask) -> bool:
    """Whether `guide` has a few whole numbers in flat areas, as a label map does."""
    values = guide.values
    if values.dtype.kind == "f":
        return False
    both = known[1:, 1:] & known[:-1, 1:] & known[1:, :-1]
    flat = (values[1:, 1:] == values[:-1, 1:]) & (values[1:, 1:] == values[1:, :-1])
    if np.sum(flat.all(axis=-1) & both) < _MOSTLY_FLAT * both.sum():
        return False
    most = MAX_LABELS if _holds_ids(values) else FEW_COLOURS
    return 2 <= len(distinct_rows(values[known])[0]) <= most


@dataclass(frozen=True)
class _GuideLabels:
    """One guide's labels, as levels. Any other colour counts as the nearest of them."""

    scale: Scale
    levels: Floats
    tolerance: float

    @classmethod
    def of(cls, source: Guide, known: Mask) -> Self:
        scale = Scale.of(source, known)
        levels = label_levels(source, histogram_of(source.values, known, scale.origin, scale.gain))
        tolerance = min(label_gap(levels, norm=1) / 4, FLAT_NOISE) if len(levels) > 1 else 1e-3
        return cls(scale, levels, tolerance)

    def classify(self, guide: Guide, known: Mask) -> Ints:
        """The label of each known pixel."""
        colours, lengths = runs_of(guide.values[known])
        origin, gain = self.scale.label_mapping(guide, known)
        distances, labels = nearest_labels(self.levels, (colours - origin) * gain, norm=1)
        unknown = lengths[(distances > self.tolerance) & (lengths >= _LONG_RUN)]
        if unknown.sum() > _NOTICEABLE * lengths.sum():
            warnings.warn(
                f"a target has labels that {self.scale.name} lacks; "
                "each is painted as the nearest one",
                StyleWarning,
                stacklevel=2,
            )
        return np.repeat(labels, lengths)


@dataclass(frozen=True)
class Segments:
    """The segments of a style: one for each combination of labels that its source guides have."""

    by_guide: dict[int, _GuideLabels]
    combinations: Ints

    @classmethod
    def of(cls, sources: list[Guide], labelled: list[int], known: Mask) -> Self:
        by_guide = {index: _GuideLabels.of(sources[index], known) for index in labelled}
        if not by_guide:
            return cls({}, np.zeros((1, 0), int))
        labels = [own.classify(sources[index], known) for index, own in by_guide.items()]
        combinations = np.unique(runs_of(np.stack(labels, axis=-1))[0], axis=0)
        if len(combinations) > TAGS:
            raise InputError(
                f"{', '.join(sources[index].name for index in labelled)}: together these make "
                f"{len(combinations)} segments, and {TAGS} is the most"
            )
        return cls(by_guide, combinations)

    def __len__(self) -> int:
        return len(self.combinations)

    def tags(self, guides: list[Guide], known: Mask) -> Pixels:
        """(h, w): 1 + each pixel's segment, and 0 where it is not known."""
        tags = known.astype(np.uint8)
        if self.by_guide and known.any():
            labels = [own.classify(guides[i], known) for i, own in self.by_guide.items()]
            combinations, lengths = runs_of(np.stack(labels, axis=-1))
            ours, theirs = self._levels(self.combinations), self._levels(combinations)
            segments = nearest_labels(ours, theirs)[1]
            tags[known] = np.repeat(segments + 1, lengths)
        return tags

    def _levels(self, combinations: Ints) -> Floats:
        pairs = zip(self.by_guide.values(), combinations.T, strict=True)
        return np.hstack([own.levels[labels] for own, labels in pairs])


def _holds_ids(values: Array) -> bool:
    """Small numbers in a wide type, as in a saved segment.png, can only be ids."""
    wide = values.shape[2] == 1 and values.dtype.itemsize > 1
    return bool(wide and 1 < values.max() <= MAX_LABELS)


def label_levels(guide: Guide, histogram: Histogram) -> Floats:
    """A guide's labels. Their order numbers the segments."""
    order = np.lexsort(histogram.colours.T[::-1])
    colours = labels = histogram.colours[order][histogram.counts[order] > 0]
    flat = commonest_first(histogram.colours[order], histogram.flat_counts[order])
    if not (_holds_ids(guide.values) or has_hard_edges(histogram)):
        guess = colours if histogram.has_few_colours else spaced(flat, FLAT_NOISE, np.inf)
        labels = corrected_labels(histogram, guess)
    gradient = guide.channels == 1 and len(flat) > MAX_LABELS
    if gradient or not 0 < len(labels) <= MAX_LABELS:
        raise InputError(
            f"{guide.name}: a segmentation needs 1 to {MAX_LABELS} labels in flat areas, "
            f"but this has {len(colours)} colours and {len(flat)} of them are flat"
        )
    return labels

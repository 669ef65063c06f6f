"""Guides whose colours are labels: the segments that no chunk and no vote may cross."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.styles.guide_images.inputs import Guide
from realtime_style.styles.guide_images.scale import Scale
from realtime_style.styles.limits import TAGS

_FEW = 32  # colours in an image that is taken for labels without being told
_MOSTLY_FLAT = 0.8
_NOISE = 12  # levels by which lossy compression moves a flat colour
_LONG_RUN = 8  # pixels; a shorter run of a strange colour is an antialiased edge
_NOTICEABLE = 0.01  # of the target


def looks_like_labels(guide: Guide, known: Mask) -> bool:
    """Whole numbers, few of them, in flat areas."""
    values = guide.values
    if values.dtype.kind == "f":
        return False
    both = known[1:, 1:] & known[:-1, 1:] & known[1:, :-1]
    flat = (values[1:, 1:] == values[:-1, 1:]) & (values[1:, 1:] == values[1:, :-1])
    if np.sum(flat.all(axis=-1) & both) < _MOSTLY_FLAT * both.sum():
        return False
    return 2 <= len(np.unique(_runs(values[known])[0], axis=0)) <= _most_labels(values)


@dataclass(frozen=True)
class _Palette:
    """One guide's labels, as levels. Any other colour counts as the nearest of them."""

    scale: Scale
    levels: Floats
    tolerance: float
    quiet: bool

    @classmethod
    def of(cls, source: Guide, known: Mask, quiet: bool) -> Self:
        scale = Scale.of(source, known)
        colours, _ = _distinct(source.values[known])
        flat, areas = _distinct(source.values[_inside_flat_areas(source.values) & known])
        if len(colours) <= _most_labels(source.values) or len(colours) <= 2 * len(flat) <= 2 * TAGS:
            levels = (colours - scale.origin) * scale.gain
        else:  # soft or noisy edges
            levels = _apart((flat[np.argsort(-areas, kind="stable")] - scale.origin) * scale.gain)
        if not 0 < len(levels) <= TAGS or (source.channels == 1 and len(flat) > TAGS):
            raise InputError(
                f"{source.name}: a segmentation needs 1 to {TAGS} labels in flat areas, "
                f"but this has {len(colours)} colours and {len(flat)} of them are flat"
            )
        gap = scipy.spatial.KDTree(levels).query(levels, 2, p=1)[0][:, 1].min()
        tolerance = float(min(gap / 4, _NOISE) if len(levels) > 1 else 1e-3)
        return cls(scale, levels, tolerance, quiet)

    def classify(self, guide: Guide, known: Mask) -> Ints:
        """The label of each known pixel."""
        colours, lengths = _runs(guide.values[known])
        origin, gain = self.scale.label_mapping(guide, known)
        distances, labels = scipy.spatial.KDTree(self.levels).query((colours - origin) * gain, p=1)
        strange = lengths[(distances > self.tolerance) & (lengths >= _LONG_RUN)]
        if strange.sum() > _NOTICEABLE * lengths.sum() and not self.quiet:
            warnings.warn(
                f"a target has labels that {self.scale.name} lacks; "
                "each is painted as the nearest one",
                StyleWarning,
                stacklevel=2,
            )
        return np.repeat(labels, lengths)


@dataclass(frozen=True)
class Segments:
    """Each combination of labels in the source is a segment. `palettes` are by guide."""

    palettes: dict[int, _Palette]
    combinations: Ints

    @classmethod
    def of(
        cls, sources: list[Guide], labelled: list[int], known: Mask, *, quiet: bool = False
    ) -> Self:
        """If `quiet`, colours that are no label cause no warning."""
        palettes = {index: _Palette.of(sources[index], known, quiet) for index in labelled}
        if not palettes:
            return cls({}, np.zeros((1, 0), int))
        labels = [palette.classify(sources[index], known) for index, palette in palettes.items()]
        combinations, _ = _distinct(np.stack(labels, axis=-1))
        if len(combinations) > TAGS:
            raise InputError(
                f"{', '.join(sources[index].name for index in labelled)}: together these make "
                f"{len(combinations)} segments, and {TAGS} is the most"
            )
        return cls(palettes, combinations)

    def __len__(self) -> int:
        return len(self.combinations)

    def tags(self, guides: list[Guide], known: Mask) -> Pixels:
        """(h, w): 1 + each pixel's segment, and 0 where it is not known."""
        tags = known.astype(np.uint8)
        if self.palettes and known.any():
            labels = [palette.classify(guides[i], known) for i, palette in self.palettes.items()]
            combinations, lengths = _runs(np.stack(labels, axis=-1))
            _, segments = scipy.spatial.KDTree(self._levels(self.combinations)).query(
                self._levels(combinations)
            )
            tags[known] = np.repeat(segments + 1, lengths)
        return tags

    def _levels(self, combinations: Ints) -> Floats:
        pairs = zip(self.palettes.values(), combinations.T, strict=True)
        return np.hstack([palette.levels[labels] for palette, labels in pairs])


def _most_labels(values: Array) -> int:
    """Small numbers in a wide type, as in a saved segment.png, can only be ids."""
    ids = values.shape[2] == 1 and values.dtype.itemsize > 1 and 1 < values.max() <= TAGS
    return TAGS if ids else _FEW


def _runs(rows: Array) -> tuple[Array, Ints]:
    """Rows without their immediate repeats, and how often each came. Labels are mostly repeats."""
    changed = np.zeros(len(rows), bool)
    changed[:1] = True
    for column in rows.T:
        changed[1:] |= column[1:] != column[:-1]
    starts = np.flatnonzero(changed)
    return rows[starts], np.diff(starts, append=len(rows))


def _distinct(rows: Array) -> tuple[Array, Array]:
    colours, lengths = _runs(rows)
    distinct, which = np.unique(colours, axis=0, return_inverse=True)
    return distinct, np.bincount(which.ravel(), lengths, len(distinct))


def _inside_flat_areas(values: Array) -> Mask:
    """Pixels whose eight neighbours have their colour."""
    height, width = values.shape[:2]
    padded = np.pad(values, ((1, 1), (1, 1), (0, 0)), "edge")
    flat = np.ones(values.shape, bool)
    for y, x in np.ndindex(3, 3):
        flat &= padded[y : y + height, x : x + width] == values
    return np.asarray(flat.all(axis=-1))


def _apart(levels: Floats) -> Floats:
    """The first of every group of near colours, up to one more than can be used."""
    kept: list[Floats] = []
    while len(levels) and len(kept) <= TAGS:
        kept.append(levels[0])
        levels = levels[np.abs(levels - levels[0]).max(axis=-1) > _NOISE]
    return np.array(kept)

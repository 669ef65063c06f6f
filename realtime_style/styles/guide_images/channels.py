"""Weighted guides as one vector for each pixel, so that a guide error is a sum of differences."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from realtime_style.core.arrays import Array, Floats, Mask
from realtime_style.core.errors import InputError
from realtime_style.styles.guide_images.inputs import Guide
from realtime_style.styles.guide_images.scale import Scale

MOST_CHANNELS = 32
_TOTAL_WEIGHT = 3  # as for the three channels of a normal, so a threshold means the same


@dataclass(frozen=True)
class _Dimension:
    """One component of a vector: a guide's channels that are equal in the source, by weight."""

    guide: int
    weights: dict[int, float]


@dataclass(frozen=True)
class WeightedChannels:
    """How the weighted guides' channels make up a vector. `scales` is keyed by guide index."""

    scales: dict[int, Scale]
    dimensions: tuple[_Dimension, ...]

    @classmethod
    def of(cls, sources: list[Guide], weights: dict[int, Floats], known: Mask) -> Self:
        """A guide's weight is shared by those of its channels that vary."""
        found: list[tuple[int, dict[int, float]]] = []
        for index, by_channel in weights.items():
            groups = _equal_channels(sources[index].values, known)
            varying = sum(map(len, groups))
            shares = [
                {c: by_channel[c] / varying for c in group if by_channel[c]} for group in groups
            ]
            found += [(index, share) for share in shares if share]
        if len(found) > MOST_CHANNELS:
            raise InputError(
                f"{', '.join(sources[index].name for index in weights)}: {len(found)} different "
                f"channels are more than the {MOST_CHANNELS} that can be compared"
            )
        total = sum(sum(share.values()) for _, share in found) / _TOTAL_WEIGHT
        return cls(
            {index: Scale.of(sources[index], known) for index in {index for index, _ in found}},
            tuple(
                _Dimension(index, {c: float(weight / total) for c, weight in share.items()})
                for index, share in found
            ),
        )

    def vectors(self, guides: list[Guide], known: Mask) -> Floats:
        """(h, w, dimensions) float32. Without weighted guides, it has one dimension of zeros."""
        vectors = np.zeros((*known.shape, max(1, len(self.dimensions))), np.float32)
        mappings = {
            index: scale.mapping(guides[index], known) for index, scale in self.scales.items()
        }
        for place, dimension in enumerate(self.dimensions):
            values, (origin, gain) = guides[dimension.guide].values, mappings[dimension.guide]
            precise = np.result_type(values, np.float32)
            for channel, weight in dimension.weights.items():
                levels = np.subtract(values[..., channel], origin[channel], dtype=precise)
                levels *= gain * weight
                vectors[..., place] += levels
        return vectors


def _equal_channels(values: Array, known: Mask) -> list[list[int]]:
    """The channels that vary, in groups of equal ones."""
    columns = [values[..., channel][known] for channel in range(values.shape[2])]
    groups: list[list[int]] = []
    for channel, column in enumerate(columns):
        if column.min() < column.max():
            equal = (group for group in groups if np.array_equal(columns[group[0]], column))
            if (group := next(equal, None)) is None:
                groups.append([channel])
            else:
                group.append(channel)
    return groups

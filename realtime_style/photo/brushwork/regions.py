"""A photo's regions: read from a label map, or found by mean shift.

Mean shift filters the photo, joins alike neighbours, and absorbs small regions.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import cv2
import numpy as np
from scipy.sparse import coo_array, csgraph

from realtime_style.core.arrays import (
    Floats,
    Ints,
    Mask,
    Pixels,
    Size,
    lengths,
    nearest_outside,
    sum_by,
)
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.analysis import resampled, size_within
from realtime_style.photo.brushwork.label_maps import read_label_map
from realtime_style.photo.brushwork.labels import pieces_of, resized_labels
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings

_SEGMENTED_PIXELS = 500_000  # the paper's bandwidths are for pictures of about this size
_LEAST_EDGE = 3  # CIELUV from one pixel to the next; a softer border gets no contour

_STOP = cv2.TERM_CRITERIA_MAX_ITER | cv2.TERM_CRITERIA_EPS, 5, 1.0
_MOST_STEPS = 2.5  # 8-bit levels to a unit of CIELUV
_BAND = 256  # rows; fixed, so that the result does not depend on the number of cores
_MODE_BIN = 1 / 3  # of the colour bandwidth

_SHARE_OF_A_ROUND = 0.15  # the most regions merged in a round; less is nearer to one pair at a time
_SIZE_POWER = 0.4  # The cost of a merge grows with this power of the smaller region's area.


@dataclass(frozen=True)
class Regions:
    """A photo's connected regions, numbered in `labels`.

    Regions that are pieces of one segment form a group. A hint, which is a point in a sample's
    `at`, gives that sample to the whole group under it.
    """

    labels: Ints
    groups: Ints  # for each region, the segment that it is a connected piece of
    seen: Mask  # for each region, whether it is visible rather than transparent
    given: bool  # whether they come from a label map


def find_regions(
    photo: Pixels, settings: PaintSettings | StrokeSettings, label_map: Picture | None
) -> Regions:
    size = size_of(photo)
    groups = _segmented(photo, settings) if label_map is None else read_label_map(label_map, size)
    groups = resized_labels(groups, size)
    labels = pieces_of(np.where(photo[..., 3] > 0, groups, -1))
    count = int(labels.max()) + 1
    given = label_map is not None
    regions = Regions(labels, np.zeros(count, np.int32), np.zeros(count, bool), given)
    regions.groups[labels], regions.seen[labels] = groups, photo[..., 3] > 0
    regions.groups[~regions.seen] = groups.max() + 1
    return regions


def regions_of(
    photo: Pixels, settings: PaintSettings | StrokeSettings, regions: Picture | None = None
) -> Ints:
    """Each pixel's group of regions as a run would find it, for a preview."""
    found = find_regions(photo, settings, regions)
    return found.groups[found.labels]


def visible_colours(photo: Pixels, size: Size) -> Floats:
    """RGB from 0 to 1 at `size`. A transparent pixel takes the nearest visible colour."""
    if photo[..., 3].min() == 255:
        return np.asarray(resampled(photo, size)[..., :3] / np.float32(255))
    seen = photo[..., 3] > 0
    small = resampled(cv2.copyTo(photo, seen.view(np.uint8)), size)[..., :3]
    shares = resampled(seen.astype(np.float32), size)
    hidden = shares < shares.max() / 2
    nearest = nearest_outside(hidden)
    return np.asarray(np.minimum(small[nearest] / (255 * shares[nearest][..., None]), 1))


def _segmented(photo: Pixels, settings: PaintSettings | StrokeSettings) -> Ints:
    rgb = visible_colours(photo, size_within(size_of(photo), _SEGMENTED_PIXELS))
    fine = settings if isinstance(settings, PaintSettings) else PaintSettings()
    graph = mean_shift(rgb, fine.spatial_bandwidth, fine.colour_bandwidth, fine.min_region)
    if isinstance(settings, StrokeSettings):
        graph.coarsen(settings.region_count, _LEAST_EDGE)
    return graph.labels()


class RegionGraph:
    """A region adjacency graph, with mean colours and borders. Each round merges many pairs."""

    def __init__(self, labels: Ints, colours: Floats) -> None:
        self._labels = labels
        count = int(labels.max()) + 1
        self._merged = np.arange(count)
        flat = colours.reshape(labels.size, -1)
        self._totals = sum_by(labels.ravel(), np.c_[np.ones(labels.size, np.float32), flat], count)
        pairs, steps = [], []
        for lines, values in ((labels, colours), (labels.T, colours.swapaxes(0, 1))):
            changes = lines[1:] != lines[:-1]
            pairs.append(np.stack([lines[1:][changes], lines[:-1][changes]]))
            steps.append(lengths(values[1:][changes] - values[:-1][changes]))
        contrast = np.concatenate(steps)
        self._set_borders(np.hstack(pairs), np.c_[np.ones_like(contrast), contrast])

    def labels(self) -> Ints:
        return np.asarray(self._merged.astype(np.int32)[self._labels])

    def join_alike(self, distance: float) -> None:
        """Merge until no neighbours' mean colours are within `distance`."""
        while (near := (apart := self._colour_gaps()) < distance).any():
            self._merge(self._cheapest(apart, np.ones(len(self._totals), bool)) & near)

    def absorb_small(self, area: float) -> None:
        """Merge each region of under `area` pixels into the neighbour nearest in colour."""
        while (chosen := self._cheapest(self._colour_gaps(), self._totals[:, 0] < area)).any():
            self._merge(chosen)

    def coarsen(self, count: int, least_contrast: float) -> None:
        """Merge down to `count` regions, then merge across any border under `least_contrast`."""
        while len(self._borders):
            contrast = self._borders[:, 1] / self._borders[:, 0]
            smaller = self._totals[self._pairs, 0].min(axis=0)
            costs = np.sqrt(contrast * self._colour_gaps()) * smaller**_SIZE_POWER
            excess, most = len(self._totals) - count, _SHARE_OF_A_ROUND * len(self._totals)
            if excess <= 0:
                costs, excess = contrast, int((contrast < least_contrast).sum())
                if not excess:
                    return
            # Only pairs that choose each other merge, or one weak border would join a whole chain.
            best = self._best_borders(costs)
            mutual = np.flatnonzero((best[self._pairs] == np.arange(len(costs))).all(axis=0))
            limit = np.sort(costs)[max(min(excess, int(most)), 1) - 1]
            mutual = mutual[np.argsort(costs[mutual], kind="stable")][:excess]
            self._merge(mutual[costs[mutual] <= limit])

    def _colour_gaps(self) -> Floats:
        """For each border, the distance between the mean colours on its two sides."""
        means = self._totals[:, 1:] / self._totals[:, :1]
        return lengths(means[self._pairs[0]] - means[self._pairs[1]])

    def _best_borders(self, costs: Floats) -> Ints:
        """The index of each region's cheapest border, or `len(costs)` if it has no border."""
        order = np.argsort(costs, kind="stable")
        ranks = np.full(len(self._totals), len(costs))
        for side in self._pairs:
            np.minimum.at(ranks, side[order], np.arange(len(costs)))
        return np.asarray(np.append(order, len(costs))[ranks])

    def _cheapest(self, costs: Floats, choosers: Mask) -> Mask:
        """Which borders are the cheapest of some region among the `choosers`."""
        chosen = np.zeros(len(costs) + 1, bool)
        chosen[self._best_borders(costs)[choosers]] = True
        return chosen[:-1]

    def _merge(self, chosen: Mask | Ints) -> None:
        pairs, count = self._pairs[:, chosen], len(self._totals)
        links = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), (count, count))
        count, merged = csgraph.connected_components(links, directed=False)
        self._merged = merged[self._merged]
        self._totals = sum_by(merged, self._totals, count)
        self._set_borders(merged[self._pairs], self._borders)

    def _set_borders(self, pairs: Ints, borders: Floats) -> None:
        """Store each pair of regions once, summing the lengths and contrasts in `borders`."""
        count, apart = len(self._totals), pairs[0] != pairs[1]
        first, second = pairs[:, apart].astype(np.int64)
        keys = np.minimum(first, second) * count + np.maximum(first, second)
        keys, which = np.unique(keys, return_inverse=True)
        self._pairs = np.stack(np.divmod(keys, count))
        self._borders = sum_by(which, borders[apart], len(keys))


def mean_shift(rgb: Floats, spatial: int, colour: float, min_region: int) -> RegionGraph:
    """Segment `rgb`, whose values are from 0 to 1. The graph's colours are CIELUV."""
    luv = cv2.cvtColor(rgb, cv2.COLOR_RGB2Luv)
    lowest = np.array([channel.min() for channel in cv2.split(luv)], np.float32)
    steps = min(255 / max(float((luv - lowest).max()), 1), _MOST_STEPS)
    filtered = _filtered(np.rint((luv - lowest) * steps).astype(np.uint8), spatial, colour * steps)
    bins = (filtered / np.float32(max(_MODE_BIN * colour * steps, 1))).astype(np.int32)
    modes = pieces_of(bins[..., 0] << 16 | bins[..., 1] << 8 | bins[..., 2])
    graph = RegionGraph(modes, filtered / np.float32(steps))
    graph.join_alike(colour / 2)
    graph.absorb_small(min_region)
    return graph


def _filtered(levels: Pixels, spatial: int, colour: float) -> Pixels:
    """Mean shift filtering. OpenCV's uses one core, so bands of the picture go to threads."""
    margin = 2 * spatial

    def band(top: int) -> Pixels:
        start = max(top - margin, 0)
        rows = levels[start : top + _BAND + margin]
        filtered = cv2.pyrMeanShiftFiltering(rows, spatial, colour, maxLevel=0, termcrit=_STOP)
        return np.asarray(filtered[top - start :][:_BAND], np.uint8)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return np.vstack(list(pool.map(band, range(0, len(levels), _BAND))))

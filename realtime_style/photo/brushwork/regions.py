"""A photo's regions: found by mean shift, or read from a label map."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, Size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.analysis import resampled, size_within
from realtime_style.photo.brushwork.label_maps import read_label_map
from realtime_style.photo.brushwork.labels import (
    nearest_outside,
    pieces_of,
    resized_labels,
)
from realtime_style.photo.brushwork.meanshift import mean_shift
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings

_SEGMENTED_PIXELS = 500_000  # the paper's bandwidths are for pictures of about this size
_LEAST_EDGE = 3  # CIELUV from one pixel to the next; a softer border gets no contour


@dataclass(frozen=True)
class Regions:
    """A photo's connected regions, numbered in `labels`. A hint applies to a whole group."""

    labels: Ints
    groups: Ints  # by region: the label that it is a connected piece of
    seen: Mask  # by region: not transparent
    given: bool  # whether they come from a label map

    def __len__(self) -> int:
        return len(self.groups)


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

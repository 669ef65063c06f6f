"""Label images: arrays whose numbers run from 0 without gaps, one for each region."""

from collections.abc import Iterator

import cv2
import numpy as np
from scipy import ndimage
from skimage.measure import label
from skimage.segmentation import find_boundaries

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Size, sum_by
from realtime_style.files.images.pictures import size_of

Box = tuple[slice, slice]


def pieces_of(values: Array) -> Ints:
    """A label for each connected area of equal whole numbers."""
    pieces = label(values, int(values.min()) - 1, connectivity=1)  # type: ignore[no-untyped-call]
    return np.asarray(pieces - 1, np.int32)


def means_by(labels: Ints, values: Array, count: int) -> Floats:
    """The mean of `values` under each label, as (count, channels); 0 for an absent label."""
    flat = labels.ravel().astype(np.intp)
    areas = np.bincount(flat, minlength=count).clip(1)
    return np.asarray(sum_by(flat, values.reshape(len(flat), -1), count) / areas[:, None], "f4")


def complex_sums(labels: Ints, values: Array, count: int) -> Array:
    return np.asarray(sum_by(labels, np.c_[values.real, values.imag], count) @ np.array([1, 1j]))


def each_region(labels: Ints) -> Iterator[tuple[int, Box, Mask]]:
    """Each label that occurs, the box round it, and its pixels in that box."""
    for index, box in enumerate(ndimage.find_objects(labels + 1)):
        if box is not None:
            yield index, box, labels[box] == index


def borders_of(labels: Ints) -> Mask:
    return np.asarray(find_boundaries(labels))  # type: ignore[no-untyped-call]


def resized_labels(labels: Ints, size: Size) -> Ints:
    """Labels at another size. The four nearest vote bilinearly, so enlarged borders are smooth."""
    width, height = size_of(labels)
    if size == (width, height):
        return labels
    resized = np.asarray(cv2.resize(labels, size, interpolation=cv2.INTER_NEAREST_EXACT), np.int32)
    if size[0] <= width:
        return resized
    borders = borders_of(labels).view(np.uint8)
    rows, columns = np.nonzero(cv2.resize(borders, size, interpolation=cv2.INTER_NEAREST_EXACT))
    voters, weights = [], []
    for y, down in _between(rows, height / size[1], height):
        for x, across in _between(columns, width / size[0], width):
            voters.append(labels[y, x])
            weights.append(down * across)
    votes = [sum(w * (v == own) for v, w in zip(voters, weights, strict=True)) for own in voters]
    resized[rows, columns] = np.choose(np.argmax(votes, axis=0), voters)
    return resized


def _between(indices: Ints, ratio: float, length: int) -> list[tuple[Ints, Floats]]:
    """The two pixels that each enlarged index lies between, with their weights."""
    share, before = np.modf(((indices + 0.5) * ratio - 0.5).clip(0).astype(np.float32))
    first = before.astype(np.int32)
    return [(first, 1 - share), (np.minimum(first + 1, length - 1), share)]

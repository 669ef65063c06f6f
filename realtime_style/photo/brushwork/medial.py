"""Directions from the shapes of regions.

Each is a complex number with twice the angle of the stroke, so that opposite ones add up.
"""

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree
from skimage.morphology import skeletonize

from realtime_style.core.arrays import Array, Ints, Mask
from realtime_style.photo.analysis import blurred, pixel_points
from realtime_style.photo.brushwork.labels import (
    borders_of,
    complex_sums,
    each_region,
    means_by,
    nearest_outside,
)

MEDIAL_AREA = 1000  # pixels; M of the paper

_AXIS_ANGLE = 0.7 * np.pi
_DISK = 12  # pixels; r0 of the paper
_LEAST_AXIS = 6  # pixels in that disk; fewer have no direction
_BLUR = 3, 24  # pixels, least and most; between them it follows the region's thickness
_AROUND = np.array([(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1) if y or x])


def main_directions(labels: Ints) -> Array:
    """At each pixel, the direction of its region's principal axis."""
    points = pixel_points(labels.shape)
    moments = means_by(labels, np.dstack([points]).view(np.float64), int(labels.max()) + 1)
    spread = (points - moments.view(np.complex64)[labels, 0]) ** 2
    axes = means_by(labels, spread[..., None].view(np.float64), len(moments)).view(np.complex64)
    return np.asarray(unit(axes[:, 0])[labels])


def medial_directions(labels: Ints) -> Array:
    """The direction of the nearest part of the medial axis; in a small region, the main one."""
    field = main_directions(labels)
    inside = np.pad(~borders_of(labels)[1:-1, 1:-1], 1)[: len(labels), : labels.shape[1]]
    depth = ndimage.distance_transform_edt(inside).astype(np.float32)
    along_axis = _axis_directions(medial_axis(depth), labels)
    for _, box, mask in each_region(labels):
        on_axis = mask & (along_axis[box] != 0)
        if mask.sum() > MEDIAL_AREA and on_axis.any():
            nearest = nearest_outside(~on_axis)
            sigma = float(np.clip(depth[box][on_axis].mean() / 2, *_BLUR))
            field[box][mask] = smoothed(along_axis[box][nearest], mask, sigma)
    return field


def medial_axis(depth: Array) -> Mask:
    """Thin lines where the neighbours' gradients of `depth` differ by over the paper's angle."""
    axis = np.zeros(depth.shape, bool)
    if min(depth.shape) < 3:
        return axis
    down, across = np.gradient(depth)
    slopes = across + 1j * down
    rows, columns = np.nonzero((np.abs(slopes) < 0.9) & (depth >= 1))  # Elsewhere depth is a plane.
    slopes[depth == 0] = 0  # On a border, the slope mixes two regions.
    around = slopes[rows[:, None] + _AROUND[:, 0], columns[:, None] + _AROUND[:, 1]]
    around = around / np.maximum(np.abs(around), 1e-3)
    cosines = (around[:, :, None] * around[:, None].conj()).real
    axis[rows, columns] = cosines.min(axis=(1, 2)) < np.cos(_AXIS_ANGLE)
    return np.asarray(skeletonize(axis))  # type: ignore[no-untyped-call]


def smoothed(field: Array, mask: Mask, sigma: float) -> Array:
    """The directions under `mask`, blurred among themselves."""
    pairs = np.ascontiguousarray(field * mask, np.complex64)[..., None].view(np.float32)
    return unit(blurred(pairs, sigma)[mask].view(np.complex64)[:, 0])


def unit(field: Array) -> Array:
    """The field scaled to length 1. Where it has no direction, it becomes horizontal."""
    length = np.abs(field)
    return np.asarray(np.where(length > 1e-6, field / length.clip(1e-6), 1), np.complex64)


def _axis_directions(axis: Mask, labels: Ints) -> Array:
    """At each point of the medial axis, the principal axis of the points near it; 0 elsewhere."""
    rows, columns = np.nonzero(axis)
    apart = np.c_[columns, rows, 2 * _DISK * labels[axis].astype(np.int64)]
    first, second = KDTree(apart).query_pairs(_DISK, output_type="ndarray").T
    steps = columns[second] - columns[first] + 1j * (rows[second] - rows[first])
    centres, steps = np.r_[first, second], np.r_[steps, -steps]
    counts = 1 + np.bincount(centres, minlength=len(rows))

    def mean(values: Array) -> Array:
        return np.asarray(complex_sums(centres, values, len(rows)) / counts)

    directions = np.zeros(axis.shape, np.complex64)
    directions[axis] = unit(mean(steps**2) - mean(steps) ** 2) * (counts >= _LEAST_AXIS)
    return directions

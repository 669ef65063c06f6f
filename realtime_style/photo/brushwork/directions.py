"""Which way the strokes run at each pixel: read from a file, or found from the regions' shapes.

While they are found, directions are complex numbers with twice the angle of the stroke, so that
opposite ones add up.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree
from skimage.morphology import skeletonize

from realtime_style.core.arrays import Array, Ints, Mask, Pixels, Size, is_grey, nearest_outside
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.analysis import blurred, facing, lab_of, pixel_points
from realtime_style.photo.brushwork.labels import borders_of, complex_sums, each_region, means_by
from realtime_style.photo.brushwork.settings import DirectionRule
from realtime_style.photo.inputs import check_covers
from realtime_style.photo.orientation import Structure, field_at
from realtime_style.styles.guide_images.inputs import known_in_all, read_guide

_SHAPE_WEIGHT = 0.06  # the coherence below which a region's shape outweighs the photo's structures
_PHOTO_BLUR = 5  # pixels
_DEAD_ZONE = 0.03  # A flow map's vector below this length is noise round neutral grey.

_MEDIAL_AREA = 1000  # pixels; M of the paper
_AXIS_ANGLE = 0.7 * np.pi
_DISK = 12  # pixels; r0 of the paper
_LEAST_AXIS = 6  # With fewer pixels of the medial axis in that disk, there is no direction.
_BLUR = 3, 24  # pixels, least and most; between them it follows the region's thickness
_AROUND = np.array([(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1) if y or x])


@dataclass(frozen=True)
class DirectionField:
    """Unit vectors x + iy along the strokes, with y down. Unless `signed`, v and -v are alike."""

    vectors: Array
    signed: bool = False


def find_directions(
    photo: Pixels, labels: Ints, direction: DirectionRule | float
) -> DirectionField:
    """The field that the setting `direction` asks for, at the size of `labels`."""
    if not isinstance(direction, str):
        along = np.exp(-1j * np.radians(direction))
        return DirectionField(np.full(labels.shape, along, np.complex64))
    size = size_of(labels)
    doubled = main_directions(labels) if direction == "main" else medial_directions(labels)
    if direction == "photo":
        structures = field_at(Structure.of(lab_of(photo, size)).smoothed(), size)
        doubled = _SHAPE_WEIGHT * doubled - structures
        for _, box, mask in each_region(labels):
            doubled[box][mask] = smoothed(doubled[box], mask, _PHOTO_BLUR)
    elif direction == "medial":  # Smooth across faint borders too, such as those in a graded sky.
        doubled = unit(Structure(blurred(lab_of(photo, size), 0.7), doubled).smoothed())
    return DirectionField(np.sqrt(doubled))


def read_field(source: Picture, photo: Size, size: Size) -> DirectionField:
    """Read a field of directions: vectors with y up, a flow map's red and green, or degrees."""
    guide = read_guide(source, "the field")
    check_covers(guide.name, guide.size, photo)
    values, flow_map = guide.values.astype(np.float32), guide.values.dtype.kind == "u"
    angles = guide.channels == 1 or is_grey(values)
    if angles and flow_map:
        raise InputError(
            f"{guide.name}: is grey; a field is a flow map with x in red and y in green, "
            "or an array of vectors or of degrees as floats"
        )
    if flow_map:
        values /= np.iinfo(guide.values.dtype).max
    flow_map |= not angles and guide.channels > 2 and 0 <= values.min() <= values.max() <= 1
    if flow_map:
        values *= 2
        values -= 1
    vectors = np.exp(-1j * np.radians(values[..., 0])) if angles else values[..., :2] @ (1, -1j)
    known = known_in_all([guide], guide.size) & (np.abs(vectors) > _DEAD_ZONE * flow_map)
    if not known.any():
        raise InputError(f"{guide.name}: every vector of the field is zero, or missing")
    if not known.all():
        vectors = vectors[nearest_outside(~known)]
    vectors = np.exp(1j * np.angle(vectors))
    # Doubled angles interpolate well where the field flips; the vectors then give the sign.
    along = np.sqrt(unit(field_at(vectors**2, size)))
    return DirectionField(facing(along, field_at(vectors, size)), signed=not angles)


def main_directions(labels: Ints) -> Array:
    """At each pixel, the direction of its region's principal axis."""
    points = pixel_points(labels.shape)
    moments = means_by(labels, np.dstack([points]).view(np.float64), int(labels.max()) + 1)
    spread = (points - moments.view(np.complex64)[labels, 0]) ** 2
    axes = means_by(labels, spread[..., None].view(np.float64), len(moments)).view(np.complex64)
    return np.asarray(unit(axes[:, 0])[labels])


def medial_directions(labels: Ints) -> Array:
    """The direction of the nearest part of the medial axis, or a small region's principal axis."""
    field = main_directions(labels)
    inside = np.pad(~borders_of(labels)[1:-1, 1:-1], 1)[: len(labels), : labels.shape[1]]
    depth = ndimage.distance_transform_edt(inside).astype(np.float32)
    along_axis = _axis_directions(medial_axis(depth), labels)
    for _, box, mask in each_region(labels):
        on_axis = mask & (along_axis[box] != 0)
        if mask.sum() > _MEDIAL_AREA and on_axis.any():
            nearest = nearest_outside(~on_axis)
            sigma = float(np.clip(depth[box][on_axis].mean() / 2, *_BLUR))
            field[box][mask] = smoothed(along_axis[box][nearest], mask, sigma)
    return field


def medial_axis(depth: Array) -> Mask:
    """The ridges of the distance transform `depth`, where gradients differ by over _AXIS_ANGLE."""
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

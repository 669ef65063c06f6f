"""Which way the strokes run at each pixel."""

from dataclasses import dataclass

import numpy as np

from realtime_style.core.arrays import Array, Ints, Pixels, Size, is_grey
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.analysis import blurred, lab_of
from realtime_style.photo.brushwork.labels import each_region, nearest_outside
from realtime_style.photo.brushwork.medial import main_directions, medial_directions, smoothed, unit
from realtime_style.photo.brushwork.settings import DirectionRule
from realtime_style.photo.inputs import check_covers
from realtime_style.photo.orientation import Structure, field_at
from realtime_style.styles.guide_images.inputs import known_in_all, read_guide

_SHAPE_WEIGHT = 0.06  # the coherence below which a region's shape outweighs the photo's structures
_PHOTO_BLUR = 5  # pixels
_DEAD_ZONE = 0.03  # of a flow map's range: its neutral grey, give or take the noise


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
        return DirectionField(
            np.full(labels.shape, np.exp(-1j * np.radians(direction)), np.complex64)
        )
    doubled = main_directions(labels) if direction == "main" else medial_directions(labels)
    if direction == "photo":
        size = size_of(labels)
        structures = field_at(Structure.of(lab_of(photo, size)).smoothed(), size)
        doubled = _SHAPE_WEIGHT * doubled - structures
        for _, box, mask in each_region(labels):
            doubled[box][mask] = smoothed(doubled[box], mask, _PHOTO_BLUR)
    elif direction == "medial":  # Smooth across faint borders too, such as those in a graded sky.
        doubled = unit(Structure(blurred(lab_of(photo, size_of(labels)), 0.7), doubled).smoothed())
    return DirectionField(np.sqrt(doubled))


def read_field(source: Picture, photo: Size, size: Size) -> DirectionField:
    """Read vectors with y up, as numbers or as a flow map's red and green, or else degrees."""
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
    opposed = (along * field_at(vectors, size).conj()).real < 0
    return DirectionField(np.where(opposed, -along, along), signed=not angles)

"""Label maps as people save them: soft-edged, compressed, or on a see-through layer."""

import numpy as np

from realtime_style.core.arrays import Ints, Mask, Size, nearest_outside
from realtime_style.core.errors import InputError
from realtime_style.core.labels import histogram_of, nearest_labels, painted_area, solid_labels
from realtime_style.files.images.pictures import Picture
from realtime_style.photo.brushwork.labels import borders_of, pieces_of
from realtime_style.photo.inputs import check_covers
from realtime_style.styles.guide_images.inputs import Guide, read_guide
from realtime_style.styles.guide_images.labels import label_levels
from realtime_style.styles.guide_images.scale import Scale

_LEAST_FLAT = 0.5  # of the pixels equal their neighbours, in a map of more than a few pieces
_FEW_PIECES = 1000


def read_label_map(source: Picture, photo: Size) -> Ints:
    """A number for each pixel, at the map's own size. What is transparent is one label."""
    guide = read_guide(source, "the label map")
    check_covers(guide.name, guide.size, photo)
    known = _painted(guide)
    scale = Scale.of(guide, known)
    histogram = histogram_of(guide.values, known, scale.origin, scale.gain)
    labels = np.where(known, histogram.index + 1, 0)
    flat = (labels[1:, 1:] == labels[:-1, 1:]) & (labels[1:, 1:] == labels[1:, :-1])
    noisy = flat.sum() < _LEAST_FLAT * flat.size
    if noisy and histogram.smooth.mean() > _LEAST_FLAT:  # It may be only compression's noise.
        noisy = len(solid_labels(histogram)) < 2
    if noisy and (pieces := pieces_of(labels).max()) > _FEW_PIECES:
        raise InputError(
            f"{guide.name}: a label map needs flat areas of colour, "
            f"but this breaks into {pieces + 1} pieces; save it as a PNG, at its own size"
        )
    if guide.values.dtype.kind == "i":  # numbers, not a picture
        return labels
    if histogram.has_few_colours:  # Then the rims can join their neighbours, whatever their colour.
        return _without_rims(labels)
    try:
        levels = label_levels(guide, histogram)
    except InputError:  # too many colours to tell them from soft edges
        return _without_rims(labels)
    nearest = nearest_labels(levels, histogram.colours, norm=1)[1].astype(np.int32)
    return _without_rims(np.where(known, nearest[histogram.index] + 1, 0))


def _painted(guide: Guide) -> Mask:
    if guide.alpha is None:
        return np.ones(guide.values.shape[:2], bool)
    if not guide.alpha.any():
        raise InputError(f"{guide.name}: every pixel is transparent, so it labels nothing")
    return painted_area(guide.alpha)


def _without_rims(labels: Ints) -> Ints:
    """Soft edges leave thin pieces of other labels between two. Those go to the nearest."""
    pieces = pieces_of(labels)
    solid = np.zeros(pieces.max() + 1, bool)
    solid[pieces[~borders_of(pieces)]] = True
    thin = ~solid[pieces]
    if solid.mean() > 0.5 or thin.mean() > 0.5:  # a few are meant, and so is a map drawn small
        return labels
    return np.asarray(labels[nearest_outside(thin)])

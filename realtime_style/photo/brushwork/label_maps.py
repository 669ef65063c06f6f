"""Label maps as people save them: soft-edged, compressed, or on a see-through layer."""

import numpy as np

from realtime_style.core.arrays import Ints, Mask, Size
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture
from realtime_style.photo.brushwork.labels import borders_of, nearest_outside, pieces_of
from realtime_style.photo.inputs import check_covers
from realtime_style.styles.guide_images.inputs import Guide, read_guide
from realtime_style.styles.guide_images.labels import Segments

_LEAST_FLAT = 0.5  # of the pixels equal their neighbours, in a map of more than a few pieces
_FEW_PIECES = 1000


def read_label_map(source: Picture, photo: Size) -> Ints:
    """A number for each pixel, at the map's own size. What is transparent is one label."""
    guide = read_guide(source, "the label map")
    check_covers(guide.name, guide.size, photo)
    known = _painted(guide)
    labels = _exact_labels(guide, known)
    flat = (labels[1:, 1:] == labels[:-1, 1:]) & (labels[1:, 1:] == labels[1:, :-1])
    if flat.sum() < _LEAST_FLAT * flat.size and (pieces := pieces_of(labels).max()) > _FEW_PIECES:
        raise InputError(
            f"{guide.name}: a label map needs flat areas of colour, "
            f"but this breaks into {pieces + 1} pieces; save it as a PNG, at its own size"
        )
    if guide.values.dtype.kind == "i":  # numbers, not a picture
        return labels
    try:
        tags = Segments.of([guide], [0], known, quiet=True).tags([guide], known)
    except InputError:  # too many colours to tell them from soft edges
        return _without_rims(labels)
    return _without_rims(tags.astype(np.int32))


def _painted(guide: Guide) -> Mask:
    if guide.alpha is None:
        return np.ones(guide.values.shape[:2], bool)
    if not guide.alpha.any():
        raise InputError(f"{guide.name}: every pixel is transparent, so it labels nothing")
    return np.asarray(guide.alpha > guide.alpha.max() // 2)


def _exact_labels(guide: Guide, known: Mask) -> Ints:
    labels = known.astype(np.int64)
    for channel in np.moveaxis(guide.values, -1, 0):
        # Labels are mostly repeats, and sorting every pixel would be slow.
        codes = np.where(known, channel, 0).ravel()
        changes = (codes[1:] != codes[:-1]) | (np.diff(labels.ravel()) != 0)
        starts = np.r_[0, 1 + np.flatnonzero(changes)]
        levels, which = np.unique(codes[starts], return_inverse=True)
        runs = np.unique(labels.ravel()[starts] * len(levels) + which, return_inverse=True)[1]
        labels = runs.repeat(np.diff(starts, append=codes.size)).reshape(known.shape)
    return labels.astype(np.int32)


def _without_rims(labels: Ints) -> Ints:
    """Soft edges leave thin pieces of other labels between two. Those go to the nearest."""
    pieces = pieces_of(labels)
    solid = np.zeros(pieces.max() + 1, bool)
    solid[pieces[~borders_of(pieces)]] = True
    thin = ~solid[pieces]
    if solid.mean() > 0.5 or thin.mean() > 0.5:  # a few are meant, and so is a map drawn small
        return labels
    return np.asarray(labels[nearest_outside(thin)])

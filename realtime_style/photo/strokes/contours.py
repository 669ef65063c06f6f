"""Empty strokes along the borders between regions."""

from collections.abc import Iterator

import cv2
import numpy as np
from scipy import ndimage

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, Size, lengths
from realtime_style.photo.analysis import blurred, dilated, gradients, lab_of
from realtime_style.photo.brushwork.labels import each_region
from realtime_style.photo.strokes.layout import Stroke

_SHORTEST = 3  # widths
_SMOOTHING = 0.6  # widths
_INHIBITION = 0.9  # an edge among many, as in foliage, is texture
_FAINT, _PLAIN = 0.008, 0.03  # slopes of CIELAB / 100, after inhibition, of strength 0 and 1


def edge_strength(photo: Pixels, size: Size) -> Floats:
    """How clear an edge the photo has at each pixel, from 0 to 1."""
    lab = blurred(lab_of(photo, size), 1.5)
    steepest = dilated(lengths(np.dstack(gradients(lab, cv2.Sobel, 1 / 8))))
    edges = blurred(steepest, 2) - _INHIBITION * blurred(steepest, 12)
    return np.asarray(((edges - _FAINT) / (_PLAIN - _FAINT)).clip(0, 1))


def contour_strokes(labels: Ints, seen: Mask, wanted: Mask, width: float) -> Iterator[Stroke]:
    """Strokes along `wanted` borders. Each is drawn once, by the smaller of its two regions."""
    areas = np.where(seen, np.bincount(labels.ravel(), minlength=len(seen)), labels.size)
    ranks = areas.argsort(kind="stable").argsort().astype(np.float32)[labels]
    drawn = wanted & (dilated(ranks) > ranks)
    for region, box, mask in each_region(labels):
        if not seen[region]:
            continue
        corner = box[1].start, box[0].start
        inside = mask.view(np.uint8)
        found = cv2.findContours(inside, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE, offset=corner)
        for contour in found[0]:
            x, y = np.asarray(contour, int).reshape(-1, 2).T
            for points, closed in _runs(x + 1j * y, drawn[y, x], width):
                if len(points) >= _SHORTEST * width:
                    joints = _joints(points, closed, width)
                    if len(joints) > 1 + 2 * closed:
                        yield Stroke(region, joints, width)


def _runs(points: Array, drawn: Mask, width: float) -> Iterator[tuple[Array, bool]]:
    """Each drawn part of a loop, and whether it is closed. Gaps of under a width are bridged."""
    gap = 2 * int(width / 2) + 1
    drawn = ndimage.grey_closing(drawn, gap, mode="wrap")
    if drawn.all():
        yield points, True
        return
    points, drawn = (np.roll(values, -int(drawn.argmin())) for values in (points, drawn))
    for (run,) in ndimage.find_objects(ndimage.label(drawn)[0]):
        yield points[run], False


def _joints(points: Array, closed: bool, width: float) -> Array:
    """The joints of a stroke along `points`: smoothed, and a width apart."""
    mode = "wrap" if closed else "nearest"
    points = ndimage.gaussian_filter1d(points, _SMOOTHING * width, mode=mode)
    if closed:
        points = np.r_[points, points[0]]
    travelled = np.r_[0, np.abs(np.diff(points)).cumsum()]
    stops = np.linspace(0, travelled[-1], round(travelled[-1] / max(width, 3)) + 1)
    return np.asarray(np.interp(stops, travelled, points))

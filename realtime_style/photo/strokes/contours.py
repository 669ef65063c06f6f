"""Empty strokes along the borders between regions."""

from collections.abc import Iterator

import cv2
import numpy as np
from scipy import ndimage

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, Size, lengths
from realtime_style.photo.analysis import blurred, lab_of
from realtime_style.photo.brushwork.labels import each_region
from realtime_style.photo.strokes.layout import Stroke

_SHORTEST = 3  # widths
_SMOOTHING = 0.6  # widths
_INHIBITION = 0.9  # an edge among many, as in foliage, is texture
_FAINT, _PLAIN = 0.008, 0.03  # CIELAB / 100 from one pixel to the next, beyond those round it


def edge_strength(photo: Pixels, size: Size) -> Floats:
    """From 0, where a border between regions is none in the photo, to 1."""
    lab = blurred(lab_of(photo, size), 1.5)
    slopes = np.dstack([cv2.Sobel(lab, cv2.CV_32F, *it, scale=1 / 8) for it in ((1, 0), (0, 1))])
    steepest = np.asarray(
        cv2.dilate(lengths(slopes.astype(np.float32)), np.ones((3, 3), np.uint8)), np.float32
    )
    edges = blurred(steepest, 2) - _INHIBITION * blurred(steepest, 12)
    return np.asarray(((edges - _FAINT) / (_PLAIN - _FAINT)).clip(0, 1))


def contour_strokes(labels: Ints, seen: Mask, wanted: Mask, width: float) -> Iterator[Stroke]:
    """Along the `wanted` pixels. Each border is drawn once, by the smaller of its two regions."""
    areas = np.where(seen, np.bincount(labels.ravel(), minlength=len(seen)), labels.size)
    ranks = areas.argsort(kind="stable").argsort().astype(np.float32)[labels]
    drawn = wanted & (cv2.dilate(ranks, np.ones((3, 3), np.uint8)) > ranks)
    for region, box, mask in each_region(labels):
        if not seen[region]:
            continue
        corner = box[1].start, box[0].start
        found = cv2.findContours(
            mask.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE, offset=corner
        )
        for contour in found[0]:
            x, y = np.asarray(contour, int).reshape(-1, 2).T
            for points, closed in _runs(x + 1j * y, drawn[y, x], width):
                if len(points) >= _SHORTEST * width:
                    joints = _joints(points, closed, width)
                    if len(joints) > 1 + 2 * closed:
                        yield Stroke(region, joints, width)


def _runs(points: Array, drawn: Mask, width: float) -> Iterator[tuple[Array, bool]]:
    """The parts of a loop that are drawn. A gap of under a width does not lift the brush."""
    gap = 2 * int(width / 2) + 1
    drawn = ndimage.grey_closing(drawn, gap, mode="wrap")
    if drawn.all():
        yield points, True
        return
    points, drawn = (np.roll(it, -int(drawn.argmin())) for it in (points, drawn))
    for (run,) in ndimage.find_objects(ndimage.label(drawn)[0]):
        yield points[run], False


def _joints(points: Array, closed: bool, width: float) -> Array:
    """Smoothed, and a width apart."""
    mode = "wrap" if closed else "nearest"
    points = ndimage.gaussian_filter1d(points, _SMOOTHING * width, mode=mode)
    if closed:
        points = np.r_[points, points[0]]
    travelled = np.r_[0, np.abs(np.diff(points)).cumsum()]
    stops = np.linspace(0, travelled[-1], round(travelled[-1] / max(width, 3)) + 1)
    return np.asarray(np.interp(stops, travelled, points))

"""A sample's features, and the offsets at which it most often resembles itself."""

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from skimage.feature import local_binary_pattern

from realtime_style.core.arrays import Array, Floats
from realtime_style.photo.analysis import blurred
from realtime_style.photo.brushwork.colours import luminance_of

DOMINANT = 60  # K of the paper

_NEIGHBOURS = 8  # of the local binary pattern, whose codes then run from 0 to 9
_PATTERN_SHARE = 0.5  # of the colours' deviation, for the pattern's
_PATCH = 3
_MOST_SIDE = 112  # pixels; the offsets of a larger sample are those of its middle
_MOST_QUERIES = 1200
_CONE = 0.7  # the least cosine between an offset and the strokes
_SMOOTHING = 2**0.5


def features_of(rgb: Floats) -> Floats:
    """(h, w, 4): RGB, and the uniform local binary pattern, which does not change on turning."""
    levels = np.pad(np.rint(255 * luminance_of(rgb)).astype(np.int32), 1, "edge")
    codes = local_binary_pattern(levels, _NEIGHBOURS, 1, "uniform")[1:-1, 1:-1]  # type: ignore[no-untyped-call]
    weight = _PATTERN_SHARE * rgb.std(axis=(0, 1)).mean() / max(codes.std(), 1)
    return np.dstack([rgb, weight * codes]).astype(np.float32)


def dominant_offsets(features: Floats, direction: complex, least: float) -> Array:
    """Eqs. 3 and 4: the highest peaks of the histogram, as x + iy. `least` is tau."""
    top, left = (max(it - _MOST_SIDE, 0) // 2 for it in features.shape[:2])
    middle = features[top : top + _MOST_SIDE, left : left + _MOST_SIDE]
    windows = sliding_window_view(middle - middle.mean(axis=(0, 1)), (_PATCH, _PATCH), (0, 1))
    height, width = windows.shape[:2]
    patches = windows.reshape(height * width, -1)
    offsets = np.add.outer(1j * np.arange(1 - height, height), np.arange(1 - width, width))
    allowed = (np.abs(offsets) > least) & (
        np.abs((offsets / direction).real) > _CONE * abs(offsets)
    )
    barred = np.where(allowed, 0, np.inf).astype(np.float32)
    queries = np.unique(np.linspace(0, len(patches) - 1, _MOST_QUERIES).astype(int))
    distances = -2 * patches[queries] @ patches.T
    distances += (patches**2).sum(axis=1)
    histogram = np.zeros(offsets.shape, np.float32)
    for query, row in zip(queries.tolist(), distances, strict=True):
        y, x = divmod(query, width)
        reach = np.s_[height - 1 - y : 2 * height - 1 - y, width - 1 - x : 2 * width - 1 - x]
        best = (row.reshape(height, width) + barred[reach]).argmin()
        histogram[reach][divmod(best, width)] += 1
    histogram *= allowed
    histogram = blurred(histogram + histogram[::-1, ::-1], _SMOOTHING) * allowed
    peaks = (histogram == cv2.dilate(histogram, np.ones((3, 3), np.uint8))) & (histogram > 0)
    order = np.lexsort((-histogram.ravel(), ~peaks.ravel()))[:DOMINANT]
    return np.asarray(offsets.ravel()[order], np.complex64)

"""Mean-shift segmentation: filter, join alike neighbours, and absorb small regions."""

import os
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.brushwork.graph import RegionGraph
from realtime_style.photo.brushwork.labels import pieces_of

_STOP = cv2.TERM_CRITERIA_MAX_ITER | cv2.TERM_CRITERIA_EPS, 5, 1.0
_MOST_STEPS = 2.5  # 8-bit levels to a unit of CIELUV
_BAND = 256  # rows; fixed, so that the result does not depend on the number of cores
_MODE_BIN = 1 / 3  # of the colour bandwidth


def mean_shift(rgb: Floats, spatial: int, colour: float, min_region: int) -> RegionGraph:
    """The regions of `rgb`, from 0 to 1. The graph's colours are CIELUV."""
    luv = cv2.cvtColor(rgb, cv2.COLOR_RGB2Luv)
    lowest = np.array([channel.min() for channel in cv2.split(luv)], np.float32)
    steps = min(255 / max(float((luv - lowest).max()), 1), _MOST_STEPS)
    filtered = _filtered(np.rint((luv - lowest) * steps).astype(np.uint8), spatial, colour * steps)
    bins = (filtered / np.float32(max(_MODE_BIN * colour * steps, 1))).astype(np.int32)
    modes = pieces_of(bins[..., 0] << 16 | bins[..., 1] << 8 | bins[..., 2])
    graph = RegionGraph(modes, filtered / np.float32(steps))
    graph.join_alike(colour / 2)
    graph.absorb_small(min_region)
    return graph


def _filtered(levels: Pixels, spatial: int, colour: float) -> Pixels:
    """OpenCV's filter uses one core, so bands of the picture go to threads."""
    margin = 2 * spatial

    def band(top: int) -> Pixels:
        start = max(top - margin, 0)
        rows = levels[start : top + _BAND + margin]
        filtered = cv2.pyrMeanShiftFiltering(rows, spatial, colour, maxLevel=0, termcrit=_STOP)
        return np.asarray(filtered[top - start :][:_BAND], np.uint8)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return np.vstack(list(pool.map(band, range(0, len(levels), _BAND))))

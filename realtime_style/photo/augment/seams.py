"""The closed seam of least error round a new patch."""

from functools import lru_cache

import cv2
import numpy as np
from scipy.sparse import csgraph, csr_array

from realtime_style.core.arrays import Floats, Ints, Mask

_LENGTH_COST = 0.02  # of the mean error, so that a free seam is a short one
_OFF_OVERLAP, _THROUGH_CORE = 1e2, 1e6  # times the mean error


def cut_round(errors: Floats, filled: Mask, footprint: Mask, core: Mask) -> Mask:
    """Which pixels take the new patch: all its `core`, and nothing outside its `footprint`.

    `errors` is its squared difference from what is `filled`. The footprint must not touch the
    arrays' border. Dijkstra's algorithm finds the seam, with max(error(u), error(v)) on each edge.
    """
    overlap = filled & footprint
    costs = errors / max(float(errors[overlap].mean()), 1e-12) + _LENGTH_COST
    # Where nothing lies yet, the seam runs free outside the footprint.
    costs[~overlap] = np.where(filled | footprint, _OFF_OVERLAP, _LENGTH_COST)[~overlap]
    costs[core] = _THROUGH_CORE
    height, width = costs.shape
    neighbours, starts = _grid(height, width)
    flat = costs.ravel()
    weights = np.maximum(flat[:, None], flat[neighbours], dtype=np.float64)

    # A slit from the core to the border turns the loop into a path, from one side to the other.
    bottom = int(np.flatnonzero(core)[-1])
    slit = np.arange(bottom, flat.size, width)
    start = int(slit[1 + weights[slit[1:], 1].argmin()])
    weights[slit, 1] = weights[slit + 1, 0] = np.inf
    graph = csr_array((weights.ravel(), neighbours.ravel(), starts), (flat.size, flat.size))
    before = csgraph.dijkstra(graph, indices=start, return_predecessors=True)[1]
    seam = [start + 1]
    while seam[-1] != start:
        seam.append(before[seam[-1]])

    inside = np.zeros((height, width), np.uint8)
    cv2.fillPoly(inside, [np.column_stack(np.divmod(seam, width)[::-1]).astype(np.int32)], 1)
    return np.asarray((inside.view(bool) | core | ~filled) & footprint)


@lru_cache(maxsize=256)
def _grid(height: int, width: int) -> tuple[Ints, Ints]:
    """Each pixel's neighbours to the left, right, top and bottom, or itself at the border."""
    index = np.pad(np.arange(height * width, dtype=np.int32).reshape(height, width), 1, "edge")
    sides = index[1:-1, :-2], index[1:-1, 2:], index[:-2, 1:-1], index[2:, 1:-1]
    starts = np.arange(0, 4 * height * width + 1, 4, dtype=np.int32)
    return np.stack(sides, -1).reshape(-1, 4), starts

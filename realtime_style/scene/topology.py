"""How triangles connect. A corner is numbered 3 * face + k; its edge runs to the next corner."""

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Ints, Mask, dot


def weld(positions: Floats) -> Ints:
    """An id for each vertex, shared by those at the same place. Positions are within [-1, 1]."""
    cells = np.rint((positions + 1) * (2**20 - 1)).astype(np.int64)  # 21 bits an axis
    return np.unique(cells[:, 0] << 42 | cells[:, 1] << 21 | cells[:, 2], return_inverse=True)[1]


def next_corner(corners: Ints) -> Ints:
    return np.where(corners % 3 == 2, corners - 2, corners + 1)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """The connected component of each of `count` nodes, given their links."""
    links = scipy.sparse.coo_array(
        (np.ones(len(first), bool), (first, second)), shape=(count, count)
    )
    labels: Ints = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    return labels


def shared_edges(faces: Ints) -> tuple[Ints, Ints]:
    """Pairs of corners whose edges join the same two vertices, where no third edge does."""
    starts, ends = _edges(faces)
    keys = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
    order = np.argsort(keys)
    same = np.concatenate([[False], np.diff(keys[order]) == 0, [False]])
    pairs = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    return order[pairs], order[pairs + 1]


def misoriented(faces: Ints) -> Mask:
    """The faces to reverse so that neighbours wind the same way."""
    first, second = shared_edges(faces)
    clash = faces.ravel()[first] == faces.ravel()[second]
    count = len(faces)
    if not clash.any():
        return np.zeros(count, bool)
    # Node f is face f as it is and node count + f is its reverse; links join agreeing sides.
    a, b = first // 3, second // 3
    sides = components(2 * count, np.r_[a, a + count], np.r_[b + count * clash, b + count * ~clash])
    return sides[:count] > sides[count:]


def is_solid(positions: Floats, faces: Ints, vertex_ids: Ints) -> bool:
    """Whether every shell is closed and faces outward, so that back faces never show."""
    welded = vertex_ids[faces]
    starts, ends = _edges(welded)
    if not np.array_equal(np.sort(starts << 32 | ends), np.sort(ends << 32 | starts)):
        return False
    shells = components(len(positions), starts, ends)[welded[:, 0]]
    a, b, c = (positions[faces[:, k]] for k in range(3))
    volumes = np.bincount(shells, dot(a, np.cross(b, c)))
    return bool((volumes[shells] > 0).all())


def _edges(faces: Ints) -> tuple[Ints, Ints]:
    return faces.ravel(), faces[:, [1, 2, 0]].ravel()

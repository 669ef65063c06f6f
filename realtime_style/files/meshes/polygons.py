"""Triangulating polygons, fans and strips.

The shapes' corners are numbered consecutively, and `counts` says how many each shape has. Each
function returns triangles of those corner numbers, which can index any per-corner array. Those for
polygons also return the polygon that each triangle came from.
"""

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, dot, normalized, starts_of
from realtime_style.files.meshes.limits import MAX_CONCAVE_CORNERS, MAX_TRIANGLES, check_limit
from realtime_style.files.meshes.words import spread

_QUAD = np.array([(0, 1, 2), (2, 3, 0)])
_WARPED = 0.1  # A polygon is warped if it leaves its plane by this share of its size.


def check_indices(indices: Ints, count: int) -> None:
    if indices.size and not 0 <= indices.min() <= indices.max() < count:
        invalid = int(indices[(indices < 0) | (indices >= count)].flat[0])
        raise ValueError(f"a face refers to vertex {invalid}, outside the range of its {count}")


def strips(counts: Ints) -> Ints:
    firsts, starts = _triangle_starts(counts)
    triangles = firsts[:, None] + np.arange(3)
    odd = (firsts - starts) % 2 == 1
    triangles[odd] = triangles[odd, ::-1]
    return triangles


def fans(counts: Ints) -> Ints:
    firsts, starts = _triangle_starts(counts)
    return np.column_stack([starts, firsts + 1, firsts + 2])


def polygons(
    positions: Floats, vertices: Ints, counts: Ints, *, in_order: bool = False
) -> tuple[Ints, Ints]:
    """Triangulate polygons, given each corner's vertex. The smaller go first unless `in_order`."""
    check_indices(vertices, len(positions))
    check_limit(int((counts - 2).clip(0).sum()), MAX_TRIANGLES, "triangles")
    if (counts == 3).all():
        return np.arange(len(vertices)).reshape(-1, 3), np.arange(len(counts))
    starts = starts_of(counts)
    triangles: list[Ints] = [np.zeros((0, 3), np.int64)]
    owners: list[Ints] = [np.zeros(0, np.int64)]
    # The largest go first, since only they can have too many corners.
    for size in np.unique(counts[counts >= 3])[::-1]:
        which = np.flatnonzero(counts == size)
        corners = starts[which, None] + np.arange(size)
        if size > 3:
            points = positions[vertices[corners]]
            corners, sources = (_quads if size == 4 else _many_sided)(points, corners)
            which = which[sources]
        triangles.insert(0, corners)
        owners.insert(0, which)
    owner = np.concatenate(owners)
    order = np.argsort(owner, kind="stable") if in_order else slice(None)
    return np.concatenate(triangles)[order], owner[order]


def fill(points: Floats, ring_ends: list[int]) -> tuple[Ints, Ints]:
    """Triangulate (polygons, corners, 3) by earcut. `ring_ends` ends the outline and each hole."""
    import mapbox_earcut

    size = points.shape[1]
    check_limit(size, MAX_CONCAVE_CORNERS, "corners in one concave polygon")
    points = _near_origin(points)
    outlines = points[:, : ring_ends[0]]
    normals = normalized(np.cross(outlines[:, :-1], outlines[:, 1:]).sum(axis=1))
    across = normalized(np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)]))
    flat = np.nan_to_num(points @ np.stack([across, np.cross(normals, across)], axis=-1))
    rings = np.array(ring_ends, np.uint32)
    found = [mapbox_earcut.triangulate_float64(polygon, rings) for polygon in flat]
    # Flattened, a warped polygon may cross itself and lose corners; it then becomes a fan.
    # So does one with NaN, whose triangles are dropped when the mesh is prepared.
    warped = ~(np.ptp(dot(points, normals[:, None]), axis=1) <= _WARPED)
    for index in np.flatnonzero(warped):
        if len(found[index]) < 3 * (size - 2):
            found[index] = fans(np.array(ring_ends[:1])).astype(np.uint32).ravel()
    triangles = np.concatenate([np.zeros(0, np.int64), *found]).reshape(-1, 3)
    owners = np.repeat(np.arange(len(found)), [len(indices) // 3 for indices in found])
    a, b, c = points[owners, triangles.T]
    turns = np.bincount(owners, dot(np.cross(b - a, c - a), normals[owners]))
    return np.where(turns[owners, None] < 0, triangles[:, ::-1], triangles), owners


def _triangle_starts(counts: Ints) -> tuple[Ints, Ints]:
    """Return corner i and corner 0 of its shape, for each triangle i of each fan or strip."""
    starts, steps = starts_of(counts), (counts - 2).clip(0)
    check_limit(int(steps.sum()), MAX_TRIANGLES, "triangles")
    return spread(starts, steps), np.repeat(starts, steps)


def _quads(points: Floats, corners: Ints) -> tuple[Ints, Ints]:
    reflex = np.flatnonzero(_fan_folds(points))
    reflex = reflex[~_fan_folds(np.roll(points[reflex], -1, axis=1))]
    corners[reflex] = np.roll(corners[reflex], -1, axis=1)  # to cut along the other diagonal
    triangles = np.concatenate([corners[:, triangle] for triangle in _QUAD])
    return triangles, np.tile(np.arange(len(corners)), 2)


def _many_sided(points: Floats, corners: Ints) -> tuple[Ints, Ints]:
    size, folds = corners.shape[1], _fan_folds(points)
    plain, concave = np.flatnonzero(~folds), np.flatnonzero(folds)
    fanned = corners[plain][:, fans(np.array([size]))].reshape(-1, 3)
    owners = np.repeat(plain, size - 2)
    if not concave.size:
        return fanned, owners
    filled, sources = fill(points[concave], [size])
    which = concave[sources]
    return np.vstack([fanned, corners[which[:, None], filled]]), np.r_[owners, which]


def _fan_folds(points: Floats) -> Mask:
    """For each polygon, whether a fan from its first corner has a triangle that faces backwards."""
    spokes = _near_origin(points)[:, 1:]
    areas = np.cross(spokes[:, :-1], spokes[:, 1:])
    normals = areas.sum(axis=1, keepdims=True)
    return np.asarray((dot(areas, normals) < -1e-6 * dot(normals, normals)).any(axis=1))


def _near_origin(points: Floats) -> Floats:
    """Polygons with their first corner at the origin, and of a size that is safe to multiply."""
    spokes = points - points[:, :1]
    reach = np.abs(spokes).max(axis=(1, 2), keepdims=True, initial=np.finfo(float).tiny)
    return np.asarray(spokes / reach)

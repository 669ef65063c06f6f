"""The benchmark's model: one shape at any triangle count, so that only geometry's cost varies."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from realtime_style.core.arrays import Floats, normalized
from realtime_style.scene.scene import Scene, load_scene

if TYPE_CHECKING:
    import trimesh

_ASPECT = 8  # steps along the tube for each step round it
_PIECES = 16


def lumpy_knot(triangles: int, *, unwrapped: bool = False) -> Scene:
    """A closed trefoil tube of about `triangles` triangles.

    If `unwrapped`, it is cut into 16 objects, each with a cell of the unwrap.
    """
    import trimesh

    around = max(3, round((triangles / 2 / _ASPECT) ** 0.5))
    along = max(8, round(triangles / 2 / around))
    t = np.linspace(0, 2 * np.pi, along, endpoint=False)[:, None]
    a = np.linspace(0, 2 * np.pi, around, endpoint=False)[None, :, None]
    spine = np.hstack(
        [np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    )
    ahead = np.roll(spine, -1, axis=0) - np.roll(spine, 1, axis=0)
    side = normalized(np.cross(ahead, (0, 0, 1)))
    up = normalized(np.cross(ahead, side))
    radius = 0.6 + 0.05 * np.sin(18 * t[..., None] + 2 * a)
    points = spine[:, None] + radius * (np.cos(a) * side[:, None] + np.sin(a) * up[:, None])
    steps = [np.roll(points, -1, axis) - np.roll(points, 1, axis) for axis in (1, 0)]

    normals = normalized(np.cross(steps[0], steps[1]))
    grid = np.pad(np.dstack([points, normals]), ((0, 1), (0, 1), (0, 0)), "wrap")
    if not unwrapped:
        return load_scene(_tube(grid, None))
    cuts = np.unique(np.linspace(0, along, _PIECES + 1).round().astype(int))
    pieces = [_tube(grid[a : b + 1], index) for index, (a, b) in enumerate(pairwise(cuts))]
    return load_scene(trimesh.Scene(pieces))


def _tube(grid: Floats, cell: int | None) -> "trimesh.Trimesh":
    """A mesh from rings of positions and normals. Its UVs, if any, fill a `cell` of the unwrap."""
    import trimesh

    rings, around = grid.shape[:2]
    index = np.arange(rings * around).reshape(rings, around)
    here, beside, onward, diagonal = index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]
    faces = np.stack([here, beside, diagonal, here, diagonal, onward], axis=-1).reshape(-1, 3)
    visual = None
    if cell is not None:
        uv = np.dstack(np.meshgrid(np.linspace(0.05, 0.95, around), np.linspace(0.25, 0.75, rings)))
        placed = (uv.reshape(-1, 2) + divmod(cell, 4)) / 4
        visual = trimesh.visual.TextureVisuals(uv=placed)  # type: ignore[no-untyped-call]
    points, normals = np.hsplit(grid.reshape(-1, 6), 2)
    return trimesh.Trimesh(points, faces, vertex_normals=normals, visual=visual, process=False)

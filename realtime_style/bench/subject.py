"""One shape at any triangle count, so that only the geometry's cost changes between runs."""

import numpy as np
import trimesh

from realtime_style.arrays import normalized
from realtime_style.scene.scene import Scene, load_scene

_ASPECT = 8  # steps along the tube for each step round it


def lumpy_knot(triangles: int) -> Scene:
    """A closed trefoil tube of about `triangles` triangles."""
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

    here = np.arange(along * around).reshape(along, around)
    beside, onward, diagonal = (np.roll(here, -1, axis) for axis in (1, 0, (0, 1)))
    faces = np.stack([here, beside, diagonal, here, diagonal, onward], axis=-1).reshape(-1, 3)
    normals = normalized(np.cross(steps[0], steps[1])).reshape(-1, 3)
    mesh = trimesh.Trimesh(points.reshape(-1, 3), faces, vertex_normals=normals, process=False)
    return load_scene(mesh)

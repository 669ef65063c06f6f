"""Closed surfaces skinned over a stack of rings."""

import numpy as np
import trimesh

from .curves import Array, tangents


def loft(rings: Array) -> tuple[trimesh.Trimesh, Array]:
    """Skin (rows, columns, 3) `rings`, of which the first and last shrink to their centres.

    Returns the mesh and its UVs in 0..1. Vertices on the UV seam are doubled but share normals.
    """
    rows, columns, _ = rings.shape
    grid = np.concatenate([rings, rings[:, :1]], axis=1)
    grid[0], grid[-1] = rings[0].mean(axis=0), rings[-1].mean(axis=0)
    index = np.arange(rows * (columns + 1)).reshape(rows, -1)
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    # Half of each quad at a pole has no area.
    faces = np.vstack([np.stack([a, b, c], axis=-1)[1:], np.stack([a, c, d], axis=-1)[:-1]])
    faces = faces.reshape(-1, 3)

    twin = index.copy()
    twin[:, -1] = twin[:, 0]
    twin[[0, -1]] = twin[[0, -1], :1]
    twin = twin.ravel()
    vertices = grid.reshape(-1, 3)
    welded = trimesh.Trimesh(vertices, twin[faces], process=False)
    normals = welded.vertex_normals[twin]
    if welded.volume < 0:
        faces, normals = faces[:, ::-1], -normals

    uv = np.stack(np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows)), axis=-1)
    mesh = trimesh.Trimesh(vertices, faces, vertex_normals=normals, process=False)
    return mesh, uv.reshape(-1, 2)


def ring_angles(columns: int) -> Array:
    """Angles from +Z that start and end at the back, where a seam shows least."""
    return np.linspace(-np.pi, np.pi, columns, endpoint=False)


def revolve(radius: Array, height: Array, angle: Array) -> Array:
    """Rings about the Y axis; the arguments broadcast to (rows, columns)."""
    return np.stack(np.broadcast_arrays(radius * np.sin(angle), height, radius * np.cos(angle)), -1)


def sweep(path: Array, radius: Array, angle: Array) -> Array:
    """Rings about a path in the XY plane; `radius` and `angle` broadcast to (rows, columns)."""
    binormal = np.array([0, 0, 1])
    normal = np.cross(tangents(path), binormal)[:, None]
    spokes = np.cos(angle)[..., None] * binormal + np.sin(angle)[..., None] * normal
    return path[:, None] + radius[..., None] * spokes

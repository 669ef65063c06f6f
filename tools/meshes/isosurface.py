"""Turn a signed distance field into a closed mesh with a triangle budget."""

from collections.abc import Callable

import fast_simplification
import numpy as np
import trimesh
from numpy.typing import ArrayLike
from scipy import ndimage
from skimage.measure import marching_cubes

from .curves import Array, unit

Field = Callable[[Array], Array]

COARSE_STRIDE = 4
TETRAHEDRON = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])


def polygonize(
    field: Field, *, extent: float, voxel: float, triangles: int, focus: ArrayLike
) -> trimesh.Trimesh:
    """Mesh the zero set of `field`, which must lie within `extent` of the origin on each axis.

    Triangles are smallest around the point `focus`.
    """
    vertices, faces, _, _ = marching_cubes(_sample(field, extent, voxel), 0.0)
    dense = trimesh.Trimesh(vertices * voxel - extent, faces, process=False)
    # Smaller components are air pockets sealed in where shapes overlap.
    dense = max(dense.split(only_watertight=False, repair=False), key=lambda part: len(part.faces))
    # The decimator takes no weights, but it keeps more triangles where the mesh is magnified.
    radii = np.linspace(0, 4 * extent, 2000)
    magnified = radii + np.tanh(radii / 0.35) * 0.9
    vertices, faces = fast_simplification.simplify(
        _remap_radii(dense.vertices - focus, radii, magnified),
        dense.faces,
        target_count=triangles,
        agg=4,
    )
    vertices = _remap_radii(vertices, magnified, radii) + focus
    normals = _normals(field, vertices, voxel * 0.8)
    mesh = trimesh.Trimesh(vertices, faces, vertex_normals=normals, process=False)
    if not mesh.is_volume:
        raise ValueError("the surface is not closed: it leaves `extent`, or a gap is under a voxel")
    return mesh


def _remap_radii(points: Array, old: Array, new: Array) -> Array:
    return unit(points) * np.interp(np.linalg.norm(points, axis=1, keepdims=True), old, new)


def _sample(field: Field, extent: float, voxel: float) -> Array:
    """A voxel grid that is exact near the surface and interpolated elsewhere."""
    step = voxel * COARSE_STRIDE
    count = int(np.ceil(2 * extent / step)) + 1
    nodes = np.indices((count,) * 3).reshape(3, -1).T * step - extent
    coarse = field(nodes).reshape((count,) * 3).astype(np.float32)
    volume = ndimage.zoom(coarse, ((count - 1) * COARSE_STRIDE + 1) / count, order=1)
    band = np.abs(volume) < 0.7 * step
    volume[band] = field(np.argwhere(band) * voxel - extent)
    # A sample at zero would give coincident vertices, which the decimator cannot collapse.
    return np.copysign(np.maximum(np.abs(volume), 0.02 * voxel), volume)


def _normals(field: Field, points: Array, step: float) -> Array:
    return unit(sum(field(points + step * corner)[:, None] * corner for corner in TETRAHEDRON))

"""A model as points: those that a painted view shows, all of them, and their symmetry."""

from dataclasses import dataclass

import numpy as np
import scipy

from realtime_style.core.arrays import Array, Floats, Ints, lengths, normalized
from realtime_style.scene.normals import area_vectors
from realtime_style.scene.scene import Scene, contents_of

SEGMENT_BITS = 4095
_SAMPLES = 150_000
_MIRROR_GAP = 0.025  # of the model's radius, between a point's mirror image and the surface
_MIRRORED_SHARE = 0.93  # A model is symmetric if this share of its points have a mirror image.

Plane = tuple[float, ...]  # a unit normal and an offset


@dataclass(frozen=True)
class ViewGuides:
    """What each pixel of a painted view shows. Positions and depths are in unit space."""

    segments: Ints  # -1 off the model
    facing: Floats  # the normal's z
    points: Floats
    depths: Floats


@dataclass(frozen=True)
class SurfacePoints:
    """Points spread evenly over a model in unit space, with the normal and segment of each."""

    points: Floats
    normals: Floats
    segments: Ints


def sample_surface(scene: Scene, shapes: list[tuple[Floats, Floats]]) -> SurfacePoints:
    """Sample the surface evenly. `shapes` has each mesh's vertices and its instances' matrices."""
    rng, contents = np.random.default_rng(0), contents_of(scene)
    meshes, segmentation = contents.meshes, contents.segmentation
    areas = [
        lengths(area_vectors(vertices @ placements[0, :, :3].T, mesh.faces)) + 1e-30
        for mesh, (vertices, placements) in zip(meshes, shapes, strict=True)
    ]
    totals = np.array(
        [area.sum() * len(shape[1]) for area, shape in zip(areas, shapes, strict=True)]
    )
    points, normals, segments = [], [], []
    for index, (mesh, (vertices, placements)) in enumerate(zip(meshes, shapes, strict=True)):
        count = int(_SAMPLES * totals[index] / totals.sum()) + 1
        faces = mesh.faces[rng.choice(len(mesh.faces), count, p=areas[index] / areas[index].sum())]
        weights = rng.dirichlet((1, 1, 1), count)
        instances = rng.integers(len(placements), size=count)
        corners = np.pad(vertices[faces], ((0, 0), (0, 0), (0, 1)), constant_values=1)
        corners = corners @ placements[instances].transpose(0, 2, 1)
        points.append(np.einsum("nk,nki->ni", weights, corners))
        normals.append(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        ids = segmentation.firsts[index][instances]
        if (local := segmentation.local[index]) is not None:
            ids = ids + local[faces[:, 0]]
        if (labels := segmentation.labels) is not None and mesh.uvs is not None:
            uv = np.nan_to_num(np.einsum("nk,nki->in", weights, mesh.uvs[faces]) % 1)
            columns, rows = (uv * np.subtract(labels.shape[::-1], 1e-3)[:, None]).astype(int)
            ids = labels[::-1][rows, columns]
        segments.append(ids)
    return SurfacePoints(
        np.concatenate(points),
        normalized(np.concatenate(normals)),
        np.concatenate(segments).astype(np.int64),
    )


def find_mirror(surface: SurfacePoints, seen: ViewGuides) -> Plane | None:
    """The axis-aligned symmetry plane, if any, that maps most hidden surface onto visible."""
    points, shown = surface.points, thinned(seen.points[seen.segments >= 0])
    whole, visible = scipy.spatial.KDTree(points), scipy.spatial.KDTree(shown)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    probes = points[:: 1 + len(points) // 2000]

    def near(tree: scipy.spatial.KDTree, spots: Floats) -> Floats:
        return np.where(np.isfinite(tree.query(spots, distance_upper_bound=_MIRROR_GAP)[0]), 1.0, 0)

    hidden, best, most = 1 - near(visible, probes), None, 0.02
    for axis in (0, 2, 1):
        mirrored = probes.copy()
        mirrored[:, axis] = 2 * middle[axis] - probes[:, axis]
        revealed = float((hidden * near(visible, mirrored)).mean())
        if revealed > 1.05 * most and near(whole, mirrored).mean() >= _MIRRORED_SHARE:
            best, most = (*np.eye(3)[axis].tolist(), -float(middle[axis])), revealed
    return best


def segment_codes(ids: Ints) -> Ints:
    """Segment ids as 12-bit codes from 1. The id -1, for no segment, becomes 0."""
    return np.where(ids < 0, 0, 1 + ids % SEGMENT_BITS).astype(np.uint32)


def thinned(values: Array, most: int = 30_000) -> Array:
    """A random sample of at most `most` values, which is the same every time."""
    rng = np.random.default_rng(0)
    return values if len(values) <= most else rng.choice(values, most, replace=False)

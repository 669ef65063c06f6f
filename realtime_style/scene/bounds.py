"""The box and the smallest sphere round a scene."""

import itertools
from collections.abc import Iterator

import numpy as np

from realtime_style.arrays import Floats, lengths
from realtime_style.scene.mesh import Mesh

_TOLERANCE = 1e-3  # of the radius


def bounding_box(meshes: list[Mesh]) -> tuple[Floats, Floats]:
    extremes = np.concatenate([(it.min(axis=0), it.max(axis=0)) for it in _world_positions(meshes)])
    return extremes.min(axis=0), extremes.max(axis=0)


def bounding_sphere(meshes: list[Mesh], box_centre: Floats) -> tuple[Floats, float]:
    """Centre and radius. A symmetric model keeps `box_centre` exactly.

    The furthest vertex joins a few supporting ones until their sphere holds every vertex.
    trimesh's own search builds a Voronoi diagram, which fails on flat models.
    """
    furthest, box_radius = _furthest(meshes, box_centre)
    support, centre, radius = [furthest], furthest, 0.0
    for _ in range(100):
        furthest, reach = _furthest(meshes, centre)
        if reach <= radius * (1 + _TOLERANCE / 2) or radius * (1 + _TOLERANCE) >= box_radius:
            break
        support, centre, radius = _smallest_sphere(furthest, support)
    else:
        reach = _furthest(meshes, centre)[1]
    return (centre, reach) if reach * (1 + _TOLERANCE) < box_radius else (box_centre, box_radius)


def _world_positions(meshes: list[Mesh]) -> Iterator[Floats]:
    for mesh in meshes:
        for transform in mesh.transforms:
            yield mesh.positions @ transform[:3, :3].T + transform[:3, 3]


def _furthest(meshes: list[Mesh], origin: Floats) -> tuple[Floats, float]:
    candidates = np.array(
        [it[lengths(it - origin).argmax()].copy() for it in _world_positions(meshes)]
    )
    distances = lengths(candidates - origin)
    return candidates[distances.argmax()], float(distances.max())


def _smallest_sphere(on: Floats, others: list[Floats]) -> tuple[list[Floats], Floats, float]:
    """The support, centre and radius of the smallest sphere through `on` that holds `others`."""
    spheres = []
    for count in (1, 2, 3):
        for subset in itertools.combinations(others, count):
            chords = np.array(subset) - on
            centre = on + np.linalg.lstsq(chords, (chords**2).sum(axis=1) / 2, rcond=None)[0]
            radius = float(lengths(np.array([on, *others]) - centre).max())
            spheres.append(([on, *subset], centre, radius))
    return min(spheres, key=lambda sphere: sphere[2])

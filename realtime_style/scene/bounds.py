"""The box and the smallest sphere round a scene."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realtime_style.core.arrays import Floats, lengths, normalized
from realtime_style.scene.mesh import Mesh

_TOLERANCE = 1e-3  # of the radius
_FARTHEST = 1e150  # whose square is finite
_BATCH = 100_000  # vertices of small instances, placed at once
_HULL_CELLS = 4  # along each side of the box
_MOST_HULL_VERTICES = 200_000  # A larger model's time goes to its triangles, not to its pixels.

Balls = tuple[Floats, Floats | None]  # centres, and radii unless they are points
BallBatches = Callable[[], Iterable[Balls]]  # a function, since they are read repeatedly


@dataclass(frozen=True)
class Bounds:
    """A bounding box, by its corners, and a bounding sphere."""

    low: Floats
    high: Floats
    centre: Floats
    radius: float

    @cached_property
    def corners(self) -> Floats:
        return box_corners(self.low, self.high)

    def grown(self, margin: float) -> "Bounds":
        return Bounds(self.low - margin, self.high + margin, self.centre, self.radius + margin)

    def holding(self, balls: Balls) -> "Bounds":
        """These bounds, grown about the same centre to hold `balls` too."""
        low, high = _box(*balls)
        reach = float(lengths(_outermost(*balls, self.centre) - self.centre))
        low, high = np.minimum(low, self.low), np.maximum(high, self.high)
        return Bounds(low, high, self.centre, max(reach, self.radius))


def box_corners(low: Floats, high: Floats) -> Floats:
    """The eight corners of a box, in homogeneous coordinates."""
    return np.array(list(itertools.product(*zip(low, high, strict=True), [1.0])))


def world_vertices(meshes: list[Mesh]) -> Iterator[Balls]:
    for mesh in meshes:
        step = max(_BATCH // len(mesh.positions), 1)
        for first in range(0, len(mesh.transforms), step):
            some = mesh.transforms[first : first + step]
            yield (mesh.positions @ some[:, :3, :3].mT + some[:, None, :3, 3]).reshape(-1, 3), None


def hull_corners(meshes: list[Mesh], bounds: Bounds) -> Floats:
    """Homogeneous points whose convex hull holds the meshes more closely than their box does.

    They are the corners of a box round the vertices in each cell of a coarse grid.
    """
    if sum(len(mesh.positions) * len(mesh.transforms) for mesh in meshes) > _MOST_HULL_VERTICES:
        return bounds.corners
    points = np.concatenate([centres for centres, _ in world_vertices(meshes)])
    places = (points - bounds.low) / np.maximum(bounds.high - bounds.low, 1e-300) * _HULL_CELLS
    cells = np.minimum(places.astype(np.uint8), _HULL_CELLS - 1) @ _HULL_CELLS ** np.arange(3)
    order = cells.astype(np.uint8).argsort(kind="stable")
    firsts = np.unique(cells[order], return_index=True)[1]
    lows, highs = (end.reduceat(points[order], firsts) for end in (np.minimum, np.maximum))
    return np.concatenate([box_corners(*box) for box in zip(lows, highs, strict=True)])


def bounds_of(batches: BallBatches) -> Bounds:
    extremes = np.concatenate([_box(*balls) for balls in batches()])
    if not (np.abs(extremes) < _FARTHEST).all():
        raise OverflowError("a vertex is out of range")
    low, high = extremes.min(axis=0), extremes.max(axis=0)
    centre, radius = _bounding_sphere(batches, (low + high) / 2)
    # A mesh that grows out of a point has no size at rest.
    return Bounds(low, high, centre, radius or 1.0)


def _box(centres: Floats, radii: Floats | None) -> tuple[Floats, Floats]:
    if radii is None:
        return centres.min(axis=0), centres.max(axis=0)
    low, high = np.array([((axis - radii).min(), (axis + radii).max()) for axis in centres.T]).T
    return low, high


def _bounding_sphere(batches: BallBatches, box_centre: Floats) -> tuple[Floats, float]:
    """The smallest sphere's centre and radius. A symmetric model keeps `box_centre` exactly.

    The furthest vertex joins a few supporting ones until their sphere holds every vertex.
    trimesh's own search builds a Voronoi diagram, which fails on flat models.
    """
    furthest, box_radius = _furthest(batches, box_centre)
    support, centre, radius = [furthest], furthest, 0.0
    for _ in range(100):
        furthest, reach = _furthest(batches, centre)
        if reach <= radius * (1 + _TOLERANCE / 2) or radius * (1 + _TOLERANCE) >= box_radius:
            break
        support, centre, radius = _smallest_sphere(furthest, support)
    else:
        reach = _furthest(batches, centre)[1]
    return (centre, reach) if reach * (1 + _TOLERANCE) < box_radius else (box_centre, box_radius)


def _furthest(batches: BallBatches, origin: Floats) -> tuple[Floats, float]:
    candidates = np.array([_outermost(*balls, origin) for balls in batches()])
    distances = lengths(candidates - origin)
    return candidates[distances.argmax()], float(distances.max())


def _outermost(centres: Floats, radii: Floats | None, origin: Floats) -> Floats:
    distances = lengths(centres - origin)
    if radii is None:
        return np.array(centres[distances.argmax()])
    ball = (distances + radii).argmax()
    outward = normalized(centres[ball] - origin) if distances[ball] else np.eye(3)[0]
    return np.array(centres[ball] + outward * radii[ball])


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

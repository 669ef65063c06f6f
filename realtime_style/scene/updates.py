"""New vertices for a loaded mesh.

An update is kept as a morph target of weight 1 over the mesh as it was loaded. So anchors stay on
the loaded surface, and the result does not depend on earlier updates.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats, Ints, Mask, dot, lengths, normalized
from realtime_style.core.checks import checked_array
from realtime_style.core.errors import SettingsError
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.morphs import RestSurface, turned_normals
from realtime_style.scene.normals import vertex_tangents
from realtime_style.scene.segments import object_names

_FARTHEST = 1e6  # in the mesh's own size; float32 cannot tell its vertices apart further out
_WIDEST_TEAR = 1e-4  # of the mesh's size, between vertices that were merged


@dataclass(frozen=True, eq=False)
class VertexUpdate:
    """A mesh's current vertices. It never changes, so a frame can keep the one that it drew."""

    given: Floats  # the positions, in the user's order and space
    offsets: Floats  # (vertices, 2, 3): to `Mesh.positions` and to `Mesh.normals`
    tangents: Floats | None  # in place of the normal map's
    low: Floats  # the box round the new `Mesh.positions`
    high: Floats
    longest_move: float


class Updater:
    """Turns a user's arrays into updates of one mesh, and keeps what all of them need."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self._source = mesh, mesh.source
        rest = mesh.positions.astype(np.float64), mesh.faces, mesh.normals.astype(np.float64)
        self._surface = RestSurface(*rest, mesh.source.smooth_ids)
        self._corners = np.ascontiguousarray(mesh.faces.T, np.intp)

    def update(self, positions: ArrayLike, normals: ArrayLike | None) -> VertexUpdate | None:
        """The update for these arrays, or None if they are the mesh as it was loaded."""
        mesh, shape = self._mesh, self._source.positions.shape
        given = checked_array("positions", positions, shape)
        wanted = None if normals is None else self._unit(checked_array("normals", normals, shape))
        points = self._in_mesh_space(given)
        moves = points - mesh.positions
        moved = (moves[:, 0] != 0) | (moves[:, 1] != 0) | (moves[:, 2] != 0)
        reshaped = self._beside(moved)
        facing = self._facing(points)
        if wanted is None:
            wanted = mesh.normals.copy()
            changed = np.flatnonzero(reshaped & (dot(facing, facing) > 0))
            wanted[changed] = self._recomputed(changed, facing[changed])
        else:
            # Loading winds the faces to suit the normals. Now the normals must suit the faces.
            new = reshaped | (wanted != mesh.normals).any(axis=1)
            wanted[new & (dot(wanted, facing) < 0)] *= -1
        turns = wanted - mesh.normals
        if not turns.any() and np.array_equal(given, self._source.positions):
            return None
        by_axis = np.ascontiguousarray(points.T)  # NumPy reduces long rows much faster.
        return VertexUpdate(
            given,
            np.stack([moves, turns], axis=1),
            self._tangents(points, wanted, reshaped),
            by_axis.min(axis=1),
            by_axis.max(axis=1),
            float(np.sqrt(dot(moves, moves).max())),
        )

    def _in_mesh_space(self, given: Floats) -> Floats:
        """The drawn vertices, rounded exactly as loading rounds those that have not moved."""
        source, back = self._source, self._mesh.to_authored
        with np.errstate(over="ignore"):
            local = (given - back[:3, 3]) / back[0, 0]
        points: Floats = local.take(source.indices, axis=0)
        if (size := np.abs(points).max()) > _FARTHEST:
            raise SettingsError(
                "positions lie over a million times the mesh's size from where it was loaded; "
                "they must be in the same space and units"
            )
        first, second = source.merged
        gaps = lengths(local.take(first, axis=0) - local.take(second, axis=0))
        if gaps.max(initial=0) > _WIDEST_TEAR * max(size, 1):
            raise SettingsError(
                f"positions {first[gaps.argmax()]} and {second[gaps.argmax()]} have moved apart, "
                "but loading merged them, since they were in one place; move them together, or "
                "load a shape in which they are apart"
            )
        return points.astype(np.float32)

    def _unit(self, normals: Floats) -> Floats:
        indices = self._source.indices
        with np.errstate(all="ignore"):
            unit = normalized(normals).take(indices, axis=0).clip(-1, 1).astype(np.float32)
        # A file's own normals may have a few zeros, which loading keeps.
        if (zero := (dot(unit, unit) < 0.5) & (lengths(self._mesh.normals) > 0)).any():
            raise SettingsError(f"normals must have a direction, but {indices[zero][0]} has none")
        return unit

    @cached_property
    def _face_weights(self) -> "scipy.sparse.csr_array":
        """The weight of each face's area vector in the normal of each group of vertices."""
        surface, faces = self._surface, self._mesh.faces
        places = surface.groups[faces].ravel(), np.arange(len(faces)).repeat(3)
        return scipy.sparse.csr_array((surface.angles.ravel().astype(np.float32), places))

    def _facing(self, points: Floats) -> Floats:
        """For each vertex, the weighted sum of the area vectors round it, up to its creases."""
        a, b, c = (points.take(corner, axis=0) for corner in self._corners)
        sums: Floats = self._face_weights @ np.cross(b - a, c - a)
        return sums.take(self._surface.groups, axis=0).astype(np.float64)

    def _beside(self, moved: Mask) -> Mask:
        """The vertices whose normals depend on a face that has a `moved` corner."""
        touched = moved.take(self._corners).any(axis=0).astype(np.float32)
        beside: Mask = (self._face_weights @ touched > 0).take(self._surface.groups)
        return beside

    def _recomputed(self, vertices: Ints, facing: Floats) -> Floats:
        if not self._mesh.has_own_normals:
            return normalized(facing)
        before, normals = self._surface.facing[vertices], self._mesh.normals[vertices]
        return turned_normals(normals, normalized(before), normalized(facing))

    def _tangents(self, points: Floats, normals: Floats, reshaped: Mask) -> Floats | None:
        """The normal map's tangents, each at the angle that it had to the direction of u."""
        mesh = self._mesh
        if mesh.normal_map is None:
            return None
        assert mesh.normal_map.tangents is not None
        faces, uvs = mesh.faces[reshaped.take(self._corners).any(axis=0)], mesh.normal_map.uvs

        def axes(points: Floats, normals: Floats) -> Floats:
            along_u = vertex_tangents(points, faces, normals, uvs)[reshaped, :3]
            across = normalized(np.cross(normals[reshaped], along_u))
            return np.stack([np.cross(across, normals[reshaped]), across], axis=1)

        tangents = mesh.normal_map.tangents.astype(np.float32)
        if len(faces):
            before = tangents[reshaped, :3]
            shares = dot(axes(mesh.positions, mesh.normals), before[:, None])
            after = (shares[..., None] * axes(points, normals)).sum(axis=1)
            tangents[reshaped, :3] = np.where(after.any(axis=1, keepdims=True), after, before)
        return tangents


class VertexUpdates:
    """The current vertices of a model's meshes. All the scenes of one model share them."""

    def __init__(self, meshes: list[Mesh]) -> None:
        # By mesh index. Each update makes a new dictionary, so its identity tells of a change.
        self.current: dict[int, VertexUpdate] = {}
        self._meshes = meshes
        self._updaters: dict[int, Updater] = {}

    @cached_property
    def mesh_of_object(self) -> dict[str | int, int]:
        """The index of each object's mesh, by the object's name and by its own index."""
        counts = [len(mesh.transforms) for mesh in self._meshes]
        meshes: list[int] = np.arange(len(counts)).repeat(counts).tolist()
        by_name = zip(object_names(self._meshes), meshes, strict=True)
        return dict([*by_name, *enumerate(meshes)])

    def set(self, index: int, positions: ArrayLike, normals: ArrayLike | None) -> None:
        if index not in self._updaters:
            self._updaters[index] = Updater(self._meshes[index])
        update = self._updaters[index].update(positions, normals)
        others = {other: kept for other, kept in self.current.items() if other != index}
        self.current = others if update is None else {**others, index: update}

    def positions(self, index: int) -> Floats:
        """A copy of a mesh's positions, in the user's order and space."""
        if update := self.current.get(index):
            return update.given.copy()
        # A vertex that is not finite is in no triangle that is drawn.
        loaded = self._meshes[index].source.positions.astype(np.float64)
        return np.nan_to_num(loaded, posinf=0, neginf=0)

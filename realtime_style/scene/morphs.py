"""Preparing morph targets for drawing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realtime_style.core.arrays import Floats, Ints, dot, lengths, normalized, sum_by
from realtime_style.files.meshes.gltf.rig import AuthoredTarget
from realtime_style.scene import topology
from realtime_style.scene.normals import area_vectors, corner_angles


@dataclass(frozen=True)
class MorphTarget:
    """What a morph target adds at weight 1. Only the run of vertices that it moves is stored."""

    index: int  # among its node's weights
    first: int
    offsets: Floats  # (vertices, 2, 3): to the position and to the normal

    @property
    def vertices(self) -> slice:
        return slice(self.first, self.first + len(self.offsets))


def weld_morphing(vertex_ids: Ints, targets: dict[int, AuthoredTarget]) -> Ints:
    """Tell apart the vertices that meet at rest but part in a target, such as closed lips."""
    shares = np.random.default_rng(0).uniform(1, 2, len(targets))
    moves = np.zeros((len(vertex_ids), 3))
    for share, target in zip(shares, targets.values(), strict=True):
        moves += share * target.positions
    # The weld is coarse, so that an exporter's rounding does not open a seam.
    move_ids = topology.weld(moves / (np.abs(moves).max() or 1) / 256)
    return np.unique(vertex_ids.astype(np.int64) << 32 | move_ids, return_inverse=True)[1]


class RestSurface:
    """A prepared mesh at rest, which works out how a target turns its normals."""

    def __init__(self, positions: Floats, faces: Ints, normals: Floats, vertex_ids: Ints) -> None:
        self._positions = positions
        self._faces = faces
        self._normals = normals
        self._vertex_ids = vertex_ids

    def target(self, index: int, moves: Floats, turns: Floats | None) -> MorphTarget | None:
        """The target with these offsets to positions and normals, or None if all are zero."""
        offsets = np.stack([moves, self._normal_offsets(moves) if turns is None else turns], axis=1)
        changed = np.flatnonzero(offsets.any(axis=(1, 2)))
        if not changed.size:
            return None
        run = offsets[changed[0] : changed[-1] + 1]
        return MorphTarget(index, int(changed[0]), run.astype(np.float32))

    @cached_property
    def groups(self) -> Ints:
        """An id shared by the vertices that shade as one, though a UV seam may split them."""
        keys = self._vertex_ids.astype(np.int64) << 32 | topology.weld(self._normals / 4096)
        return np.unique(keys, return_inverse=True)[1]

    @cached_property
    def _areas(self) -> Floats:
        return area_vectors(self._positions, self._faces)

    @cached_property
    def angles(self) -> Floats:
        # A face that has no area at rest may have no angles either.
        return np.maximum(corner_angles(self._positions, self._faces, self._areas), 1e-3)

    @cached_property
    def facing(self) -> Floats:
        return self._vertex_sums(np.arange(len(self._faces)), self._areas)

    def _vertex_sums(self, faces: Ints, areas: Floats) -> Floats:
        """For each vertex, the weighted sum of the `areas` of the `faces` round its group."""
        shares = (self.angles[faces, :, None] * areas[:, None]).reshape(-1, 3)
        corners = self.groups[self._faces[faces]].ravel()
        return sum_by(corners, shares, len(self.groups))[self.groups]

    def _normal_offsets(self, moves: Floats) -> Floats:
        """Turn each normal as the faces round it turn, and stretch it as they grow.

        Area vectors, unlike unit normals, stay right when targets are weighted and summed.
        """
        touched = np.flatnonzero(np.asarray(moves.any(axis=1))[self._faces].any(axis=1))
        growth = area_vectors(self._positions + moves, self._faces[touched]) - self._areas[touched]
        change = self._vertex_sums(touched, growth)
        changed = np.flatnonzero(change.any(axis=1))
        before, normals = self.facing[changed], self._normals[changed]
        after = before + change[changed]
        stretch = lengths(after) / np.maximum(lengths(before), lengths(after) * 1e-3 + 1e-300)
        turned = turned_normals(normals, normalized(before), normalized(after))
        turns = np.zeros_like(self._normals)
        turns[changed] = turned * stretch[:, None] - normals
        return turns


def turned_normals(normals: Floats, start: Floats, end: Floats) -> Floats:
    """`normals` after the shortest rotation from `start` to `end`; `end` where `start` is 0."""
    turned = _reflected(_reflected(normals, start), normalized(start + end))  # Two make a rotation.
    return np.where(dot(start, start)[:, None] > 0, turned, end)


def _reflected(vectors: Floats, mirrors: Floats) -> Floats:
    return vectors - 2 * dot(vectors, mirrors)[:, None] * mirrors

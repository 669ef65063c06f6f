"""The bounds of everywhere that a clip takes a scene.

Posing every vertex at every time would be slow. Neighbouring vertices are gathered into balls,
and each ball is posed with a radius that is sure to still hold its vertices.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Ints, dot, lengths, normalized
from realtime_style.files.meshes.gltf.rig import Influences
from realtime_style.scene.bounds import Balls, Bounds, bounds_of, world_vertices
from realtime_style.scene.keyframes import TIME_SLACK
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.pose import Player, Skeleton

_TURN = math.radians(10)  # the most that a node turns between samples: arcs bulge by 0.4%
_LEAST_SAMPLES = 32
_SPLINE_SAMPLES = 8  # between two keys
_MARGIN = 0.01  # of the radius, for what happens between samples
_CELLS = 80  # along the model's diagonal
_FEWEST_CELLS = 20
_BUDGET = 1_000_000  # balls times samples, above which cells grow
_BATCH = 400_000  # balls or matrices posed at once


def swept_bounds(meshes: list[Mesh], player: Player, at_rest: Bounds) -> Bounds:
    times = _sample_times(player.skeleton)
    poses = player.poses(times[:1])
    moving = [i for i, mesh in enumerate(meshes) if mesh.deforms or poses.transforms[i] is not None]
    still = [meshes[i] for i in sorted(set(range(len(meshes))) - set(moving))]

    cells = float(_CELLS)
    while True:
        side = float(lengths(at_rest.high - at_rest.low)) / cells
        clusters = {i: _Clusters(meshes[i], side) for i in moving}
        count = sum(balls.count * len(meshes[i].transforms) for i, balls in clusters.items())
        if count * len(times) <= _BUDGET or cells == _FEWEST_CELLS:
            break
        cells = max(0.9 * cells * math.sqrt(_BUDGET / (count * len(times))), _FEWEST_CELLS)

    def swept(times: Floats) -> Iterator[Balls]:
        step = max(1, _BATCH // (count + 4 * len(player.skeleton.moving)))
        for start in range(0, len(times), step):
            batch = player.poses(times[start : start + step])
            posed = [
                balls
                for i, of_mesh in clusters.items()
                for balls in of_mesh.posed(batch.transforms[i], batch.joints[i], batch.weights[i])
            ]
            if posed:
                centres, radii = zip(*posed, strict=True)
                yield np.concatenate(centres), np.concatenate(radii)

    # A long clip would not fit in memory: some samples choose the centre, and the rest stream by.
    chosen = np.arange(len(times)) % math.ceil(count * len(times) / _BUDGET) == 0
    kept = list(swept(times[chosen]))
    bounds = at_rest  # if everything is hidden
    if kept or still:
        bounds = bounds_of(lambda: itertools.chain(kept, world_vertices(still)))
    for balls in swept(times[~chosen]):
        bounds = bounds.holding(balls)
    # With a single pose, the margin is for float32 on the GPU.
    return bounds.grown(bounds.radius * (_MARGIN if len(times) > 1 else 1e-5))


def largest_stretches(meshes: list[Mesh], player: Player) -> list[float]:
    """For each mesh, the most that the clip's nodes and joints lengthen a vector of its own."""
    times, largest = _sample_times(player.skeleton), np.zeros(len(meshes))
    matrices = sum(len(mesh.transforms) * (1 + mesh.joint_count) for mesh in meshes)
    step = max(1, _BATCH // (matrices + 4 * len(player.skeleton.moving)))
    for start in range(0, len(times), step):
        poses = player.poses(times[start : start + step])
        for index, mesh in enumerate(meshes):
            placed, joints = poses.transforms[index], poses.joints[index]
            placed = mesh.transforms if placed is None else placed
            world = placed if joints is None else placed[..., None, :, :] @ joints
            largest[index] = max(largest[index], _stretch(world).max())
    return [float(stretch) * (1 + _MARGIN) for stretch in largest]


def _sample_times(skeleton: Skeleton) -> Floats:
    """Every key, and enough times between them that all paths are nearly straight."""
    if not skeleton.seconds:
        return np.zeros(1)
    keys: list[Floats] = [np.array([0, skeleton.seconds])]
    for track in skeleton.tracks:
        times = np.unique(track.times)
        keys.append(times)
        if track.interpolation == "CUBICSPLINE":
            keys.append(_divided(times, np.full(len(times) - 1, _SPLINE_SAMPLES)))
        elif track.interpolation == "STEP":
            keys.append(times * (1 - 4 * TIME_SLACK))
    times = np.unique(np.concatenate(keys).clip(0))
    turns = np.zeros((len(skeleton.moving), len(times) - 1))
    for track in skeleton.tracks:
        if track.path == "rotation" and track.interpolation != "STEP":
            quaternions = normalized(track.at(times))
            cosines = np.abs(dot(quaternions[1:], quaternions[:-1])).clip(0, 1)
            turns[track.nodes] = 2 * np.arccos(cosines).T
    parts = np.maximum(
        skeleton.inherited(turns).max(axis=0) / _TURN,
        np.diff(times) / skeleton.seconds * _LEAST_SAMPLES,
    )
    return _divided(times, np.ceil(parts).astype(int))


def _divided(times: Floats, parts: Ints) -> Floats:
    """`times` with each interval cut into its number of equal `parts`."""
    marks = np.r_[0, parts.cumsum()]
    divided: Floats = np.interp(np.arange(marks[-1] + 1), marks, times)
    return divided


class _Clusters:
    """Balls round a mesh's vertices, grouped by main joint and by cells of `side` world units."""

    def __init__(self, mesh: Mesh, side: float) -> None:
        self._mesh = mesh
        scale = np.linalg.norm(mesh.transforms[:, :3, :3], axis=1).max()
        per_unit = min(scale / side, 1000) if side else 1000
        cells = ((mesh.positions + 1) * per_unit).astype(np.int64)
        keys = cells[:, 0] << 22 | cells[:, 1] << 11 | cells[:, 2]
        if mesh.influences:
            keys |= mesh.influences.joints[:, 0].astype(np.int64) << 33
        self._order = np.argsort(keys)
        self._starts = np.flatnonzero(np.diff(keys[self._order], prepend=-1))
        self._sizes = np.diff(self._starts, append=len(keys))
        self.count = len(self._starts)
        self._centres, self._radii = self._enclose(mesh.positions)
        self._moves = np.empty((self.count, 3, len(mesh.targets)))
        self._spreads = np.empty((self.count, len(mesh.targets)))
        for index, target in enumerate(mesh.targets):
            moves = np.zeros_like(mesh.positions)
            moves[target.vertices] = target.offsets[:, 0]
            self._moves[..., index], self._spreads[:, index] = self._enclose(moves)
        self._shares = self._joint_shares(mesh.influences) if mesh.influences else []

    def posed(
        self, transforms: Floats | None, joints: Floats | None, weights: Floats | None
    ) -> Iterator[tuple[Floats, Floats]]:
        """Each instance's balls at all times, given this mesh's entries in `Player.poses`."""
        transforms = self._mesh.transforms[None] if transforms is None else transforms
        for instance in range(transforms.shape[1]):
            # Time is the last axis from here on.
            centres, radii = self._centres[..., None], self._radii[:, None]
            placed = transforms[:, instance]
            if not placed[:, :3, :3].any():
                continue
            if weights is not None:
                centres = centres + self._moves @ weights[:, instance].T
                radii = radii + self._spreads @ np.abs(weights[:, instance].T)
            if joints is None:
                centres, radii = _transformed(placed, centres), radii * _stretch(placed)
            else:
                centres, radii = self._skinned(
                    placed[:, None] @ joints[:, instance], centres, radii
                )
            yield centres.swapaxes(1, 2).reshape(-1, 3), radii.ravel()

    def _skinned(self, joints: Floats, centres: Floats, radii: Floats) -> tuple[Floats, Floats]:
        """The balls after skinning.

        A radius grows by how far a vertex's weights can differ from its ball's, times how far
        apart the joints would move it.
        """
        # float32 is fast, and exact enough about an origin that travels with the mesh.
        origin = _transformed(joints[:, self._shares[0][0]], centres[:1])
        joints = joints.copy()
        joints[..., :3, 3] -= origin[0].T[:, None]
        joints, centres = joints.astype(np.float32), centres.astype(np.float32)
        blended = np.zeros((self.count, 3, len(joints)), np.float32)
        stretch, slack = np.zeros((2, self.count, len(joints)), np.float32)
        stretches, moved = _stretch(joints), []
        for joint, balls, mean, _ in self._shares:
            moved.append(_transformed(joints[:, joint], centres[balls]))
            blended[balls] += mean[:, None, None] * moved[-1]
            stretch[balls] = np.maximum(stretch[balls], stretches[:, joint])
        for (_, balls, _, spread), alone in zip(self._shares, moved, strict=True):
            slack[balls] += spread[:, None] * lengths((alone - blended[balls]).swapaxes(1, 2))
        return blended + origin, radii * stretch + slack

    def _enclose(self, vectors: Floats) -> tuple[Floats, Floats]:
        """The centre and radius of each cluster's `vectors`."""
        vectors, starts = vectors[self._order], self._starts
        centres = (np.minimum.reduceat(vectors, starts) + np.maximum.reduceat(vectors, starts)) / 2
        distances = lengths(vectors - np.repeat(centres, self._sizes, axis=0))
        return centres, np.maximum.reduceat(distances, starts)

    def _joint_shares(self, influences: Influences) -> list[tuple[int, Ints, Floats, Floats]]:
        """Each joint, the balls that it moves, and its mean weight and spread in each."""
        joints, weights = influences.joints[self._order], influences.weights[self._order]
        vertices, slots = np.nonzero(weights)
        table = scipy.sparse.csc_array(
            (weights[vertices, slots], (vertices, joints[vertices, slots]))
        )
        ball_of = np.repeat(np.arange(self.count), self._sizes)
        shares = []
        for joint in np.flatnonzero(np.diff(table.indptr)):
            column = slice(*table.indptr[joint : joint + 2])
            values = table.data[column]
            balls, starts, counts = np.unique(
                ball_of[table.indices[column]], return_index=True, return_counts=True
            )
            mean = np.add.reduceat(values, starts) / self._sizes[balls].astype(np.float32)
            least = np.where(counts < self._sizes[balls], 0, np.minimum.reduceat(values, starts))
            spread = np.maximum(np.maximum.reduceat(values, starts) - mean, mean - least)
            shares.append((int(joint), balls, mean, spread))
        return shares


def _transformed(transforms: Floats, points: Floats) -> Floats:
    """`points`, which are (points, 3, times), moved by a transform for each time."""
    columns = np.ascontiguousarray(transforms[:, :3].T)
    if points.shape[2] == 1:
        turned = (points[..., 0] @ columns[:3].reshape(3, -1)).reshape(len(points), 3, -1)
    else:
        turned = np.einsum("pkt,kit->pit", points, columns[:3])
    moved: Floats = turned + columns[3]
    return moved


def _stretch(transforms: Floats) -> Floats:
    """An upper bound on how much each transform lengthens a vector. It is exact without shear."""
    linear = transforms[..., :3, :3]
    stretch: Floats = np.sqrt(np.abs(linear.mT @ linear).sum(axis=-1).max(axis=-1))
    return stretch

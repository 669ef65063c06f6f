"""A skinned rabbit that dances, for the material examples. It is y up, and faces +z."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]

# Both examples show these rabbits, in these styles. The places are in view space.
PLACES = [(0, -1.35, -5.8), (-1.7, -1.35, -8), (2.1, -1.35, -10.5)]
STYLES = ["oil", "watercolour", "ink"]
FOG = (0.96, 0.94, 0.89)


@dataclass(frozen=True)
class Limb:
    """A rounded tube with two joints: one at its start, and one half way along."""

    start: tuple[float, float, float]
    end: tuple[float, float, float]
    radii: tuple[float, float]  # at the start and the end
    parent: int  # the joint that carries it, or -1
    swing: tuple[float, float, float]  # each joint's greatest turn, as a vector in radians


LIMBS = [
    Limb((0, 0.85, 0), (0, 1.3, 0), (0.42, 0.27), -1, (0, 0.2, 0.08)),  # body
    Limb((0, 1.78, 0), (0, 1.72, 0.22), (0.33, 0.2), 1, (0.1, 0.15, 0)),  # head
    Limb((0, 1.74, 0.38), (0, 1.73, 0.42), (0.06, 0.055), 3, (0, 0, 0)),  # nose
]
for side in (-1, 1):
    LIMBS += [  # an eye, an ear, an arm and a leg
        Limb((0.15 * side, 1.86, 0.25), (0.15 * side, 1.91, 0.24), (0.06, 0.06), 2, (0, 0, 0)),
        Limb((0.13 * side, 2.0, -0.03), (0.3 * side, 2.6, -0.08), (0.06, 0.12), 2, (0, 0, 0.35)),
        Limb((0.25 * side, 1.33, 0), (0.95 * side, 1.25, 0.1), (0.12, 0.11), 1, (0, 0.2, 0.6)),
        Limb((0.2 * side, 0.7, 0), (0.3 * side, 0.15, 0.05), (0.2, 0.15), 0, (0.4 * side, 0, 0)),
    ]
# Each joint's place at rest and its parent. Limb i has the joints 2i and 2i + 1.
PIVOTS = np.array([p for limb in LIMBS for p in (limb.start, np.add(limb.start, limb.end) / 2)])
PARENTS = [parent for index, limb in enumerate(LIMBS) for parent in (limb.parent, 2 * index)]


@dataclass(frozen=True)
class Mesh:
    """Arrays with a row for each vertex, but for `faces`. Two joints move each vertex."""

    positions: Floats
    normals: Floats
    joints: NDArray[np.int64]
    weights: Floats
    faces: NDArray[np.int64]


def mesh(sides: int = 32) -> Mesh:
    """The rest pose, with `sides` faces round each limb."""
    parts = [limb_mesh(limb, sides) for limb in LIMBS]
    positions, normals, bends = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    limbs = np.arange(len(LIMBS)).repeat(len(parts[0][0]))
    grid = np.arange(len(positions)).reshape(len(LIMBS), -1, sides)
    a, b = grid[:, :-1], grid[:, 1:]
    faces = np.stack([a, np.roll(a, -1, 2), b, b, np.roll(a, -1, 2), np.roll(b, -1, 2)], axis=-1)
    joints, weights = np.c_[2 * limbs, 2 * limbs + 1], np.c_[1 - bends, bends]
    return Mesh(positions, normals, joints, weights, faces.reshape(-1, 3))


def limb_mesh(limb: Limb, sides: int) -> tuple[Floats, Floats, Floats]:
    """Positions, normals and the weights of the second joint, ring after ring."""
    axis = np.subtract(limb.end, limb.start)
    length, rings = np.linalg.norm(axis), sides // 2
    # The limb is the hull of two balls, whose caps meet its straight part at this latitude.
    slope = np.arcsin((limb.radii[0] - limb.radii[1]) / length)
    along = np.r_[np.zeros(rings), np.linspace(0, 1, rings + 1), np.ones(rings)]
    latitude = np.interp(
        np.arange(len(along)), rings * np.arange(4), (-np.pi / 2, slope, slope, np.pi / 2)
    ).repeat(sides)
    longitude = np.tile(np.arange(sides) * 2 * np.pi / sides, len(along))
    along, width = along.repeat(sides), np.cos(latitude)
    turn = Rotation.align_vectors([axis], [(0, 0, 1)])[0]
    normals = turn.apply(
        np.c_[width * np.cos(longitude), width * np.sin(longitude), np.sin(latitude)]
    )
    radii = np.interp(along, (0, 1), limb.radii)
    positions = limb.start + np.outer(along, axis) + radii[:, None] * normals
    return positions, normals, along**2 * (3 - 2 * along)


def pose(seconds: float) -> Floats:
    """Each joint's matrix from the rest pose to the dance's, for column vectors."""
    matrices = np.tile(np.eye(4), (len(PIVOTS), 1, 1))
    for joint, (pivot, parent) in enumerate(zip(PIVOTS, PARENTS, strict=True)):
        angle = np.sin(3 * seconds - 0.6 * (joint % 2))  # A limb's end lags behind its start.
        turn = Rotation.from_rotvec(np.multiply(LIMBS[joint // 2].swing, angle)).as_matrix()
        matrices[joint, :3] = np.c_[turn, pivot - turn @ pivot]
        if parent >= 0:
            matrices[joint] = matrices[parent] @ matrices[joint]
    return matrices

"""An octopus sculpted from blended distance fields."""

from functools import partial, reduce

import numpy as np
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from .curves import Array, smoothstep, spline, unit
from .fields import beads, carve, ellipsoid, intersect, sphere, union
from .isosurface import polygonize
from .octopus_arms import POSES, Arm, arm_field, pose_arm, web_field

EYE_CENTRE = np.array([0.2, 0.16, 0.25])
EYE_RADIUS = 0.15
MANTLE_CENTRE = np.array([0, 0.48, -0.14])
MANTLE_RADII = np.array([0.46, 0.51, 0.43])
MANTLE_TILT = Rotation.from_euler("x", -42, degrees=True)
# By side, in eye radii: one brow is raised and its lid opens wider.
BROWS = {
    1: [
        (-0.85, 1.0, 0.2, 0.12),
        (-0.3, 1.42, 0.2, 0.24),
        (0.55, 1.3, 0, 0.26),
        (1.2, 0.5, -0.35, 0.12),
    ],
    -1: [
        (-0.9, 0.95, 0.25, 0.12),
        (-0.3, 1.2, 0.25, 0.24),
        (0.55, 1.1, 0.05, 0.26),
        (1.2, 0.4, -0.35, 0.12),
    ],
}
LID_SLOPES = {1: 0.75, -1: 0.55}


def build() -> trimesh.Scene:
    field = partial(_figure, arms=[pose_arm(pose) for pose in POSES])
    mesh = polygonize(field, extent=1.2, voxel=0.006, triangles=49_000)
    return trimesh.Scene({"octopus": mesh})


def _figure(points: Array, arms: list[Arm]) -> Array:
    limbs = reduce(partial(union, fillet=0.025), (arm_field(points, arm) for arm in arms))
    webs = [web_field(points, arms[index - 1], arm) for index, arm in enumerate(arms)]
    skirt = union(limbs, np.min(webs, axis=0), 0.05)
    head = ellipsoid(points, (0, 0.07, 0.04), (0.31, 0.28, 0.31))
    body = union(union(head, _mantle(points), 0.14), skirt, 0.1)
    body = _add_siphon(points, body)
    return _add_eye(points, _add_eye(points, body, side=1), side=-1)


def _mantle(points: Array) -> Array:
    """A sac with soft lobes that run back from the brow, and a scatter of warts."""
    local = MANTLE_TILT.inv().apply(points - MANTLE_CENTRE)
    x, y, z = unit(local / MANTLE_RADII + 1e-9).T
    meridian = np.arctan2(x, z)
    lobes = np.sqrt(np.cos(3.5 * meridian) ** 2 + 0.06) - 0.8
    sac = ellipsoid(local, (0, 0, 0), MANTLE_RADII) - 0.032 * lobes * (1 - y * y)
    return sac - _warts(np.column_stack([x, y, z]))


def _warts(directions: Array) -> Array:
    """Height of low domes on a jittered Fibonacci lattice, shrinking towards the face."""
    rng = np.random.default_rng(3)
    index = np.arange(70)
    y, angle = 1 - (index + 0.5) / 46, index * np.pi * (3 - np.sqrt(5))
    ring = np.sqrt(1 - y * y)
    sites = np.column_stack([ring * np.sin(angle), y, ring * np.cos(angle)])
    sites = unit(sites + rng.normal(0, 0.035, sites.shape))
    sizes = rng.uniform(0.09, 0.17, len(sites)) * (1 + 0.25 * y)
    distance, nearest = KDTree(sites).query(directions)
    return 0.13 * sizes[nearest] * smoothstep(1, 0.05, distance / sizes[nearest])


def _add_siphon(points: Array, body: Array) -> Array:
    tube = spline([(0.2, 0.02, -0.12, 0.1), (0.36, 0, -0.14, 0.07), (0.46, 0.06, -0.12, 0.06)], 24)
    funnel = carve(beads(points, tube), sphere(points, (0.52, 0.11, -0.105), 0.058), 0.03)
    return union(body, funnel, 0.05)


def _add_eye(points: Array, body: Array, side: int) -> Array:
    """Work in the eye's own frame and radii: x towards the temple, y up, z out of the socket."""
    facing = Rotation.from_euler("yz", (-26, 5), degrees=True)
    eye = facing.apply(points * (side, 1, 1) - EYE_CENTRE) / EYE_RADIUS
    _, y, z = eye.T
    ball = sphere(eye, (0, 0, 0), 1)
    skin = union(body / EYE_RADIUS, sphere(eye, (0, 0, -0.25), 1.1), 0.7)

    brow = spline(BROWS[side], 40) * EYE_RADIUS
    skin = union(skin, beads(eye * EYE_RADIUS, brow) / EYE_RADIUS, 0.35)

    opening = intersect(y - LID_SLOPES[side] * z - 0.04, 0.05 - y - 0.95 * z, 0.15)
    skin = carve(union(skin, ball - 0.17, 0.14), np.maximum(opening, ball - 0.6), 0.22)

    gaze = Rotation.from_euler("yx", (17, -2), degrees=True).apply(eye)
    pupil = ellipsoid(gaze, (0, 0, 1), (0.43, 0.38, 0.42))
    return EYE_RADIUS * union(skin, carve(ball, pupil, 0.12), 0.1)

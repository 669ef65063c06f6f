"""An octopus sculpted from blended distance fields."""

from functools import partial, reduce

import numpy as np
import trimesh
from scipy.spatial.transform import Rotation

from .curves import Array, smoothstep, spline, unit
from .fields import blended_spheres, carve, ellipsoid, intersect, sphere, union
from .isosurface import polygonize
from .octopus_arms import POSES, Arm, arm_field, pose_arm, web_field

EYE_CENTRE = np.array([0.205, 0.165, 0.28])
EYE_RADIUS = 0.155
MANTLE_CENTRE = np.array([0, 0.48, -0.14])
MANTLE_RADII = np.array([0.48, 0.53, 0.44])
MANTLE_TILT = Rotation.from_euler("x", -42, degrees=True)
# By side, in eye radii: one brow is raised and its lid opens wider.
BROWS = {
    1: [
        (-0.8, 1.3, 0.05, 0.12),
        (-0.25, 1.58, 0.1, 0.23),
        (0.55, 1.38, -0.05, 0.25),
        (1.2, 0.55, -0.4, 0.12),
    ],
    -1: [
        (-0.85, 1.15, 0.1, 0.12),
        (-0.3, 1.36, 0.15, 0.23),
        (0.55, 1.2, 0, 0.25),
        (1.2, 0.45, -0.4, 0.12),
    ],
}
UPPER_LID_DEGREES = {1: 47, -1: 40}


def build() -> trimesh.Scene:
    field = partial(_figure, arms=[pose_arm(pose) for pose in POSES])
    mesh = polygonize(field, extent=1.2, voxel=0.005, triangles=49_000, focus=(0, 0.22, 0.36))
    return trimesh.Scene({"octopus": mesh})


def _figure(points: Array, arms: list[Arm]) -> Array:
    limbs = reduce(partial(union, fillet=0.025), (arm_field(points, arm) for arm in arms))
    webs = [web_field(points, arms[index - 1], arm) for index, arm in enumerate(arms)]
    skirt = union(limbs, np.min(webs, axis=0), 0.05)
    head = ellipsoid(points, (0, 0.04, 0.06), (0.32, 0.29, 0.33))
    body = union(union(head, _mantle(points), 0.14), skirt, 0.1)
    body = body - _smile(points)
    return _add_eye(points, _add_eye(points, body, side=1), side=-1)


def _mantle(points: Array) -> Array:
    """A sac with soft lobes that run back from the brow."""
    local = MANTLE_TILT.inv().apply(points - MANTLE_CENTRE)
    x, y, z = unit(local / MANTLE_RADII + 1e-9).T
    meridian = np.arctan2(x, z)
    lobes = np.sqrt(np.cos(3.5 * meridian) ** 2 + 0.05) - 0.85
    depth = 0.065 * (1 - y * y) * smoothstep(-0.75, -0.1, y)
    return ellipsoid(local, (0, 0, 0), MANTLE_RADII) - depth * lobes


def _smile(points: Array) -> Array:
    """Relief of a lopsided groove with a lip below it."""
    x, y, z = points.T
    above = (y - (-0.085 + 3.2 * x * x + 0.1 * x)) / 0.016
    profile = 0.012 * np.exp(-(((above + 2.2) / 1.6) ** 2)) - 0.024 * np.exp(-(above**2))
    return profile * smoothstep(0.15, 0.08, np.abs(x)) * smoothstep(0.15, 0.25, z)


def _add_eye(points: Array, body: Array, side: int) -> Array:
    """Work in the eye's own frame and radii: x towards the temple, y up, z out of the socket."""
    facing = Rotation.from_euler("yz", (-26, 5), degrees=True)
    eye = facing.apply(points * (side, 1, 1) - EYE_CENTRE) / EYE_RADIUS
    ball = sphere(eye, (0, 0, 0), 1)
    skin = union(body / EYE_RADIUS, sphere(eye, (0, 0, -0.4), 1.1), 0.6)

    brow = spline(BROWS[side], 40) * EYE_RADIUS
    skin = union(skin, blended_spheres(eye * EYE_RADIUS, brow) / EYE_RADIUS, 0.35)

    skin = union(skin, union(ball, _lids(eye, ball, side), 0.14), 0.16)
    gaze = Rotation.from_euler("yx", (19, 6), degrees=True).apply(eye)
    return EYE_RADIUS * union(carve(skin, _pupil(gaze), 0.14), _catchlight(gaze, side), 0.08)


def _lids(eye: Array, ball: Array, side: int) -> Array:
    """Two caps with rolled edges, hinged at the corners of the eye."""
    _, y, z = eye.T
    lids = []
    for sign, degrees, roll in ((1, UPPER_LID_DEGREES[side], 0.12), (-1, 35, 0.085)):
        past_edge = sign * y * np.cos(np.radians(degrees)) - z * np.sin(np.radians(degrees))
        cap = intersect(ball - 0.09, -past_edge, 0.1)
        lids.append(union(cap, np.hypot(ball - 0.05, past_edge) - roll, 0.16))
    return union(*lids, 0.1)


def _pupil(gaze: Array) -> Array:
    """A pit whose floor faces down, so that it is dark in any style lit from above."""
    x, y, z = gaze.T
    floor = (0.4 + 1.1 * y - z) / 1.5
    return intersect(intersect(np.hypot(x / 1.08, y) - 0.41, floor, 0.1), z - 1.05, 0.05)


def _catchlight(gaze: Array, side: int) -> Array:
    return sphere(gaze, (-0.2 * side, 0.2, 0.82), 0.14)

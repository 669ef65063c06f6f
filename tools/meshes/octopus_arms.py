"""The octopus's eight arms, their suckers and the web between them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from .curves import Array, arc_lengths, smoothstep, spline, tangents, transport, unit
from .fields import FAR, blended_spheres, union

Point = tuple[float, float, float]

SAMPLES = 600
ROOT_RADIUS = 0.15
TIP_RADIUS = 0.024


@dataclass(frozen=True, kw_only=True)
class Pose:
    """An arm's route. Points are (outward, up, sideways) in the frame of its `azimuth`."""

    azimuth: float
    waypoints: tuple[Point, ...]
    curl_towards: Point
    curl_radius: float
    turns: float
    # How far the curl climbs out of its plane, like a corkscrew.
    drift: float = 0.0
    # Degrees from the outside of the curl to the suckers.
    roll: float = 0.0


POSES = (
    Pose(
        azimuth=22,
        waypoints=((0.4, -0.38, 0), (0.56, -0.58, 0.01), (0.74, -0.62, 0.16)),
        curl_towards=(0.3, 1, -0.1),
        curl_radius=0.19,
        turns=1.25,
        drift=0.1,
        roll=35,
    ),
    Pose(
        azimuth=68,
        waypoints=(
            (0.42, -0.3, 0),
            (0.68, -0.3, 0.02),
            (0.8, -0.04, 0.05),
            (0.73, 0.2, 0.1),
            (0.71, 0.40, 0.12),
        ),
        curl_towards=(1, 0, 0.1),
        curl_radius=0.17,
        turns=1.2,
        drift=0.11,
    ),
    Pose(
        azimuth=112,
        waypoints=((0.4, -0.38, 0), (0.58, -0.58, 0), (0.8, -0.54, 0.04)),
        curl_towards=(-0.3, 1, 0.3),
        curl_radius=0.19,
        turns=1.3,
        drift=0.12,
    ),
    Pose(
        azimuth=157,
        waypoints=((0.36, -0.42, 0), (0.4, -0.68, -0.04), (0.44, -0.82, -0.24)),
        curl_towards=(1, 0.6, 0),
        curl_radius=0.17,
        turns=1.2,
        drift=0.08,
    ),
    Pose(
        azimuth=203,
        waypoints=((0.42, -0.34, 0), (0.66, -0.42, 0), (0.88, -0.24, 0.06)),
        curl_towards=(-0.5, 0.4, 0.8),
        curl_radius=0.2,
        turns=1.3,
        drift=0.08,
    ),
    Pose(
        azimuth=248,
        waypoints=((0.38, -0.4, 0), (0.5, -0.66, 0), (0.7, -0.72, -0.04)),
        curl_towards=(0, 1, -0.3),
        curl_radius=0.18,
        turns=1.3,
        drift=-0.1,
    ),
    Pose(
        azimuth=292,
        waypoints=(
            (0.42, -0.32, 0),
            (0.68, -0.36, -0.02),
            (0.88, -0.16, -0.08),
            (0.91, 0.1, -0.14),
        ),
        curl_towards=(-1, 0.2, 0),
        curl_radius=0.19,
        turns=1.3,
        drift=0.1,
    ),
    Pose(
        azimuth=338,
        waypoints=((0.4, -0.38, 0), (0.54, -0.6, 0.04), (0.64, -0.73, -0.1)),
        curl_towards=(0.6, 0.6, -0.6),
        curl_radius=0.19,
        turns=1.25,
        drift=-0.1,
        roll=-35,
    ),
)


@dataclass(frozen=True)
class Arm:
    path: Array
    radii: Array
    # Unit vectors from the path towards the line between the two rows of suckers.
    underside: Array


def pose_arm(pose: Pose) -> Arm:
    reach = np.array([(0.10, 0.02, 0), (0.22, -0.17, 0), *pose.waypoints])
    heading = tangents(spline(reach, SAMPLES))[-1]
    inward = unit(pose.curl_towards - np.dot(pose.curl_towards, heading) * heading)
    curl = reach[-1] + _curl(pose) @ [heading, inward, np.cross(heading, inward)]
    path = spline(np.vstack([reach, curl]), SAMPLES)
    along = arc_lengths(path) / arc_lengths(path)[-1]

    underside = transport(path, (-1, -1, 0))
    across = np.cross(tangents(path), underside)
    curl_start = np.linalg.norm(path - reach[-1], axis=1).argmin()
    twist = np.arctan2(-inward @ across[curl_start], -inward @ underside[curl_start])
    twist = (twist + np.radians(pose.roll)) * smoothstep(0.1, along[curl_start], along)[:, None]
    underside = np.cos(twist) * underside + np.sin(twist) * across

    sin, cos = np.sin(np.radians(pose.azimuth)), np.cos(np.radians(pose.azimuth))
    to_world = np.array([(sin, 0, cos), (0, 1, 0), (cos, 0, -sin)])
    radii = TIP_RADIUS + (ROOT_RADIUS - TIP_RADIUS) * (1 - along)
    return Arm(path @ to_world, radii, underside @ to_world)


def _curl(pose: Pose) -> Array:
    """Points of a logarithmic spiral that leaves the origin along x and bends towards y."""
    angle = np.linspace(0, 2 * np.pi * pose.turns, 13)[1:]
    rate = 1j - 0.17
    spiral = pose.curl_radius * (np.exp(rate * angle) - 1) / rate
    return np.column_stack([spiral.real, spiral.imag, pose.drift * angle / angle[-1]])


def arm_field(points: Array, arm: Arm) -> Array:
    distances = blended_spheres(points, np.column_stack([arm.path, arm.radii])[::4])
    nearby = distances < FAR / 2
    distances[nearby] = _add_suckers(points[nearby], distances[nearby], arm)
    return distances


def _add_suckers(points: Array, skin: Array, arm: Arm) -> Array:
    centres, axes, sizes = _place_suckers(arm)
    _, neighbours = KDTree(centres).query(points, k=3)
    for index in neighbours.T:
        size, offset = sizes[index], points - centres[index]
        height = (offset * axes[index]).sum(axis=1)
        radial = np.linalg.norm(offset - height[:, None] * axes[index], axis=1)
        rim = np.hypot(radial - 0.64 * size, height - 0.06 * size) - 0.38 * size
        skin = union(skin, rim, 0.5 * size)
    return skin


def _place_suckers(arm: Arm) -> tuple[Array, Array, Array]:
    """Centres, axes and radii of two staggered rows that shrink with the arm."""
    sizes = np.minimum(0.52 * arm.radii + 0.006, 0.056)
    lengths = arc_lengths(arm.path + arm.radii[:, None] * arm.underside)
    travelled = np.cumsum(np.gradient(lengths) / sizes)
    usable = travelled[(lengths > 0.5) & (arm.radii > 0.038)]
    index = np.searchsorted(travelled, np.arange(usable[0], usable[-1], 1.4))
    splay = 0.52 * (-1) ** np.arange(len(index))[:, None]
    across = np.cross(tangents(arm.path), arm.underside)
    axes = np.cos(splay) * arm.underside[index] + np.sin(splay) * across[index]
    return arm.path[index] + (arm.radii[index, None] + 0.006) * axes, axes, sizes[index]


def web_field(points: Array, left: Arm, right: Arm) -> Array:
    """A membrane between neighbouring arms, with a scalloped free edge."""
    spheres = []
    for share in np.linspace(0, 1, 17):
        slack = 4 * share * (1 - share)
        lengths = np.linspace(0.2, 0.84 - 0.19 * slack, 14)
        ends = [arm.path[np.searchsorted(arc_lengths(arm.path), lengths)] for arm in (left, right)]
        strand = (1 - share) * ends[0] + share * ends[1]
        spheres.append(np.column_stack([strand, np.linspace(0.06, 0.012, len(strand))]))
    return blended_spheres(points, np.vstack(spheres), softness=0.012)

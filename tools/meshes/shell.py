"""A ribbed, spined sea shell: one aperture outline swept along a logarithmic spiral."""

import numpy as np
import trimesh
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from .curves import Array, smoothstep, unit
from .lofts import loft, revolve

GROWTH_PER_TURN = 1.75
RIBS_PER_TURN = 8
COLUMNS = 110
WALL = 0.075
# (distance from the axis, height below the apex), from the suture out, down and back up the axis.
APERTURE = [
    (0.34, -0.96),
    (0.66, -1.04),
    (0.93, -1.26),
    (1.0, -1.62),
    (0.84, -2.0),
    (0.52, -2.32),
    (0.33, -2.66),
    (0.19, -2.8),
    (0.08, -2.66),
    (0.07, -2.2),
    (0.09, -1.6),
]
# Where each row of spines sits along the outline, its half width, and its length.
SPINES = [(0.192, 0.03, 0.34), (0.336, 0.02, 0.08), (0.432, 0.022, 0.1)]
CORD_PITCH = 0.048
# Rings per rib, from the last whorl to the apex, so that every crest has a ring of its own.
RINGS_PER_RIB = (10, 6, 4, 2, 2, 1)


def build() -> trimesh.Scene:
    # Most columns go to the outer side; the rest of the outline is buried in earlier whorls.
    around = np.interp(np.arange(COLUMNS), (0, 90, 102, COLUMNS), (0, 0.576, 0.74, 1))
    knots = np.array([*APERTURE, APERTURE[0]])
    curve = CubicSpline(np.linspace(0, 1, len(knots)), knots, bc_type="periodic")
    outward = unit(curve(around, 1))[:, ::-1] * (-1, 1)

    age, depth = _wall_section()
    relief = _relief(age, around)
    outer = relief + _flare(age, around)
    inner = relief * smoothstep(0.07, -0.03, age) * 0.6 + _flare(age, around) - WALL
    inner = inner + 0.012 * _cords(around) * smoothstep(0.25, 0, age)
    offset = (1 - depth) * outer + depth * inner
    section = (curve(around) + offset[..., None] * outward) * GROWTH_PER_TURN ** -age[..., None]
    # Ribs lean back towards the canal, as growth lines do.
    angle = 2 * np.pi * age + 0.25 * (curve(around)[:, 1] + 1.6) + np.pi / 2
    rings = revolve(section[..., 0], section[..., 1], angle)
    lean = Rotation.from_euler("z", 28, degrees=True)
    mesh, _ = loft(lean.apply(rings.reshape(-1, 3)).reshape(rings.shape))
    mesh.merge_vertices()
    return trimesh.Scene({"shell": mesh})


def _wall_section() -> tuple[Array, Array]:
    """Each ring's age in turns behind the lip, and its depth in the wall from 0 outside to 1."""
    whorls = [
        np.linspace(turn, turn + 1, round(rings * RIBS_PER_TURN), endpoint=False)
        for turn, rings in enumerate(RINGS_PER_RIB)
    ]
    outside = np.concatenate(whorls)[::-1]
    roll = np.linspace(0, np.pi, 8)[1:-1]
    inside = 0.6 * np.linspace(0, 1, 16) ** 1.8
    age = np.r_[outside, -0.012 * np.sin(roll), inside]
    depth = np.r_[np.zeros_like(outside), (1 - np.cos(roll)) / 2, np.ones_like(inside)]
    return age[:, None], depth[:, None]


def _exposed(around: Array) -> Array:
    return smoothstep(0, 0.08, around) * smoothstep(0.62, 0.52, around)


def _flare(age: Array, around: Array) -> Array:
    return 0.15 * np.exp(-np.maximum(age, 0) / 0.035) * _exposed(around)


def _cords(around: Array) -> Array:
    return np.cos(2 * np.pi * around / CORD_PITCH) * _exposed(around)


def _relief(age: Array, around: Array) -> Array:
    """Ribs, spines and cords, which fade on the oldest whorls as if worn away."""
    rib = 0.5 + 0.5 * np.cos(2 * np.pi * RIBS_PER_TURN * age)
    spines = sum(length * np.exp(-(((around - at) / width) ** 2)) for at, width, length in SPINES)
    relief = (
        0.018 * _cords(around) * smoothstep(3.2, 0, age)
        + 0.07 * rib * _exposed(around)
        + spines * rib**2
    )
    return relief * smoothstep(4.3, 1.5, age)

"""A tea set with named parts, instanced cups, a material per part and one UV atlas."""

import numpy as np
import trimesh
from trimesh.transformations import rotation_matrix, translation_matrix
from trimesh.visual import TextureVisuals
from trimesh.visual.material import PBRMaterial

from .curves import Array, smoothstep, spline
from .lofts import loft, revolve, ring_angles, sweep

ATLAS_GUTTER = 0.006
# Each cup's position and the degrees by which its handle is turned from +X.
PLACES = {"left": ((-0.66, 0, 1.04), 215), "right": ((0.66, 0, 1.04), -20)}


def build() -> trimesh.Scene:
    pot = [
        _part("body", (44, 122, 134), (_body(), (0, 0, 1, 0.4))),
        _part("lid", (232, 200, 128), (_lid(), (0, 0.4, 0.6, 0.6))),
        _part("knob", (190, 62, 48), (_knob(), (0.6, 0.4, 0.8, 0.6))),
        _part("spout", (104, 168, 140), (_spout(), (0.6, 0.6, 0.8, 1))),
        _part("handle", (150, 92, 56), (_handle(), (0.8, 0.6, 1, 1))),
    ]
    setting = [
        _part(
            "cup",
            (240, 232, 216),
            (_cup(), (0, 0.6, 0.6, 0.85)),
            (_cup_handle(), (0.8, 0.4, 1, 0.6)),
        ),
        _part("saucer", (70, 92, 160), (_saucer(), (0, 0.85, 0.6, 1))),
    ]
    scene = trimesh.Scene(dict(pot))
    scene.geometry.update(setting)
    for side, (position, turn) in PLACES.items():
        placement = translation_matrix(position) @ rotation_matrix(np.radians(turn), (0, 1, 0))
        for name, _ in setting:
            scene.graph.update(f"{name}_{side}", matrix=placement, geometry=name)
    return scene


def _part(
    name: str, srgb: tuple[int, int, int], *charts: tuple[Array, tuple[float, float, float, float]]
) -> tuple[str, trimesh.Trimesh]:
    """Join charts, each given as its rings and its (u0, v0, u1, v1) cell of the atlas."""
    pieces, uvs = [], []
    for rings, cell in charts:
        piece, uv = loft(rings)
        low, high = np.add(cell[:2], ATLAS_GUTTER), np.subtract(cell[2:], ATLAS_GUTTER)
        pieces.append(piece)
        uvs.append(low + uv * (high - low))
    mesh = trimesh.util.concatenate(pieces)
    linear = trimesh.visual.color.srgb_to_linear(np.divide(srgb, 255))
    material = PBRMaterial(
        name=name, baseColorFactor=[*linear, 1.0], metallicFactor=0.0, roughnessFactor=0.35
    )
    mesh.visual = TextureVisuals(uv=np.vstack(uvs), material=material)
    mesh.vertex_normals = np.vstack([piece.vertex_normals for piece in pieces])
    return name, mesh


def _profile(knots: list[tuple[float, float]], rows: int) -> tuple[Array, Array]:
    """Radius and height along a lathe profile, as columns."""
    radius, height = spline(knots, rows).T
    return radius[:, None], height[:, None]


def _lobes(angle: Array, count: int) -> Array:
    """Round lobes at 0, parted by softened creases that dip to about -1."""
    return np.sqrt(np.cos(angle * count / 2) ** 2 + 0.03) - 1


def _body() -> Array:
    foot = [(0, 0.04), (0.36, 0.03), (0.48, 0), (0.54, 0.04), (0.50, 0.09), (0.49, 0.13)]
    belly = [(0.62, 0.21), (0.85, 0.44), (0.92, 0.74), (0.80, 1.04), (0.56, 1.22), (0.46, 1.28)]
    collar = [(0.47, 1.33), (0.51, 1.38), (0.47, 1.42), (0.41, 1.38), (0, 1.34)]
    radius, height = _profile(foot + belly + collar, 62)
    angle = ring_angles(120)
    depth = 0.13 * smoothstep(0.12, 0.36, height) * smoothstep(1.30, 1.12, height)
    swirl = 0.55 * np.sin(2 * (height - 0.72))
    return revolve(radius * (1 + depth * _lobes(angle, 12)), height, angle + swirl)


def _lid() -> Array:
    rim = [(0, 1.37), (0.36, 1.38), (0.43, 1.41), (0.44, 1.45)]
    dome = [(0.40, 1.52), (0.28, 1.61), (0.12, 1.66), (0, 1.67)]
    radius, height = _profile(rim + dome, 24)
    angle = ring_angles(96)
    depth = 0.15 * smoothstep(1.40, 1.48, height)
    return revolve(radius * (1 + depth * _lobes(angle, 12)), height, angle + 2.2 * (height - 1.4))


def _knob() -> Array:
    stem = [(0, 1.62), (0.12, 1.64), (0.12, 1.68), (0.06, 1.72)]
    bud = [(0.11, 1.77), (0.145, 1.85), (0.10, 1.94), (0.04, 1.99), (0, 2.01)]
    radius, height = _profile(stem + bud, 28)
    angle = ring_angles(36)
    depth = 0.2 * smoothstep(1.72, 1.80, height)
    return revolve(radius * (1 + depth * _lobes(angle, 6)), height, angle + 3 * height)


def _spout() -> Array:
    path = spline(
        [(0.55, 0.52, 0), (0.95, 0.56, 0), (1.17, 0.80, 0), (1.26, 1.12, 0), (1.47, 1.35, 0)], 400
    )
    # The wall runs up the outside, rolls over the lip and comes back down the bore.
    outside = [(0, 0), (0.04, 0.29), (0.26, 0.25), (0.5, 0.165), (0.75, 0.115), (0.9, 0.105)]
    lip = [(0.96, 0.125), (0.99, 0.12), (0.99, 0.09), (0.95, 0.07), (0.85, 0.055), (0.8, 0)]
    along, radius = _profile(outside + lip, 48)
    angle = ring_angles(48)
    depth = 0.14 * smoothstep(0.85, 0.5, along)
    stations = np.clip(along[:, 0] * (len(path) - 1), 0, len(path) - 1).astype(int)
    centres = path[stations, None]
    spokes = sweep(path, np.ones((1, 1)), angle)[stations] - centres
    return centres + spokes * (radius * (1 + depth * _lobes(angle, 8)))[..., None]


def _handle() -> Array:
    """A loop of three twisted strands."""
    route = [
        (-0.58, 1.0),
        (-0.86, 1.22),
        (-1.20, 1.32),
        (-1.42, 1.05),
        (-1.27, 0.68),
        (-0.95, 0.49),
        (-0.62, 0.44),
    ]
    path = np.pad(spline(route, 64), ((0, 0), (0, 1)))
    along = np.linspace(0, 1, len(path))[:, None]
    angle = ring_angles(30)
    radius = 0.115 + 0.05 * (2 * along - 1) ** 2
    return sweep(path, radius * (1 + 0.36 * _lobes(angle, 3)), angle + 13 * along)


def _cup() -> Array:
    foot = [(0, 0.06), (0.15, 0.05), (0.19, 0.07), (0.17, 0.12)]
    wall = [(0.27, 0.19), (0.345, 0.33), (0.36, 0.46), (0.385, 0.53), (0.365, 0.555)]
    inside = [(0.33, 0.51), (0.29, 0.34), (0.18, 0.21), (0, 0.18)]
    radius, height = _profile(foot + wall + inside, 36)
    angle = ring_angles(80)
    depth = 0.12 * smoothstep(0.11, 0.22, height) * smoothstep(0.56, 0.38, height)
    return revolve(radius * (1 + depth * _lobes(angle, 10)), height, angle + 1.5 * height)


def _cup_handle() -> Array:
    route = [(0.325, 0.42), (0.43, 0.48), (0.55, 0.44), (0.53, 0.31), (0.39, 0.24), (0.25, 0.22)]
    path = np.pad(spline(route, 26), ((0, 0), (0, 1)))
    return sweep(path, np.full((1, 1), 0.04), ring_angles(12))


def _saucer() -> Array:
    underside = [(0, 0.01), (0.24, 0), (0.42, 0.04), (0.54, 0.10), (0.56, 0.135)]
    top = [(0.52, 0.145), (0.40, 0.095), (0.24, 0.06), (0, 0.055)]
    radius, height = _profile(underside + top, 20)
    angle = ring_angles(80)
    scallop = smoothstep(0.25, 0.55, radius) * _lobes(angle, 10)
    return revolve(radius * (1 + 0.07 * scallop), height - 0.025 * scallop, angle)

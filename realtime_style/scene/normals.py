"""Normals and tangents for meshes that come without them."""

import numpy as np

from realtime_style.core.arrays import Floats, Ints, dot, lengths, normalized, sum_by
from realtime_style.scene import topology


def area_vectors(positions: Floats, faces: Ints) -> Floats:
    """Each face's normal times its area."""
    a, b, c = (positions[faces[:, k]] for k in range(3))
    return np.cross(b - a, c - a) / 2


def corner_angles(positions: Floats, faces: Ints, areas: Floats) -> Floats:
    """(faces, 3), in radians. `areas` are the faces' area vectors."""
    a, b, c = (positions[faces[:, k]] for k in range(3))
    cosines = np.column_stack([dot(b - a, c - a), dot(c - b, a - b), dot(a - c, b - c)])
    angles: Floats = np.arctan2(2 * lengths(areas)[:, None], cosines)
    return angles


def crease_normals(
    positions: Floats, faces: Ints, vertex_ids: Ints, crease_angle: float
) -> tuple[Ints, Floats]:
    """Group the corners round each vertex that no crease separates.

    Returns each corner's group and each group's normal. Faces must wind consistently.
    """
    areas = area_vectors(positions, faces)
    directions = normalized(areas)
    first, second = topology.shared_edges(vertex_ids[faces])
    # The margin keeps a bend of exactly the crease angle sharp all round, whatever the rounding.
    least = np.cos(np.radians(crease_angle)) + 1e-5
    smooth = dot(directions[first // 3], directions[second // 3]) > least
    first, second = first[smooth], second[smooth]
    groups = topology.components(
        faces.size,
        np.r_[first, topology.next_corner(first)],
        np.r_[topology.next_corner(second), second],
    )
    # Weighting by area keeps a large flat face flat beside its bevel; weighting by angle makes
    # the result independent of how polygons were cut into triangles.
    count = int(groups.max()) + 1
    sums, angles = np.zeros((count, 3)), corner_angles(positions, faces, areas)
    for k in range(3):
        sums += sum_by(groups[k::3], areas * angles[:, k, None], count)
    return groups, normalized(sums)


def vertex_tangents(positions: Floats, faces: Ints, normals: Floats, uvs: Floats) -> Floats:
    """The direction of growing u at each vertex, and the sign that turns n x t to growing v."""
    edge1, edge2 = (positions[faces[:, k]] - positions[faces[:, 0]] for k in (1, 2))
    step1, step2 = (uvs[faces[:, k]] - uvs[faces[:, 0]] for k in (1, 2))
    handedness = np.sign(step1[:, :1] * step2[:, 1:] - step2[:, :1] * step1[:, 1:])
    along_u = (edge1 * step2[:, 1:] - edge2 * step1[:, 1:]) * handedness
    along_v = (edge2 * step1[:, :1] - edge1 * step2[:, :1]) * handedness
    tangents, bitangents = (
        sum_by(faces.ravel(), np.repeat(normalized(along), 3, axis=0), len(positions))
        for along in (along_u, along_v)
    )
    signs = np.where(dot(np.cross(normals, tangents), bitangents) < 0, -1.0, 1.0)
    return np.column_stack([normalized(tangents), signs])

"""Preparing a mesh, as a file holds it, for drawing."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from realtime_style.core.arrays import Floats, Ints, dot, lengths, normalized
from realtime_style.core.errors import StyleWarning
from realtime_style.files.meshes.authored import AuthoredMesh, NormalMap
from realtime_style.files.meshes.gltf.rig import Influences, RigBinding
from realtime_style.files.meshes.materials import Absence, Material
from realtime_style.files.meshes.references import OUTSIDE
from realtime_style.scene import topology
from realtime_style.scene.morphs import MorphTarget, RestSurface, weld_morphing
from realtime_style.scene.normals import area_vectors, crease_normals, vertex_tangents

_MOST_FOLDED = 0.01  # of the faces. Decimating a closed surface often folds a few slivers over.
_FARTHEST = 1e60  # so that products of coordinates stay finite
_MOST_TOO_SMALL = 0.05  # of the triangles, before it is worth a warning


@dataclass(frozen=True, eq=False)
class VertexSource:
    """Where a mesh's vertices came from, so that the user can give new ones in the same order."""

    positions: Floats  # as the file or the trimesh object had them
    indices: Ints  # into `positions`, for each vertex that is drawn
    merged: Ints  # (2, pairs) of indices into `positions`, which are drawn as one vertex
    smooth_ids: Ints  # for each vertex that is drawn; those that differ never share a normal


@dataclass(frozen=True, eq=False)
class Mesh:
    """A mesh that is ready to draw. Its triangles wind anticlockwise round their normals.

    Positions lie within [-1, 1], so float32 holds them well at any size or place; the float64
    transforms put them back.
    """

    positions: Floats
    normals: Floats
    uvs: Floats | None
    faces: Ints
    normal_map: NormalMap | None
    transforms: Floats
    solid: bool  # back faces can be culled, but for those in `folded`
    folded: Ints  # faces of a solid that were reversed to agree with their normals
    to_authored: Floats  # from `positions` to the file's own
    nodes: Ints  # of the rig, one for each instance; empty without a rig
    influences: Influences | None
    targets: list[MorphTarget]
    names: list[str]  # one for each instance; not unique
    material: Material
    colours: Floats | None  # sRGB, for each vertex
    has_own_normals: bool  # from the file, rather than computed
    source: VertexSource

    @property
    def deforms(self) -> bool:
        return bool(self.influences or self.targets)

    @cached_property
    def joint_count(self) -> int:
        return int(self.influences.joints.max()) + 1 if self.influences else 0


@dataclass
class Losses:
    """Counts of the triangles that were left out by a fault, over all instances."""

    not_finite: int = 0
    too_small: int = 0

    def notes(self, drawn: int) -> list[str]:
        notes = []
        of = f"of its {drawn + self.not_finite + self.too_small:,} triangles are left out"
        if self.not_finite:
            notes.append(f"{self.not_finite:,} {of}, since their places are NaN or out of range")
        if self.too_small > _MOST_TOO_SMALL * drawn:
            notes.append(
                f"{self.too_small:,} {of}, since they are a millionth the size of their mesh; "
                "it may have a stray vertex far away"
            )
        return notes


def prepare_mesh(authored: AuthoredMesh, crease_angle: float, losses: Losses) -> Mesh | None:
    """Weld, orient and shade `authored`. Returns None if it has nothing to draw."""
    faces = authored.faces
    if faces.size and not 0 <= faces.min() <= faces.max() < len(authored.positions):
        raise ValueError(
            f"a face refers to a vertex beyond the {len(authored.positions)} there are"
        )
    shown = (np.abs(authored.transforms) < _FARTHEST).all(axis=(1, 2))
    losses.not_finite += len(faces) * int((~shown).sum())
    shown &= authored.transforms[:, :3, :3].any(axis=(1, 2))  # A scale of 0 hides an instance.
    transforms = authored.transforms[shown]
    binding = authored.binding or RigBinding(np.zeros(0, int), None, {})
    if not (usable := np.asarray((np.abs(authored.positions) < _FARTHEST).all(axis=1))).all():
        faces = faces[usable[faces].all(axis=1)]
        losses.not_finite += (len(authored.faces) - len(faces)) * len(transforms)
    if not faces.size or not transforms.size:
        return None

    positions, to_authored = _centred(authored.positions, faces)
    if to_authored[0, 0] < 1 / _FARTHEST:
        return None
    vertex_ids = topology.weld(positions)
    if binding.targets:
        vertex_ids = weld_morphing(vertex_ids, binding.targets)
    welded = vertex_ids[faces]
    distinct = (welded != welded[:, [1, 2, 0]]).all(axis=1)
    dropped, faces = faces[~distinct], faces[distinct]
    collapsed = authored.positions[dropped]
    apart = (collapsed != collapsed[:, [1, 2, 0]]).any(axis=2).all(axis=1)
    losses.too_small += int(apart.sum()) * len(transforms)
    areas = area_vectors(positions, faces)
    if not (areas.any() or (faces.size and binding.targets)):
        return None

    normals = _usable_normals(authored.normals, faces)
    if normals is None:
        reverse = topology.misoriented(vertex_ids[faces])
    else:
        reverse = dot(areas, sum(normals[faces[:, k]] for k in range(3)) + np.zeros(3)) < 0
    faces = np.where(reverse[:, None], faces[:, ::-1], faces)
    # A mesh that deforms may turn inside out.
    rigid = not (binding.influences or binding.targets)
    solid, folded = rigid and topology.is_solid(positions, faces, vertex_ids), np.zeros(0, int)
    if rigid and not solid and 0 < reverse.mean() < _MOST_FOLDED:
        as_authored = np.where(reverse[:, None], faces[:, ::-1], faces)
        if solid := topology.is_solid(positions, as_authored, vertex_ids):
            folded = np.flatnonzero(reverse)
    has_normals = normals is not None

    if normals is None:
        groups, group_normals = crease_normals(positions, faces, vertex_ids, crease_angle)
        # A vertex splits along creases; it stays split where UVs, colours or joints differ.
        extras = authored.uvs, authored.normal_map, authored.material.uvs, authored.colours
        split = not rigid or any(extra is not None for extra in extras)
        keys = groups.astype(np.int64) << 32 | (faces.ravel() if split else 0)
        corners, new_faces = _number_by_first_use(keys)
        smooth_ids = groups[corners]
        normals = group_normals[smooth_ids]
    else:
        corners, new_faces = _number_by_first_use(faces.ravel())
        smooth_ids = vertex_ids[faces.ravel()[corners]]
        normals = normals[faces.ravel()[corners]]
    kept = faces.ravel()[corners]
    merged = _merged_pairs(faces, kept[new_faces], dropped, vertex_ids)

    positions, normal_map = positions[kept], authored.normal_map
    if normal_map is not None:
        uvs = normal_map.uvs[kept]
        if normal_map.tangents is None:
            tangents = vertex_tangents(positions, new_faces, normals, uvs)
        else:
            tangents = normal_map.tangents[kept]
        normal_map = replace(normal_map, uvs=uvs, tangents=tangents)
    if influences := binding.influences:
        influences = Influences(influences.joints[kept], influences.weights[kept])
    surface, targets = RestSurface(positions, new_faces, normals, vertex_ids[kept]), []
    for index, morph in binding.targets.items():
        turns = morph.normals[kept] if has_normals and morph.normals is not None else None
        if target := surface.target(index, morph.positions[kept] / to_authored[0, 0], turns):
            targets.append(target)

    def per_vertex(values: Floats | None) -> Floats | None:
        return None if values is None else values[kept].astype(np.float32)

    return Mesh(
        positions=positions.astype(np.float32),
        normals=normals.clip(-1, 1).astype(np.float32),  # A sliver's length underflows.
        uvs=per_vertex(authored.uvs),
        faces=new_faces.astype(np.uint32),
        normal_map=normal_map,
        transforms=transforms @ to_authored,
        solid=solid,
        folded=folded,
        to_authored=to_authored,
        nodes=binding.nodes[shown] if authored.binding else binding.nodes,
        influences=influences,
        targets=targets,
        names=[authored.names[index] for index in np.flatnonzero(shown)],
        material=replace(authored.material, uvs=per_vertex(authored.material.uvs)),
        colours=per_vertex(authored.colours),
        has_own_normals=has_normals,
        source=_source(authored, kept, merged, smooth_ids),
    )


def absence_of(meshes: Iterable[Mesh]) -> Absence | None:
    """One report of the missing colour files that share a reason. This decodes every texture."""
    absent = sorted({file for mesh in meshes if (file := mesh.material.absence)})
    if not absent:
        return None
    first = max(absent, key=lambda file: file.reason == OUTSIDE)  # A flag can mend this one.
    others = ", ".join(
        file.name for file in absent if file.reason == first.reason and file != first
    )
    return first._replace(name=f"{first.name} (and {others})") if others else first


def warn_of_absence(model: str, meshes: Iterable[Mesh]) -> None:
    if absent := absence_of(meshes):
        message = f"{model}: drawn without {absent.name}, which {absent.reason}"
        warnings.warn(message, StyleWarning, stacklevel=3)


def _centred(positions: Floats, faces: Ints) -> tuple[Floats, Floats]:
    """Positions scaled into [-1, 1], with unused ones zeroed, and the transform back."""
    used = np.bincount(faces.ravel(), minlength=len(positions)) > 0
    low, high = positions[used].min(axis=0), positions[used].max(axis=0)
    centre, reach = (low + high) / 2, float((high - low).max() / 2) or 1.0
    back = np.diag([reach, reach, reach, 1])
    back[:3, 3] = centre
    return np.where(used[:, None], (positions - centre) / reach, 0).clip(-1, 1), back


def _merged_pairs(faces: Ints, drawn: Ints, dropped: Ints, vertex_ids: Ints) -> Ints:
    """The pairs of vertices that must stay together for the `drawn` faces to be the whole mesh.

    In each, one is drawn in place of the other, or a face between them was `dropped` as empty.
    """
    replaced, following = faces != drawn, dropped[:, [1, 2, 0]]
    closed = (vertex_ids[dropped] == vertex_ids[following]) & (dropped != following)
    return np.hstack([(faces[replaced], drawn[replaced]), (dropped[closed], following[closed])])


def _source(authored: AuthoredMesh, kept: Ints, merged: Ints, smooth_ids: Ints) -> VertexSource:
    positions = authored.positions
    if authored.unsplit is not None:
        positions, origins = authored.unsplit
        kept, merged = origins[kept], origins[merged]
    return VertexSource(positions, *(ids.astype(np.int32) for ids in (kept, merged, smooth_ids)))


def _usable_normals(normals: Floats | None, faces: Ints) -> Floats | None:
    """Authored normals as unit vectors, unless they are the zeros that some exporters write."""
    if normals is None:
        return None
    normals = normalized(np.nan_to_num(normals, posinf=0, neginf=0))
    return normals if (lengths(normals) > 0)[faces].mean() > 0.99 else None


def _number_by_first_use(keys: Ints) -> tuple[Ints, Ints]:
    """A vertex for each distinct corner key: the first corner of each, and the new faces.

    In this order the GPU reads the vertex buffer from front to back.
    """
    _, corners, inverse = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(corners)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return corners[order], rank[inverse].reshape(-1, 3)

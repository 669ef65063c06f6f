"""Mesh files and trimesh objects as plain arrays, just as they were authored."""

import io
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import trimesh

from realtime_style.arrays import Floats, Ints, Pixels
from realtime_style.errors import InputError, cause_of
from realtime_style.files import gltf
from realtime_style.files.clips import MALFORMED, AuthoredClip, clip_names, fault_of
from realtime_style.files.rig import Binding, Rig, read_binding, read_rig

FORMATS = ("obj", "glb", "gltf", "stl", "ply", "off", "dae", "3mf")


@dataclass(frozen=True)
class NormalMap:
    """A tangent-space normal texture with green up, and the per-vertex data that places it."""

    pixels: Pixels
    strength: float
    uvs: Floats
    tangents: Floats | None  # xyz, and the bitangent's sign


@dataclass(frozen=True)
class AuthoredMesh:
    """One mesh of a file, and the world transform of each node that shows it."""

    positions: Floats
    faces: Ints
    normals: Floats | None
    uvs: Floats | None  # v up
    normal_map: NormalMap | None
    transforms: Floats  # (instances, 4, 4), for column vectors
    binding: Binding | None = None


@dataclass(frozen=True)
class Model:
    """A file's meshes. With a rig, each of them has a binding."""

    meshes: list[AuthoredMesh]
    rig: Rig | None = None
    clips: dict[str, AuthoredClip] = field(default_factory=dict)
    fault: str | None = None  # why the file's rig was left out


def read_model(path: Path) -> Model:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: not a supported mesh format; export as {', '.join(FORMATS)}")
    try:
        if path.stat().st_size == 0:
            raise ValueError("the file is empty")
        if kind in ("glb", "gltf"):
            return _gltf_model(gltf.load_gltf(path))
        if kind == "obj":
            return Model(meshes_of(_load_obj(path)))
        return Model(meshes_of(trimesh.load_scene(path, file_type=kind, process=False)))
    except Exception as error:  # trimesh's parsers fail with whatever a bad file leads them to
        raise InputError(f"{path}: cannot read it as {kind.upper()}: {cause_of(error)}") from error


def _gltf_model(document: gltf.Document) -> Model:
    meshes = meshes_of(document.scene)
    if not document.rigged:
        return Model(meshes)
    try:
        rig, bound = read_rig(document.header, document.accessors), []
        for mesh, (source, frames) in zip(meshes, _shown(document.scene), strict=True):
            primitive, nodes = document.primitive_of(source), list(map(document.node_of, frames))
            binding = read_binding(primitive, nodes, len(mesh.positions), rig, document.accessors)
            bound.append(replace(mesh, binding=binding))
    except MALFORMED as error:
        broken = AuthoredClip([], fault_of(error))
        return Model(meshes, None, dict.fromkeys(clip_names(document.header), broken), broken.fault)
    return Model(bound, rig, rig.clips)


def _load_obj(path: Path) -> trimesh.Scene:
    # trimesh would take a byte-order mark for part of the first line, and drop that vertex.
    text = trimesh.util.decode_text(path.read_bytes()).removeprefix("\ufeff")
    return trimesh.load_scene(
        io.StringIO(text, newline=None),
        file_type="obj",
        resolver=trimesh.resolvers.FilePathResolver(str(path)),
        process=False,
        split_objects=True,
    )


def meshes_of(source: trimesh.Trimesh | trimesh.Scene) -> list[AuthoredMesh]:
    """The triangle meshes in `source`; points and lines are left out."""
    if isinstance(source, trimesh.Trimesh):
        return [_authored(source, [np.eye(4)], {})]
    textures: dict[int, Pixels] = {}
    return [
        _authored(mesh, [source.graph[frame][0] for frame in frames], textures)
        for mesh, frames in _shown(source)
    ]


def _shown(scene: trimesh.Scene) -> list[tuple[trimesh.Trimesh, list[Hashable]]]:
    """Each triangle mesh that is placed in `scene`, with the frames that place it."""
    frames: dict[str, list[Hashable]] = {name: [] for name in scene.geometry}
    for frame in scene.graph.nodes_geometry:
        frames.get(str(scene.graph[frame][1]), []).append(frame)
    return [
        (mesh, frames[name])
        for name, mesh in scene.geometry.items()
        if isinstance(mesh, trimesh.Trimesh) and frames[name]
    ]


def _authored(
    mesh: trimesh.Trimesh, transforms: list[Floats], textures: dict[int, Pixels]
) -> AuthoredMesh:
    def attribute(name: str) -> Floats | None:
        values = mesh.vertex_attributes.get(name)
        return None if values is None else gltf.as_floats(np.asarray(values))

    def uv_set(name: str) -> Floats | None:
        aliased = attribute(name)
        uvs = getattr(mesh.visual, "uv", None) if aliased is None else gltf.flip_v(aliased)
        return None if uvs is None or len(uvs) != len(mesh.vertices) else np.array(uvs)[:, :2]

    normal_map = None
    image = getattr(getattr(mesh.visual, "material", None), "normalTexture", None)
    if image is not None and (map_uvs := uv_set(gltf.MAP_UV)) is not None:
        if id(image) not in textures:  # many meshes often share one texture
            textures[id(image)] = np.asarray(image.convert("RGBA"))
        options = mesh.metadata.get(gltf.MAP_OPTIONS, gltf.MapOptions())
        normal_map = NormalMap(
            textures[id(image)],
            options.strength,
            options.transform(map_uvs),
            attribute(gltf.TANGENT),
        )
    # Asking for `vertex_normals` would invent smooth ones; only the cache holds authored ones.
    normals = mesh._cache["vertex_normals"]
    return AuthoredMesh(
        positions=np.array(mesh.vertices, np.float64).reshape(-1, 3),
        faces=np.array(mesh.faces, np.int64).reshape(-1, 3),
        normals=None if normals is None else np.array(normals, np.float64),
        uvs=uv_set(gltf.UV),
        normal_map=normal_map,
        transforms=np.array(transforms, np.float64),
    )

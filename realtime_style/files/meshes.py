"""Mesh files and trimesh objects as plain arrays, just as they were authored."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import trimesh

from realtime_style.arrays import Floats, Ints, Pixels
from realtime_style.errors import InputError, cause_of
from realtime_style.files import gltf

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


def read_meshes(path: Path) -> list[AuthoredMesh]:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: not a supported mesh format; export as {', '.join(FORMATS)}")
    try:
        if path.stat().st_size == 0:
            raise ValueError("the file is empty")
        if kind in ("glb", "gltf"):
            return meshes_of(gltf.load_gltf(path))
        if kind == "obj":
            return meshes_of(_load_obj(path))
        return meshes_of(trimesh.load_scene(path, file_type=kind, process=False))
    except Exception as error:  # trimesh's parsers fail with whatever a bad file leads them to
        raise InputError(f"{path}: cannot read it as {kind.upper()}: {cause_of(error)}") from error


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
    transforms: dict[str, list[Floats]] = {name: [] for name in source.geometry}
    for node in source.graph.nodes_geometry:
        transform, name = source.graph[node]
        transforms.get(str(name), []).append(transform)
    textures: dict[int, Pixels] = {}
    return [
        _authored(mesh, transforms[name], textures)
        for name, mesh in source.geometry.items()
        if isinstance(mesh, trimesh.Trimesh) and transforms[name]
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

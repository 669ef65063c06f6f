"""Mesh files and trimesh objects as plain arrays, just as they were authored."""

from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

import numpy as np
import trimesh

from realtime_style.arrays import Floats, Pixels
from realtime_style.errors import InputError, cause_of
from realtime_style.files import gltf
from realtime_style.files.clips import MALFORMED, AuthoredClip, clip_names, fault_of
from realtime_style.files.gltf_materials import GltfMaterials
from realtime_style.files.materials import Material, Texture, material_of, ply_texture
from realtime_style.files.model import FORMATS, AuthoredMesh, Model, NormalMap
from realtime_style.files.obj import ObjFile
from realtime_style.files.rig import read_binding, read_rig


def read_model(path: Path) -> Model:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: not a supported mesh format; export as {', '.join(FORMATS)}")
    try:
        if path.stat().st_size == 0:
            raise ValueError("the file is empty")
        if kind in ("glb", "gltf"):
            return _gltf_model(path)
        return _obj_model(path) if kind == "obj" else _plain_model(path, kind)
    except Exception as error:  # trimesh's parsers fail with whatever a bad file leads them to
        raise InputError(f"{path}: cannot read it as {kind.upper()}: {cause_of(error)}") from error


def _gltf_model(path: Path) -> Model:
    document = gltf.load_gltf(path)
    materials = GltfMaterials(document, path)
    meshes = [
        replace(
            mesh,
            names=[document.node_names[document.node_of(it)] or path.stem for it in frames],
            material=materials.material(source),
            colours=materials.colours(source),
        )
        for mesh, (source, frames) in zip(
            meshes_of(document.scene), _shown(document.scene), strict=True
        )
    ]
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


def _obj_model(path: Path) -> Model:
    file = ObjFile(path)
    return Model(
        [
            replace(
                mesh,
                names=[file.object_name(source, mesh.names[0])],
                material=file.material(source),
            )
            for mesh, (source, _) in zip(meshes_of(file.scene), _shown(file.scene), strict=True)
        ]
    )


def _plain_model(path: Path, kind: str) -> Model:
    meshes = meshes_of(trimesh.load_scene(path, file_type=kind, process=False), linear=False)
    if kind == "ply" and (picture := ply_texture(path)):
        meshes = [
            replace(it, material=Material("material", picture=picture, uvs=it.uvs)) for it in meshes
        ]
    if len(meshes) == 1 and kind in ("stl", "ply", "off"):
        meshes = [replace(meshes[0], names=[path.stem])]
    return Model(meshes)


def meshes_of(
    source: trimesh.Trimesh | trimesh.Scene, *, linear: bool = True
) -> list[AuthoredMesh]:
    """The triangle meshes in `source`; points and lines are left out.

    `linear` says that the colours of PBR materials are, as in glTF.
    """
    placed: list[tuple[trimesh.Trimesh, list[Floats], list[str]]]
    if isinstance(source, trimesh.Trimesh):
        placed = [(source, [np.eye(4)], ["mesh"])]
    else:
        placed = [
            (mesh, [source.graph[frame][0] for frame in frames], list(map(str, frames)))
            for mesh, frames in _shown(source)
        ]
    normal_maps: dict[int, Pixels] = {}
    textures: dict[int, Texture] = {}
    return [
        _authored(mesh, transforms, names, material_of(mesh, textures, linear=linear), normal_maps)
        for mesh, transforms, names in placed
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
    mesh: trimesh.Trimesh,
    transforms: list[Floats],
    names: list[str],
    material: Material,
    textures: dict[int, Pixels],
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
    uvs = uv_set(gltf.UV)
    authored = AuthoredMesh(
        positions=np.array(mesh.vertices, np.float64).reshape(-1, 3),
        faces=np.array(mesh.faces, np.int64).reshape(-1, 3),
        normals=None if normals is None else np.array(normals, np.float64),
        uvs=uvs,
        normal_map=normal_map,
        transforms=np.array(transforms, np.float64),
        names=names,
        material=replace(material, uvs=uvs) if material.picture else material,
        colours=_vertex_colours(mesh),
    )
    return _with_face_colours(authored, mesh)


def _vertex_colours(mesh: trimesh.Trimesh) -> Floats | None:
    values: object
    if isinstance(mesh.visual, trimesh.visual.ColorVisuals):
        values = mesh.visual.vertex_colors if mesh.visual.kind == "vertex" else None
    else:  # beside a material, trimesh keeps them in one of two places
        held = getattr(mesh.visual, "vertex_attributes", {})
        values = mesh.vertex_attributes.get("color", held.get("color"))
    values = np.asarray(values)
    if values.shape not in [(len(mesh.vertices), n) for n in (3, 4)]:
        return None
    return np.asarray(trimesh.visual.to_rgba(values)[:, :3] / np.float32(255))


def _with_face_colours(authored: AuthoredMesh, mesh: trimesh.Trimesh) -> AuthoredMesh:
    """Split the vertices where faces of different colours meet."""
    if not isinstance(mesh.visual, trimesh.visual.ColorVisuals) or mesh.visual.kind != "face":
        return authored
    colours, faces = np.asarray(mesh.visual.face_colors), authored.faces
    if colours.shape != (len(faces), 4) or not faces.size:
        return authored
    if not 0 <= faces.min() <= faces.max() < len(authored.positions):
        return authored  # refused later, with its cause
    words = colours[:, :3].astype(np.int64) @ (1 << 16, 1 << 8, 1)
    keys = (faces << 24 | words[:, None]).ravel()
    _, corners, split = np.unique(keys, return_index=True, return_inverse=True)
    kept = faces.ravel()[corners]
    return replace(
        authored,
        positions=authored.positions[kept],
        faces=split.reshape(-1, 3),
        normals=None if authored.normals is None else authored.normals[kept],
        colours=colours[corners // 3, :3] / np.float32(255),
    )

"""Reading the meshes of trimesh objects that a program passes in."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import trimesh
from PIL import Image

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.core.colour import srgb_from_linear
from realtime_style.files.meshes.authored import AuthoredMesh, Indexed, NormalMap
from realtime_style.files.meshes.materials import WHITE, Material, Texture, as_colour


def meshes_of(source: trimesh.Trimesh | trimesh.Scene) -> list[AuthoredMesh]:
    """The triangle meshes in `source`; points and lines are left out."""
    if isinstance(source, trimesh.Trimesh):
        return [_read_mesh(source, {}, {})]
    nodes: dict[str, list[Hashable]] = {name: [] for name in source.geometry}
    for node in source.graph.nodes_geometry:
        nodes.get(str(source.graph[node][1]), []).append(node)
    read = partial(_read_mesh, textures={}, normal_maps={})  # Many meshes often share one texture.
    meshes = []
    for name, mesh in source.geometry.items():
        if isinstance(mesh, trimesh.Trimesh) and nodes[name]:
            worlds = np.array([source.graph[node][0] for node in nodes[name]], np.float64)
            meshes.append(replace(read(mesh), transforms=worlds, names=list(map(str, nodes[name]))))
    return meshes


def _read_mesh(
    mesh: trimesh.Trimesh, textures: dict[int, Texture], normal_maps: dict[int, Pixels]
) -> AuthoredMesh:
    material = _material(mesh, textures)
    uvs = getattr(mesh.visual, "uv", None)
    uvs = None if uvs is None or len(uvs) != len(mesh.vertices) else np.array(uvs)[:, :2]
    normal_map = None
    image = getattr(getattr(mesh.visual, "material", None), "normalTexture", None)
    if image is not None and uvs is not None:
        if id(image) not in normal_maps:
            normal_maps[id(image)] = np.asarray(image.convert("RGBA"))
        normal_map = NormalMap(normal_maps[id(image)], 1, uvs, None)
    # Asking for `vertex_normals` would invent smooth ones; only the cache holds authored ones.
    normals = mesh._cache["vertex_normals"]  # noqa: SLF001
    authored = AuthoredMesh(
        positions=np.array(mesh.vertices, np.float64).reshape(-1, 3),
        faces=np.array(mesh.faces, np.int64).reshape(-1, 3),
        normals=None if normals is None else np.array(normals, np.float64),
        uvs=uvs,
        normal_map=normal_map,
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
    packed = colours[:, :3].astype(np.int64) @ (1 << 16, 1 << 8, 1)
    keys = (faces << 24 | packed[:, None]).ravel()
    _, corners, split = np.unique(keys, return_index=True, return_inverse=True)
    kept = faces.ravel()[corners]
    return replace(
        authored,
        positions=authored.positions[kept],
        unsplit=Indexed(authored.positions, kept),
        faces=split.reshape(-1, 3),
        normals=None if authored.normals is None else authored.normals[kept],
        colours=colours[corners // 3, :3] / np.float32(255),
    )


def _material(mesh: trimesh.Trimesh, textures: dict[int, Texture]) -> Material:
    """The mesh's material, ignoring the greys that trimesh uses as placeholders."""
    held = getattr(mesh.visual, "material", None)
    colour = WHITE
    if isinstance(held, trimesh.visual.material.PBRMaterial):
        image = held.baseColorTexture
        if held.baseColorFactor is not None:
            factor = np.asarray(held.baseColorFactor) / 255
            colour = as_colour(srgb_from_linear(factor))
    elif isinstance(held, trimesh.visual.material.SimpleMaterial):
        image = held.image
        if image is None and (held.diffuse != trimesh.visual.DEFAULT_COLOR).any():
            colour = as_colour(np.asarray(held.diffuse) / 255)
    else:
        return Material()
    picture = None
    if isinstance(image, Image.Image):
        if _is_placeholder(image):
            return Material()
        name = image.info.get("file_path", "its colour texture")
        picture = textures.setdefault(id(image), Texture(name, image))
    plain = picture is None and colour == WHITE
    return Material(str(held.name or ("default" if plain else "material")), colour, picture)


def _is_placeholder(image: Image.Image) -> bool:
    """Whether it is the tiny grey texture that trimesh gives a mesh with UVs and no texture."""
    could_be = image.format is None and image.size == (2, 2)
    return could_be and image.getcolors() == [(4, (100, 100, 100, 255))]

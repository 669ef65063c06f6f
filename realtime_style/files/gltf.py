"""glTF through trimesh, keeping what trimesh drops: tangents, UV sets and normal-map options."""

import io
import json
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import trimesh

from realtime_style.arrays import Array, Floats
from realtime_style.files.accessors import Accessors, Header, data_uri, primitives_of
from realtime_style.files.rig import has_rig

# trimesh passes on any attribute that starts with an underscore, so these ride along as aliases.
UV = "_STYLE_UV"
MAP_UV = "_STYLE_MAP_UV"
TANGENT = "_STYLE_TANGENT"
MAP_OPTIONS = "style_map_options"  # key in a mesh's metadata

_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
_GLB_PREFIX = struct.Struct("<4sIII4s")  # magic, version, file length, JSON length, JSON tag
_CHUNK_PREFIX = 8  # bytes: length and tag
# A rigged file's primitives carry their place in an attribute's name, and its nodes in their own.
_PRIMITIVE = "_STYLE_PRIMITIVE_"
_NODE = "node"


@dataclass(frozen=True)
class MapOptions:
    """A normal texture's strength and its KHR_texture_transform."""

    strength: float = 1
    offset: tuple[float, float] = (0, 0)
    rotation: float = 0
    scale: tuple[float, float] = (1, 1)

    def transform(self, uvs: Floats) -> Floats:
        """Apply the transform, which is defined with v down, to UVs with v up."""
        cos, sin = np.cos(self.rotation), np.sin(self.rotation)
        return flip_v(flip_v(uvs) * self.scale @ np.array([[cos, -sin], [sin, cos]]) + self.offset)


def flip_v(uvs: Floats) -> Floats:
    return np.column_stack([uvs[:, 0], 1 - uvs[:, 1]])


def as_floats(values: Array) -> Floats:
    """An attribute, with normalized integers scaled."""
    scale = np.iinfo(values.dtype).max if values.dtype.kind in "iu" else 1
    return np.asarray(values, np.float64) / scale


@dataclass(frozen=True)
class Document:
    """A file as trimesh read it, and the raw parts that a rig is read from."""

    scene: trimesh.Scene
    header: Header
    accessors: Accessors
    rigged: bool

    def primitive_of(self, mesh: trimesh.Trimesh) -> Header:
        tag = next(name for name in mesh.vertex_attributes if name.startswith(_PRIMITIVE))
        index, within = map(int, tag.removeprefix(_PRIMITIVE).split("_"))
        primitive: Header = self.header["meshes"][index]["primitives"][within]
        return primitive

    @staticmethod
    def node_of(frame: object) -> int:
        """trimesh gives each of a node's primitives a frame, named as the node plus "_1" or so."""
        return int(str(frame).removeprefix(_NODE).partition("_")[0])


def load_gltf(path: Path) -> Document:
    data = path.read_bytes()
    binary = data.startswith(b"glTF")
    start = _GLB_PREFIX.size if binary else 0
    end = start + _GLB_PREFIX.unpack_from(data)[3] if binary else len(data)
    header = json.loads(data[start:end])
    for extension in header.get("extensionsRequired", []):
        if extension in _COMPRESSIONS:
            raise ValueError(f"it uses {extension}; export it again without compression")
    resolver = trimesh.resolvers.FilePathResolver(str(path))
    accessors = Accessors(header, memoryview(data)[end + _CHUNK_PREFIX :], resolver)
    options = _alias_attributes(header)
    _make_plain(header, accessors)
    if rigged := has_rig(header):
        _tag_parts(header)

    text = json.dumps(_without_rig(header) if rigged else header).encode()
    text += b" " * (-len(text) % 4)
    if binary:
        length = start + len(text) + len(data) - end
        version = _GLB_PREFIX.unpack_from(data)[1]
        text = _GLB_PREFIX.pack(b"glTF", version, length, len(text), b"JSON") + text + data[end:]
    scene = trimesh.load_scene(
        io.BytesIO(text),
        file_type="glb" if binary else "gltf",
        resolver=resolver,
        process=False,
    )
    for mesh in scene.geometry.values():
        material = getattr(getattr(mesh, "visual", None), "material", None)
        if material is not None and material.name in options:
            mesh.metadata[MAP_OPTIONS] = options[material.name]
    return Document(scene, header, accessors, rigged)


def _shape_accessors(header: Header) -> set[int]:
    """The accessors that undeformed meshes are made of."""
    return {
        index
        for primitive in primitives_of(header)
        for name, index in [*primitive["attributes"].items(), ("", primitive.get("indices"))]
        if index is not None and not name.startswith(("JOINTS_", "WEIGHTS_"))
    }


def _make_plain(header: Header, accessors: Accessors) -> None:
    """trimesh ignores sparse values, and reads normalized positions as whole numbers."""
    shape = _shape_accessors(header)
    positions = {primitive["attributes"].get("POSITION") for primitive in primitives_of(header)}
    for index, accessor in enumerate(header.get("accessors", [])):
        if index in shape and (
            "sparse" in accessor or (index in positions and accessor.get("normalized"))
        ):
            accessors.make_plain(index)


def _tag_parts(header: Header) -> None:
    """Mark nodes and primitives, to know them again in what trimesh makes of them."""
    for index, node in enumerate(header["nodes"]):
        node["name"] = f"{_NODE}{index}"
        node.pop("camera", None)  # trimesh would cut this node out of the tree
    for index, mesh in enumerate(header.get("meshes", [])):
        for within, primitive in enumerate(mesh["primitives"]):
            attributes = primitive["attributes"]
            if "POSITION" in attributes:
                attributes[f"{_PRIMITIVE}{index}_{within}"] = attributes["POSITION"]


def _without_rig(header: Header) -> Header:
    """A copy with the rig's data blanked. trimesh would read it all, and fail if any is broken."""

    def only(name: str, kept: set[int | None], blank: Header) -> list[Header]:
        return [it if index in kept else blank for index, it in enumerate(header.get(name, []))]

    blank_accessor = {"count": 0, "componentType": 5126, "type": "SCALAR"}
    accessors = only("accessors", {*_shape_accessors(header)}, blank_accessor)
    used = {it.get("bufferView") for it in [*accessors, *header.get("images", [])]}
    views = only("bufferViews", used, {"buffer": 0, "byteLength": 0})
    used = {view["buffer"] for view in views if view["byteLength"]}
    used |= {index for index, it in enumerate(header.get("buffers", [])) if "uri" not in it}
    buffers = only("buffers", used, {"uri": data_uri(b"")})
    parts = {"accessors": accessors, "bufferViews": views, "buffers": buffers, "animations": []}
    return header | parts


def _alias_attributes(header: Header) -> dict[str, MapOptions]:
    """Add the aliases, and name each material by its index to find its options again."""
    options, uv_sets = {}, {}
    for index, material in enumerate(header.get("materials", [])):
        material["name"] = str(index)
        texture = material.get("normalTexture", {})
        transform = texture.get("extensions", {}).get("KHR_texture_transform", {})
        uv_sets[index] = transform.get("texCoord", texture.get("texCoord", 0))
        placement = {k: transform[k] for k in ("offset", "rotation", "scale") if k in transform}
        options[str(index)] = MapOptions(strength=texture.get("scale", 1), **placement)
    for primitive in primitives_of(header):
        attributes = primitive["attributes"]
        map_uv = f"TEXCOORD_{uv_sets.get(primitive.get('material', -1), 0)}"
        for alias, name in ((UV, "TEXCOORD_0"), (MAP_UV, map_uv), (TANGENT, "TANGENT")):
            if name in attributes:
                attributes[alias] = attributes[name]
    return options

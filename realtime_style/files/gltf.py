"""glTF through trimesh, keeping what trimesh drops: tangents, UV sets and normal-map options."""

import io
import json
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import trimesh

from realtime_style.arrays import Array, Floats

# trimesh passes on any attribute that starts with an underscore, so these ride along as aliases.
UV = "_STYLE_UV"
MAP_UV = "_STYLE_MAP_UV"
TANGENT = "_STYLE_TANGENT"
MAP_OPTIONS = "style_map_options"  # key in a mesh's metadata

_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
_GLB_PREFIX = struct.Struct("<4sIII4s")  # magic, version, file length, JSON length, JSON tag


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


def load_gltf(path: Path) -> trimesh.Scene:
    data = path.read_bytes()
    binary = data.startswith(b"glTF")
    start = _GLB_PREFIX.size if binary else 0
    end = start + _GLB_PREFIX.unpack_from(data)[3] if binary else len(data)
    header = json.loads(data[start:end])
    for extension in header.get("extensionsRequired", []):
        if extension in _COMPRESSIONS:
            raise ValueError(f"it uses {extension}; export it again without compression")
    options = _alias_attributes(header)

    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 4)
    if binary:
        length = start + len(text) + len(data) - end
        version = _GLB_PREFIX.unpack_from(data)[1]
        text = _GLB_PREFIX.pack(b"glTF", version, length, len(text), b"JSON") + text + data[end:]
    scene = trimesh.load_scene(
        io.BytesIO(text),
        file_type="glb" if binary else "gltf",
        resolver=trimesh.resolvers.FilePathResolver(str(path)),
        process=False,
    )
    for mesh in scene.geometry.values():
        material = getattr(getattr(mesh, "visual", None), "material", None)
        if material is not None and material.name in options:
            mesh.metadata[MAP_OPTIONS] = options[material.name]
    return scene


def _alias_attributes(header: dict[str, Any]) -> dict[str, MapOptions]:
    """Add the aliases, and name each material by its index to find its options again."""
    options, uv_sets = {}, {}
    for index, material in enumerate(header.get("materials", [])):
        material["name"] = str(index)
        texture = material.get("normalTexture", {})
        transform = texture.get("extensions", {}).get("KHR_texture_transform", {})
        uv_sets[index] = transform.get("texCoord", texture.get("texCoord", 0))
        placement = {k: transform[k] for k in ("offset", "rotation", "scale") if k in transform}
        options[str(index)] = MapOptions(strength=texture.get("scale", 1), **placement)
    for mesh in header.get("meshes", []):
        for primitive in mesh["primitives"]:
            attributes = primitive["attributes"]
            map_uv = f"TEXCOORD_{uv_sets.get(primitive.get('material'), 0)}"
            for alias, name in ((UV, "TEXCOORD_0"), (MAP_UV, map_uv), (TANGENT, "TANGENT")):
                if name in attributes:
                    attributes[alias] = attributes[name]
    return options

"""What a mesh file holds, as plain arrays."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from realtime_style.core.arrays import Floats, Ints, Pixels
from realtime_style.files.meshes.gltf.clips import AuthoredClip
from realtime_style.files.meshes.gltf.rig import Rig, RigBinding
from realtime_style.files.meshes.materials import Material

FORMATS = ("obj", "glb", "gltf", "stl", "ply", "off", "dae", "3mf")

UpAxis = Literal["y", "z", "x", "-y", "-z", "-x"]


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
    names: list[str]  # one for each instance
    material: Material
    colours: Floats | None  # sRGB, for each vertex
    binding: RigBinding | None = None


@dataclass(frozen=True)
class AuthoredModel:
    """All that a mesh file holds. If it has a rig, each of its meshes has a binding."""

    meshes: list[AuthoredMesh]
    rig: Rig | None = None
    clips: dict[str, AuthoredClip] = field(default_factory=dict)
    up: UpAxis = "y"  # as the file states it
    instead: str | None = None  # what it holds if not triangles, such as "points"
    notes: list[str] = field(default_factory=list)  # warnings about what was left out
    files: tuple[Path, ...] = ()  # the file, and each that it refers to, even if missing

"""Reading the meshes of a glTF file's scene."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from realtime_style.core.arrays import Floats, Ints
from realtime_style.core.colour import srgb_from_linear
from realtime_style.files.meshes import polygons
from realtime_style.files.meshes.authored import AuthoredMesh, AuthoredModel
from realtime_style.files.meshes.gltf import nodes as gltf_nodes
from realtime_style.files.meshes.gltf.accessors import (
    Accessors,
    MissingDataError,
    decompress_draco,
    fractions,
)
from realtime_style.files.meshes.gltf.clips import AuthoredClip, clip_names
from realtime_style.files.meshes.gltf.container import QUANTIZATION, open_gltf
from realtime_style.files.meshes.gltf.header import (
    MALFORMED,
    GltfObject,
    entry,
    fault_of,
    name_of,
    primitives_of,
)
from realtime_style.files.meshes.gltf.materials import GltfMaterials, flip_v
from realtime_style.files.meshes.gltf.rig import has_rig, read_binding, read_rig
from realtime_style.files.meshes.limits import (
    MAX_MESHES,
    MAX_MORPHED_VERTICES,
    MAX_VERTICES,
    check_limit,
)
from realtime_style.files.meshes.references import FileReferences

_POINTS, _TRIANGLES, _STRIP, _FAN = 0, 4, 5, 6


def read_gltf(content: bytes, references: FileReferences) -> AuthoredModel:
    header, accessors, notes = open_gltf(content, references)

    @cache
    def drawn(mesh: int) -> list[GltfObject]:
        listed = entry(header.get("meshes", []), mesh, "mesh")["primitives"]
        faced = [
            part
            for part in listed
            if _mode(part) >= _TRIANGLES and "POSITION" in part["attributes"]
        ]
        return [part for part in faced if accessors.count(part["attributes"]["POSITION"])]

    triangles = cache(lambda mesh: [_triangle_count(part, accessors) for part in drawn(mesh)])
    roots, reached = gltf_nodes.choose_scene(header, accessors, triangles)
    shown = [(mesh, primitive) for mesh in sorted(reached) for primitive in drawn(mesh)]
    check_limit(len(shown), MAX_MESHES, "meshes")
    rigged = has_rig(header)
    positions = [primitive["attributes"]["POSITION"] for _, primitive in shown]
    counts = map(accessors.count, positions if rigged else set(positions))
    check_limit(sum(counts), MAX_VERTICES, "vertices")
    _check_morphs((primitive for _, primitive in shown), accessors)

    gltf_nodes.expand_instances(header, accessors)
    placed = gltf_nodes.placements(header, roots)
    reader = _PrimitiveReader(header, accessors, references)
    meshes, users = [], []
    for mesh, primitive in shown:
        primitive = decompress_draco(primitive, accessors)
        nodes, worlds = zip(*placed[mesh], strict=True)
        unnamed = name_of(header["meshes"][mesh]) or references.model.stem
        names = [name_of(header["nodes"][node]) or unnamed for node in nodes]
        meshes.append(reader.read(primitive, np.array(worlds), names, whole=rigged))
        users.append((primitive, list(nodes)))
    modes = set(map(_mode, primitives_of(header)))
    model = AuthoredModel(meshes, notes=[*notes, *reader.notes, *reader.materials.notes])
    if modes and max(modes) < _TRIANGLES:
        return replace(model, instead="points" if modes == {_POINTS} else "lines")
    return _rigged(model, users, header, accessors) if rigged else model


def _rigged(
    model: AuthoredModel,
    users: list[tuple[GltfObject, list[int]]],
    header: GltfObject,
    accessors: Accessors,
) -> AuthoredModel:
    """`model` with its rig, or with a warning if that is broken. `users` has each mesh's nodes."""
    pairs = list(zip(model.meshes, users, strict=True))
    # Draco data may hold more vertices than its accessors stated.
    _check_morphs((primitive for primitive, _ in users), accessors)
    gltf_nodes.split_moved_matrices(header)
    try:
        rig = read_rig(header, accessors)
        bound = [
            replace(mesh, binding=read_binding(*user, len(mesh.positions), rig, accessors))
            for mesh, user in pairs
        ]
    except MALFORMED as error:
        broken = AuthoredClip([], fault_of(error))
        note = f"drawn without its skins and morph targets, because {broken.fault}"
        clips = dict.fromkeys(clip_names(header), broken)
        return replace(model, clips=clips, notes=[*model.notes, note])
    return replace(model, meshes=bound, rig=rig, clips=rig.clips)


def _check_morphs(primitives: Iterable[GltfObject], accessors: Accessors) -> None:
    morphed = sum(
        accessors.count(primitive["attributes"]["POSITION"]) * len(primitive.get("targets") or [])
        for primitive in primitives
    )
    check_limit(morphed, MAX_MORPHED_VERTICES, "vertices in its morph targets")


def _mode(primitive: GltfObject) -> int:
    if (mode := primitive.get("mode", _TRIANGLES)) not in range(_FAN + 1):
        raise ValueError(f"a primitive has the unknown mode {mode!r}")
    return int(mode)


def _triangle_count(primitive: GltfObject, accessors: Accessors) -> int:
    count = accessors.count(primitive.get("indices", primitive["attributes"]["POSITION"]))
    return count // 3 if _mode(primitive) == _TRIANGLES else max(count - 2, 0)


class _PrimitiveReader:
    """Reads glTF primitives as meshes. `notes` gathers warnings about broken attributes."""

    def __init__(
        self, header: GltfObject, accessors: Accessors, references: FileReferences
    ) -> None:
        self.materials = GltfMaterials(header, accessors, references)
        self.notes: dict[str, None] = {}
        self._accessors = accessors
        self._quantized = QUANTIZATION in header.get("extensionsUsed", [])
        # Many primitives may pick from one large array.
        self._values = cache(accessors.read)

    def read(
        self, primitive: GltfObject, transforms: Floats, names: list[str], *, whole: bool
    ) -> AuthoredMesh:
        """One primitive. Unless `whole`, vertices that no face uses may be left out."""
        attributes, material = primitive["attributes"], primitive.get("material")
        if not self._accessors.is_stored(attributes["POSITION"]) and not primitive.get("targets"):
            raise ValueError(f"accessor {attributes['POSITION']} has no data for its positions")
        positions = self._values(attributes["POSITION"], 3)
        faces = self._faces(primitive, len(positions))
        kept: Ints | slice = slice(None)
        if not whole and faces.size < len(positions):
            kept, inverse = np.unique(faces, return_inverse=True)
            faces = inverse.reshape(-1, 3)

        def attribute(name: str, width: int | None) -> Floats | None:
            if name not in attributes:
                return None
            try:
                values = self._values(attributes[name], width, len(positions))[kept]
                if name == "COLOR_0" or (name.startswith("TEXCOORD") and not self._quantized):
                    return fractions(values)
                return values.astype(np.float64)
            except MALFORMED as error:
                if isinstance(error, MissingDataError):
                    raise
                self.notes[f"its {name} is left out, because {fault_of(error)}"] = None
                return None

        uvs, colours = attribute("TEXCOORD_0", 2), attribute("COLOR_0", None)
        if uvs is not None:
            quantized = self._quantized and self._accessors.is_integer(attributes["TEXCOORD_0"])
            restored = self.materials.restored_uvs(material, attribute) if quantized else None
            uvs = flip_v(uvs) if restored is None else restored
        if colours is not None:
            linear = np.nan_to_num(colours[:, :3])
            colours = srgb_from_linear(linear) if linear.shape[1] == 3 else None
        return AuthoredMesh(
            positions=positions[kept].astype(np.float64),
            faces=faces,
            normals=attribute("NORMAL", 3),
            uvs=uvs,
            normal_map=self.materials.normal_map(material, attribute),
            transforms=transforms,
            names=names,
            material=self.materials.material(material, attribute),
            colours=colours,
        )

    def _faces(self, primitive: GltfObject, vertex_count: int) -> Ints:
        if "indices" in primitive:
            indices = self._accessors.read(primitive["indices"]).ravel()
            if indices.dtype.kind == "f":
                raise ValueError(f"accessor {primitive['indices']} holds fractions, not indices")
            vertices = indices.astype(np.int64)
            polygons.check_indices(vertices, vertex_count)
        else:
            vertices = np.arange(vertex_count)
        if _mode(primitive) != _TRIANGLES:
            triangulate = polygons.strips if _mode(primitive) == _STRIP else polygons.fans
            return vertices[triangulate(np.array([len(vertices)]))[0]]
        if len(vertices) % 3:
            raise ValueError(f"{len(vertices)} corners do not make whole triangles")
        return vertices.reshape(-1, 3)

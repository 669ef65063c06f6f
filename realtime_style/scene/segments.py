"""The regions of a model that strokes stay within, and that can each have a style."""

import os
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from realtime_style.core.arrays import Array, Ints, Pixels, lengths
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pixels import array_pixels, image_pixels
from realtime_style.files.images.stills import read_label_image
from realtime_style.files.tracking import tracking
from realtime_style.scene import topology
from realtime_style.scene.labels import read_labels
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.normals import area_vectors

SEGMENT_KINDS = ("object", "material", "part")

SegmentSource = str | os.PathLike[str] | Image.Image | Array


@dataclass(frozen=True, eq=False)
class Segmentation:
    """A model's division into segments, whose ids index `names`.

    A point's id is its instance's entry in `firsts` plus its vertex's entry in `local`. With
    `labels`, it is the label at the point's UV instead.
    """

    names: tuple[str, ...]
    firsts: list[Ints]  # for each mesh, an id for each instance
    local: list[Ints | None]  # for each mesh, an offset for each vertex, equal across a face
    labels: NDArray[np.uint16] | None = None  # top row first
    files: tuple[Path, ...] = ()  # the label map's, if it came from one


def segment(meshes: list[Mesh], source: SegmentSource, model: str) -> Segmentation:
    """Divide `meshes` into segments. `model` names their file in messages."""
    if isinstance(source, str) and source in SEGMENT_KINDS:
        return {"object": _by_object, "material": _by_material, "part": _by_part}[source](meshes)
    with tracking() as tracker:
        name, pixels = _label_picture(source)
    return replace(_by_label(meshes, name, pixels, model), files=tracker.input_paths)


def _by_object(meshes: list[Mesh]) -> Segmentation:
    names = object_names(meshes)
    return Segmentation(names, _firsts(meshes, [1] * len(meshes)), [None] * len(meshes))


def _by_material(meshes: list[Mesh]) -> Segmentation:
    ids: dict[tuple[str, object, object], int] = {}
    firsts: list[Ints] = []
    for mesh in meshes:
        key = mesh.material.name, mesh.material.colour, mesh.material.picture
        firsts.append(np.full(len(mesh.transforms), ids.setdefault(key, len(ids))))
    return Segmentation(_unique([key[0] for key in ids]), firsts, [None] * len(meshes))


def _by_part(meshes: list[Mesh]) -> Segmentation:
    parts = [_parts(mesh) for mesh in meshes]
    counts = [int(ids.max()) + 1 for ids in parts]
    each = np.repeat(counts, [len(mesh.transforms) for mesh in meshes])
    names = [
        f"{name}.{n + 1}"
        for name, count in zip(object_names(meshes), each, strict=True)
        for n in range(count)
    ]
    local = [ids if ids.any() else None for ids in parts]
    return Segmentation(_unique(names), _firsts(meshes, counts), local)


def _by_label(meshes: list[Mesh], name: str, pixels: Pixels, model: str) -> Segmentation:
    objects = _by_object(meshes)
    if bare := [objects.firsts[index][0] for index, mesh in enumerate(meshes) if mesh.uvs is None]:
        where = "" if len(bare) == len(meshes) else f" on {objects.names[bare[0]]!r}"
        raise InputError(
            f"{name}: a label map is painted on the unwrap, but {model} has no UVs{where}; "
            "unwrap it, or segment by object, material or part"
        )
    triangles = np.concatenate([mesh.uvs[mesh.faces] for mesh in meshes if mesh.uvs is not None])
    try:
        names, labels = read_labels(pixels, triangles)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    firsts = _firsts(meshes, [0] * len(meshes))
    return Segmentation(names, firsts, [None] * len(meshes), labels)


def _label_picture(source: SegmentSource) -> tuple[str, Pixels]:
    if isinstance(source, Image.Image):
        return "the label image", image_pixels(source)
    if isinstance(source, np.ndarray):
        if source.dtype.kind in "biu" and source.size and 0 <= source.min() <= source.max() < 256:
            source = source.astype(np.uint8)  # plain ids
        return "the label array", array_pixels(source)
    kinds = f"{', '.join(SEGMENT_KINDS)} or a label map"
    if not isinstance(source, str | os.PathLike):
        raise SettingsError(f"segments must be {kinds}, not {source!r}")
    path = expanded(source)
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an over-long name)
        hint = "" if path.suffix else f" (segments are by {kinds})"
        raise InputError(f"{source}: no such file{hint}")
    return str(source), read_label_image(path)


def _firsts(meshes: list[Mesh], counts: list[int]) -> list[Ints]:
    """The first id of each instance, if each instance of mesh i takes `counts[i]` ids."""
    firsts: list[Ints] = []
    start = 0
    for mesh, count in zip(meshes, counts, strict=True):
        firsts.append(start + count * np.arange(len(mesh.transforms)))
        start += count * len(mesh.transforms)
    return firsts


def _parts(mesh: Mesh) -> Ints:
    """Each vertex's connected part, numbered from the largest."""
    positions = mesh.positions.astype(np.float64)
    places = topology.weld(positions)
    faces = places[mesh.faces]
    found = topology.components(int(places.max()) + 1, faces[:, :2].ravel(), faces[:, 1:].ravel())
    areas = np.bincount(found[faces[:, 0]], lengths(area_vectors(positions, mesh.faces)))
    # Rounding keeps equal parts in the file's order on every machine.
    shares = (areas / (areas.max() or 1)).round(6)
    ranks: Ints = np.argsort(np.argsort(-shares, kind="stable"))
    return ranks[found[places]]


def object_names(meshes: list[Mesh]) -> tuple[str, ...]:
    """Each object's name. A node with several materials gives `node.material` for each."""
    placed = [(name, mesh.material.name) for mesh in meshes for name in mesh.names]
    materials = defaultdict(set)
    for name, material in placed:
        materials[name].add(material)
    return _unique([".".join(pair) if len(materials[pair[0]]) > 1 else pair[0] for pair in placed])


def _unique(names: list[str]) -> tuple[str, ...]:
    """`names`, with a number after each repeat."""
    taken, seen, unique = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        free = name
        if seen[name] > 1:
            while (free := f"{name} ({seen[name]})") in taken:
                seen[name] += 1
            taken.add(free)
        unique.append(free)
    return tuple(unique)

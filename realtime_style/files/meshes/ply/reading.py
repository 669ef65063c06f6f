"""PLY: polygons or triangle strips, with the colours and UVs that scanners and MeshLab add."""

import re
from dataclasses import replace

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints
from realtime_style.files.meshes import words
from realtime_style.files.meshes.authored import AuthoredModel, Indexed, as_colours, assemble
from realtime_style.files.meshes.materials import Material, Texture, TextureGrid
from realtime_style.files.meshes.ply.elements import PlyElement, read_elements
from realtime_style.files.meshes.polygons import check_indices, polygons, strips
from realtime_style.files.meshes.references import FileReferences

_COLOURS = "red green blue", "diffuse_red diffuse_green diffuse_blue", "r g b"
_UVS = "texture_u texture_v", "u v", "s t", "texture_s texture_t"
_NONE = PlyElement("", 0)


def read_ply(content: bytes, references: FileReferences) -> AuthoredModel:
    header, elements, notes = read_elements(content, references.folder)
    vertex, face, strip = (elements.get(key, _NONE) for key in ("vertex", "face", "tristrips"))
    if not face.length and not strip.length:
        kind = "lines" if "edge" in elements else "points"
        return AuthoredModel([], instead=kind if vertex.length else None)
    if (points := _columns(vertex, "x y z")) is None:
        raise ValueError("it has no vertices with x, y and z")
    positions = points.astype(np.float64)

    def per_vertex(values: Array | None) -> Indexed | None:
        return None if values is None else Indexed(values.astype(np.float64), faces)

    element = face if face.length else strip
    vertices, counts = _corners(element)
    corners, owners = polygons(positions, vertices, counts) if face.length else _strips(strip)
    faces = vertices[corners]
    if face.length and strip.length:
        faces, element = np.vstack([faces, _corners(strip)[0][_strips(strip)[0]]]), _NONE
    check_indices(faces, len(positions))

    colours = None
    if (stated := _columns(vertex, *_COLOURS)) is not None:
        colours = Indexed(as_colours(stated), faces)
    elif (stated := _columns(element, *_COLOURS)) is not None:
        colours = _merged(as_colours(stated), np.repeat(owners[:, None], 3, axis=1))
    uvs = _corner_uvs(element, counts, corners) or per_vertex(_columns(vertex, *_UVS))
    normals = per_vertex(_columns(vertex, "nx ny nz"))
    names = re.findall(r"(?i)texturefile +(.*\S)", header)
    pictures = [Texture(name, references.find(name)) for name in names]
    if uvs and pictures and all(picture.found for picture in pictures):
        colours = None  # A scan's colours repeat its texture, and MeshLab's are a placeholder.
    numbers = _columns(element, "texnumber")
    if uvs and numbers is not None and len(pictures) > 1:
        pictures = [grid := TextureGrid(pictures)]
        cells = words.as_whole(numbers)[owners].clip(0, len(names) - 1)
        placed = grid.place(uvs.values[uvs.indices], cells)
        uvs = _merged(placed.reshape(-1, 2), np.arange(faces.size).reshape(-1, 3))
    mesh = assemble(
        references.model.stem, Indexed(positions, faces), normals=normals, uvs=uvs, colours=colours
    )
    if pictures:
        mesh = replace(mesh, material=Material("material", picture=pictures[0], uvs=mesh.uvs))
    return AuthoredModel([mesh], notes=notes)


def _columns(element: PlyElement, *choices: str) -> Array | None:
    """The columns of the first of `choices` whose properties `element` has."""
    for names in map(str.split, choices):
        if all(name in element.values and name not in element.counts for name in names):
            return np.column_stack([element.values[name] for name in names])
    return None


def _corners(element: PlyElement) -> tuple[Ints, Ints]:
    only = len(element.counts) == 1
    lists = [name for name in element.counts if only or name.startswith("vertex_ind")]
    if not lists:
        raise ValueError(f"its {element.name} records have no list of vertex_indices")
    return words.as_whole(element.values[lists[0]]), element.counts[lists[0]]


def _strips(element: PlyElement) -> tuple[Ints, Ints]:
    """Triangulate a `tristrips` element, each of whose records has strips with -1 between them."""
    vertices, counts = _corners(element)
    breaks, ends = np.flatnonzero(vertices == -1), np.cumsum(counts)
    corners = strips(np.diff(np.unique(np.r_[0, breaks, breaks + 1, ends])))
    return corners, np.searchsorted(ends, corners[:, 0], side="right")


def _corner_uvs(element: PlyElement, counts: Ints, corners: Ints) -> Indexed | None:
    """The UVs in the faces' `texcoord` lists. A face with an empty list gets zeros."""
    lengths = element.counts.get("texcoord")
    if lengths is None or not (mapped := lengths == 2 * counts).any():
        return None
    starts = words.starts_of(lengths)[mapped]
    uvs = np.zeros((counts.sum(), 2))
    listed = element.values["texcoord"][words.spread(starts, 2 * counts[mapped])]
    uvs[np.repeat(mapped, counts)] = listed.reshape(-1, 2)
    return _merged(uvs, corners)


def _merged(values: Floats, indices: Ints) -> Indexed:
    """An attribute with its equal rows merged, so that corners which agree share a vertex."""
    order = np.lexsort(values.T)
    ranked = values[order]
    fresh = np.r_[True, (ranked[1:] != ranked[:-1]).any(axis=1)][: len(order)]
    ids = np.empty(len(order), np.int64)
    ids[order] = np.cumsum(fresh) - 1
    return Indexed(ranked[fresh], ids[indices])

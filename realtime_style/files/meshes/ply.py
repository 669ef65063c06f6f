"""PLY, as text or binary: polygons or strips, with the colours and UVs that scanners add.

A file is first parsed into its elements, which are tables, and these are then read as a mesh.
"""

import re
import struct
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, starts_of
from realtime_style.files.meshes import words
from realtime_style.files.meshes.authored import AuthoredModel, Indexed, as_colours, assemble
from realtime_style.files.meshes.limits import MAX_TRIANGLES, MAX_VERTICES, check_limit
from realtime_style.files.meshes.materials import Material, Texture, TextureGrid
from realtime_style.files.meshes.polygons import check_indices, polygons, strips
from realtime_style.files.meshes.references import FileReferences

# A header names a type either as NumPy does or as C does.
_SIZED = "int8 uint8 int16 uint16 int32 uint32 int64 uint64 float16 float32 float64"
_TYPES = {name: name for name in _SIZED.split()} | {"float": "f4", "double": "f8"}
_TYPES |= {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_ORDERS: dict[str, Literal["=", "<", ">"]] = {
    "ascii": "=",
    "binary_little_endian": "<",
    "binary_big_endian": ">",
}
_SURFACE = {"vertex", "face", "tristrips"}
_HEADER_END = re.compile(rb"[\r\n][ \t]*end_header[ \t]*")
_COLOURS = "red green blue", "diffuse_red diffuse_green diffuse_blue", "r g b"
_UVS = "texture_u texture_v", "u v", "s t", "texture_s texture_t"


class _PlyProperty(NamedTuple):
    name: str
    dtype: np.dtype[np.generic]
    count_dtype: np.dtype[np.generic] | None  # the type of a list's length; None for a scalar


@dataclass
class _PlyElement:
    """One table. A list property's `values` are concatenated, and `counts` has their lengths."""

    name: str
    length: int
    properties: list[_PlyProperty] = field(default_factory=list)
    values: dict[str, Array] = field(default_factory=dict)
    counts: dict[str, Ints] = field(default_factory=dict)

    def cut_short(self) -> ValueError:
        return ValueError(f"it is cut short or damaged, in its {self.length:,} {self.name} records")


_NONE = _PlyElement("", 0)


def read_ply(content: bytes, references: FileReferences) -> AuthoredModel:
    header, elements, notes = _read_elements(content, references.folder)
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
        colours = _merge_rows(as_colours(stated), np.repeat(owners[:, None], 3, axis=1))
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
        uvs = _merge_rows(placed.reshape(-1, 2), np.arange(faces.size).reshape(-1, 3))
    mesh = assemble(
        references.model.stem, Indexed(positions, faces), normals=normals, uvs=uvs, colours=colours
    )
    if pictures:
        mesh = replace(mesh, material=Material("material", picture=pictures[0], uvs=mesh.uvs))
    return AuthoredModel([mesh], notes=notes)


def _columns(element: _PlyElement, *choices: str) -> Array | None:
    """Stack the properties in the first of `choices`, such as "x y z", that `element` has."""
    for names in map(str.split, choices):
        if all(name in element.values and name not in element.counts for name in names):
            return np.column_stack([element.values[name] for name in names])
    return None


def _corners(element: _PlyElement) -> tuple[Ints, Ints]:
    only = len(element.counts) == 1
    lists = [name for name in element.counts if only or name.startswith("vertex_ind")]
    if not lists:
        raise ValueError(f"its {element.name} records have no list of vertex_indices")
    return words.as_whole(element.values[lists[0]]), element.counts[lists[0]]


def _strips(element: _PlyElement) -> tuple[Ints, Ints]:
    """Triangulate a `tristrips` element, each of whose records has strips with -1 between them."""
    vertices, counts = _corners(element)
    breaks, ends = np.flatnonzero(vertices == -1), np.cumsum(counts)
    corners = strips(np.diff(np.unique(np.r_[0, breaks, breaks + 1, ends])))
    return corners, np.searchsorted(ends, corners[:, 0], side="right")


def _corner_uvs(element: _PlyElement, counts: Ints, corners: Ints) -> Indexed | None:
    """The UVs in the faces' `texcoord` lists. A face with an empty list gets zeros."""
    lengths = element.counts.get("texcoord")
    if lengths is None or not (mapped := lengths == 2 * counts).any():
        return None
    starts = starts_of(lengths)[mapped]
    uvs = np.zeros((counts.sum(), 2))
    listed = element.values["texcoord"][words.spread(starts, 2 * counts[mapped])]
    uvs[np.repeat(mapped, counts)] = listed.reshape(-1, 2)
    return _merge_rows(uvs, corners)


def _merge_rows(values: Floats, indices: Ints) -> Indexed:
    """An attribute with its equal rows merged, so that corners which agree share a vertex."""
    order = np.lexsort(values.T)
    ranked = values[order]
    fresh = np.r_[True, (ranked[1:] != ranked[:-1]).any(axis=1)][: len(order)]
    ids = np.empty(len(order), np.int64)
    ids[order] = np.cumsum(fresh) - 1
    return Indexed(ranked[fresh], ids[indices])


def _read_elements(content: bytes, folder: Path) -> tuple[str, dict[str, _PlyElement], list[str]]:
    """The header's text, the elements by name, and warnings."""
    if _HEADER_END.search(content) is None:  # The file may be in UTF-16.
        content = words.plain_text(content, folder)
    end = _HEADER_END.search(content)
    header = words.plain_text(content[: end.start() if end else 99], folder).decode()
    if not header.lstrip().lower().startswith("ply"):
        raise ValueError("it does not start with ply")
    if end is None:
        raise ValueError("it is cut short, within its header")
    order, elements = _layout(header)
    notes = []
    if order == _ORDERS["ascii"]:
        notes = _read_text(words.plain_text(content[end.end() :], folder), elements)
    else:
        # After a lone \r, a \n is data.
        crlf = content.startswith(b"\r\n", end.end()) and not end[0].startswith(b"\r")
        place = end.end() + 1 + crlf
        for element in elements:
            place = _read_binary(content, place, element)
        if content[place:].strip(b"\0\x1a\r\n\t "):
            raise ValueError(f"it is {len(content) - place:,} bytes longer than its header says")
    return header, {element.name: element for element in elements}, notes


def _layout(header: str) -> tuple[str, list[_PlyElement]]:
    order: Literal["=", "<", ">"] | None = None
    elements: list[_PlyElement] = []

    def dtype(name: str) -> np.dtype[np.generic]:
        return np.dtype(_TYPES[name]).newbyteorder(order or "=")

    for line in header.split("\n"):
        try:
            match line.lower().split():
                case ["format", name, *_]:
                    order = _ORDERS[name]
                case ["element", name, length] if length.isdecimal():
                    elements.append(_PlyElement(name, int(length[:30])))
                case ["property", "list", count, kind, name] if dtype(count).kind in "iu":
                    elements[-1].properties.append(_PlyProperty(name, dtype(kind), dtype(count)))
                case ["property", kind, name, *_]:
                    elements[-1].properties.append(_PlyProperty(name, dtype(kind), None))
                case ["element" | "property", *_]:
                    raise LookupError
        except LookupError:
            raise ValueError(f"its header has the line {words.quoted(line.encode())}") from None
    if order is None:
        raise ValueError("its header names no format")
    for element in elements:
        limit = MAX_TRIANGLES if element.name == "face" else MAX_VERTICES
        check_limit(element.length, limit, f"{element.name} records")
    return order, [element for element in elements if element.properties and element.length]


def _read_text(text: bytes, elements: list[_PlyElement]) -> list[str]:
    """Fill in `elements` from a text body, and return warnings."""
    tables = [
        (element.length, [each.count_dtype is not None for each in element.properties])
        for element in elements
    ]
    values, widths = words.rows(words.without_comments(text), tables)
    starts, first = starts_of(widths), 0
    notes: list[str] = []
    for element in elements:
        unread = (other.name for other in elements if not other.values)
        if first == len(widths) and _SURFACE.isdisjoint(unread):
            return [*notes, f"its header lists {element.name} records, which it lacks"]
        lines = slice(first, first := first + element.length)
        if first > len(widths):
            raise element.cut_short()
        places, ends = starts[lines], starts[lines] + widths[lines]
        for name, dtype, count_dtype in element.properties:
            if element.length > 1 and (places == ends).all():
                notes.append(f"its header lists a {name} for each {element.name}, which they lack")
                break
            if (places >= ends).any():
                raise element.cut_short()
            found, places = values[places], places + 1
            if count_dtype is not None:
                counts = element.counts[name] = words.as_whole(found)
                if ((counts < 0) | (places + counts > ends)).any():
                    raise element.cut_short()
                found, places = values[words.spread(places, counts)], places + counts
            whole = dtype.kind != "f" and bool((found == np.rint(found)).all())
            element.values[name] = words.as_whole(found) if whole else found
    if first < len(widths):
        notes.append("it has more lines than its header counts, and they are left out")
    return notes


def _read_binary(data: bytes, start: int, element: _PlyElement) -> int:
    """Fill in `element` from the bytes at `start`, and return where it ends."""
    least = sum(
        (column.dtype if column.count_dtype is None else column.count_dtype).itemsize
        for column in element.properties
    )
    if start + least * element.length > len(data):
        raise element.cut_short()
    return _read_uniform(data, start, element) or _read_varied(data, start, element)


def _read_uniform(data: bytes, start: int, element: _PlyElement) -> int | None:
    """The fast path of `_read_binary`. It returns None unless all records have one layout."""
    size = int(_record_bounds(data, start, element, 1)[1]) - start
    end, place = start + size * element.length, start
    if end > len(data):
        return None
    for name, dtype, count_dtype in element.properties:
        width = 1
        if count_dtype is not None:
            counts: Array = np.ndarray(element.length, count_dtype, data, place, (size,))
            if (counts != counts[0]).any():
                return None
            element.counts[name] = counts.astype(np.int64)
            width, place = int(counts[0]), place + count_dtype.itemsize
        shape, strides = (element.length, width), (size, dtype.itemsize)
        element.values[name] = np.ndarray(shape, dtype, data, place, strides).reshape(-1)
        place += width * dtype.itemsize
    return end


def _read_varied(data: bytes, start: int, element: _PlyElement) -> int:
    def at(places: Ints, dtype: np.dtype[np.generic]) -> Array:
        return np.ndarray(len(data) - dtype.itemsize + 1, dtype, data, 0, (1,))[places]

    bounds = _record_bounds(data, start, element, element.length)
    places = bounds[:-1]
    for name, dtype, count_dtype in element.properties:
        counts = np.ones(element.length, np.int64)
        if count_dtype is not None:
            counts = element.counts[name] = at(places, count_dtype).astype(np.int64)
            places = places + count_dtype.itemsize
        element.values[name] = at(words.spread(places, counts, dtype.itemsize), dtype)
        places = places + counts * dtype.itemsize
    return int(bounds[-1])


def _record_bounds(data: bytes, place: int, element: _PlyElement, length: int) -> Ints:
    """The offsets of the first `length` records and of their end, found record by record."""
    lists, gap = [], 0
    for _, dtype, count_dtype in element.properties:
        if count_dtype is None:
            gap += dtype.itemsize
        else:  # unsigned, so that a negative length runs past the end
            order = ">" if count_dtype.str.startswith(">") else "<"
            count = struct.Struct(order + "BHIQ"[count_dtype.itemsize.bit_length() - 1])
            lists.append((gap, count.unpack_from, count.size, dtype.itemsize))
            gap = 0
    bounds = [place]
    try:
        for _ in range(length):
            for before, unpack, count_size, item_size in lists:
                place += before + count_size + unpack(data, place + before)[0] * item_size
            place += gap
            bounds.append(place)
    except (struct.error, OverflowError):
        raise element.cut_short() from None
    if place > len(data):
        raise element.cut_short()
    return np.array(bounds)

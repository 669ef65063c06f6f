"""Parsing a PLY file into its elements, which are tables, without interpreting them."""

import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Ints
from realtime_style.files.meshes import words
from realtime_style.files.meshes.limits import MAX_TRIANGLES, MAX_VERTICES, check_limit

# A type has NumPy's name for it, or else C's.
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


class PlyProperty(NamedTuple):
    name: str
    dtype: np.dtype[np.generic]
    count_dtype: np.dtype[np.generic] | None  # the type of a list's length; None for a scalar


@dataclass
class PlyElement:
    """One table. A list property's `values` are concatenated, and `counts` has their lengths."""

    name: str
    length: int
    properties: list[PlyProperty] = field(default_factory=list)
    values: dict[str, Array] = field(default_factory=dict)
    counts: dict[str, Ints] = field(default_factory=dict)

    def cut_short(self) -> ValueError:
        return ValueError(f"it is cut short or damaged, in its {self.length:,} {self.name} records")


def read_elements(content: bytes, folder: Path) -> tuple[str, dict[str, PlyElement], list[str]]:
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


def _layout(header: str) -> tuple[str, list[PlyElement]]:
    order: Literal["=", "<", ">"] | None = None
    elements: list[PlyElement] = []

    def dtype(name: str) -> np.dtype[np.generic]:
        return np.dtype(_TYPES[name]).newbyteorder(order or "=")

    for line in header.split("\n"):
        try:
            match line.lower().split():
                case ["format", name, *_]:
                    order = _ORDERS[name]
                case ["element", name, length] if length.isdecimal():
                    elements.append(PlyElement(name, int(length[:30])))
                case ["property", "list", count, kind, name] if dtype(count).kind in "iu":
                    elements[-1].properties.append(PlyProperty(name, dtype(kind), dtype(count)))
                case ["property", kind, name, *_]:
                    elements[-1].properties.append(PlyProperty(name, dtype(kind), None))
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


def _read_text(text: bytes, elements: list[PlyElement]) -> list[str]:
    """Fill in `elements` from a text body, and return warnings."""
    tables = [
        (element.length, [each.count_dtype is not None for each in element.properties])
        for element in elements
    ]
    values, widths = words.rows(words.without_comments(text), tables)
    starts, first = words.starts_of(widths), 0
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


def _read_binary(data: bytes, start: int, element: PlyElement) -> int:
    """Fill in `element` from the bytes at `start`, and return where it ends."""
    least = sum(
        (column.dtype if column.count_dtype is None else column.count_dtype).itemsize
        for column in element.properties
    )
    if start + least * element.length > len(data):
        raise element.cut_short()
    return _read_uniform(data, start, element) or _read_varied(data, start, element)


def _read_uniform(data: bytes, start: int, element: PlyElement) -> int | None:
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


def _read_varied(data: bytes, start: int, element: PlyElement) -> int:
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


def _record_bounds(data: bytes, place: int, element: PlyElement, length: int) -> Ints:
    """The offsets that bound the first `length` records. Lists make this a walk through each."""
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

"""Reading the geometry of an OBJ file."""

import re
from dataclasses import replace

import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, starts_of
from realtime_style.files.meshes import words
from realtime_style.files.meshes.authored import (
    AuthoredModel,
    Indexed,
    as_colours,
    assemble,
    optional,
)
from realtime_style.files.meshes.limits import MAX_MESHES, MAX_TRIANGLES, MAX_VERTICES, check_limit
from realtime_style.files.meshes.obj.materials import MaterialLibraries
from realtime_style.files.meshes.polygons import polygons
from realtime_style.files.meshes.references import FileReferences

_SLASH = ord("/")
_ABSENT = -(2**62)  # stands for an index that a corner does not give
# A comment or a name may end in a Windows folder's backslash, which is no line continuation.
_CONTINUED = re.compile(rb"\\ *\n(?! *(?:v[tn]?|[fgo]|usemtl) )")
_BROKEN_NUMBER = re.compile(rb"(\nv[^\n]*[\d.])\\\n(?=[\d.])")

_Group = tuple[str | None, str | None]  # an object and a material; None before the first


def read_obj(content: bytes, references: FileReferences) -> AuthoredModel:
    lines = _ObjLines(words.plain_text(content, references.folder))
    face_lines = lines.where("f")
    check_limit(len(lines.where("v")), MAX_VERTICES, "vertices")
    check_limit(len(face_lines), MAX_TRIANGLES, "faces")
    groups = _groups(lines, face_lines) if face_lines.size else []
    positions, colours = _vertices(lines)
    uvs, normals = _table(lines, "vt", 2, 1)[0], _table(lines, "vn", 3, 3)[0]
    curved = lines.where("surf").size
    if not face_lines.size:
        if lines.binary:
            raise ValueError("it is not text")
        kind = "NURBS surfaces" if curved else "lines" if lines.where("l").size else "points"
        return AuthoredModel([], instead=kind if len(positions) else None)

    given, counts = _corners(lines)
    vertices, uv_ids, normal_ids = (
        _zero_based(indices, lines.where(keyword), face_lines, counts)
        for indices, keyword in zip(given, ("v", "vt", "vn"), strict=True)
    )
    if (invalid := (vertices < 0) | (vertices >= len(positions))).any():
        raise ValueError(
            f"a face refers to vertex {given[0][invalid][0]}, outside the range of its "
            f"{len(positions)}, which are counted from 1"
        )
    notes = ["its NURBS surfaces are left out; export them as polygons"] if curved else []
    for values, ids, kind in ((uvs, uv_ids, "UVs"), (normals, normal_ids, "normals")):
        if len(values) and ((ids != _ABSENT) & ((ids < 0) | (ids >= len(values)))).any():
            notes.append(f"some faces refer to {kind} that it lacks, and go without them")

    libraries = MaterialLibraries(lines.arguments("mtllib"), references)
    starts, meshes = starts_of(counts), []
    for (name, material), faces in groups:
        sizes = counts[faces]
        corners = words.spread(starts[faces], sizes)
        in_order = bool((sizes != 4).any())
        corners = corners[polygons(positions, vertices[corners], sizes, in_order=in_order)[0]]
        mesh = assemble(
            _object_name(name, material) or references.model.stem,
            Indexed(positions, vertices[corners]),
            normals=optional(normals, normal_ids[corners]) if len(normals) else None,
            uvs=optional(uvs, uv_ids[corners], gaps=True) if len(uvs) else None,
            colours=None if colours is None else Indexed(colours, vertices[corners]),
        )
        meshes.append(replace(mesh, material=libraries.material(material or "", mesh.uvs)))
    return AuthoredModel(meshes, notes=notes)


class _ObjLines:
    """An OBJ's statements, indexed by their keyword."""

    def __init__(self, text: bytes) -> None:
        self.binary = b"\0" in text[:4096]
        self.unfinished = not text.rstrip(b" ").endswith(b"\n")
        text = b"\n" + text + b"\n"
        if b"\\" in text and _CONTINUED.search(text):
            text = _BROKEN_NUMBER.sub(rb"\1", re.sub(rb"\n *#[^\n]*", b"", text))
            text = _CONTINUED.sub(b" ", text) + b"\n"
        if b"\n " in text:
            text = re.sub(rb"\n +", b"\n", text)
        self._text = text
        self._bytes = np.frombuffer(text, np.uint8)
        breaks = np.flatnonzero(self._bytes == words.NEWLINE)
        self._starts, self._ends = breaks[:-1] + 1, breaks[1:]
        self._initials = self._bytes[self._starts]
        self._found: dict[str, Ints] = {}

    def __len__(self) -> int:
        return len(self._starts)

    def where(self, keyword: str) -> Ints:
        if keyword not in self._found:
            lines = np.flatnonzero(self._initials == ord(keyword[0]))
            for place, letter in enumerate(keyword[1:].encode(), 1):
                lines = lines[self._bytes[self._starts[lines] + place] == letter]
            after = self._bytes[self._starts[lines] + len(keyword)]
            self._found[keyword] = lines[after <= words.SPACE]
        return self._found[keyword]

    def arguments(self, keyword: str) -> list[str]:
        """The text after `keyword` in each such statement. In a name, # starts no comment."""
        return [self.line(index)[len(keyword) :].decode().strip() for index in self.where(keyword)]

    def joined(self, keyword: str) -> bytes:
        """The arguments of every `keyword` statement as one text, with a line for each."""
        lines = self.where(keyword)
        if not lines.size:
            return b""
        bounds = np.column_stack([self._starts[lines] + len(keyword), self._ends[lines] + 1])
        runs = np.diff(bounds.ravel())
        kept: Mask = np.repeat(np.arange(len(runs)) % 2 == 0, runs)
        text = self._bytes[bounds[0, 0] : bounds[-1, 1]][kept].tobytes()
        return words.without_comments(text[:-1])

    def line(self, index: int) -> bytes:
        return self._text[self._starts[index] : self._ends[index]]


def _table(lines: _ObjLines, keyword: str, width: int, least: int) -> tuple[Floats, Ints]:
    """Parse the `keyword` statements into rows padded with zeros, and each row's own length."""
    found, text = lines.where(keyword), lines.joined(keyword)
    counts = words.words_per_line(text, words.word_starts(text))[: len(found)]
    short = counts < least
    if keyword != "v":  # A short UV or normal is tolerated, unless the file ends there.
        short &= lines.unfinished & (found == len(lines) - 1)
    if short.any():
        line = lines.line(found[short.argmax()])
        raise ValueError(f"the line {words.quoted(line)} is damaged or cut short")
    values, table = words.numbers(text), np.zeros((len(counts), width))
    starts = starts_of(counts)
    for column in range(min(width, counts.max(initial=0))):
        table[:, column] = np.where(counts > column, values.take(starts + column, mode="clip"), 0)
    return table, counts


def _vertices(lines: _ObjLines) -> tuple[Floats, Floats | None]:
    table, counts = _table(lines, "v", 6, 3)
    coloured = (counts >= 6)[:, None]
    colours = np.where(coloured, as_colours(table[:, 3:]), 1) if coloured.any() else None
    return table[:, :3].copy(), colours


def _corners(lines: _ObjLines) -> tuple[list[Ints], Ints]:
    """Parse the faces into their corners' indices, and the number of corners of each face.

    The indices are three arrays, for vertices, UVs and normals. They are as written, or 0 if
    absent.
    """
    text = lines.joined("f") + b" "
    if b"/" in text:
        text = text.replace(b"//", b"/0/").replace(b"/ ", b"/0 ").replace(b"/\n", b"/0\n")
    starts = words.word_starts(text)
    counts = words.words_per_line(text, starts)
    check_limit(int((counts - 2).clip(0).sum()), MAX_TRIANGLES, "triangles")
    slashes = np.flatnonzero(np.frombuffer(text, np.uint8) == _SLASH)
    sizes = np.diff(np.searchsorted(slashes, starts), append=len(slashes)) + 1
    values = words.numbers(text.replace(b"/", b" "), whole=True)
    if len(values) != sizes.sum():
        raise ValueError("a face has a corner without a vertex")
    last = lines.where("f")[-1]
    if lines.unfinished and last == len(lines) - 1 and (counts[-1] < 3 or sizes[-1] != sizes[-2]):
        raise ValueError(f"it is cut short, in the line {words.quoted(lines.line(last))}")
    firsts = starts_of(sizes)
    given = [np.where(sizes > k, values.take(firsts + k, mode="clip"), 0) for k in range(3)]
    return given, counts


def _zero_based(given: Ints, value_lines: Ints, face_lines: Ints, counts: Ints) -> Ints:
    """Convert OBJ indices to count from 0. A negative one counts back from its face's line."""
    indices = np.where(given == 0, _ABSENT, given - 1)
    if (back := given < 0).any():
        indices[back] += 1 + np.repeat(np.searchsorted(value_lines, face_lines), counts)[back]
    return indices


def _object_name(name: str | None, material: str | None) -> str | None:
    """An object's name. A blank one gets trimesh's name for it, which presets may refer to."""
    if {name, material} in ({""}, {"", None}):
        return "_" if name == material else "geometry_1"
    return f"{name}_" if material == "" else None if name == "geometry" else name


def _groups(lines: _ObjLines, face_lines: Ints) -> list[tuple[_Group, Ints]]:
    """The faces of each pair of object and material, in reverse order of first appearance."""

    def in_force(keyword: str) -> tuple[list[str | None], Ints]:
        stated = zip(lines.where(keyword), lines.arguments(keyword), strict=True)
        kept = {line: name for line, name in stated if lines.line(line) != keyword.encode()}
        return [None, *kept.values()], np.searchsorted(list(kept), face_lines)

    (names, name_ids), (materials, material_ids) = in_force("o"), in_force("usemtl")
    firsts = np.flatnonzero(np.diff(name_ids + material_ids, prepend=-1))
    runs: dict[_Group, list[Ints]] = {}
    for first, end in zip(firsts, [*firsts[1:], len(face_lines)], strict=True):
        key = names[name_ids[first]], materials[material_ids[first]]
        runs.setdefault(key, []).append(np.arange(first, end))
        check_limit(len(runs), MAX_MESHES, "meshes or more")
    return [(key, np.concatenate(faces)) for key, faces in reversed(runs.items())]

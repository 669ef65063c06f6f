"""STL, binary or text. Its normals only describe facets, and are not read."""

import re

import numpy as np

from realtime_style.files.meshes import words
from realtime_style.files.meshes.authored import (
    AuthoredMesh,
    AuthoredModel,
    Indexed,
    Namer,
    assemble,
)
from realtime_style.files.meshes.limits import MAX_MESHES, MAX_TRIANGLES, check_limit
from realtime_style.files.meshes.polygons import polygons
from realtime_style.files.meshes.references import FileReferences

_HEADER = 84  # bytes, the last four of which count the triangles
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_SNIFFED = 1024  # bytes
_TEXT = re.compile(rb"(?is)\bfacet\s.*\bouter\s+loop|\bend ?solid")
_START = re.compile(rb"solid([^\n]*?)(?=\n|\bfacet +normal|\bendsolid|$)")
_END = re.compile(rb"end ?solid[^\n]*")
_VERTEX = re.compile(rb"vertex(\s+\S+\s+\S+\s+\S+)")


def read_stl(content: bytes, references: FileReferences) -> AuthoredModel:
    name, count = references.model.stem, int.from_bytes(content[_HEADER - 4 : _HEADER], "little")
    # The first word says nothing: many binary files start with "solid" too.
    if len(content) != _HEADER + count * _RECORD.itemsize and _is_text(content):
        return AuthoredModel(_solids(words.plain_text(content, references.folder), name))
    return AuthoredModel([assemble(name, _binary(content, count))])


def _is_text(content: bytes) -> bool:
    head = content[:_SNIFFED]
    letters = head.replace(b"\0", b"")  # so that UTF-16 matches too
    if _TEXT.search(letters[_HEADER:]):
        return True
    return b"solid" in letters.lower() and (b"\0" not in head or bool(_TEXT.search(letters)))


def _binary(content: bytes, count: int) -> Indexed:
    if len(content) < _HEADER:
        raise ValueError("it is cut short, within its header")
    held, rest = divmod(len(content) - _HEADER, _RECORD.itemsize)
    if count == 0 and rest == 0:  # a program that streams triangles may never fill the count in
        count = held
    if held < count:
        raise ValueError(f"it is cut short, or no STL: {held:,} of {count:,} triangles are there")
    if held > count and content[_HEADER + count * _RECORD.itemsize :].strip(b"\0"):
        raise ValueError(f"its header counts {count:,} triangles, but it is as long as {held:,}")
    check_limit(count, MAX_TRIANGLES, "triangles")
    corners = np.frombuffer(content, _RECORD, count, _HEADER)["corners"]
    return Indexed(corners.astype(np.float64).reshape(-1, 3), np.arange(3 * count).reshape(-1, 3))


def _solids(text: bytes, stem: str) -> list[AuthoredMesh]:
    lower, place = text.lower(), 0
    check_limit(lower.count(b"endloop"), MAX_TRIANGLES, "facets")
    solids: list[tuple[slice, slice]] = []  # where the name and the facets of each are
    while start := _START.search(lower, place):
        end = _END.search(lower, start.end())
        if end is None and solids and b"facet" not in lower[start.end() :]:
            break
        if end is None:
            raise ValueError("it is cut short: its endsolid is missing")
        if b"vertex" in lower[place : start.start()]:
            break
        place = end.end()
        if lower.find(b"vertex", start.end(), end.start()) >= 0:
            solids.append((slice(*start.span(1)), slice(start.end(), end.start())))
        check_limit(len(solids), MAX_MESHES, "meshes or more")
    if _VERTEX.search(lower, place):
        raise ValueError("it has facets outside any solid")
    parsed = [(text[name].decode().strip(), _facets(lower[facets])) for name, facets in solids]
    filled = [(name, facets) for name, facets in parsed if len(facets.values)]
    namer = Namer(counting=False)
    return [assemble(stem if len(filled) == 1 else namer(name), facets) for name, facets in filled]


def _facets(text: bytes) -> Indexed:
    positions = words.numbers(b"".join(_VERTEX.findall(text))).reshape(-1, 3)
    counts = np.full(text.count(b"outer"), 3)
    if counts.sum() != len(positions):
        loops = np.array([facet.count(b"vertex") for facet in text.split(b"facet")])
        counts = loops[loops > 0]
        if counts.sum() != len(positions) or (counts < 3).any():
            raise ValueError("a facet has fewer than three vertices")
    return Indexed(positions, polygons(positions, np.arange(len(positions)), counts)[0])

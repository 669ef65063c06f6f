"""Geomview's OFF, with the prefixes that add to a vertex, such as COFF and NOFF."""

import re

import numpy as np

from realtime_style.core.arrays import starts_of
from realtime_style.files.meshes import words
from realtime_style.files.meshes.authored import AuthoredModel, Indexed, assemble
from realtime_style.files.meshes.limits import MAX_TRIANGLES, MAX_VERTICES, check_limit
from realtime_style.files.meshes.polygons import polygons
from realtime_style.files.meshes.references import FileReferences

_KEYWORD = re.compile(rb"([4n]*)OFF( +BINARY)?")
_FILLED_LINE = re.compile(rb"[^\0- ][^\n]*")


def read_off(content: bytes, references: FileReferences) -> AuthoredModel:
    text = words.without_comments(words.plain_text(content, references.folder))
    keyword = _KEYWORD.search(text)
    if keyword is None:
        raise ValueError("it does not start with OFF")
    if keyword[1] or keyword[2]:
        raise ValueError("only text in three dimensions is read; convert it to PLY with MeshLab")
    first_line = _FILLED_LINE.search(text, keyword.end())
    stated = words.numbers(first_line[0] if first_line else b"")[:2]
    if len(stated) < 2 or stated.min() < 0:
        raise ValueError("its counts of vertices and faces are missing")
    vertex_count, face_count = map(int, words.as_whole(stated))
    check_limit(vertex_count, MAX_VERTICES, "vertices")
    check_limit(face_count, MAX_TRIANGLES, "faces")
    # The line of counts is read as one more vertex record.
    tables = [(1 + vertex_count, [False] * 3), (face_count, [True])]
    values, counts = words.rows(text[keyword.end() :], tables)
    end = vertex_count + face_count
    starts, counts = starts_of(counts)[1:], counts[1:]
    if len(counts) < end:
        raise ValueError(f"it is cut short: {len(counts):,} of its {end:,} lines are there")
    if (counts[:vertex_count] < 3).any():
        raise ValueError("a vertex has fewer than three numbers")
    positions = values[starts[:vertex_count, None] + np.arange(3)]
    sizes = words.as_whole(values[starts[vertex_count:end]])
    if ((sizes < 0) | (sizes >= counts[vertex_count:end])).any():
        raise ValueError("a face is cut short: it has fewer corners than it says")
    vertices = words.as_whole(values[words.spread(starts[vertex_count:end] + 1, sizes)])
    faces = vertices[polygons(positions, vertices, sizes)[0]]
    mesh = assemble(references.model.stem, Indexed(positions, faces))
    notes = ["it has more lines than its header counts, and they are left out"]
    instead = "points" if vertex_count and not face_count else None
    return AuthoredModel([mesh], instead=instead, notes=notes if len(counts) > end else [])

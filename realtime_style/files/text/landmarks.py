"""Landmarks from .pts, CSV and JSON files, as x and y from the centre of the top left pixel."""

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import InputError, StyleWarning, cause_of
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.text.landmark_formats import parse_json, parse_pts, parse_table
from realtime_style.files.text.reading import read_text
from realtime_style.files.video.sequences import find_sequence

LandmarkSource = str | os.PathLike[str] | ArrayLike

SUFFIXES = (".pts", ".csv", ".json", ".ljson", ".tsv", ".txt")
MAX_LANDMARK_BYTES = 2 << 30  # a tracker writes some hundred megabytes for an hour of video

# The vertices of MediaPipe's face mesh that stand where the 68 points do.
_MESH_COUNTS = (468, 478)
_MESH_VERTICES = (
    *(127, 234, 93, 132, 58, 172, 150, 176, 152, 400, 379, 397, 288, 361, 323, 454, 356),  # jaw
    *(70, 63, 105, 66, 107, 336, 296, 334, 293, 300),  # brows
    *(168, 197, 5, 4, 98, 97, 2, 326, 327),  # nose
    *(33, 160, 158, 133, 153, 144, 362, 385, 387, 263, 373, 380),  # eyes
    *(61, 39, 37, 0, 267, 269, 291, 405, 314, 17, 84, 181),  # lips
    *(78, 82, 13, 312, 308, 317, 14, 87),  # mouth
)


def load_landmarks(source: str | os.PathLike[str]) -> Floats:
    """(points, 2) for one face, or (frames, points, 2) for a file or numbered files with more.

    Each point is x and y in pixels, with (0, 0) at the centre of the top left one. A frame in
    which a tracker lost the face is filled in from its neighbours.
    """
    sequence = find_sequence(source, SUFFIXES)
    if sequence is not None:
        return load_landmark_files(sequence.paths, sequence.name)
    frames = stack_frames(_read(expanded(source)), os.fspath(source))
    return frames[0] if len(frames) == 1 else frames


def load_landmark_files(paths: Sequence[Path], name: str) -> Floats:
    """The landmarks in `paths`, one file for each frame, as (frames, points, 2)."""
    return stack_frames([_only_set(path) for path in paths], name, list(map(str, paths)))


def landmark_frames(source: LandmarkSource, name: str) -> tuple[Floats, str]:
    """A file's or an array's landmarks as (frames, points, 2), and what to call them."""
    if isinstance(source, str | os.PathLike):
        points, name = load_landmarks(source), os.fspath(source)
        return points.reshape(-1, *points.shape[-2:]), name
    try:
        points = np.array(source, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a file or an array of numbers") from None
    if points.ndim not in (2, 3) or points.shape[-1] not in (2, 3) or points.size == 0:
        raise InputError(f"{name} must be (points, 2) or (frames, points, 2), not {points.shape}")
    sets = list(points.reshape(-1, *points.shape[-2:])[..., :2])
    return stack_frames(sets, name), name


def landmarks_beside(picture: FileName) -> Path | None:
    """The file that goes with face.jpg: face.pts or face.jpg.pts, or the same in CSV or JSON."""
    path = expanded(picture).absolute()
    names = (stem + suffix for suffix in SUFFIXES[:4] for stem in (path.stem, path.name))
    return next((beside for name in names if (beside := path.parent / name).is_file()), None)


def as_68_points(points: Floats) -> Floats:
    """MediaPipe's face mesh reduced to the usual 68 points. Other sets stay as they are."""
    return points[..., _MESH_VERTICES, :] if points.shape[-2] in _MESH_COUNTS else points


def stack_frames(sets: Sequence[Floats], source: str, names: Sequence[str] = ()) -> Floats:
    """Stack one set for each frame. Sets that are empty, all zero or all NaN are interpolated."""
    names = names or [f"set {index + 1}" for index in range(len(sets))]
    found = [index for index, points in enumerate(sets) if np.nan_to_num(points).any()]
    if not found:
        raise InputError(f"{source}: holds no landmarks")
    first = found[0]
    for index in found:
        if len(sets[index]) != len(sets[first]):
            raise InputError(
                f"{source}: landmark counts differ: {names[first]} has {len(sets[first])} "
                f"and {names[index]} has {len(sets[index])}"
            )
        if len(bad := np.flatnonzero(~np.isfinite(sets[index]).all(axis=1))):
            raise InputError(f"{source}: point {bad[0] + 1} of {names[index]} is not a number")
    known = as_68_points(np.stack([sets[index] for index in found]))
    if len(found) == len(sets):
        return known
    warnings.warn(
        f"{source}: no face in {len(sets) - len(found)} of {len(sets)} frames; "
        "their landmarks are filled in from the frames round them",
        StyleWarning,
        stacklevel=3,
    )
    columns = known.reshape(len(known), -1).T
    filled = np.array([np.interp(range(len(sets)), found, column) for column in columns])
    return filled.T.reshape(len(sets), -1, 2)


def _only_set(path: Path) -> Floats:
    sets = _read(path)
    if len(sets) > 1:
        raise InputError(f"{path}: holds {len(sets)} sets, but a file of a sequence has one")
    return sets[0] if sets else np.empty((0, 2))


def _read(path: Path) -> list[Floats]:
    text = "\n".join(read_text(path, "landmarks", MAX_LANDMARK_BYTES).splitlines())
    if "\0" in text:
        raise InputError(f"{path}: is not text (landmarks are read from .pts, CSV and JSON)")
    suffix = path.suffix.lower()
    try:
        if suffix == ".pts" or re.search(r"^\s*n_points\s*:", text, re.MULTILINE):
            return [parse_pts(text)]
        if suffix.endswith("json") or re.match(r"\s*(\{|\[\s*[\[{])", text):
            return parse_json(text, rows_first=suffix == ".ljson")  # Menpo's format
        return parse_table(text, str(path))
    except ValueError as error:
        raise InputError(f"{path}: {cause_of(error)}") from error

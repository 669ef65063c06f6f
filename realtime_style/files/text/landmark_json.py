"""Landmarks in JSON. Failures are ValueErrors."""

import json
from typing import Any

import numpy as np

from realtime_style.core.arrays import Floats

_WRAPPERS = ("landmark", "keypoint", "points", "frames", "faces", "people", "shapes", "groups")
_OPENPOSE = "face_keypoints_2d"  # x, y and confidence in one flat list; the pupils come last


def parse_json(text: str, *, rows_first: bool) -> list[Floats]:
    """The landmark sets in a JSON document, or in one a line. `rows_first` means y before x."""
    decoder, documents, rest = json.JSONDecoder(), [], text.strip()
    position = 0
    try:
        while position < len(rest):
            document, position = decoder.raw_decode(rest, position)
            documents.append(document)
            while rest[position : position + 1].isspace():
                position += 1
        sets = _sets(documents[0] if len(documents) == 1 else documents)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"not valid JSON: {error}") from error
    return [points[:, ::-1] for points in sets] if rows_first else sets


def _sets(value: Any) -> list[Floats]:
    if isinstance(value, dict):
        return _sets_of_object({key.lower(): inner for key, inner in value.items()})
    if not isinstance(value, list) or not value:
        return []
    if all(map(_is_number, value)):
        if len(value) % 2:
            raise ValueError(f"a flat list of x and y cannot have {len(value)} numbers")
        return [np.array(value, float).reshape(-1, 2)]
    points = list(map(_point, value))
    if any(points):
        if None in points:
            raise ValueError(f"point {points.index(None) + 1} is not a pair of numbers")
        return [np.array(points)]
    frames = [_sets(frame) for frame in value]
    if len(frames) == 1:
        return frames[0]
    sets = [faces[0] if faces else np.empty((0, 2)) for faces in frames]
    if all(len(points) == 1 for points in sets):  # LabelMe stores each point as a shape.
        return [np.concatenate(sets)]
    return sets


def _sets_of_object(fields: dict[str, Any]) -> list[Floats]:
    if isinstance(flat := fields.get(_OPENPOSE), list):
        return _sets([flat[start : start + 2] for start in range(0, min(len(flat), 3 * 68), 3)])
    if isinstance(xs := fields.get("x"), list) and isinstance(ys := fields.get("y"), list):
        if len(xs) != len(ys):
            raise ValueError(f"there are {len(xs)} x and {len(ys)} y")
        return _sets([list(pair) for pair in zip(xs, ys, strict=True)])
    for wrapper in _WRAPPERS:
        for key, inner in fields.items():
            if wrapper in key and (sets := _sets(inner)):
                return sets[:1] if wrapper in ("faces", "people") else sets
    if all(key.isdecimal() for key in fields):
        return _sets([fields[key] for key in sorted(fields, key=int)])
    nested = [inner for inner in fields.values() if isinstance(inner, list | dict)]
    return _sets(nested) if len(nested) == len(fields) else _sets(nested[0]) if nested else []


def _point(value: Any) -> tuple[float, float] | None:
    if isinstance(value, dict):
        fields = {key.lower(): inner for key, inner in value.items()}
        value = [fields.get("x"), fields.get("y")]
    if isinstance(value, list) and 2 <= len(value) <= 4 and all(map(_is_number, value[:2])):
        return float(value[0]), float(value[1])
    return None


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(value, bool)

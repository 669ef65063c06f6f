"""Parsing the landmarks in .pts, CSV and JSON text. Failures are ValueErrors."""

import csv
import json
import re
import warnings
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import StyleWarning

# These match column titles such as x_0, x0, 0_x and part_0_x.
_NUMBERED_AXIS = (
    re.compile(r"(?P<group>|.*[^a-z])(?P<axis>[xy])[ _.]?(?P<number>\d+)", re.IGNORECASE),
    re.compile(r"(?P<group>\D*)(?P<number>\d+)[ _.]?(?P<axis>[xy])", re.IGNORECASE),
)
_PLAIN_AXIS = re.compile(r"(?:.*[ _.])?([xy])(?:[ _.(\[].*)?")  # x, pos_x, x (px)
_FRAME_COLUMN = re.compile(r"frame.*|image.*|file.*")
_POINT_COLUMN = re.compile(r"(landmark|point)([ _]?(id|idx|index))?|id|idx|index")
# A comment starts with #, but is not a header, as in "#,x,y", or a cell such as #N/A or #VALUE!.
_COMMENT = re.compile(r"\s*#(?!\s*[,;\tx]|N/A|[A-Z/0]+[!?])")
_FACE_COLUMN = re.compile(r"face([ _]?id)?")
_WRAPPERS = ("landmark", "keypoint", "points", "frames", "faces", "people", "shapes", "groups")
_OPENPOSE = "face_keypoints_2d"  # x, y and confidence in one flat list; the pupils come last


@dataclass(frozen=True)
class _Row:
    """The cells of one line of a table."""

    line: int
    cells: list[str]

    def text(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def number(self, column: int) -> float:
        value = _number(self.text(column))
        if value is None:
            raise ValueError(f"line {self.line}: {self.text(column)!r} is not a number")
        return value

    def points(self, columns: list[tuple[int, int]]) -> list[tuple[float, float]]:
        """The points in `columns`. They are NaN if all are empty, as for a face that was lost."""
        if not any(self.text(column) for pair in columns for column in pair):
            return [(np.nan, np.nan)] * len(columns)
        return [(self.number(x), self.number(y)) for x, y in columns]


def parse_pts(text: str) -> Floats:
    """The points of a .pts file, which counts pixels from 1."""
    opening = text.find("{")
    if opening < 0:
        raise ValueError("a .pts file lists its points between { and }, and this has no {")
    lines = text[opening + 1 :].partition("}")[0].split("\n")
    numbered = enumerate(lines, text.count("\n", 0, opening) + 1)
    rows = [_Row(line, words.split()) for line, words in numbered if words.strip()]
    declared = re.search(r"n_points\s*:\s*(\d+)", text)
    if declared and int(declared[1]) != len(rows):
        raise ValueError(f"n_points is {declared[1]}, but {len(rows)} points follow")
    return np.array([(row.number(0) - 1, row.number(1) - 1) for row in rows]).reshape(-1, 2)


def parse_table(text: str, name: str) -> list[Floats]:
    """The landmark sets in a table with a row for each point or for each frame.

    Lines above the header or the numbers are taken for a title.
    """
    rows = _rows(text)
    for index, row in enumerate(rows):
        header = [cell.lower() for cell in row.cells]
        body = [other for other in rows[index + 1 :] if other.cells != row.cells]
        if columns := _numbered_columns(row.cells):
            return _from_frame_rows(header, _one_face(header, body, name), columns)
        axes = [match and match[1] for match in map(_PLAIN_AXIS.fullmatch, header)]
        if "x" in axes and "y" in axes:
            x, y = (header.index(axis) if axis in header else axes.index(axis) for axis in "xy")
            return _from_point_rows(header, _one_face(header, body, name), (x, y))
        counted = any(_column(header, kind) is not None for kind in (_FRAME_COLUMN, _POINT_COLUMN))
        if counted and {"x", "y"} & set(header):
            raise ValueError(f"line {row.line}: the header lacks the x or the y column")
        numbers = sum(_number(cell) is not None for cell in row.cells)
        if numbers >= 2 or (len(row.cells) == 2 and _number(row.cells[1]) is not None):
            return _without_header(rows[index:])
    return []


def _rows(text: str) -> list[_Row]:
    lines = ["" if _COMMENT.match(line) else line for line in text.split("\n")]
    used = [line for line in lines if line.strip()]
    # A comma comes last, since it may be a decimal one.
    marks = (mark for mark in ";\t|," if 2 * sum(mark in line for line in used) > len(used))
    if mark := next(marks, None):
        try:
            table = list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"cannot read the table: {error}") from error
    else:
        table = [line.split() for line in lines]
    cleaned = ([cell.strip().strip("#()[] ") for cell in cells] for cells in table)
    return [_Row(line, cells) for line, cells in enumerate(cleaned, 1) if any(cells)]


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None


def _numbered_columns(header: list[str]) -> list[tuple[int, int]]:
    """The indices of each point's x and y columns, in a header of titles such as x_0 and y_0.

    OpenFace also writes X_0 and eye_lmk_x_0, so the largest group wins, and then lower case.
    """
    groups: dict[tuple[bool, str], dict[tuple[int, str], int]] = defaultdict(dict)
    for column, title in enumerate(header):
        if match := _NUMBERED_AXIS[0].fullmatch(title) or _NUMBERED_AXIS[1].fullmatch(title):
            group = groups[match["axis"].isupper(), match["group"]]
            group.setdefault((int(match["number"]), match["axis"].lower()), column)
    if not groups:
        return []
    group = groups[min(groups, key=lambda key: (-len(groups[key]), key))]
    numbers = sorted({number for number, _ in group})
    if len(numbers) < 2:
        return []
    for number in numbers:
        if (number, "x") not in group or (number, "y") not in group:
            raise ValueError(f"the header lacks the x or the y column of point {number}")
    return [(group[number, "x"], group[number, "y"]) for number in numbers]


def _column(header: list[str], pattern: re.Pattern[str]) -> int | None:
    return next((index for index, title in enumerate(header) if pattern.fullmatch(title)), None)


def _one_face(header: list[str], rows: list[_Row], name: str) -> list[_Row]:
    column = _column(header, _FACE_COLUMN)
    if column is None or len(faces := {row.text(column) for row in rows}) < 2:
        return rows
    message = f"{name}: holds {len(faces)} faces; the first is used"
    warnings.warn(message, StyleWarning, stacklevel=2)
    return [row for row in rows if row.text(column) == rows[0].text(column)]


def _from_frame_rows(
    header: list[str], rows: list[_Row], columns: list[tuple[int, int]]
) -> list[Floats]:
    def lost(row: _Row) -> bool:
        return "success" in header and _number(row.text(header.index("success"))) == 0

    rows = _in_order(rows, _column(header, _FRAME_COLUMN))
    return [np.empty((0, 2)) if lost(row) else np.array(row.points(columns)) for row in rows]


def _from_point_rows(header: list[str], rows: list[_Row], axes: tuple[int, int]) -> list[Floats]:
    frame = _column(header, _FRAME_COLUMN)
    frames: dict[str, list[_Row]] = defaultdict(list)
    for row in _in_order(rows, frame):
        frames["" if frame is None else row.text(frame)].append(row)
    point = _column(header, _POINT_COLUMN)
    return [
        np.array([row.points([axes])[0] for row in _in_order(members, point)])
        for members in frames.values()
    ]


def _in_order(rows: list[_Row], column: int | None) -> list[_Row]:
    if column is None or all(_number(row.text(column)) is None for row in rows):
        return rows
    return sorted(rows, key=lambda row: row.number(column))


def _without_header(rows: list[_Row]) -> list[Floats]:
    width = max(max(index for index, cell in enumerate(row.cells) if cell) for row in rows) + 1
    firsts = [_number(row.text(0)) for row in rows]
    counting = firsts in (list(range(len(rows))), list(range(1, len(rows) + 1)))
    numbered = counting and (len(rows) > 1 or width % 2 == 1)
    start = int(width > 2 and (firsts[0] is None or numbered))  # 1 skips a column of labels.
    if width - start in (2, 3):
        return [np.array([(row.number(start), row.number(start + 1)) for row in rows])]
    if width - start >= 6 and (width - start) % 2 == 0:
        columns = [(x, x + 1) for x in range(start, width, 2)]
        sets = [np.array(row.points(columns)) for row in rows]
        # A row may instead list every x and then every y. Its pairs then lie along the diagonal.
        if len(columns) < 20 or np.abs(np.diff(sets[0])).mean() > 0.3 * sets[0].std(axis=0).min():
            return sets
    raise ValueError(
        f"cannot tell which of the {width} columns hold x and y; "
        "add a header such as frame,x,y or x_0,y_0,x_1,y_1"
    )


def parse_json(text: str, *, rows_first: bool) -> list[Floats]:
    """The landmark sets in JSON or JSON Lines. `rows_first` means that y comes before x."""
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
    """The landmark sets in a JSON value: one for a list of points, or one for each frame."""
    if isinstance(value, dict):
        return _sets_of_object({key.lower(): inner for key, inner in value.items()})
    if not isinstance(value, list) or not value:
        return []
    if all(map(_is_json_number, value)):
        if len(value) % 2:
            raise ValueError(f"a flat list of x and y cannot have {len(value)} numbers")
        return [np.array(value, float).reshape(-1, 2)]
    points = list(map(_json_point, value))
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


def _json_point(value: Any) -> tuple[float, float] | None:
    if isinstance(value, dict):
        fields = {key.lower(): inner for key, inner in value.items()}
        value = [fields.get("x"), fields.get("y")]
    if isinstance(value, list) and 2 <= len(value) <= 4 and all(map(_is_json_number, value[:2])):
        return float(value[0]), float(value[1])
    return None


def _is_json_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(value, bool)

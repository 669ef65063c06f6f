"""Numbered files, named as `frame_%04d.png`, `frame_####.png`, a glob or a folder."""

import glob
import os
import re
import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import InputError, OutputError, StyleWarning, cause_of
from realtime_style.core.paths import FileName, expanded, names_folder
from realtime_style.files.images.stills import STILL_SUFFIXES, encode_image, holds_alpha
from realtime_style.files.outputs import filling
from realtime_style.files.tracking import record_inputs
from realtime_style.files.video.overlap import encode_overlapped
from realtime_style.files.video.writing import VIDEO_SUFFIXES, Clip, animation_kind, write_animation

_FIELD = re.compile(r"%(\d{0,2})d|#+")
_DIGITS = re.compile(r"([0-9]+)")
FOLDER_PATTERN = "frame_%04d.png"
_LISTED_RUNS = 5


@dataclass(frozen=True)
class FileSequence:
    """Files in the order of their frame numbers. `name` is what the user called them."""

    name: str
    numbers: tuple[int, ...]
    paths: tuple[Path, ...]


def find_sequence(name: FileName, suffixes: Collection[str]) -> FileSequence | None:
    """The files that `name` stands for, or None if it is the name of one file.

    A folder or a glob gives only the files that end in one of `suffixes`.
    """
    text = os.fspath(name)
    path = expanded(text)
    try:
        if path.is_file():
            return None
        if path.is_dir():
            numbered = _number_files(path.iterdir(), suffixes)
        elif _FIELD.search(path.name):
            numbered = _matching(path)
        elif glob.has_magic(text):
            found = map(Path, glob.glob(str(path)))  # noqa: PTH207 (Path.glob needs a relative one)
            numbered = _number_files(found, suffixes)
        else:
            return None
    except OSError as error:
        raise InputError(f"{text}: cannot list the frames: {cause_of(error)}") from error
    if not numbered:
        cause = f"holds no {', '.join(suffixes)} file" if path.is_dir() else "matches no file"
        raise InputError(f"{text}: {cause}")
    numbered.sort()
    for (number, first), (following, second) in pairwise(numbered):
        if number == following:
            raise InputError(
                f"{text}: {first.name} and {second.name} are both frame {number}; "
                f"name one sequence, as in {FOLDER_PATTERN}"
            )
    numbers, paths = zip(*numbered, strict=True)
    record_inputs(paths)  # They are opened only after the outputs' names are chosen.
    return FileSequence(text, numbers, paths)


def shared_numbers(sequences: Sequence[FileSequence]) -> tuple[int, ...]:
    """The first sequence's frame numbers. Raise unless the others pair up with it in order."""
    first = sequences[0]
    for other in sequences[1:]:
        shifts = {theirs - ours for ours, theirs in zip(first.numbers, other.numbers, strict=False)}
        if len(other.numbers) != len(first.numbers) or len(shifts) > 1:
            raise InputError(_mismatch(first, other))
        if shifts != {0}:
            ours, theirs = first.numbers[0], other.numbers[0]
            message = f"{first.name} starts at frame {ours} and {other.name} at {theirs}"
            warnings.warn(f"{message}; they are paired in order", StyleWarning, 3)
    gaps = list(pairwise(first.numbers))
    step = min((after - before for before, after in gaps), default=1)
    if runs := [(before + step, after - 1) for before, after in gaps if after - before > step]:
        warnings.warn(f"{first.name} has no frame {_listed(runs)}", StyleWarning, 3)
    return first.numbers


def is_pattern(output: FileName) -> bool:
    """Whether a file name has a place for the frame number."""
    return bool(_FIELD.search(Path(output).name)) and not os.fspath(output).endswith(("/", os.sep))


def is_still(output: FileName) -> bool:
    """Whether `output` names one picture. A .webp may be a still or an animation."""
    suffix = Path(output).suffix.lower()
    return suffix in STILL_SUFFIXES and not names_folder(output) and not is_pattern(output)


def check_sequence_output(output: FileName) -> None:
    """Raise unless `output` can take many frames."""
    if is_pattern(output):
        holds_alpha(output)
    elif is_still(output) and Path(output).suffix.lower() not in VIDEO_SUFFIXES:
        raise OutputError(
            f"{output}: one picture cannot hold a sequence; name a folder, a pattern such as "
            f"{FOLDER_PATTERN}, or a file that ends in {', '.join(VIDEO_SUFFIXES)}"
        )
    else:
        animation_kind(output)


def output_files(output: FileName, numbers: Sequence[int]) -> list[Path]:
    """The file of each frame of `numbers`. There are none if `output` is one picture or video."""
    if is_pattern(output):
        folder, pattern = Path(output).parent, Path(output).name
    elif not is_still(output) and animation_kind(output) == "folder":
        folder, pattern = Path(output), FOLDER_PATTERN
    else:
        return []
    before, digits, after = _split_pattern(pattern)
    return [folder / f"{before}{number:0{digits}}{after}" for number in numbers]


def write_sequence(clip: Clip, numbers: Sequence[int], output: FileName) -> None:
    """Write a video, or files that carry `numbers`. Nothing appears until every frame is made."""
    files = output_files(output, numbers)
    if not files:
        write_animation(clip, output)
        return
    with filling(files[0].parent) as scratch:
        paths = [scratch / file.name for file in files]  # A bad name fails before any frame.
        encode_images(clip.frames, paths)


def encode_images(frames: Iterable[Pixels], paths: Iterable[Path]) -> None:
    """Write each frame straight to its path, several at once."""
    encode_overlapped(zip(frames, paths, strict=True), lambda pair: encode_image(*pair))


def _split_pattern(pattern: str) -> tuple[str, int, str]:
    """Split a pattern at its last number field: the prefix, the padded width and the suffix."""
    *_, field = _FIELD.finditer(pattern)
    digits = len(field[0]) if field[0].startswith("#") else int(field[1] or 1)
    return pattern[: field.start()], digits, pattern[field.end() :]


def _matching(pattern: Path) -> list[tuple[int, Path]]:
    before, _, after = _split_pattern(pattern.name)
    wanted = re.compile(f"{re.escape(before)}([0-9]+){re.escape(after)}")
    matches = ((wanted.fullmatch(path.name), path) for path in pattern.parent.iterdir())
    return [(int(match[1]), path) for match, path in matches if match]


def _number_files(found: Iterable[Path], suffixes: Collection[str]) -> list[tuple[int, Path]]:
    """Pair each file that has one of `suffixes` with its frame number: the last that varies."""
    visible = (path for path in found if not path.name.startswith("."))
    paths = [path for path in visible if path.suffix.lower() in suffixes and path.is_file()]
    fields = [[int(run) for run in _DIGITS.findall(str(path.with_suffix("")))] for path in paths]
    for path, numbers in zip(paths, fields, strict=True):
        if not numbers or len(numbers) != max(map(len, fields)):
            raise InputError(
                f"{path}: is not numbered like the frames beside it; "
                f"name one sequence, as in {FOLDER_PATTERN}"
            )
    columns = list(zip(*fields, strict=True))
    varying = [column for column in columns if len(set(column)) > 1] or columns
    return list(zip(varying[-1], paths, strict=True)) if paths else []


def _mismatch(first: FileSequence, other: FileSequence) -> str:
    causes = []
    for having, lacking in ((first, other), (other, first)):
        if missing := set(having.numbers) - set(lacking.numbers):
            lows = sorted(number for number in missing if number - 1 not in missing)
            highs = sorted(number for number in missing if number + 1 not in missing)
            causes.append(f"{lacking.name} lacks frame {_listed(zip(lows, highs, strict=True))}")
    counts = f"{first.name} has {len(first.paths)} frames and {other.name} has {len(other.paths)}"
    return f"{counts}: {'; '.join(causes)}"


def _listed(runs: Iterable[tuple[int, int]]) -> str:
    texts = [f"{low} to {high}" if high > low else str(low) for low, high in runs]
    return ", ".join(texts[:_LISTED_RUNS]) + (" and more" if len(texts) > _LISTED_RUNS else "")

"""Parsing the numbers in a text file with NumPy, without a Python loop over its lines."""

import contextlib
import re
from pathlib import Path

import numpy as np

from realtime_style.core.arrays import Array, Ints, Mask, starts_of
from realtime_style.files.text.reading import decode_text

SPACE, NEWLINE = b" \n"

_BLANKS = bytes.maketrans(b"\t\v\f", b"   ")
_COMMENT = re.compile(rb"#(?!QNAN|SNAN|IND|INF)[^\n]*")
_NOT_FINITE = re.compile(rb"(?i)[-+]?(1\.#(qnan|snan|ind|inf)\d*|nan\(\w*\))")  # as MSVC prints
_LARGEST_WHOLE = 2**53


def plain_text(content: bytes, folder: Path) -> bytes:
    """`content` as UTF-8 whose only white space is spaces and \\n."""
    return decode_text(content, folder).rstrip("\0").encode(errors="replace").translate(_BLANKS)


def without_comments(text: bytes) -> bytes:
    return _COMMENT.sub(b"", text) if b"#" in text else text


def quoted(text: bytes) -> str:
    """A short piece of a file, for a message."""
    return repr(text.strip()[:40].decode(errors="replace"))


def word_starts(text: bytes) -> Ints:
    return np.flatnonzero(_starts_word(text))


def words_per_line(text: bytes, starts: Ints) -> Ints:
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == NEWLINE)
    return np.diff(np.searchsorted(starts, ends), prepend=0, append=len(starts))


def numbers(text: bytes, *, whole: bool = False) -> Array:
    """Every word of `text`, as float64 or int64."""
    count, dtype = np.count_nonzero(_starts_word(text)), np.int64 if whole else np.float64
    if not count:
        return np.zeros(0, dtype)
    # Older NumPy stops short at a bad word, with a warning; the added 0 shows that it did.
    with contextlib.suppress(ValueError, DeprecationWarning):
        values = np.fromstring(text + b" 0", dtype, sep=" ")
        if len(values) == count + 1:
            return values[:-1]
    values = np.array([_number(word) for word in text.split()])
    return as_whole(values) if whole else values


def rows(text: bytes, tables: list[tuple[int, list[bool]]]) -> tuple[Array, Ints]:
    """Parse `text` into all its numbers, and the count of numbers in each record.

    Each of `tables` gives a number of records and, for each field, whether it is a list that starts
    with its length. A record is a line, unless the lines do not fit but the numbers exactly do.
    """
    values, counts = numbers(text), words_per_line(text, word_starts(text))
    if np.count_nonzero(counts) != sum(length for length, _ in tables):
        rewrapped = _rewrapped(values, tables)
        counts = counts if rewrapped is None else rewrapped
    return values, counts[counts > 0]


def _rewrapped(values: Array, tables: list[tuple[int, list[bool]]]) -> Ints | None:
    if sum(length * len(fields) for length, fields in tables) > len(values):
        return None
    bounds, place = [0], 0
    for length, fields in tables:
        for _ in range(length):
            for listed in fields:
                if listed and not (place < len(values) and 0 <= values[place] < len(values)):
                    return None
                place += 1 + int(values[place]) if listed else 1
            bounds.append(place)
    return np.diff(bounds) if place == len(values) else None


def as_whole(values: Array) -> Ints:
    if values.dtype.kind == "f":
        odd = ~(np.abs(values) < _LARGEST_WHOLE) | (values != np.rint(values))
        if odd.any():
            raise ValueError(f"{values[odd][0]:g} stands where an index or a count should be")
    return values.astype(np.int64)


def spread(starts: Ints, counts: Ints, step: int = 1) -> Ints:
    """The index of every item in runs that begin at `starts` and have `counts` items."""
    places: Ints = np.repeat(starts - step * starts_of(counts), counts)
    return places + step * np.arange(len(places))


def _starts_word(text: bytes) -> Mask:
    solid = np.frombuffer(text, np.uint8) > SPACE
    solid[1:] &= ~solid[:-1]
    return solid


def _number(word: bytes) -> float:
    try:
        return float(word.replace(b",", b".").replace(b"+e", b"e").replace(b"-e", b"e"))
    except ValueError:
        if _NOT_FINITE.fullmatch(word):
            return np.nan
        raise ValueError(f"{quoted(word)} stands where a number should be") from None

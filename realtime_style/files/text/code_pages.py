"""Guessing which legacy code page a text is in."""

import locale
import os
import re
from collections import deque
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from realtime_style.core.paths import folded

_RARER = ("cp1250", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874", "cp1258")
_OLDER = ("mac_roman", "cp850", "cp866", "koi8_r", "iso8859_2", "euc_jp")
_MOST_ENTRIES = 20_000  # the folder may be someone's whole home

# The bytes of words in each code page: the national standards' ranges of everyday characters.
_WORDS = {
    "cp1252": rb"(?<![\x80-\xff])(?:[\x8a\x8c\x8e\x9a\x9c\x9e\xc0-\xff]{1,2}(?:(?<=[A-Za-z].)"
    rb"|(?<=[A-Za-z]..)|(?=[A-Za-z]))|[\x80\x85\x91-\x97\x99\xa0-\xff])(?![\x80-\xff])",
    "cp1251": rb"(?<![\x80-\xff])(?:[\xc0-\xdf\xa8\xaa\xaf\xb2]?[\xe0-\xff\xb3\xb8\xba\xbf]+)"
    rb"(?![\x80-\xff])",
    "cp932": rb"(?:[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc])+",
    "cp949": rb"(?<![\x80-\xff])(?:[\xb0-\xc8][\xa1-\xfe])+(?![\x80-\xff])",
    "gb18030": rb"(?<![\x80-\xff])(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+(?![\x80-\xff])",
    "cp950": rb"(?<![\x80-\xff])(?:[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe])+",
}


def choose_code_page(lines: list[bytes], folder: Path | None) -> str:
    """The code page of `lines`, which are not ASCII.

    The one in which they name the most files under `folder` wins. Of equals, the likeliest does.
    """
    sample = b"\n".join(lines)
    readings: dict[str, str] = {}
    if 2 * _utf8_bytes(sample) > _high_bytes(sample):  # UTF-8 with a few foreign bytes
        readings["utf-8"] = sample.decode("utf-8", "replace")
    likely = sorted(_WORDS, key=lambda page: -_word_bytes(sample, page))
    for page in (locale.getencoding(), *likely, *_RARER, *_OLDER):
        with suppress(UnicodeError, LookupError):
            readings[page] = sample.decode(page)
    names, texts = _names_under(folder), {page: folded(text) for page, text in readings.items()}
    return max(texts, key=lambda page: sum(len(name) for name in names if name in texts[page]))


def respelled(name: str, known: Collection[str]) -> str:
    """The one of `known` that is `name` decoded by another code page, or else `name`."""
    if name in known or name.isascii():
        return name
    spellings = _spellings(name)
    return next((other for other in known if spellings & _spellings(other)), name)


@lru_cache(4096)
def _spellings(name: str) -> set[bytes]:
    spellings = set()
    for page in ("utf-8", *_WORDS, *_RARER, *_OLDER):
        with suppress(UnicodeError):
            spellings.add(name.encode(page))
    return spellings


def _high_bytes(text: bytes) -> int:
    return len(text) - len(text.decode("ascii", "ignore"))


def _word_bytes(sample: bytes, page: str) -> int:
    return _high_bytes(b"".join(re.findall(_WORDS[page], sample)))


def _utf8_bytes(sample: bytes) -> int:
    """The non-ASCII bytes in lines that are wholly UTF-8. A mere pair often is so by chance."""
    lines = (line for line in sample.split(b"\n") if line.decode(errors="ignore").encode() == line)
    return sum(map(_high_bytes, lines))


def _names_under(folder: Path | None) -> set[str]:
    """The non-ASCII file names under `folder`, nearest first, without following links."""
    names: list[str] = []
    waiting = deque([] if folder is None else [os.fspath(folder)])
    while waiting and len(names) < _MOST_ENTRIES:
        with suppress(OSError, ValueError), os.scandir(waiting.popleft()) as entries:
            for entry in islice(entries, _MOST_ENTRIES - len(names)):
                names.append(entry.name)
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(entry.path)
    return {folded(name) for name in names if not name.isascii()}

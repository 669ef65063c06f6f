"""Reading text files with any line ends and in any encoding, which may have to be guessed."""

import codecs
import locale
import os
import re
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from realtime_style.core.errors import InputError, cause_of
from realtime_style.core.paths import FileName, expanded, folded
from realtime_style.files.tracking import open_input

_MARKS = (  # UTF-32's come first, since one starts as UTF-16's does
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 4096
_BLOCK = 1 << 16
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 1000

# The code pages that are tried after those in _WORDS.
_RARER = ("cp1250", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874", "cp1258")
_OLDER = ("mac_roman", "cp850", "cp866", "koi8_r", "iso8859_2", "euc_jp")
_MOST_ENTRIES = 20_000  # the folder may be someone's whole home

# For each code page, a pattern that matches words in its national standard's everyday characters.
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


def decode_text(content: bytes, folder: Path | None = None) -> str:
    """`content` without a byte-order mark, and with \\n for every line end. It never fails.

    `folder` is where the files lie that the text may name.
    """
    if wide := _wide_encoding(content[:_HEAD]):
        text = content.decode(wide, "replace")
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            text = content.decode()
        except UnicodeError:
            lines = list(islice(_non_ascii_lines(content), _SAMPLE_LINES))
            text = content.decode(_choose_code_page(lines, folder), "replace")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joining files leaves marks inside, and DOS's copy adds a Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")


def read_text(path: FileName, noun: str, most_bytes: int) -> str:
    """A whole file. `noun` says in messages what it should have been."""
    blocks = []
    try:
        with open_input(expanded(path)) as file:
            size, folder = os.fstat(file.fileno()).st_size, Path(file.name).parent
            while size <= most_bytes and (block := file.read(_BLOCK)):  # a pipe states no size
                blocks.append(block)
                size = max(size, (len(blocks) - 1) * _BLOCK + len(block))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read the {noun}: {cause_of(error)}") from error
    if size > most_bytes:
        raise InputError(f"{path}: too large for the {noun}: the limit is {most_bytes >> 20} MiB")
    return decode_text(b"".join(blocks), folder)


def respelled(name: str, known: Collection[str]) -> str:
    """The name in `known` that is `name` as another code page decodes it, or else `name`."""
    if name in known or name.isascii():
        return name
    spellings = _spellings(name)
    return next((other for other in known if spellings & _spellings(other)), name)


def _wide_encoding(head: bytes) -> str | None:
    """Which UTF-16 or UTF-32 `head` is in, if any: by its mark, or by where its zero bytes are."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    head = head[: len(head.rstrip(b"\0")) + 3]  # not a file's padding
    zeros = [head[start::4].count(0) / max(len(head[start::4]), 1) for start in range(4)]
    if len(head) >= 8 and min(zeros[2:]) > 0.9 and zeros[0] < 0.5:
        return "utf-32-le"
    if len(head) >= 8 and min(zeros[:2]) > 0.9 and zeros[3] < 0.5:
        return "utf-32-be"
    even, odd = sum(zeros[::2]) / 2, sum(zeros[1::2]) / 2
    if abs(even - odd) > 0.4 and 0 in head.rstrip(b"\0"):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _non_ascii_lines(content: bytes) -> Iterator[bytes]:
    """The distinct lines that are not ASCII, found without splitting all of a large file."""
    seen, start = set(), 0
    while start < len(content):
        block = content[start : start + _BLOCK]
        if start + _BLOCK < len(content):
            block = block[: max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or None]
        start += len(block)
        for line in [] if block.isascii() else block.splitlines():
            if len(line) > _SAMPLE_WIDTH:  # as in JSON
                line = b" ".join(word for word in line.split() if not word.isascii())
            if not line.isascii() and line not in seen:
                seen.add(line)
                yield line


def _choose_code_page(lines: list[bytes], folder: Path | None) -> str:
    """Guess the code page of `lines`, which are not ASCII.

    The best match with file names under `folder` wins, and a tie goes to the likeliest page.
    """
    sample = b"\n".join(lines)
    readings: dict[str, str] = {}
    # Only whole lines count as UTF-8, since a mere pair of bytes often is so by chance.
    valid = b"".join(line for line in lines if line.decode(errors="ignore").encode() == line)
    if 2 * _count_non_ascii(valid) > _count_non_ascii(sample):  # UTF-8 with a few foreign bytes
        readings["utf-8"] = sample.decode("utf-8", "replace")
    words = {page: b"".join(re.findall(pattern, sample)) for page, pattern in _WORDS.items()}
    likely = sorted(words, key=lambda page: -_count_non_ascii(words[page]))
    for page in (locale.getencoding(), *likely, *_RARER, *_OLDER):
        with suppress(UnicodeError, LookupError):
            readings[page] = sample.decode(page)
    names, texts = _names_under(folder), {page: folded(text) for page, text in readings.items()}
    return max(texts, key=lambda page: sum(len(name) for name in names if name in texts[page]))


@lru_cache(4096)
def _spellings(name: str) -> set[bytes]:
    spellings = set()
    for page in ("utf-8", *_WORDS, *_RARER, *_OLDER):
        with suppress(UnicodeError):
            spellings.add(name.encode(page))
    return spellings


def _count_non_ascii(text: bytes) -> int:
    return len(text) - len(text.decode("ascii", "ignore"))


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

"""Reading text files in any encoding and with any line ends."""

import codecs
import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from realtime_style.core.errors import InputError, cause_of
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.text.code_pages import choose_code_page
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
            text = content.decode(choose_code_page(lines, folder), "replace")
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

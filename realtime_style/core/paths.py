"""File names: expanding them, encoding them and comparing them."""

import os
import unicodedata
from contextlib import suppress
from pathlib import Path

FileName = str | os.PathLike[str]


def expanded(name: FileName) -> Path:
    """`name` with ~ expanded. `Path.expanduser` would raise for a file such as ~draft.png."""
    return Path(os.path.expanduser(as_file_name(os.fspath(name))))  # noqa: PTH111


def as_file_name(text: str) -> str:
    """`text` as a name that the system can open: in UTF-8 if the locale cannot encode it."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        with suppress(UnicodeEncodeError):
            return os.fsdecode(text.encode("utf-8", "surrogateescape"))
    return text


def as_text(name: str) -> str:
    """The reverse of `as_file_name`, for a file's name or a word of the command line."""
    with suppress(UnicodeEncodeError):
        return name.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
    return name


def folded(name: str) -> str:
    """A key to compare file names by. It ignores case and Unicode form, as macOS does."""
    return unicodedata.normalize("NFC", as_text(name)).casefold()


def names_folder(name: FileName) -> bool:
    """Whether `name` ends in a slash, or is that of an existing folder."""
    return os.fspath(name).endswith(("/", os.sep)) or os.path.isdir(name)  # noqa: PTH112

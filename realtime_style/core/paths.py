"""Names of files, as people and systems spell them."""

import os
import unicodedata
from contextlib import suppress
from pathlib import Path

Name = str | os.PathLike[str]


def expanded(name: str | os.PathLike[str]) -> Path:
    """`Path.expanduser` raises for a file such as ~draft.png, since there is no such user."""
    return Path(os.path.expanduser(as_file_name(os.fspath(name))))  # noqa: PTH111


def as_file_name(text: str) -> str:
    """A name that the locale cannot encode is spelt in UTF-8, as other programs will have it."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        with suppress(UnicodeEncodeError):
            return os.fsdecode(text.encode("utf-8", "surrogateescape"))
    return text


def as_text(name: str) -> str:
    """The reverse, for a file's name or a word of the command line."""
    with suppress(UnicodeEncodeError):
        return name.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
    return name


def folded(name: str) -> str:
    """The same in any letter case, and whether or not accents are stored apart, as on macOS."""
    return unicodedata.normalize("NFC", as_text(name)).casefold()

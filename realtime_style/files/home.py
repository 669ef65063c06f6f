"""Names of files, as people and systems spell them."""

import os
import unicodedata
from pathlib import Path

Name = str | os.PathLike[str]


def expanded(name: str | os.PathLike[str]) -> Path:
    """`Path.expanduser` raises for a file such as ~draft.png, since there is no such user."""
    return Path(os.path.expanduser(name))  # noqa: PTH111


def folded(name: str) -> str:
    """The same in any letter case, and whether or not accents are stored apart, as on macOS."""
    return unicodedata.normalize("NFC", name).casefold()

"""Paths that start with ~."""

import os
from pathlib import Path


def expanded(name: str | os.PathLike[str]) -> Path:
    """`Path.expanduser` raises for a file such as ~draft.png, since there is no such user."""
    return Path(os.path.expanduser(name))  # noqa: PTH111

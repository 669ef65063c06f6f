"""What an input was like when it was read, to tell later whether it has changed."""

import hashlib
import os
import stat
import time
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

_ABSENT = "absent"
_UNSETTLED = "unsettled"  # which no file matches


class Stamp(NamedTuple):
    path: str
    size: int
    modified: int  # nanoseconds
    digest: str

    @property
    def is_absent(self) -> bool:
        return self.digest == _ABSENT


def stamps_of(paths: Iterable[str | os.PathLike[str]], read_at: int) -> set[Stamp]:
    """Of files that were read since the moment `read_at`, and may have been written meanwhile."""
    return {
        it._replace(digest=_UNSETTLED) if read_at < it.modified <= time.time_ns() else it
        for it in (_stamp(os.fspath(path), None) for path in paths)
    }


def renewed(stamp: Stamp) -> Stamp | None:
    """The file's stamp now, or None if its content differs. A copy or a checkout is no change."""
    now = _stamp(stamp.path, stamp)
    return now if now.digest == stamp.digest != _UNSETTLED else None


def _stamp(path: str, known: Stamp | None) -> Stamp:
    try:
        status = Path(path).stat()
        # Files from one archive share a date, so only ctime tells that one took another's name.
        facts = path, status.st_size, max(status.st_mtime_ns, status.st_ctime_ns)
        if known is not None and known[:3] == facts:
            return known
        if stat.S_ISREG(status.st_mode):
            return Stamp(*facts, _digest(*facts))
    except (OSError, ValueError):
        pass
    return Stamp(path, 0, 0, _ABSENT)


@lru_cache(maxsize=4096)
def _digest(path: str, *_: int) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

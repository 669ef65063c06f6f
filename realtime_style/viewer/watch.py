"""Noticing that a file has been saved."""

from pathlib import Path

Version = tuple[int, ...] | None


def version_of(path: Path) -> Version:
    """A value that changes whenever the file does; None while there is none."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Watch:
    """Polls, which also works on network drives and with programs that save by renaming."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reported = self._seen = version_of(path)

    def saved(self) -> bool:
        """True once for each change, when the file has not changed again since the last call."""
        before, self._seen = self._seen, version_of(self.path)
        if self._seen != before or self._seen == self._reported:
            return False
        self._reported = self._seen
        return True

"""A small file for each finished job, which says what its output was made from."""

import hashlib
import json
import os
import stat
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from realtime_style.files.outputs import replacing
from realtime_style.jobs.batch.job import BatchJob
from realtime_style.jobs.presets import settings_from, with_paths

_VERSION = 1
# These stand in place of a digest, for a missing file and for one that changed as it was read.
_ABSENT = "absent"
_UNSETTLED = "unsettled"


class Stamp(NamedTuple):
    """The state of an input file when it was read, to tell later whether it has changed."""

    path: str
    size: int
    modified: int  # nanoseconds
    digest: str

    @property
    def is_absent(self) -> bool:
        return self.digest == _ABSENT


def stamps_of(paths: Iterable[str | os.PathLike[str]], read_at: int) -> set[Stamp]:
    """Stamp files that were read from the time `read_at`. One modified since counts as changed."""
    return {
        stamp._replace(digest=_UNSETTLED) if read_at < stamp.modified <= time.time_ns() else stamp
        for stamp in (_stamp(os.fspath(path), None) for path in paths)
    }


def current_stamp(stamp: Stamp) -> Stamp | None:
    """A new stamp of the file, or None if its content has changed. Its date does not matter."""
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


@dataclass(frozen=True)
class Record:
    """What a finished job's output was made from. The field names are the keys in its file."""

    recipe: str  # the job's `Records.job_digest`
    frames: int
    inputs: frozenset[Stamp]
    warnings: tuple[str, ...]
    seconds: float


class Records:
    """The folder of records.

    Inputs within `root`, the job file's folder, are named relative to it, so that it can be moved.
    """

    def __init__(self, folder: Path, root: Path) -> None:
        self._folder = folder
        self._root = root
        self._defaults = asdict(settings_from({}))

    def job_digest(self, job: BatchJob) -> str:
        """A digest of all that decides the pixels, other than what the input files hold.

        It covers the names and order of the dataclasses' fields, so changing those makes every
        stored output stale.
        """
        preset = asdict(with_paths(job.preset, self._stored))
        # A setting that a later release adds must not make every output look stale.
        preset["settings"] = {
            key: value for key, value in preset["settings"].items() if value != self._defaults[key]
        }
        facts = [self._stored(job.mesh), asdict(job.loading), preset, asdict(job.view)]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def read(self, job: BatchJob) -> Record | None:
        """The job's record, or None if it cannot be read, so that the job is rendered again."""
        try:
            stored = json.loads(self._path(job).read_bytes())
            if stored.pop("version") != _VERSION:
                return None
            inputs = (Stamp(str(self._root / path), *facts) for path, *facts in stored["inputs"])
            warnings = tuple(map(str, stored["warnings"]))
            frames, seconds = int(stored["frames"]), float(stored["seconds"])
            return Record(stored["recipe"], frames, frozenset(inputs), warnings, seconds)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def write(self, job: BatchJob, record: Record) -> None:
        inputs = sorted(stamp._replace(path=self._stored(stamp.path)) for stamp in record.inputs)
        stored = {"version": _VERSION, **vars(record), "inputs": inputs}
        with replacing(self._path(job)) as scratch:
            scratch.write_text(json.dumps(stored), encoding="ascii")

    def erase(self, job: BatchJob) -> None:
        self._path(job).unlink(missing_ok=True)

    def _path(self, job: BatchJob) -> Path:
        return self._folder / f"{short_name(job)}.json"

    def _stored(self, source: str) -> str:
        path = Path(source)
        inside = path.is_relative_to(self._root)
        return f"./{path.relative_to(self._root).as_posix()}" if inside else source


def short_name(job: BatchJob) -> str:
    """The file name, without a suffix, of the job's record and thumbnail."""
    return hashlib.sha256(os.fsencode(job.name)).hexdigest()[:24]

"""A small file for each finished job, which says what its output was made from."""

import hashlib
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from realtime_style.files.outputs import replacing
from realtime_style.jobs.batch.job import Job
from realtime_style.jobs.batch.stamps import Stamp
from realtime_style.jobs.presets import settings_from, with_paths

_VERSION = 1


@dataclass(frozen=True)
class Record:
    recipe: str
    frames: int
    inputs: frozenset[Stamp]
    warnings: tuple[str, ...]
    seconds: float


class Records:
    """Inputs within `library` are named relative to it, so that it can move with its outputs."""

    def __init__(self, folder: Path, library: Path) -> None:
        self._folder = folder
        self._library = library
        self._plain = asdict(settings_from({}))

    def recipe(self, job: Job) -> str:
        """A digest of all that decides the pixels, other than what the input files hold."""
        look = asdict(with_paths(job.look, self._stored))
        # A setting that a later release adds must not make every output look stale.
        look["settings"] = {k: it for k, it in look["settings"].items() if it != self._plain[k]}
        facts = [self._stored(job.mesh), asdict(job.loading), look, asdict(job.view)]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def read(self, job: Job) -> Record | None:
        """None if there is none that can be read, which only means that the job is done again."""
        try:
            stored = json.loads(self._path(job).read_bytes())
            if stored.pop("version") != _VERSION:
                return None
            inputs = (Stamp(str(self._library / path), *it) for path, *it in stored["inputs"])
            warnings = tuple(map(str, stored["warnings"]))
            frames, seconds = int(stored["frames"]), float(stored["seconds"])
            return Record(stored["recipe"], frames, frozenset(inputs), warnings, seconds)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def write(self, job: Job, record: Record) -> None:
        inputs = sorted(it._replace(path=self._stored(it.path)) for it in record.inputs)
        stored = {"version": _VERSION, **vars(record), "inputs": inputs}
        with replacing(self._path(job)) as scratch:
            scratch.write_text(json.dumps(stored), encoding="ascii")

    def erase(self, job: Job) -> None:
        self._path(job).unlink(missing_ok=True)

    def _path(self, job: Job) -> Path:
        return self._folder / f"{short_name(job)}.json"

    def _stored(self, source: str) -> str:
        path = Path(source)
        inside = path.is_relative_to(self._library)
        return f"./{path.relative_to(self._library).as_posix()}" if inside else source


def short_name(job: Job) -> str:
    return hashlib.sha256(os.fsencode(job.name)).hexdigest()[:24]

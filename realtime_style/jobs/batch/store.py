"""The output folder of a batch: what in it is up to date, and moving finished work into it."""

import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from realtime_style.core.errors import OutputError, cause_of
from realtime_style.files.meshes.references import References
from realtime_style.files.outputs import filling, remove_output, replacing
from realtime_style.files.video.sequences import FOLDER_PATTERN
from realtime_style.jobs.batch.job import Job, files_of
from realtime_style.jobs.batch.records import Record, Records, short_name
from realtime_style.jobs.batch.stamps import renewed
from realtime_style.jobs.batch.tasks import PRODUCT, THUMBNAIL, Outcome


class Store:
    def __init__(self, folder: Path, library: Path) -> None:
        self.folder = folder
        self._own = folder / ".batch"
        self._records = Records(self._own / "records", library)
        self._open = False
        self._references: dict[tuple[Path, bool], References] = {}  # each lists a folder once

    def output(self, job: Job) -> Path:
        return self.folder / job.name

    def files(self, job: Job) -> list[Path]:
        if job.view.is_folder:
            return self._frames(job, range(job.view.frames))
        return [self.output(job)]

    def thumbnail(self, job: Job) -> Path:
        # Not hidden: web servers and artifact uploads leave hidden folders out.
        return self.folder / "_thumbnails" / f"{short_name(job)}.webp"

    @contextmanager
    def opened(self) -> Iterator[Path]:
        """Keeps other batches out, and gives a scratch folder that is new for this run."""
        from filelock import FileLock, Timeout

        work, lock = self._own / "scratch", FileLock(self._own / "lock", blocking=False)
        scratch = work / uuid.uuid4().hex
        try:
            self._own.mkdir(parents=True, exist_ok=True)
            lock.acquire()
            shutil.rmtree(work, ignore_errors=True)  # what a killed run left
            scratch.mkdir(parents=True)
        except Timeout:
            raise OutputError(f"{self.folder}: another batch is writing to this folder") from None
        except OSError as error:
            raise OutputError(f"{self.folder}: cannot write: {cause_of(error)}") from error
        self._open = True
        try:
            yield scratch
        finally:
            self._open = False
            with suppress(OSError):  # at one stroke, so that no worker can add to it
                scratch.rename(work / "ended")
            shutil.rmtree(work, ignore_errors=True)
            lock.release()

    @property
    def marker(self) -> Path:
        """Names the jobs that were being drawn in this process when it died."""
        return self._own / "in-progress"

    def finished(self, job: Job) -> Record | None:
        """The job's record, if its output is there and nothing that it came from has changed."""
        record = self._records.read(job)
        if record is None or record.recipe != self._records.recipe(job):
            return None
        try:
            if not all(it.stat().st_size for it in self.files(job)):
                return None
        except OSError:
            return None
        inputs = frozenset(map(renewed, record.inputs))
        if None in inputs or self._has_turned_up(job, record):
            return None
        if inputs != record.inputs and self._open:  # spares the next run from reading them
            self._records.write(job, replace(record, inputs=frozenset(filter(None, inputs))))
        return record

    def _has_turned_up(self, job: Job, record: Record) -> bool:
        """Whether a file that the model lacked would now be found in another place or case."""
        mesh, outside = Path(job.mesh), job.loading.allow_outside
        lacked = {it.path for it in record.inputs if it.is_absent} - set(files_of(job.look))
        if not lacked:
            return False
        references = self._references.setdefault((mesh.parent, outside), References(mesh, outside))
        found = (references.find(_from_folder(it, mesh.parent)) for it in lacked)
        read = {os.path.realpath(it.path) for it in record.inputs if not it.is_absent}
        return any(isinstance(it, Path) and os.path.realpath(it) not in read for it in found)

    def obstacle(self, job: Job) -> str | None:
        """Why the job's output could not be written."""
        output = self.output(job)
        folder = output if job.view.is_folder else output.parent
        try:
            if output.is_dir() and not job.view.is_folder:
                return f"{output}: is a folder"
            nearest = next(it for it in (folder, *folder.parents) if it.exists())
        except OSError as error:
            return f"{output}: cannot write: {cause_of(error)}"
        if not nearest.is_dir():
            return f"{nearest}: is a file, not a folder"
        locked = [it for it in (nearest, output) if it.exists() and not os.access(it, os.W_OK)]
        return f"{locked[0]}: cannot write: it is read-only" if locked else None

    def publish(self, job: Job, outcomes: Sequence[Outcome]) -> Record:
        """Give the job's output its name. That of a video in pieces is the last outcome's."""
        folders = [it.folder for it in outcomes if it.folder is not None]
        earlier = self._records.read(job)
        try:
            # First, or a stop just now would leave it vouching for another picture.
            self._records.erase(job)
            for made in (it / THUMBNAIL for it in folders if (it / THUMBNAIL).exists()):
                _move(made, self.thumbnail(job))
            if job.view.is_folder:
                with filling(self.output(job)) as gathered:
                    for frame in (it for folder in folders for it in (folder / PRODUCT).iterdir()):
                        shutil.move(frame, gathered / frame.name)
                for stale in self._frames(
                    job, range(job.view.frames, earlier.frames if earlier else 0)
                ):
                    remove_output(stale)
            else:
                _move(folders[-1] / f"{PRODUCT}{job.view.suffix}", self.output(job))
        except OSError as error:
            raise OutputError(f"{self.output(job)}: cannot write: {cause_of(error)}") from error
        record = Record(
            self._records.recipe(job),
            job.view.frames,
            frozenset(stamp for it in outcomes for stamp in it.inputs),
            tuple(dict.fromkeys(warning for it in outcomes for warning in it.warnings)),
            sum(it.seconds for it in outcomes),
        )
        self._records.write(job, record)
        return record

    def _frames(self, job: Job, numbers: range) -> list[Path]:
        return [self.output(job) / (FOLDER_PATTERN % it) for it in numbers]


def _from_folder(path: str, folder: Path) -> str:
    return path.removeprefix(f"{folder}{os.sep}")


def _move(made: Path, output: Path) -> None:
    with replacing(output) as scratch:
        shutil.move(made, scratch)

"""The output folder of a batch: what in it is up to date, and moving finished work into it."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from realtime_style.core.errors import InputError, OutputError, cause_of
from realtime_style.files.meshes.reading import read_model
from realtime_style.files.meshes.references import FileReferences
from realtime_style.files.outputs import filling, remove_output, replacing
from realtime_style.files.tracking import check_not_input, claim_output, record_inputs, tracking
from realtime_style.files.video.sequences import FOLDER_PATTERN
from realtime_style.jobs.batch.job import STILL_FORMATS, BatchJob, files_of
from realtime_style.jobs.batch.records import Record, Records, current_stamp, short_name
from realtime_style.jobs.batch.tasks import PRODUCT, THUMBNAIL, TaskOutcome


class Store:
    """A batch's output folder, with its records and thumbnails. `root` holds the job file."""

    def __init__(self, folder: Path, root: Path) -> None:
        self.folder = folder
        self._own = folder / ".batch"
        self.marker = self._own / "in-progress"  # It names the models that a local run died on.
        self._records = Records(self._own / "records", root)
        self._open = False
        self._references: dict[tuple[Path, bool], FileReferences] = {}  # Each lists a folder once.

    def output(self, job: BatchJob) -> Path:
        return self.folder / job.name

    def files(self, job: BatchJob) -> list[Path]:
        if job.view.is_folder:
            return self._frames(job, range(job.view.frames))
        return [self.output(job)]

    def thumbnail(self, job: BatchJob) -> Path:
        # Not hidden: web servers and artifact uploads leave hidden folders out.
        return self.folder / "_thumbnails" / f"{short_name(job)}.webp"

    def check_outputs(self, jobs: list[BatchJob], inputs: list[str]) -> None:
        """Raise if an output is another output, or one of `inputs`, which a later job may need."""
        record_inputs(inputs)
        with tracking():
            for job in jobs:
                claim_output(self.output(job), _resolved(self.output(job)))
        self._check_not_inputs(self._with_existing_output(jobs))

    def check_textures(self, jobs: list[BatchJob], waiting: list[BatchJob]) -> None:
        """Raise if one of the `waiting` jobs would replace a texture of any job's model.

        Only a model can name its textures, so those that could reach such an output are read.
        """
        pictures = (job for job in waiting if job.view.format in STILL_FORMATS)
        if not (existing := self._with_existing_output(pictures)):
            return
        outputs = [_resolved(self.output(job)) for job in existing]
        folders = {folder for output in outputs for folder in (output, *output.parents)}
        for mesh, outside in {(Path(job.mesh), job.loading.allow_outside) for job in jobs}:
            if mesh.is_absolute() and (outside or _resolved(mesh.parent) in folders):
                with suppress(InputError, MemoryError):  # The model's own job will report it.
                    read_model(mesh, outside)
        self._check_not_inputs(existing)

    def _with_existing_output(self, jobs: Iterable[BatchJob]) -> list[BatchJob]:
        return [job for job in jobs if os.path.lexists(self.output(job))]

    def _check_not_inputs(self, jobs: list[BatchJob]) -> None:
        for job in jobs:
            for file in self.files(job):
                check_not_input(file)

    @contextmanager
    def opened(self) -> Iterator[Path]:
        """Lock the output folder against other batches, and yield a new scratch folder."""
        from filelock import FileLock, Timeout

        work, lock = self._own / "scratch", FileLock(self._own / "lock", blocking=False)
        scratch = work / uuid.uuid4().hex
        try:
            self._own.mkdir(parents=True, exist_ok=True)
            lock.acquire()
            shutil.rmtree(work, ignore_errors=True)  # A killed run leaves its files.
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
            with suppress(OSError):  # Once it is renamed, no worker can add to it.
                scratch.rename(work / "ended")
            shutil.rmtree(work, ignore_errors=True)
            lock.release()

    def finished(self, job: BatchJob) -> Record | None:
        """The job's record, if its output is there and nothing that it came from has changed."""
        record = self._records.read(job)
        if record is None or record.recipe != self._records.job_digest(job):
            return None
        try:
            if not all(file.stat().st_size for file in self.files(job)):
                return None
        except OSError:
            return None
        inputs = frozenset(map(current_stamp, record.inputs))
        if None in inputs or self._missing_file_appeared(job, record):
            return None
        if inputs != record.inputs and self._open:  # The next run then need not read them.
            self._records.write(job, replace(record, inputs=frozenset(filter(None, inputs))))
        return record

    def _missing_file_appeared(self, job: BatchJob, record: Record) -> bool:
        """Whether a file that the model lacked would now be found in another place or case."""
        mesh, outside = Path(job.mesh), job.loading.allow_outside
        absent = {stamp.path for stamp in record.inputs if stamp.is_absent}
        if not (lacked := absent - set(files_of(job.preset))):
            return False
        references = self._references.setdefault(
            (mesh.parent, outside), FileReferences(mesh, outside)
        )
        found = (references.find(path.removeprefix(f"{mesh.parent}{os.sep}")) for path in lacked)
        read = {os.path.realpath(stamp.path) for stamp in record.inputs if not stamp.is_absent}
        return any(isinstance(path, Path) and os.path.realpath(path) not in read for path in found)

    def why_unwritable(self, job: BatchJob) -> str | None:
        output = self.output(job)
        folder = output if job.view.is_folder else output.parent
        try:
            if output.is_dir() and not job.view.is_folder:
                return f"{output}: is a folder"
            nearest = next(path for path in (folder, *folder.parents) if path.exists())
        except OSError as error:
            return f"{output}: cannot write: {cause_of(error)}"
        if not nearest.is_dir():
            return f"{nearest}: is a file, not a folder"
        for path in (nearest, output):
            if path.exists() and not os.access(path, os.W_OK):
                return f"{path}: cannot write: it is read-only"
        return None

    def publish(self, job: BatchJob, outcomes: Sequence[TaskOutcome]) -> Record:
        """Move a job's output into place, and record it. A joined video is in the last outcome."""
        folders = [outcome.folder for outcome in outcomes if outcome.folder is not None]
        earlier = self._records.read(job)
        try:
            # The old record goes first, or a stop now would leave it with the new picture.
            self._records.erase(job)
            for made in (folder / THUMBNAIL for folder in folders if (folder / THUMBNAIL).exists()):
                _move(made, self.thumbnail(job))
            if job.view.is_folder:
                with filling(self.output(job)) as gathered:
                    for folder in folders:
                        for frame in (folder / PRODUCT).iterdir():
                            shutil.move(frame, gathered / frame.name)
                surplus = range(job.view.frames, earlier.frames if earlier else 0)
                for stale in self._frames(job, surplus):
                    remove_output(stale)
            else:
                _move(folders[-1] / f"{PRODUCT}{job.view.suffix}", self.output(job))
        except OSError as error:
            raise OutputError(f"{self.output(job)}: cannot write: {cause_of(error)}") from error
        record = Record(
            self._records.job_digest(job),
            job.view.frames,
            frozenset(stamp for outcome in outcomes for stamp in outcome.inputs),
            tuple(dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings)),
            sum(outcome.seconds for outcome in outcomes),
        )
        self._records.write(job, record)
        return record

    def _frames(self, job: BatchJob, numbers: range) -> list[Path]:
        return [self.output(job) / (FOLDER_PATTERN % number) for number in numbers]


def _move(made: Path, output: Path) -> None:
    with replacing(output) as scratch:
        shutil.move(made, scratch)


def _resolved(path: Path) -> Path:
    """As `Path.resolve`, which would raise on a loop of links."""
    return Path(os.path.realpath(path))

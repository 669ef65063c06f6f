"""A whole batch, from its job file to its report."""

import math
import os
import shutil
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from realtime_style.core.errors import OutputError
from realtime_style.files.tracking import tracking, tracks_files
from realtime_style.jobs.batch.cluster import ClusterExecutor, connected, require_cluster_extra
from realtime_style.jobs.batch.job import (
    BatchJob,
    BatchReport,
    JobResult,
    JobStatus,
    files_of,
    style_key,
)
from realtime_style.jobs.batch.jobfile import read_job_file
from realtime_style.jobs.batch.loading import STYLES_KEPT
from realtime_style.jobs.batch.local import LocalExecutor
from realtime_style.jobs.batch.overwrites import check_outputs, check_textures
from realtime_style.jobs.batch.plan import plan_jobs
from realtime_style.jobs.batch.sheet import ContactSheet
from realtime_style.jobs.batch.store import Store
from realtime_style.jobs.batch.tasks import BatchTask, TaskOutcome
from realtime_style.jobs.batch.worker import Requirements

# An executor is a queue of tasks, of which it runs `size` at once. Tasks may be added to it while
# its `outcomes` are being read.
Executor = LocalExecutor | ClusterExecutor

_TASKS_PER_WORKER = 4  # enough that all finish at about the same time
_MIN_PIECE_FRAMES = 4  # A turntable is split into pieces of at least this many frames.
_SHEET_SECONDS = 30  # the shortest time between two updates of the contact sheet
_SAMPLED_FOLDERS = 100  # Workers must be able to read an input in each of this many folders.


@tracks_files
def render_batch(
    job_file: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    device: int | None = None,
    force: bool = False,
    dry_run: bool = False,
    on_job: Callable[[JobResult], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> BatchReport:
    """Render the jobs of a TOML file whose outputs are not up to date, or with `force` all.

    A job that fails is in the report and raises nothing. `scheduler` is the address of a Dask
    scheduler whose workers do the drawing; without it this process does. `dry_run` writes nothing.
    `on_job` gets each job as it is rendered or fails, and `on_progress` the share of frames that
    are done. If either raises, the batch stops and keeps the jobs that are finished.
    """
    if scheduler is not None:
        require_cluster_extra()
    file = read_job_file(job_file)
    jobs, store = plan_jobs(file), Store(file.output, file.folder)
    check_outputs(store, jobs, _inputs_of(jobs))
    sheet = ContactSheet(store, file)
    if dry_run:
        return _Run(store, jobs, sheet, force).report()
    with store.opened() as scratch:
        run = _Run(store, jobs, sheet, force)
        check_textures(store, jobs, run.waiting)
        run.on_job, run.on_progress = on_job, on_progress
        run.write_sheet()
        try:
            run.report_errors()
            if run.waiting:
                with _executor(scheduler, device, scratch, store, run.waiting) as executor:
                    run.draw(executor, scratch)
        except BaseException:
            with suppress(OutputError):
                run.write_sheet()
            raise
        run.write_sheet()
        return run.report()


@contextmanager
def _executor(
    scheduler: str | None, device: int | None, scratch: Path, store: Store, jobs: list[BatchJob]
) -> Iterator[Executor]:
    if scheduler is None:
        with closing(LocalExecutor(device, store.marker)) as executor:
            yield executor
        return
    samples = {Path(path).parent: path for path in _inputs_of(jobs) if os.access(path, os.R_OK)}
    needs = Requirements(scratch, list(samples.values())[:_SAMPLED_FOLDERS], device)
    with connected(scheduler) as client, closing(ClusterExecutor(client, scheduler, needs)) as dask:
        yield dask


def _inputs_of(jobs: list[BatchJob]) -> list[str]:
    presets = {id(job.preset): job.preset for job in jobs}.values()
    meshes = dict.fromkeys(job.mesh for job in jobs if Path(job.mesh).is_absolute())
    return [*(path for preset in presets for path in files_of(preset)), *meshes]


class _Run:
    """The state of each job while a batch runs."""

    on_job: Callable[[JobResult], object] | None = None
    on_progress: Callable[[float], object] | None = None

    def __init__(
        self, store: Store, jobs: list[BatchJob], sheet: ContactSheet, force: bool
    ) -> None:
        self._store, self._jobs, self._sheet = store, jobs, sheet
        self._results: dict[str, JobResult] = {}
        self._unfinished: Counter[str] = Counter()  # the count of each job's tasks
        self._outcomes: dict[str, list[TaskOutcome]] = {}
        self._drawn: Counter[BatchTask] = Counter()
        self._frames_done = 0
        self._sheet_due = 0.0
        for job in jobs:
            if not (force or job.error) and (record := store.finished(job)):
                self._set(job, "skipped", warnings=record.warnings, seconds=record.seconds)
            elif error := job.error or store.why_unwritable(job):
                self._set(job, "failed", error=error)
            else:
                self._set(job, "waiting")
        self.waiting = [job for job in jobs if self._results[job.name].status == "waiting"]
        self._frames = sum(job.view.frames for job in self.waiting)

    def report(self) -> BatchReport:
        return BatchReport(jobs=tuple(self._results.values()), sheet=self._sheet.path)

    def write_sheet(self) -> None:
        started = time.monotonic()
        self._sheet.write(self._jobs, list(self._results.values()))
        self._sheet_due = started + max(_SHEET_SECONDS, 20 * (time.monotonic() - started))

    def report_errors(self) -> None:
        if self.on_job:
            for result in self.report().failed:
                self.on_job(result)

    def draw(self, executor: Executor, scratch: Path) -> None:
        share = sum(map(_cost, self.waiting)) / (executor.size * _TASKS_PER_WORKER)
        for style_set, job in _by_style_set(self.waiting):
            for frames in _pieces(job, share) if executor.size > 1 else [None]:
                executor.add(BatchTask(job, scratch, frames, style_set=style_set))
                self._unfinished[job.name] += 1
        for task, outcome in executor.outcomes(lambda task: self._count(task, 1)):
            job = task.job
            outcomes = self._outcomes.setdefault(job.name, [])
            outcomes.append(outcome)
            self._unfinished[job.name] -= 1
            if not self._unfinished[job.name]:
                needs_joining = task.frames and not job.view.is_folder
                if needs_joining and not any(piece.error for piece in outcomes):
                    pieces = tuple(piece.folder for piece in outcomes if piece.folder)
                    executor.add(BatchTask(job, scratch, pieces=pieces), urgent=True)
                    self._unfinished[job.name] += 1
                else:
                    self._finish(job, self._outcomes.pop(job.name))
            if not task.pieces:
                self._count(task, len(task.frames or range(job.view.frames)) - self._drawn[task])
                del self._drawn[task]

    def _count(self, task: BatchTask, frames: int) -> None:
        self._drawn[task] += frames
        self._frames_done += frames
        if self.on_progress and frames:
            self.on_progress(self._frames_done / self._frames)

    def _finish(self, job: BatchJob, outcomes: list[TaskOutcome]) -> None:
        error = next((outcome.error for outcome in outcomes if outcome.error), None)
        if error is None:
            try:
                # A worker has read its files in another process.
                with tracking([stamp.path for outcome in outcomes for stamp in outcome.inputs]):
                    record = self._store.publish(job, outcomes)
                self._set(job, "rendered", warnings=record.warnings, seconds=record.seconds)
            except OutputError as failure:
                error = str(failure)
        if error is not None:
            self._set(job, "failed", error=error)
        for folder in (outcome.folder for outcome in outcomes if outcome.folder):
            shutil.rmtree(folder, ignore_errors=True)
        if time.monotonic() > self._sheet_due:
            with suppress(OutputError):  # The final update reports it.
                self.write_sheet()
        if self.on_job:
            self.on_job(self._results[job.name])

    def _set(self, job: BatchJob, status: JobStatus, **details: Any) -> None:
        self._results[job.name] = JobResult(
            output=self._store.output(job),
            mesh=job.mesh,
            style=job.style,
            view=job.view.name,
            status=status,
            **details,
        )


def _by_style_set(jobs: list[BatchJob]) -> list[tuple[int, BatchJob]]:
    """The jobs in the order to draw them, each with the number of its set of styles.

    A set has as many styles as stay loaded, and all meshes are drawn in one set before the next.
    Otherwise every style would be loaded again for every mesh.
    """
    places: dict[Hashable, int] = {}
    sets = [places.setdefault(style_key(job.preset), len(places)) // STYLES_KEPT for job in jobs]
    return sorted(zip(sets, jobs, strict=True), key=lambda pair: pair[0])


def _cost(job: BatchJob) -> int:
    return job.view.frames * math.prod(job.view.size)


def _pieces(job: BatchJob, share: float) -> list[range | None]:
    """The frames of each of the job's tasks, or [None] if one task does it all.

    A turntable is split only if it costs more than `share`, since its frames then go by disk.
    """
    frames = job.view.frames
    count = min(math.ceil(_cost(job) / share), frames // _MIN_PIECE_FRAMES)
    if count < 2:
        return [None]
    return [range(frames * piece // count, frames * (piece + 1) // count) for piece in range(count)]

"""A whole batch, from its job file to its report."""

import os
import shutil
import time
import warnings
from collections.abc import Callable, Hashable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from realtime_style.core.errors import OutputError, StyleError, StyleWarning
from realtime_style.files.tracking import tracking, tracks_files
from realtime_style.jobs.batch.cluster import require_cluster_extra, run_on_cluster
from realtime_style.jobs.batch.job import (
    BatchJob,
    BatchReport,
    JobResult,
    JobStatus,
    files_of,
    style_key,
)
from realtime_style.jobs.batch.jobfile import read_job_file
from realtime_style.jobs.batch.plan import plan_jobs
from realtime_style.jobs.batch.sheet import ContactSheet
from realtime_style.jobs.batch.store import Store
from realtime_style.jobs.batch.tasks import STYLES_KEPT, BatchTask, BatchTaskRunner, TaskOutcome
from realtime_style.jobs.batch.worker import Requirements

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
    store.check_outputs(jobs, _inputs_of(jobs))
    sheet = ContactSheet(store, file)
    if dry_run:
        return _Run(store, jobs, sheet, force).report()
    with store.opened() as scratch:
        run = _Run(store, jobs, sheet, force)
        store.check_textures(jobs, run.waiting)
        run.on_job, run.on_progress = on_job, on_progress
        run.write_sheet()
        try:
            if on_job:
                for result in run.report().failed:
                    on_job(result)
            if tasks := _tasks(run.waiting, scratch):
                if scheduler is None:
                    _run_locally(run, tasks, device, store.marker)
                else:
                    needs = Requirements(scratch, _sampled_inputs(run.waiting), device)
                    run_on_cluster(scheduler, needs, tasks, run.count, run.finish)
        except BaseException:
            with suppress(OutputError):
                run.write_sheet()
            raise
        run.write_sheet()
        return run.report()


def _inputs_of(jobs: list[BatchJob]) -> list[str]:
    presets = {id(job.preset): job.preset for job in jobs}.values()
    meshes = dict.fromkeys(job.mesh for job in jobs if Path(job.mesh).is_absolute())
    return [*(path for preset in presets for path in files_of(preset)), *meshes]


def _sampled_inputs(jobs: list[BatchJob]) -> list[str]:
    by_folder = {Path(path).parent: path for path in _inputs_of(jobs) if os.access(path, os.R_OK)}
    return list(by_folder.values())[:_SAMPLED_FOLDERS]


def _tasks(jobs: list[BatchJob], scratch: Path) -> list[BatchTask]:
    """A task for each job, in the order to draw them.

    The styles are divided into sets of as many as stay loaded, and all meshes are drawn in one set
    before the next. Otherwise every style would be loaded again for every mesh.
    """
    places: dict[Hashable, int] = {}
    tasks = []
    for job in jobs:
        place = places.setdefault(style_key(job.preset), len(places))
        tasks.append(BatchTask(job, scratch, style_set=place // STYLES_KEPT))
    return sorted(tasks, key=lambda task: task.style_set)


class _Run:
    """The state of each job while a batch runs."""

    on_job: Callable[[JobResult], object] | None = None
    on_progress: Callable[[float], object] | None = None

    def __init__(
        self, store: Store, jobs: list[BatchJob], sheet: ContactSheet, force: bool
    ) -> None:
        self._store, self._jobs, self._sheet = store, jobs, sheet
        self._results: dict[str, JobResult] = {}
        self.frames_done = 0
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

    def count(self, frames: int) -> None:
        """Report that this many more frames are drawn, or have failed."""
        self.frames_done += frames
        if self.on_progress and frames:
            self.on_progress(self.frames_done / self._frames)

    def finish(self, job: BatchJob, outcomes: list[TaskOutcome]) -> None:
        """Publish the job's output or note its error, once all its tasks have ended."""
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


def _run_locally(run: _Run, tasks: list[BatchTask], device: int | None, marker: Path) -> None:
    """Run the tasks one after another in this process.

    A model that crashes a decoder or the driver ends the process, and would again on each rerun.
    So the file `marker` names each model while it is drawn, and those that it still names go last.
    """

    def mark(*meshes: str) -> None:
        with suppress(OSError):
            marker.write_bytes(b"\0".join(map(os.fsencode, meshes)))

    marked = []
    with suppress(OSError):
        marked = os.fsdecode(marker.read_bytes()).split("\0")
    suspects = dict.fromkeys(task.job.mesh for task in tasks if task.job.mesh in marked)
    with closing(BatchTaskRunner(device)) as runner:
        for mesh in suspects:
            message = f"{mesh}: an earlier run ended abruptly on this model, so it is drawn last"
            warnings.warn(message, StyleWarning, stacklevel=2)
        for task in sorted(tasks, key=lambda task: task.job.mesh in suspects):
            done_after = run.frames_done + task.job.view.frames
            mark(*suspects, task.job.mesh)
            try:
                outcome = _perform(runner, task, run)
            finally:
                mark(*suspects)
            run.finish(task.job, [outcome])
            run.count(done_after - run.frames_done)  # A failed job leaves frames undrawn.
        mark()


def _perform(runner: BatchTaskRunner, task: BatchTask, run: _Run) -> TaskOutcome:
    """Run a task. An exception from `on_progress` stops the batch, and not only this job."""
    stops: list[Exception] = []

    def on_frame() -> None:
        try:
            run.count(1)
        except Exception as stop:
            stops.append(stop)
            raise StyleError("stopped") from stop

    outcome = runner.perform(task, on_frame)
    if stops:
        raise stops[0]
    return outcome

"""A whole batch, from its job file to its report."""

import math
import os
import shutil
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from realtime_style.core.errors import OutputError
from realtime_style.files.tracking import (
    tracking,
    tracks_files,
)
from realtime_style.jobs.batch.cluster import ClusterCrew
from realtime_style.jobs.batch.job import Job, files_of, style_key
from realtime_style.jobs.batch.jobfile import read_job_file
from realtime_style.jobs.batch.local import LocalCrew
from realtime_style.jobs.batch.overwrites import check_outputs, check_textures
from realtime_style.jobs.batch.plan import plan_jobs
from realtime_style.jobs.batch.records import Record
from realtime_style.jobs.batch.report import BatchReport, JobResult, Status
from realtime_style.jobs.batch.scheduler import connected, require_cluster_extra
from realtime_style.jobs.batch.sheet import Sheet
from realtime_style.jobs.batch.store import Store
from realtime_style.jobs.batch.studio import STYLES_KEPT
from realtime_style.jobs.batch.tasks import Crew, Outcome, Task
from realtime_style.jobs.batch.worker import Needs

_TASKS_A_WORKER = 4  # enough that all finish at about the same time
_LEAST_PIECE = 4  # frames
_SHEET_SECONDS = 30
_SAMPLED_FOLDERS = 100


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
    sheet = Sheet(store, file)
    if dry_run:
        return _Run(store, jobs, sheet, force).report()
    with store.opened() as scratch:
        run = _Run(store, jobs, sheet, force)
        check_textures(store, jobs, run.waiting)
        run.on_job, run.on_progress = on_job, on_progress
        run.write_sheet()
        try:
            run.tell_of_faults()
            if run.waiting:
                with _crew(scheduler, device, scratch, store, run.waiting) as crew:
                    run.draw(crew, scratch)
        except BaseException:
            with suppress(OutputError):
                run.write_sheet()
            raise
        run.write_sheet()
        return run.report()


@contextmanager
def _crew(
    scheduler: str | None, device: int | None, scratch: Path, store: Store, jobs: list[Job]
) -> Iterator[Crew]:
    if scheduler is None:
        with closing(LocalCrew(device, store.marker)) as alone:
            yield alone
        return
    samples = {Path(it).parent: it for it in _inputs_of(jobs) if os.access(it, os.R_OK)}
    needs = Needs(scratch, list(samples.values())[:_SAMPLED_FOLDERS], device)
    with connected(scheduler) as client, closing(ClusterCrew(client, scheduler, needs)) as crew:
        yield crew


def _inputs_of(jobs: list[Job]) -> list[str]:
    looks = {id(it.look): it.look for it in jobs}.values()
    meshes = dict.fromkeys(it.mesh for it in jobs if Path(it.mesh).is_absolute())
    return [*(path for look in looks for path in files_of(look)), *meshes]


class _Run:
    on_job: Callable[[JobResult], object] | None = None
    on_progress: Callable[[float], object] | None = None

    def __init__(self, store: Store, jobs: list[Job], sheet: Sheet, force: bool) -> None:
        self._store, self._jobs, self._sheet = store, jobs, sheet
        self._results: dict[str, JobResult] = {}
        self._unfinished: Counter[str] = Counter()  # tasks of each job
        self._outcomes: dict[str, list[Outcome]] = {}
        self._drawn: Counter[Task] = Counter()
        self._frames_done = 0
        self._sheet_due = 0.0
        for job in jobs:
            if not (force or job.fault) and (record := store.finished(job)):
                self._set(job, "skipped", record)
            elif fault := job.fault or store.obstacle(job):
                self._set(job, "failed", error=fault)
            else:
                self._set(job, "waiting")
        self.waiting = [it for it in jobs if self._results[it.name].status == "waiting"]
        self._frames = sum(it.view.frames for it in self.waiting)

    def report(self) -> BatchReport:
        return BatchReport(jobs=tuple(self._results.values()), sheet=self._sheet.path)

    def write_sheet(self) -> None:
        started = time.monotonic()
        self._sheet.write(self._jobs, list(self._results.values()))
        self._sheet_due = started + max(_SHEET_SECONDS, 20 * (time.monotonic() - started))

    def tell_of_faults(self) -> None:
        if self.on_job:
            for result in self.report().failed:
                self.on_job(result)

    def draw(self, crew: Crew, scratch: Path) -> None:
        share = sum(map(_cost, self.waiting)) / (crew.size * _TASKS_A_WORKER)
        for sweep, job in _in_sweeps(self.waiting):
            for frames in _pieces(job, share) if crew.size > 1 else [None]:
                crew.add(Task(job, scratch, frames, sweep=sweep))
                self._unfinished[job.name] += 1
        for task, outcome in crew.outcomes(lambda it: self._count(it, 1)):
            job = task.job
            outcomes = self._outcomes.setdefault(job.name, [])
            outcomes.append(outcome)
            self._unfinished[job.name] -= 1
            if not self._unfinished[job.name]:
                if task.frames and not job.view.is_folder and not any(it.error for it in outcomes):
                    pieces = tuple(it.folder for it in outcomes if it.folder)
                    crew.add(Task(job, scratch, pieces=pieces), urgent=True)
                    self._unfinished[job.name] += 1
                else:
                    self._finish(job, self._outcomes.pop(job.name))
            if not task.pieces:
                self._count(task, len(task.frames or range(job.view.frames)) - self._drawn[task])
                del self._drawn[task]

    def _count(self, task: Task, frames: int) -> None:
        self._drawn[task] += frames
        self._frames_done += frames
        if self.on_progress and frames:
            self.on_progress(self._frames_done / self._frames)

    def _finish(self, job: Job, outcomes: list[Outcome]) -> None:
        error = next((it.error for it in outcomes if it.error), None)
        if error is None:
            try:
                # A worker has read its files in another process.
                with tracking([stamp.path for outcome in outcomes for stamp in outcome.inputs]):
                    self._set(job, "rendered", self._store.publish(job, outcomes))
            except OutputError as failure:
                error = str(failure)
        if error is not None:
            self._set(job, "failed", error=error)
        for folder in (it.folder for it in outcomes if it.folder):
            shutil.rmtree(folder, ignore_errors=True)
        if time.monotonic() > self._sheet_due:
            with suppress(OutputError):  # the last one reports it
                self.write_sheet()
        if self.on_job:
            self.on_job(self._results[job.name])

    def _set(
        self, job: Job, status: Status, record: Record | None = None, error: str | None = None
    ) -> None:
        self._results[job.name] = JobResult(
            output=self._store.output(job),
            mesh=job.mesh,
            style=job.style,
            view=job.view.name,
            status=status,
            error=error,
            warnings=record.warnings if record else (),
            seconds=record.seconds if record else 0,
        )


def _in_sweeps(jobs: list[Job]) -> list[tuple[int, Job]]:
    """The order to draw in. A sweep takes all the meshes through as many styles as stay loaded.

    Taking each mesh through more than that would load every style anew for every mesh.
    """
    places: dict[Hashable, int] = {}
    sweeps = [places.setdefault(style_key(job.look), len(places)) // STYLES_KEPT for job in jobs]
    return sorted(zip(sweeps, jobs, strict=True), key=lambda pair: pair[0])


def _cost(job: Job) -> int:
    return job.view.frames * math.prod(job.view.size)


def _pieces(job: Job, share: float) -> list[range | None]:
    """A turn is split only if it would hold up the batch, since its frames then go by disk."""
    frames = job.view.frames
    count = min(math.ceil(_cost(job) / share), frames // _LEAST_PIECE)
    if count < 2:
        return [None]
    return [range(frames * it // count, frames * (it + 1) // count) for it in range(count)]

"""Running tasks on the workers of a Dask scheduler.

Each worker is handed one task at a time, by name. Dask's own placement would blame a crash on
every task that waits on that worker, and would give most tasks to a worker that fails quickly.
"""

import logging
import math
import threading
import time
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise
from typing import Any

from realtime_style.core.errors import SettingsError, StyleError, StyleWarning, cause_of
from realtime_style.jobs.batch import worker
from realtime_style.jobs.batch.job import BatchJob
from realtime_style.jobs.batch.tasks import BatchTask, TaskOutcome

_ATTEMPTS = 3
_POLL_SECONDS = 0.5
_REPLY_SECONDS = 5
_WARNING_SECONDS = 15  # After this long without a worker, the user is told.
_TIMEOUT_SECONDS = 900  # After this long without a worker, the batch fails.
_LOOK_AHEAD = 256  # This many tasks are searched for one whose model a worker has loaded.
_TASKS_PER_WORKER = 4  # enough that all finish at about the same time
_MIN_PIECE_FRAMES = 4  # A turntable is split into pieces of at least this many frames.


def run_on_cluster(
    address: str,
    needs: worker.Requirements,
    tasks: list[BatchTask],
    on_frames: Callable[[int], object],
    on_finished: Callable[[BatchJob, list[TaskOutcome]], object],
) -> None:
    """Run one task for each job. A long turntable is split among workers, and then joined."""
    with _connected(address) as client, closing(_Cluster(client, address, needs)) as cluster:
        share = sum(map(_cost, tasks)) / (cluster.size * _TASKS_PER_WORKER)
        for task in tasks:
            cluster.queue += _split(task, share) if cluster.size > 1 else [task]
        counts = Counter(task.job.name for task in cluster.queue)
        ended: dict[str, list[TaskOutcome]] = {}
        for task, outcome in cluster.outcomes():
            job = task.job
            outcomes = ended.setdefault(job.name, [])
            outcomes.append(outcome)
            if len(outcomes) >= counts[job.name]:
                needs_joining = task.frames and not job.view.is_folder
                if needs_joining and not any(piece.error for piece in outcomes):
                    pieces = tuple(piece.folder for piece in outcomes if piece.folder)
                    cluster.queue.appendleft(BatchTask(job, task.scratch, pieces=pieces))
                else:
                    on_finished(job, ended.pop(job.name))
            if not task.pieces:
                on_frames(len(task.numbers))


def _cost(task: BatchTask) -> int:
    return len(task.numbers) * math.prod(task.job.view.size)


def _split(task: BatchTask, share: float) -> list[BatchTask]:
    """Split a task that costs more than `share`. Others stay whole, as pieces need disk I/O."""
    frames = task.job.view.frames
    count = min(math.ceil(_cost(task) / share), frames // _MIN_PIECE_FRAMES)
    if count < 2:
        return [task]
    cuts = (frames * piece // count for piece in range(count + 1))
    return [replace(task, frames=range(start, stop)) for start, stop in pairwise(cuts)]


@dataclass
class _WorkerState:
    """What is known of one worker. A `future` without a `task` is running `why_unfit`."""

    future: Any
    task: BatchTask | None = None
    problem: str | None = None  # why it is not fit
    fit: bool = False
    paused: bool = False  # by Dask, for want of memory, or because it is retiring
    mesh: str | None = None  # the model that it has loaded


class _Cluster:
    """The workers and their task queue. The constructor waits until one worker is usable."""

    def __init__(self, client: Any, address: str, needs: worker.Requirements) -> None:
        self._client, self._address, self._needs = client, address, needs
        self._workers: dict[str, _WorkerState] = {}
        self.queue: deque[BatchTask] = deque()
        self._ended: deque[tuple[BatchTask, TaskOutcome]] = deque()
        self._failures: Counter[BatchTask] = Counter()
        self._replied = threading.Event()
        self._listed_at, self._ready_at, self._warned = 0.0, time.monotonic(), False
        while not any(state.fit for state in self._workers.values()):
            self._poll()
        self.size = sum(state.problem is None for state in self._workers.values())

    def outcomes(self) -> Iterator[tuple[BatchTask, TaskOutcome]]:
        """Run the queue, which may grow meanwhile, and yield each task as it ends."""
        while self.queue or self._ended or any(state.task for state in self._workers.values()):
            self._assign_tasks()
            if self._ended:
                yield self._ended.popleft()
            else:
                self._poll()

    def close(self) -> None:
        if self._client.status == "running":
            self._release_workers(None)

    def _release_workers(self, addresses: list[str] | None) -> None:
        with suppress(Exception):
            self._client.run(
                worker.close, workers=addresses, on_error="ignore", callback_timeout=_REPLY_SECONDS
            )

    def _poll(self) -> None:
        """Wait briefly for a result, then take in the results and the changes of workers."""
        self._replied.wait(_POLL_SECONDS if self._listed_at else 0)
        self._replied.clear()
        self._check_connection()
        for address, state in self._workers.items():
            if state.future is not None and state.future.done():
                self._collect(address, state)
        if time.monotonic() - self._listed_at >= _POLL_SECONDS:
            self._list_workers()
        self._check_workers()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise StyleError(
                f"{self._address}: the scheduler has gone; a rerun goes on from the finished jobs"
            )

    def _list_workers(self) -> None:
        self._listed_at = time.monotonic()
        try:
            listed = self._client.scheduler_info(n_workers=-1)["workers"]
        except Exception:  # If the scheduler has gone, the client's status will say so.
            return
        for address in self._workers.keys() - listed.keys():
            self._retry(self._workers.pop(address), f"the worker {address} died")
        for address, facts in listed.items():
            if address not in self._workers:
                self._workers[address] = _WorkerState(self._ask_if_fit(address))
            state, paused = self._workers[address], facts["status"] != "running"
            if paused and not state.paused:
                self._release_workers([address])
            drawing = facts["metrics"].get("task_counts", {}).get("executing")
            if paused and state.paused and state.task and not drawing and not state.future.done():
                self._retry(state, f"the worker {address} was paused")
            state.paused = paused

    def _check_workers(self) -> None:
        states, now = self._workers.values(), time.monotonic()
        if any(state.fit and (state.task or not state.paused) for state in states):
            self._ready_at, self._warned = now, False
        elif states and all(state.problem for state in states):
            raise StyleError(f"{self._address}: no worker can draw: {next(iter(states)).problem}")
        elif now - self._ready_at > _TIMEOUT_SECONDS:
            raise StyleError(f"{self._address}: no worker was ready in {_TIMEOUT_SECONDS} seconds")
        elif now - self._ready_at > _WARNING_SECONDS and not self._warned:
            self._warned = True
            _warn(f"{self._address} has no worker that is ready; waiting for one")

    def _collect(self, address: str, state: _WorkerState) -> None:
        try:
            reply = state.future.result(_REPLY_SECONDS)
        except TimeoutError:  # It died before it sent the result, as the next listing will show.
            return
        except Exception as error:
            self._check_connection()
            reply = f"{type(error).__name__}: {cause_of(error)}"
            if state.task is not None:  # The worker is at fault, so it is checked again.
                self._retry(state, f"the worker {address} failed with {reply}")
                state.fit, state.future = False, self._ask_if_fit(address)
                return
        if state.task is not None:
            self._ended.append((state.task, reply))
        else:
            state.fit, state.problem = reply is None, reply
            if reply is not None:
                _warn(f"the worker {address} is left out: {reply}")
        state.future = state.task = None

    def _retry(self, state: _WorkerState, cause: str) -> None:
        """Take the worker's task away, and queue it again unless it has failed too often."""
        task, future, state.task, state.future = state.task, state.future, None, None
        if future is not None:
            future.release()
        if task is None:
            return
        self._failures[task] += 1
        if self._failures[task] < _ATTEMPTS:
            _warn(f"{cause} while it drew {task.job.name}; that work is done again")
            self.queue.appendleft(task)
        else:
            error = f"{task.job.mesh}: it stopped {_ATTEMPTS} workers; last, {cause}"
            self._ended.append((task, TaskOutcome(error=error)))

    def _assign_tasks(self) -> None:
        for address, state in self._workers.items():
            if self.queue and state.fit and state.future is None and not state.paused:
                state.task = task = self._choose(state)
                state.mesh = state.mesh if task.pieces else task.job.mesh
                state.future = self._submit(address, worker.perform, task, self._needs.device)

    def _choose(self, state: _WorkerState) -> BatchTask:
        """Take a worker's next task, preferring the model it has loaded, as loading is slow."""
        taken = {other.mesh for other in self._workers.values()}

        def rank(task: BatchTask) -> tuple[int, ...]:
            mesh = task.job.mesh
            return not task.pieces, task.style_set, mesh != state.mesh, mesh in taken

        task = min(islice(self.queue, _LOOK_AHEAD), key=rank)
        self.queue.remove(task)
        return task

    def _ask_if_fit(self, address: str) -> Any:
        return self._submit(address, worker.why_unfit, self._needs)

    def _submit(self, address: str, function: Callable[..., object], *arguments: object) -> Any:
        self._check_connection()
        # In a partial, Dask does not take the dataclasses apart in search of its own objects.
        future = self._client.submit(partial(function, *arguments), workers=[address], pure=False)
        future.add_done_callback(lambda _: self._replied.set())
        return future


def _warn(message: str) -> None:
    warnings.warn(message, StyleWarning, stacklevel=3)


def require_cluster_extra() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise StyleError(
            'a scheduler needs Dask: run pip install ".[cluster]" in the clone of realtime-style '
            f"({cause_of(error)})"
        ) from error
    return distributed


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A `distributed.Client` that is connected to the scheduler at `address`."""
    distributed = require_cluster_extra()
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)  # Dask logs tracebacks for what is reported here in a line.
    try:
        with _connect(distributed, address) as client:
            yield client
    finally:
        log.setLevel(level)


def _connect(distributed: Any, address: str) -> Any:
    # With no address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise SettingsError(
            f"scheduler must be an address such as tcp://host:8786, not {address!r}"
        )

    async def probe() -> None:
        credentials = distributed.Security().get_connection_args("client")
        await (await distributed.comm.connect(address, **credentials)).close()

    try:
        # A client that fails to start can hold up Python's exit for a minute.
        distributed.utils.LoopRunner().run_sync(probe)
        return distributed.Client(address, set_as_default=False)
    except Exception as error:  # The type depends on the address's scheme.
        raise StyleError(f"{address}: cannot reach the scheduler: {cause_of(error)}") from error

"""Tasks done by the workers of a Dask scheduler.

Each worker is handed one task at a time, by name. Dask's own placement would blame a crash on
every task that waits on that worker, and would feed a worker whose GPU is broken fastest of all.
"""

import threading
import time
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from realtime_style.core.errors import StyleError, StyleWarning, cause_of
from realtime_style.jobs.batch import worker
from realtime_style.jobs.batch.tasks import Outcome, Task

_ATTEMPTS = 3
_POLL_SECONDS = 0.5
_REPLY_SECONDS = 5
_QUIET_SECONDS = 15  # without a worker, before saying so
_PATIENCE_SECONDS = 900  # without a worker, before giving up
_LOOK_AHEAD = 256  # tasks, for one whose model a worker has loaded


@dataclass
class _Hand:
    """A worker. With a future and no task, it is being asked whether it is fit."""

    future: Any
    task: Task | None = None
    obstacle: str | None = None
    fit: bool = False
    paused: bool = False  # by Dask, for want of memory, or because it is retiring
    mesh: str | None = None


class ClusterCrew:
    """It is made once a worker is fit to draw. Others may join and leave at any time."""

    def __init__(self, client: Any, address: str, needs: worker.Needs) -> None:
        self._client, self._address = client, address
        self._needs = needs
        self._hands: dict[str, _Hand] = {}
        self._tasks: deque[Task] = deque()
        self._ended: deque[tuple[Task, Outcome]] = deque()
        self._losses: Counter[Task] = Counter()
        self._news = threading.Event()
        self._listed, self._staffed, self._said_waiting = 0.0, time.monotonic(), False
        while not any(it.fit for it in self._hands.values()):
            self._watch()
        self.size = sum(it.obstacle is None for it in self._hands.values())

    def add(self, task: Task, *, urgent: bool = False) -> None:
        self._tasks.insert(0 if urgent else len(self._tasks), task)

    def outcomes(self, on_frame: Callable[[Task], object]) -> Iterator[tuple[Task, Outcome]]:
        while self._tasks or self._ended or any(it.task for it in self._hands.values()):
            self._hand_out()
            if self._ended:
                yield self._ended.popleft()
            else:
                self._watch()

    def close(self) -> None:
        if self._client.status == "running":
            self._vacate(None)

    def _vacate(self, addresses: list[str] | None) -> None:
        with suppress(Exception):
            self._client.run(
                worker.vacate, workers=addresses, on_error="ignore", callback_timeout=_REPLY_SECONDS
            )

    def _watch(self) -> None:
        self._news.wait(_POLL_SECONDS if self._listed else 0)
        self._news.clear()
        self._check_connection()
        for address, hand in self._hands.items():
            if hand.future is not None and hand.future.done():
                self._collect(address, hand)
        if time.monotonic() - self._listed >= _POLL_SECONDS:
            self._call_roll()
        self._check_staff()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise StyleError(
                f"{self._address}: the scheduler has gone; a rerun goes on from the finished jobs"
            )

    def _call_roll(self) -> None:
        self._listed = time.monotonic()
        try:
            listed = self._client.scheduler_info(n_workers=-1)["workers"]
        except Exception:  # if the scheduler has gone, the client's status will say so
            return
        for address in self._hands.keys() - listed.keys():
            self._lose(self._hands.pop(address), f"the worker {address} died")
        for address, facts in listed.items():
            if address not in self._hands:
                self._hands[address] = _Hand(self._submit(address, worker.obstacle, self._needs))
            hand, paused = self._hands[address], facts["status"] != "running"
            if paused and not hand.paused:
                self._vacate([address])
            drawing = facts["metrics"].get("task_counts", {}).get("executing")
            if paused and hand.paused and hand.task and not drawing and not hand.future.done():
                self._lose(hand, f"the worker {address} was paused")
            hand.paused = paused

    def _check_staff(self) -> None:
        hands, now = self._hands.values(), time.monotonic()
        if any(it.fit and (it.task or not it.paused) for it in hands):
            self._staffed, self._said_waiting = now, False
        elif hands and all(it.obstacle for it in hands):
            raise StyleError(f"{self._address}: no worker can draw: {next(iter(hands)).obstacle}")
        elif now - self._staffed > _PATIENCE_SECONDS:
            raise StyleError(f"{self._address}: no worker was ready in {_PATIENCE_SECONDS} seconds")
        elif now - self._staffed > _QUIET_SECONDS and not self._said_waiting:
            self._said_waiting = True
            _warn(f"{self._address} has no worker that is ready; waiting for one")

    def _collect(self, address: str, hand: _Hand) -> None:
        try:
            reply = hand.future.result(_REPLY_SECONDS)
        except TimeoutError:  # it died with the answer in hand, as the roll will show
            return
        except Exception as error:
            self._check_connection()
            reply = f"{type(error).__name__}: {cause_of(error)}"
            if hand.task is not None:  # not the job's doing, so see whether the worker is still fit
                self._lose(hand, f"the worker {address} failed with {reply}")
                hand.fit, hand.future = False, self._submit(address, worker.obstacle, self._needs)
                return
        if hand.task is not None:
            self._ended.append((hand.task, reply))
        else:
            hand.fit, hand.obstacle = reply is None, reply
            if reply is not None:
                _warn(f"the worker {address} is left out: {reply}")
        hand.future = hand.task = None

    def _lose(self, hand: _Hand, cause: str) -> None:
        task, future, hand.task, hand.future = hand.task, hand.future, None, None
        if future is not None:
            future.release()
        if task is None:
            return
        self._losses[task] += 1
        if self._losses[task] < _ATTEMPTS:
            _warn(f"{cause} while it drew {task.job.name}; that work is done again")
            self.add(task, urgent=True)
        else:
            error = f"{task.job.mesh}: it stopped {_ATTEMPTS} workers; last, {cause}"
            self._ended.append((task, Outcome(error=error)))

    def _hand_out(self) -> None:
        for address, hand in self._hands.items():
            if self._tasks and hand.fit and hand.future is None and not hand.paused:
                hand.task = task = self._choose(hand)
                hand.mesh = hand.mesh if task.pieces else task.job.mesh
                hand.future = self._submit(address, worker.perform, task, self._needs.device)

    def _choose(self, hand: _Hand) -> Task:
        """Loading can take longer than drawing, so a model stays with a worker if it can."""
        taken = {it.mesh for it in self._hands.values()}
        near = [self._tasks[it] for it in range(min(len(self._tasks), _LOOK_AHEAD))]
        task = min(
            near,
            key=lambda it: (
                not it.pieces,
                it.sweep,
                it.job.mesh != hand.mesh,
                it.job.mesh in taken,
            ),
        )
        self._tasks.remove(task)
        return task

    def _submit(self, address: str, function: Callable[..., object], *arguments: object) -> Any:
        self._check_connection()
        # In a partial, Dask does not take the dataclasses apart in search of its own objects.
        future = self._client.submit(partial(function, *arguments), workers=[address], pure=False)
        future.add_done_callback(lambda _: self._news.set())
        return future


def _warn(message: str) -> None:
    warnings.warn(message, StyleWarning, stacklevel=3)

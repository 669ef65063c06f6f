"""Running tasks one after another in this process."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from realtime_style.core.errors import StyleError, StyleWarning
from realtime_style.jobs.batch.tasks import BatchTask, BatchTaskRunner, TaskOutcome


class LocalExecutor:
    """Runs tasks in this process.

    A model that crashes a decoder or the driver ends the process, and would again on each rerun.
    So the file `marker` names each model while it is drawn, and those that it still names go last.
    """

    size = 1

    def __init__(self, device: int | None, marker: Path) -> None:
        self._runner = BatchTaskRunner(device)
        self._marker = marker
        self._suspects: list[str] = []
        with suppress(OSError):
            self._suspects = os.fsdecode(marker.read_bytes()).split("\0")
        self._tasks: deque[BatchTask] = deque()
        self._last: list[BatchTask] = []

    def add(self, task: BatchTask, *, urgent: bool = False) -> None:
        (self._last if task.job.mesh in self._suspects else self._tasks).append(task)

    def outcomes(
        self, on_frame: Callable[[BatchTask], object]
    ) -> Iterator[tuple[BatchTask, TaskOutcome]]:
        self._suspects = list(dict.fromkeys(task.job.mesh for task in self._last))
        for mesh in self._suspects:
            message = f"{mesh}: an earlier run ended abruptly on this model, so it is drawn last"
            warnings.warn(message, StyleWarning, stacklevel=2)
        self._tasks += self._last
        while self._tasks:
            task = self._tasks.popleft()
            self._mark([*self._suspects, task.job.mesh])
            try:
                outcome = self._perform(task, on_frame)
            finally:
                self._mark(self._suspects)
            yield task, outcome
        self._mark([])

    def close(self) -> None:
        self._runner.close()

    def _perform(self, task: BatchTask, on_frame: Callable[[BatchTask], object]) -> TaskOutcome:
        """An exception from `on_frame` must stop the batch, but the runner only fails the job."""
        stops: list[Exception] = []

        def report() -> None:
            try:
                on_frame(task)
            except Exception as stop:
                stops.append(stop)
                raise StyleError("stopped") from stop

        outcome = self._runner.perform(task, report)
        if stops:
            raise stops[0]
        return outcome

    def _mark(self, meshes: list[str]) -> None:
        with suppress(OSError):
            self._marker.write_bytes(b"\0".join(map(os.fsencode, meshes)))

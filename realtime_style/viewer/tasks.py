"""Slow work, kept off the window's thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from realtime_style.core.errors import StyleError, cause_of
from realtime_style.viewer.notices import Notices

Result = TypeVar("Result")

_PATIENCE = 10  # seconds for cancelled work to remove its partial files


class Task:
    """Runs `work`, which is handed this task to report `progress` on and to see `cancelled`."""

    def __init__(self, label: str, work: Callable[["Task"], Any]) -> None:
        self.label, self.started = label, time.monotonic()
        self.progress: float | None = None
        self.cancelled = threading.Event()
        self.outcome: Future[Any] = Future()
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    def _run(self, work: Callable[["Task"], Any]) -> None:
        try:
            self.outcome.set_result(work(self))
        except Exception as error:  # whatever a file leads to, the window stays open
            self.outcome.set_exception(error)


class Tasks:
    """One task for each topic: a newer one cancels the older. Failures become notices."""

    def __init__(self, notices: Notices) -> None:
        self._notices = notices
        self.running: dict[str, Task] = {}
        self._endings: dict[str, tuple[Callable[[Any], object], str]] = {}
        self._cancelled: list[Task] = []

    def start(
        self,
        topic: str,
        label: str,
        work: Callable[[Task], Result],
        then: Callable[[Result], object],
        *,
        consolation: str = "",
    ) -> None:
        """`poll` passes the result to `then`, or shows the error followed by `consolation`."""
        self.cancel(topic)
        self.running[topic] = Task(label, work)
        self._endings[topic] = then, consolation

    def cancel(self, topic: str) -> None:
        if task := self.running.pop(topic, None):
            task.cancelled.set()
            self._cancelled = [it for it in (*self._cancelled, task) if it.thread.is_alive()]

    def poll(self) -> bool:
        """Finish the tasks that are done, on this thread. True if there were any."""
        done = [topic for topic, task in self.running.items() if task.outcome.done()]
        for topic in done:
            outcome, (then, consolation) = self.running.pop(topic).outcome, self._endings.pop(topic)
            if (error := outcome.exception()) is None:
                self._notices.dismiss(topic)
                then(outcome.result())
            else:
                kind = "" if isinstance(error, StyleError) else f"{type(error).__name__}: "
                self._notices.post(
                    topic, "error", f"{kind}{cause_of(error)}\n{consolation}".strip()
                )
        return bool(done)

    def close(self) -> None:
        for topic in list(self.running):
            self.cancel(topic)
        for task in self._cancelled:
            task.thread.join(_PATIENCE)

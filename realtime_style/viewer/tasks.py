"""Runs slow work on a thread or in a child process, so that the window keeps responding."""

import _thread
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, Generic, TypeVar

from realtime_style.core.errors import StyleError, StyleWarning, cause_of
from realtime_style.viewer.notices import Notices

T = TypeVar("T")
Key = TypeVar("Key")
SetProgress = Callable[[float], None]

_CLEANUP_SECONDS = 10  # for cancelled work to remove its partial files
_SPARE_FACTOR = 2  # old values cached for each wanted one, so that going back to them is instant
_START = f"from {__name__} import serve; serve()"


class BackgroundTask:
    """A thread that calls `work(task)`. The work may set `progress` and watch `cancelled`."""

    def __init__(self, label: str, work: Callable[["BackgroundTask"], Any]) -> None:
        self.label, self.started = label, time.monotonic()
        self.progress: float | None = None
        self.cancelled = threading.Event()
        self.outcome: Future[Any] = Future()
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    def _run(self, work: Callable[["BackgroundTask"], Any]) -> None:
        try:
            self.outcome.set_result(work(self))
        except Exception as error:  # whatever a file leads to, the window stays open
            self.outcome.set_exception(error)


class TaskRunner:
    """Runs one task for each topic: a newer one cancels the older. Failures become notices."""

    def __init__(self, notices: Notices) -> None:
        self.notices = notices
        self.running: dict[str, BackgroundTask] = {}
        self._callbacks: dict[str, tuple[Callable[[Any], object], str]] = {}
        self._cancelled: list[BackgroundTask] = []

    def start(
        self,
        topic: str,
        label: str,
        work: Callable[[BackgroundTask], T],
        then: Callable[[T], object],
        error_note: str = "",
    ) -> None:
        """Start `work`. Later, `poll` calls `then(result)`, or shows the error and `error_note`."""
        self.cancel(topic)
        self.running[topic] = BackgroundTask(label, work)
        self._callbacks[topic] = then, error_note

    def start_saving(self, topic: str, path: Path, work: Callable[[BackgroundTask], None]) -> None:
        """Start work that writes `path`, and post a notice when it has."""
        announce = partial(self.notices.post, topic, "info", f"Saved {path}")
        self.start(topic, f"Saving {path.name}", work, lambda _: announce())

    def cancel(self, topic: str) -> None:
        if task := self.running.pop(topic, None):
            task.cancelled.set()
            self._cancelled = [old for old in (*self._cancelled, task) if old.thread.is_alive()]

    def poll(self) -> bool:
        """Finish the tasks that are done, on this thread. True if there were any."""
        done = [topic for topic, task in self.running.items() if task.outcome.done()]
        for topic in done:
            outcome = self.running.pop(topic).outcome
            then, error_note = self._callbacks.pop(topic)
            if (error := outcome.exception()) is None:
                self.notices.dismiss(topic)
                then(outcome.result())
            else:
                kind = "" if isinstance(error, StyleError) else f"{type(error).__name__}: "
                self.notices.post(topic, "error", f"{kind}{cause_of(error)}\n{error_note}".strip())
        return bool(done)

    def close(self) -> None:
        for topic in list(self.running):
            self.cancel(topic)
        for task in self._cancelled:
            task.thread.join(_CLEANUP_SECONDS)


class ProcessCache(Generic[Key, T]):
    """Computes values one at a time, each in a child process. A failure is not tried again."""

    def __init__(self, label: str, find: Callable[[Key, SetProgress], T], notices: Notices) -> None:
        self._label, self._find, self._notices = label, find, notices
        self._values: dict[Key, T | None] = {}
        self._running: tuple[Key, BackgroundTask] | None = None

    @property
    def busy(self) -> bool:
        return self._running is not None

    def get(self, request: Key | None) -> T | None:
        return None if request is None else self._values.get(request)

    def poll(self, wanted: Sequence[Key]) -> bool:
        """Start on the first missing value in `wanted`. True if work has started or ended."""
        before = self._running
        if before and before[1].outcome.done():
            (request, task), self._running = before, None
            if error := task.outcome.exception():
                self._notices.warn(cause_of(error))
            self._values[request] = None if error else task.outcome.result()
        elif before and before[0] not in wanted:
            self.close()
        missing = [request for request in wanted if request not in self._values]
        if missing and not self._running:
            work = partial(in_process, partial(self._find, missing[0]))
            self._running = missing[0], BackgroundTask(self._label, work)
        unwanted = [request for request in self._values if request not in wanted]
        for request in unwanted[: -_SPARE_FACTOR * max(len(wanted), 1)]:
            del self._values[request]
        return self._running is not before

    def close(self) -> None:
        if self._running:
            self._running[1].cancelled.set()
        self._running = None


def in_process(work: Callable[[SetProgress], T], task: BackgroundTask) -> T:
    """Call `work(on_progress)` in a child process, and return its result. Both must pickle.

    On a thread, a mesh parser or a software driver would hold Python's lock for seconds, and the
    window would freeze. `multiprocessing` would run the caller's script again.
    """
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is the window's to handle
    ) as child:
        requests, replies = child.stdin, child.stdout
        assert requests is not None and replies is not None

        def close_if_cancelled() -> None:
            while not task.cancelled.wait(0.1) and child.poll() is None:
                pass
            requests.close()

        try:
            _send(requests, work)
            threading.Thread(target=close_if_cancelled, daemon=True).start()
            result: T = _receive(replies, task)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise StyleError(
                f"{task.label} stopped with status {child.wait()}; the machine may be out of memory"
            ) from None
        child.wait()
    return result


def _receive(replies: IO[bytes], task: BackgroundTask) -> Any:
    while True:
        kind, value = pickle.load(replies)
        match kind:
            case "progress":
                task.progress = value
            case "warning":
                warnings.warn(value, StyleWarning, stacklevel=1)
            case "error":
                raise value
            case _:
                return value


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def redirect_warnings(show: Callable[[str], None]) -> None:
    """Pass the text of each `StyleWarning` to `show`, and ignore other warnings."""
    warnings.simplefilter("ignore")
    warnings.simplefilter("always", StyleWarning)
    warnings.showwarning = lambda message, *_: show(str(message))


def serve() -> None:
    """Run the child process. Closing its input stops it as Ctrl-C would, with no partial file."""
    # The pipes move off the standard streams, because libraries print to those and probe them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)

    def interrupt_at_end() -> None:
        os.read(requests.fileno(), 1)
        _thread.interrupt_main()

    redirect_warnings(lambda text: _send(replies, ("warning", text)))
    # A process started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(KeyboardInterrupt, EOFError, OSError, pickle.UnpicklingError):  # when cancelled
        work = pickle.load(requests)
        threading.Thread(target=interrupt_at_end, daemon=True).start()
        try:
            reply = "result", work(lambda share: _send(replies, ("progress", share)))
        except Exception as error:
            expected = isinstance(error, StyleError)
            reply = "error", error if expected else StyleError(cause_of(error))
        _send(replies, reply)
    os._exit(0)  # an interrupt during a normal exit would print a traceback

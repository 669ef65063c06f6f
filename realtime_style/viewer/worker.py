"""Calls a function in another process.

On a thread, a mesh parser or a software driver would hold Python's lock for seconds, and the
window would stand still. `multiprocessing` would run the caller's script again.
"""

import _thread
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from realtime_style.core.errors import StyleError, StyleWarning, cause_of
from realtime_style.viewer.tasks import Task

Result = TypeVar("Result")
Report = Callable[[float], None]

_START = f"from {__name__} import serve; serve()"


def in_process(task: Task, work: Callable[[Report], Result]) -> Result:
    """The result of `work`, which must pickle. It is handed a function to report progress by."""
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is the window's to handle
    ) as child:
        orders, replies = child.stdin, child.stdout
        assert orders is not None and replies is not None

        def hang_up_if_cancelled() -> None:
            while not task.cancelled.wait(0.1) and child.poll() is None:
                pass
            orders.close()

        try:
            _send(orders, work)
            threading.Thread(target=hang_up_if_cancelled, daemon=True).start()
            result: Result = _receive(replies, task)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise StyleError(
                f"{task.label} stopped with status {child.wait()}; the machine may be out of memory"
            ) from None
        child.wait()
    return result


def _receive(replies: IO[bytes], task: Task) -> Any:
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


def serve() -> None:
    """The other process. The end of its input stops it as Ctrl-C would, leaving no partial file."""
    # The pipes leave the standard streams, which libraries print to and probe.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)

    def interrupt_at_end() -> None:
        os.read(orders.fileno(), 1)
        _thread.interrupt_main()

    warnings.simplefilter("ignore")
    warnings.simplefilter("always", StyleWarning)
    warnings.showwarning = lambda message, *_: _send(replies, ("warning", str(message)))
    # A process started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(KeyboardInterrupt, EOFError, OSError, pickle.UnpicklingError):  # a hang-up
        work = pickle.load(orders)
        threading.Thread(target=interrupt_at_end, daemon=True).start()
        try:
            reply = "result", work(lambda share: _send(replies, ("progress", share)))
        except Exception as error:
            expected = isinstance(error, StyleError)
            reply = "error", error if expected else StyleError(cause_of(error))
        _send(replies, reply)
    os._exit(0)  # an interrupt during a normal exit would print a traceback

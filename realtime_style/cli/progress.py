"""Showing how far a long job has come."""

import time
from contextlib import AbstractContextManager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from realtime_style.cli import printable


class ProgressBar(AbstractContextManager["ProgressBar"]):
    """A progress bar on a terminal, or one line for each tenth of the work in a log.

    With `frames`, it counts them and stays on the screen. Without, it shows a share from 0 to 1 and
    then disappears. Nothing shows before the first report, nor for the first `delay` seconds.
    """

    def __init__(
        self, quiet: bool, label: str = "Rendering", *, frames: int | None = None, delay: float = 0
    ) -> None:
        counter = [] if frames is None else [MofNCompleteColumn()]
        columns, console = Progress.get_default_columns(), Console(stderr=True, quiet=quiet)
        self._bar = Progress(*columns, *counter, console=console, transient=frames is None)
        self._task, self._frames = self._bar.add_task(label, total=frames or 1), frames
        self._due = time.monotonic() + delay
        self._logged = -1 if delay else 0  # After a wait, even the first tenth gets a line.

    def report(self, done: float) -> None:
        console, frames = self._bar.console, self._frames
        if console.quiet or time.monotonic() < self._due:
            return
        if console.is_terminal:
            self._bar.start()
            self._bar.update(self._task, completed=done)
        elif (tenth := int(done * 10 // (frames or 1))) > self._logged:
            self._logged = tenth
            console.print(f"frame {done}/{frames}" if frames else f"{done:.0%}")

    def print_above(self, line: str) -> None:
        self._bar.console.out(printable(line), highlight=False)

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()


def painting_bar(quiet: bool) -> ProgressBar:
    """The bar for one picture, which shows only if that is slow."""
    return ProgressBar(quiet, "Painting", delay=1)

"""Showing how far a long job has come."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

_PATIENCE = 1  # seconds


@contextmanager
def progress(total: int) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal and a line each tenth in a log. Neither shows before the first frame."""
    console = Console(stderr=True)
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=console)
    task = bar.add_task("Rendering", total=total)

    def report(done: int) -> None:
        if console.is_terminal:
            bar.start()
            bar.update(task, completed=done)
        elif done * 10 // total > (done - 1) * 10 // total:
            console.print(f"frame {done}/{total}")

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def share_progress(quiet: bool) -> Iterator[Callable[[float], None]]:
    """The same for one long step that reports its share. One that ends at once shows nothing."""
    console = Console(stderr=True, quiet=quiet)
    bar = Progress(console=console, transient=True)
    task, start, tenths = bar.add_task("Painting", total=1), time.monotonic(), -1

    def report(share: float) -> None:
        nonlocal tenths
        if time.monotonic() - start < _PATIENCE:
            return
        if console.is_terminal:
            bar.start()
            bar.update(task, completed=share)
        elif int(share * 10) > tenths:
            tenths = int(share * 10)
            console.print(f"{share:.0%}")

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()

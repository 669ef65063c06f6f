"""Showing how far a long job has come."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from realtime_style.cli import printable

_DELAY_SECONDS = 1


@contextmanager
def progress(total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that shows how many frames are done. Nothing shows before the first."""
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    bar = Progress(*columns, console=Console(stderr=True))
    with _showing(bar, "Rendering", total, logged=0) as show:
        yield lambda done: show(done, f"frame {done}/{total}")


@contextmanager
def share_progress(quiet: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the share of one step that is done, unless the step is quick."""
    bar = Progress(console=Console(stderr=True, quiet=quiet), transient=True)
    start = time.monotonic()
    with _showing(bar, "Painting", 1, logged=-1) as show:

        def report(share: float) -> None:
            if time.monotonic() - start >= _DELAY_SECONDS:
                show(share, f"{share:.0%}")

        yield report


@contextmanager
def batch_progress(quiet: bool) -> Iterator[tuple[Callable[[float], None], Callable[[str], None]]]:
    """Yield a function that shows the share that is done, and one that prints above the bar."""
    bar = Progress(console=Console(stderr=True, quiet=quiet), transient=True)
    with _showing(bar, "Rendering", 1, logged=0) as show:
        yield (
            lambda share: show(share, f"{share:.0%}"),
            lambda line: bar.console.out(printable(line), highlight=False),
        )


@contextmanager
def _showing(
    bar: Progress, label: str, total: int, logged: int
) -> Iterator[Callable[[float, str], None]]:
    """Show progress as a bar on a terminal. A log gets a line for each tenth above `logged`."""
    task = bar.add_task(label, total=total)

    def show(done: float, line: str) -> None:
        nonlocal logged
        if bar.console.is_terminal:
            bar.start()
            bar.update(task, completed=done)
        elif (tenth := int(done * 10 // total)) > logged:
            logged = tenth
            bar.console.print(line)

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()

"""What passes between a run and whoever draws for it. All of it pickles."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from realtime_style.jobs.batch.job import Job
from realtime_style.jobs.batch.stamps import Stamp

PRODUCT = "product"  # a file with the view's suffix, or a folder of frames
THUMBNAIL = "thumbnail.webp"


@dataclass(frozen=True, eq=False)
class Task:
    """A whole job; or some `frames` of it as PNGs; or the video of the folders `pieces`.

    It is given up if the folder `scratch` goes away.
    """

    job: Job
    scratch: Path
    frames: range | None = None
    pieces: tuple[Path, ...] = ()
    sweep: int = 0  # Tasks of one sweep share a set of styles that can all stay loaded.


@dataclass(frozen=True)
class Outcome:
    """`folder` is new for every attempt, so that a task can safely be done twice."""

    folder: Path | None = None
    error: str | None = None
    warnings: tuple[str, ...] = ()
    inputs: frozenset[Stamp] = frozenset()
    seconds: float = 0


class Crew(Protocol):
    """Whoever draws. Tasks may be added while `outcomes` is being read."""

    size: int  # how many can work at once

    def add(self, task: Task, *, urgent: bool = False) -> None: ...

    def outcomes(self, on_frame: Callable[[Task], object]) -> Iterator[tuple[Task, Outcome]]: ...

"""How each job of a batch ended."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Status = Literal["rendered", "skipped", "failed", "waiting"]


@dataclass(frozen=True, kw_only=True)
class JobResult:
    """One job of a batch. `mesh` and `style` are absolute paths or built-in names.

    It is "skipped" if its output was up to date, and "waiting" if a dry run would render it.
    `warnings` and `seconds` are from the run that rendered it.
    """

    output: Path
    mesh: str
    style: str
    view: str
    status: Status
    error: str | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0


@dataclass(frozen=True, kw_only=True)
class BatchReport:
    """Every job in the job file's order, and the path of the contact sheet."""

    jobs: tuple[JobResult, ...]
    sheet: Path

    @property
    def failed(self) -> tuple[JobResult, ...]:
        return tuple(it for it in self.jobs if it.status == "failed")

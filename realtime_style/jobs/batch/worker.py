"""What runs in a Dask worker's process."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from realtime_style.core.errors import SettingsError, StyleError
from realtime_style.jobs.batch.studio import Studio
from realtime_style.jobs.batch.tasks import Outcome, Task

DEVICE_VARIABLE = "REALTIME_STYLE_DEVICE"

_SHARING = "workers need the same files under the same paths"


def _release() -> str:
    return version("realtime-style")


@dataclass(frozen=True)
class Needs:
    """What a run asks of a worker. `inputs` are samples, to see that the storage is shared."""

    scratch: Path
    inputs: list[str]
    device: int | None
    release: str = field(default_factory=_release)


class _Seat:
    """The process's one GL context, and the one thread that may touch it."""

    def __init__(self) -> None:
        self.thread = ThreadPoolExecutor(1, "realtime-style")
        self._studio: Studio | None = None
        self._device: int | None = None
        self._run: Path | None = None

    def studio(self, run: Path, default_device: int | None) -> Studio:
        device = _own_device(default_device)
        if self._studio is None or device != self._device:
            self.vacate()
            self._studio, self._device = Studio(device), device
        if run != self._run:
            self._studio.forget()  # the files may have changed since another run read them
            self._run = run
        return self._studio

    def vacate(self) -> None:
        studio, self._studio = self._studio, None
        if studio is not None:
            studio.close()


_SEAT = _Seat()


def obstacle(needs: Needs) -> str | None:
    """Why this worker cannot take part in the run."""
    if _release() != needs.release:
        return f"it has realtime-style {_release()}, not {needs.release}"
    if not os.access(needs.scratch, os.W_OK):
        return f"it cannot write to {needs.scratch}; {_SHARING}"
    for path in needs.inputs:
        if not os.access(path, os.R_OK):
            return f"it cannot read {path}; {_SHARING}"
    try:
        _SEAT.thread.submit(_SEAT.studio, needs.scratch, needs.device).result()
    except StyleError as error:
        return str(error)
    return None


def perform(task: Task, device: int | None) -> Outcome:
    """Raises only what is this worker's fault, so that the task goes to another."""

    def work() -> Outcome:
        return _SEAT.studio(task.scratch, device).perform(task, lambda: None)

    outcome = _SEAT.thread.submit(work).result()
    task.scratch.stat()
    return outcome


def vacate() -> None:
    """Free the context and the models, once the task in hand is done. It does not wait."""
    _SEAT.thread.submit(_SEAT.vacate)


def _own_device(default: int | None) -> int | None:
    text = os.environ.get(DEVICE_VARIABLE, "").strip()
    if text and not text.isdecimal():
        raise SettingsError(f"{DEVICE_VARIABLE} must be a device's number, not {text!r}")
    return int(text) if text else default

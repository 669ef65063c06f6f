"""What runs in a Dask worker's process."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from realtime_style.core.errors import SettingsError, StyleError
from realtime_style.jobs.batch.tasks import BatchTask, BatchTaskRunner, TaskOutcome

DEVICE_VARIABLE = "REALTIME_STYLE_DEVICE"

_SHARING = "workers need the same files under the same paths"


def _installed_version() -> str:
    return version("realtime-style")


@dataclass(frozen=True)
class Requirements:
    """What a run requires of a worker. `inputs` are sample files that it must be able to read."""

    scratch: Path
    inputs: list[str]
    device: int | None
    release: str = field(default_factory=_installed_version)


class _WorkerContext:
    """The process's one GL context, and the one thread that may touch it."""

    def __init__(self) -> None:
        self.thread = ThreadPoolExecutor(1, "realtime-style")
        self._runner: BatchTaskRunner | None = None
        self._device: int | None = None
        self._run: Path | None = None

    def runner(self, run: Path, default_device: int | None) -> BatchTaskRunner:
        device = _own_device(default_device)
        if self._runner is None or device != self._device:
            self.close()
            self._runner, self._device = BatchTaskRunner(device), device
        if run != self._run:
            self._runner.unload()  # The files may have changed since another run read them.
            self._run = run
        return self._runner

    def close(self) -> None:
        runner, self._runner = self._runner, None
        if runner is not None:
            runner.close()


_CONTEXT = _WorkerContext()


def why_unfit(requirements: Requirements) -> str | None:
    if _installed_version() != requirements.release:
        return f"it has realtime-style {_installed_version()}, not {requirements.release}"
    if not os.access(requirements.scratch, os.W_OK):
        return f"it cannot write to {requirements.scratch}; {_SHARING}"
    for path in requirements.inputs:
        if not os.access(path, os.R_OK):
            return f"it cannot read {path}; {_SHARING}"
    try:
        _CONTEXT.thread.submit(_CONTEXT.runner, requirements.scratch, requirements.device).result()
    except StyleError as error:
        return str(error)
    return None


def perform(task: BatchTask, device: int | None) -> TaskOutcome:
    """Run a task. It raises only if this worker is at fault, so that the task goes to another."""

    def work() -> TaskOutcome:
        return _CONTEXT.runner(task.scratch, device).perform(task, lambda: None)

    outcome = _CONTEXT.thread.submit(work).result()
    task.scratch.stat()  # This raises if the worker has lost the shared storage.
    return outcome


def close() -> None:
    """Free the context and the models, once the current task is done. It does not wait."""
    _CONTEXT.thread.submit(_CONTEXT.close)


def _own_device(default: int | None) -> int | None:
    text = os.environ.get(DEVICE_VARIABLE, "").strip()
    if text and not text.isdecimal():
        raise SettingsError(f"{DEVICE_VARIABLE} must be a device's number, not {text!r}")
    return int(text) if text else default

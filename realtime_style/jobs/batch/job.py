"""One job of a batch, which is a model in a style from one view, and how it ended."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from realtime_style.core.arrays import Size
from realtime_style.files.meshes.authored import UpAxis
from realtime_style.jobs.presets import Preset, with_paths
from realtime_style.scene.camera import Viewpoint
from realtime_style.styles.paintings.template import template_beside

JobStatus = Literal["rendered", "skipped", "failed", "waiting"]

STILL_FORMATS = ("png", "jpg", "webp", "tif")
TURN_FORMATS = ("mp4", "webm", "gif", "webp", "png")


@dataclass(frozen=True)
class LoadOptions:
    """How a job's model is loaded: the keywords of `load_scene`."""

    up: UpAxis | None
    crease_angle: float
    clip: str | int | None
    allow_outside: bool


@dataclass(frozen=True)
class BatchView:
    """The camera, size and format of a still or, if it has an `fps`, of a turntable."""

    name: str
    viewpoint: Viewpoint
    size: Size
    format: str
    time: float = 0
    frames: int = 1
    fps: float | None = None

    @property
    def is_folder(self) -> bool:
        return self.fps is not None and self.format == "png"

    @property
    def suffix(self) -> str:
        return "" if self.is_folder else f".{self.format}"


@dataclass(frozen=True)
class BatchJob:
    """All that is needed to render one output."""

    name: str  # the output's path within the output folder
    mesh: str  # an absolute path or a built-in name
    loading: LoadOptions
    style: str  # the path or name of the exemplar or preset file that gave `preset`
    preset: Preset
    view: BatchView
    error: str | None = None  # why it cannot be rendered, if planning has shown that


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
    status: JobStatus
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
        return tuple(job for job in self.jobs if job.status == "failed")


def style_key(preset: Preset) -> tuple[object, ...]:
    """A value that is equal for presets that load the same style."""
    return preset.style, preset.circle, preset.template, tuple(preset.segment_styles.items())


def files_of(preset: Preset) -> list[str]:
    """The files that a preset names, and its exemplars' template files, which need not exist."""
    files: list[str] = []

    def note(path: str) -> str:
        files.append(path)
        return path

    with_paths(preset, note)
    styles = {preset.style, *preset.segment_styles.values()}
    return [*files, *(os.fspath(template_beside(path)) for path in files if path in styles)]

"""One output of a batch: a model in a look, from one view."""

import os
from dataclasses import dataclass

from realtime_style.core.arrays import Size
from realtime_style.files.meshes.authored import UpAxis
from realtime_style.jobs.presets import Preset, with_paths
from realtime_style.scene.camera import Viewpoint
from realtime_style.styles.paintings.template import template_beside

STILL_FORMATS = ("png", "jpg", "webp", "tif")
TURN_FORMATS = ("mp4", "webm", "gif", "webp", "png")


@dataclass(frozen=True)
class Loading:
    """The keywords of `load_scene`."""

    up: UpAxis | None
    crease_angle: float
    clip: str | int | None
    allow_outside: bool


@dataclass(frozen=True)
class View:
    """A still or, with an `fps`, a turntable."""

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
class Job:
    """`mesh` is an absolute path or a built-in name. With a `fault` it cannot be rendered."""

    name: str  # of its output, within the output folder
    mesh: str
    loading: Loading
    style: str
    look: Preset
    view: View
    fault: str | None = None


def style_key(look: Preset) -> tuple[object, ...]:
    """It is the same for looks that load the same style."""
    return look.style, look.circle, look.template, tuple(look.segment_styles.items())


def files_of(look: Preset) -> list[str]:
    """Those that a look is read from, and the templates that would be if they were there."""
    files: list[str] = []

    def note(path: str) -> str:
        files.append(path)
        return path

    with_paths(look, note)
    styles = {look.style, *look.segment_styles.values()}
    return [*files, *(os.fspath(template_beside(it)) for it in files if it in styles)]

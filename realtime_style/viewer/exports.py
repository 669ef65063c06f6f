"""Screenshots, turntables and templates. Each is drawn in a process of its own."""

from copy import copy
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from realtime_style.core.arrays import Size
from realtime_style.files.images.stills import check_output_size, holds_alpha
from realtime_style.files.outputs import check_writable
from realtime_style.files.tracking import tracking
from realtime_style.files.video.writing import VIDEO_SUFFIXES
from realtime_style.jobs.stills import (
    DEFAULT_FPS,
    DEFAULT_FRAMES,
    backed_for,
    render_turntable,
)
from realtime_style.jobs.templates import TemplateKind, write_template
from realtime_style.render.renderer import Renderer
from realtime_style.scene.scene import Scene
from realtime_style.viewer.resolution import scale_strokes
from realtime_style.viewer.studio import Studio, Subject
from realtime_style.viewer.worker import Report, in_process

TOPIC = "export"

_TEMPLATE_SIDE = 1200  # the shorter one of a view


@dataclass
class Export:
    """What to write. With `keep_strokes`, sizes that were set in pixels grow with the picture."""

    turntable: bool
    size: Size
    suffix: str  # of the name that is suggested; empty for a folder
    keep_strokes: bool = True
    frames: int = DEFAULT_FRAMES
    fps: float = DEFAULT_FPS


def subject_for(studio: Studio, export: Export, viewport: Size) -> Subject:
    subject = studio.subject()
    if not export.keep_strokes:
        return subject
    scale = min(export.size) / min(viewport)
    return subject._replace(settings=scale_strokes(subject.settings, scale))


def start_export(studio: Studio, export: Export, path: Path, viewport: Size) -> None:
    subject = subject_for(studio, export, viewport)
    work = partial(_turntable if export.turntable else _screenshot, subject, copy(export), path)
    studio.tasks.start(
        TOPIC,
        f"Saving {path.name}",
        lambda task: in_process(task, work),
        lambda _: studio.notices.post(TOPIC, "info", f"Saved {path}"),
    )


def start_template(studio: Studio, kind: TemplateKind, path: Path, viewport: Size) -> None:
    """Write a picture to paint over, and wear it, so that each save of it shows."""
    scene, orbit = studio.scene, studio.orbit
    options: dict[str, Any] = {"kind": kind}
    if kind == "view":
        scale = _TEMPLATE_SIDE / max(min(viewport), max(viewport) / 3)
        options.update(size=tuple(max(round(side * scale), 1) for side in viewport))
        options.update(yaw=orbit.yaw, pitch=orbit.pitch, zoom=orbit.zoom)
        options.update(orthographic=orbit.orthographic, center=orbit.center(scene))
    work = partial(_template, path, None if kind == "sphere" else scene, options)

    def wear(_: None) -> None:
        studio.wardrobe.choose_painting(str(path.absolute()), None)
        text = f"Saved {path}\nPaint over it: the model changes each time you save."
        studio.notices.post(TOPIC, "info", text)

    studio.tasks.start(TOPIC, f"Saving {path.name}", lambda task: in_process(task, work), wear)


def _template(path: Path, scene: Scene | None, options: dict[str, Any], _: Report) -> None:
    write_template(path, scene, overwrite=True, **options)  # the file dialog has asked


def _screenshot(subject: Subject, export: Export, path: Path, _: Report) -> None:
    holds_alpha(path)  # refuses an unknown format before the work
    check_output_size(path, export.size)
    scene, orbit, style, settings, time = subject
    with tracking(scene, style, settings):
        check_writable(path)
        settings = backed_for(path, settings)
        with Renderer(export.size) as renderer:
            renderer.render(scene, orbit.camera(scene), style, settings, time=time).save(path)


def _turntable(subject: Subject, export: Export, path: Path, report: Report) -> None:
    orbit = subject.orbit
    render_turntable(
        subject.scene,
        subject.style,
        path if export.suffix or path.suffix.lower() in VIDEO_SUFFIXES else f"{path}/",
        settings=subject.settings,
        size=export.size,
        frames=export.frames,
        fps=export.fps,
        yaw=orbit.yaw,
        pitch=orbit.pitch,
        zoom=orbit.zoom,
        orthographic=orbit.orthographic,
        on_frame=lambda done: report(done / export.frames),
    )

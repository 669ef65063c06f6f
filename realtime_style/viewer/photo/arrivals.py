"""How pictures reach the easel: dropped on the window, or as a frame of the model."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from realtime_style.core.arrays import Size
from realtime_style.files.meshes.model import FORMATS
from realtime_style.render.renderer import Renderer
from realtime_style.viewer.exports import Export, subject_for
from realtime_style.viewer.photo.easel import LOAD, Easel
from realtime_style.viewer.photo.sheet import Source
from realtime_style.viewer.studio import Studio, Subject
from realtime_style.viewer.worker import Report, in_process


def open_dropped(easel: Easel, paths: Sequence[Path], *, on_photo: bool) -> list[Path]:
    """The first picture is the photo if it fell `on_photo`, and the others are paintings.

    Returns the meshes and looks, which are the studio's.
    """
    others = [it for it in paths if it.suffix.lower().removeprefix(".") in (*FORMATS, "toml")]
    for index, path in enumerate(it for it in paths if it not in others):
        (easel.open_photo if on_photo and not index else easel.open_painting)(path)
    return others


def photograph(easel: Easel, studio: Studio, viewport: Size, export: Export | None = None) -> None:
    """Make the studio's view the photo, drawn afresh, with its segments as the regions."""
    name, size = Path(studio.model.source).stem, export.size if export else viewport
    subject = subject_for(studio, export, viewport) if export else studio.subject()
    work = partial(_frame, name, subject, size)
    easel.tasks.start(LOAD, f"Drawing {name}", lambda it: in_process(it, work), easel.take_photo)


def _frame(name: str, subject: Subject, size: Size, _: Report) -> Source:
    scene, orbit, style, settings, time = subject
    with Renderer(size) as renderer:
        frame = renderer.render(scene, orbit.camera(scene), style, settings, time=time)
        return Source(name, frame.read(), segments=frame.read_guide("segment"))

"""The interactive viewer. Only `ui` touches a window; the rest runs, and is tested, without one.

studio.py     what is shown, and opening files     orbit.py, playback.py  the camera and the clock
stage.py      a studio -> textures                 resolution.py          drafts while moving
library.py    the gallery's files and thumbnails   controls.py            settings -> widgets
tasks.py      slow work on threads                 worker.py              slower work in a process
exports.py    screenshots and turntables           watch.py, notices.py   saved files, messages
wardrobe.py   choosing styles and segments         outfit.py              a look with its files read
pacing.py     when the window needs a frame        photo/                 photo mode
"""

import os
import warnings
from collections.abc import Mapping, Sequence

from realtime_style.core.arrays import Size
from realtime_style.core.checks import checked_size
from realtime_style.core.errors import StyleWarning, cause_of
from realtime_style.core.resources import DEFAULT_MESH, DEFAULT_STYLE
from realtime_style.jobs.presets import Preset
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, UpAxis
from realtime_style.viewer.display import check_display, no_window
from realtime_style.viewer.library import Library
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.orbit import Orbit
from realtime_style.viewer.photo.easel import Easel
from realtime_style.viewer.photo.sheet import Sheet
from realtime_style.viewer.studio import Model, Studio

__all__ = ["view"]


def view(
    mesh: str | os.PathLike[str] = DEFAULT_MESH,
    style: str | os.PathLike[str] = DEFAULT_STYLE,
    *,
    circle: tuple[float, float, float] | None = None,
    template: str | os.PathLike[str] | None = None,
    segments: str | os.PathLike[str] = "object",
    segment_styles: Mapping[str, str | os.PathLike[str]] | None = None,
    settings: BlitSettings | None = None,
    up: UpAxis | None = None,
    crease_angle: float = DEFAULT_CREASE_ANGLE,
    clip: str | int | None = 0,
    allow_outside: bool = False,
    style_folder: str | os.PathLike[str] | None = None,
    size: Size | None = None,
    yaw: float = 0,
    pitch: float = 0,
    zoom: float = 1,
    orthographic: bool = False,
    photo: str | os.PathLike[str] | None = None,
    paintings: Sequence[str | os.PathLike[str]] | str | os.PathLike[str] = (),
) -> None:
    """Open the viewer, and return when it is closed. Call it from the main thread.

    `mesh` and `style` are paths or built-in names, since the viewer reads them again.
    `template`, `segments` and `segment_styles` are as in a `Preset`. `allow_outside` is
    `load_scene`'s, and holds for every model that is opened in the window.
    `style_folder` holds your own spheres for the gallery. `size` is the window's, before the
    display's scaling. With the file of a `photo`, or one or more `paintings`, it opens in photo
    mode.
    """
    look = Preset(
        style=style,
        circle=circle,
        template=template,
        segments=segments,
        segment_styles=segment_styles or {},
        settings=settings or BlitSettings(),
    )
    size = None if size is None else checked_size(size)
    check_display()
    notices = Notices()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", StyleWarning)
        warnings.showwarning = lambda message, *_: notices.warn(str(message))
        library = Library(style_folder)
        model = Model(os.fspath(mesh), up, crease_angle, allow_outside)
        studio = Studio(model, clip, look, library, notices)
        studio.orbit = Orbit(yaw=yaw, pitch=pitch, zoom=zoom, orthographic=orthographic)
        studio.orbit.camera(studio.scene)  # checks the numbers before a window opens
        easel = Easel(Sheet.read(photo, paintings), studio.tasks, notices)

        try:
            from realtime_style.viewer.ui.app import run  # loads the window libraries
        except ImportError as error:
            raise no_window(cause_of(error)) from error
        try:
            run(studio, easel, size)
        finally:
            easel.close()
            studio.close()

"""The interactive viewer. Only `ui` touches a window; the rest runs, and is tested, without one.

It has two modes. A `SceneEditor` holds the state of the 3D mode, and a `PhotoEditor` that of photo
mode. The panels in `ui` read those on every frame, and call their methods to act.
"""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence

from realtime_style.core.arrays import Size
from realtime_style.core.checks import checked_size
from realtime_style.core.errors import DriverError, cause_of
from realtime_style.core.resources import DEFAULT_MESH, DEFAULT_STYLE
from realtime_style.jobs.presets import Preset
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, UpAxis
from realtime_style.viewer.editor import MeshFile, SceneEditor
from realtime_style.viewer.inputs import Orbit
from realtime_style.viewer.library import StyleLibrary
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.photo.document import PhotoDocument
from realtime_style.viewer.photo.editor import PhotoEditor
from realtime_style.viewer.tasks import redirect_warnings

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
    preset = Preset(
        style=style,
        circle=circle,
        template=template,
        segments=segments,
        segment_styles=segment_styles or {},
        settings=settings or BlitSettings(),
    )
    size = None if size is None else checked_size(size)
    _check_display()
    notices = Notices()
    with warnings.catch_warnings():
        redirect_warnings(notices.warn)
        library = StyleLibrary(style_folder)
        model = MeshFile(os.fspath(mesh), up, crease_angle, allow_outside)
        scene_editor = SceneEditor(model, clip, preset, library, notices)
        scene_editor.orbit = Orbit(yaw=yaw, pitch=pitch, zoom=zoom, orthographic=orthographic)
        scene_editor.orbit.camera(scene_editor.scene)  # checks the numbers before a window opens
        photo_editor = PhotoEditor(PhotoDocument.read(photo, paintings), scene_editor.tasks)

        try:
            from realtime_style.viewer.ui.app import run  # loads the window libraries
        except ImportError as error:
            raise no_window(cause_of(error)) from error
        try:
            run(scene_editor, photo_editor, size)
        finally:
            photo_editor.close()
            scene_editor.tasks.close()


def _check_display() -> None:
    # The GLFW that comes with imgui-bundle supports only X11.
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        hint = "; on Wayland the viewer needs XWayland" if "WAYLAND_DISPLAY" in os.environ else ""
        raise no_window(f"there is no display (DISPLAY is not set{hint})")


def no_window(cause: str) -> DriverError:
    return DriverError(
        f"cannot open a window: {cause}. These need none: realtime-style render -o out.png, "
        "and realtime-style turntable -o out.mp4"
    )

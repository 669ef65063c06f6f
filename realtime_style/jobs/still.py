"""The job `render_still`: one view of a scene, to a picture."""

import os
from collections.abc import Callable

from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_type
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.stills import encode_image
from realtime_style.files.outputs import check_writable, replacing
from realtime_style.files.tracking import tracks_files
from realtime_style.jobs.formats import check_picture_format, with_opaque_background
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene
from realtime_style.styles.style import Style

DEFAULT_SIZE = (1920, 1080)


@tracks_files
def render_still(
    scene: Scene,
    style: Style,
    output: str | os.PathLike[str],
    *,
    settings: BlitSettings | None = None,
    size: Size = DEFAULT_SIZE,
    yaw: float = 0,
    pitch: float = 0,
    zoom: float = 1,
    orthographic: bool = False,
    time: float = 0,
    device: int | None = None,
    save_guides: str | os.PathLike[str] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> None:
    """Write one view as a PNG, JPEG, WebP or TIFF. An existing file is replaced only on success.

    `save_guides` is a folder for the view's guides, as `Frame.save_guides` writes them. With the
    method patchmatch, `on_progress` is called with the share that is done, and cancels by raising.
    """
    check_picture_format(output, settings)
    check_output_size(output, size)
    if save_guides is not None:
        check_writable(save_guides, folder=True)
    camera = Camera.orbit(scene, yaw=yaw, pitch=pitch, zoom=zoom, orthographic=orthographic)
    check_type("style", style, Style, "load_style")
    settings = with_opaque_background(output, settings)
    with replacing(output) as scratch, Renderer(size, device=device) as renderer:
        workspace_of(renderer).device.on_progress = on_progress
        frame = renderer.render(scene, camera, style, settings, time=time)
        encode_image(frame.read(), scratch)
        if save_guides is not None:
            frame.save_guides(save_guides)

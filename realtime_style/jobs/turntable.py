"""The job `render_turntable`: one full turn round a scene, to a video or numbered pictures."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_number, check_type
from realtime_style.core.errors import OutputError, SettingsError
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.files.outputs import filling
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.sequences import (
    FOLDER_PATTERN,
    is_pattern,
    output_files,
)
from realtime_style.files.video.writing import (
    VIDEO_SUFFIXES,
    animation_kind,
    warn_of_leftover,
)
from realtime_style.jobs.formats import FPS_RANGE, with_opaque_background
from realtime_style.jobs.frames import DEFAULT_FPS, FrameWriter
from realtime_style.jobs.still import DEFAULT_SIZE
from realtime_style.jobs.turn import MAX_FRAMES, Turn
from realtime_style.render.frame import Frame
from realtime_style.render.guide_files import write_guides
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Viewpoint
from realtime_style.scene.scene import Scene
from realtime_style.styles.style import Style

DEFAULT_FRAMES = 120


@tracks_files
def render_turntable(
    scene: Scene,
    style: Style,
    output: str | os.PathLike[str],
    *,
    settings: BlitSettings | None = None,
    size: Size = DEFAULT_SIZE,
    frames: int = DEFAULT_FRAMES,
    fps: float = DEFAULT_FPS,
    yaw: float = 0,
    pitch: float = 0,
    zoom: float = 1,
    orthographic: bool = False,
    device: int | None = None,
    on_frame: Callable[[int], object] | None = None,
    save_guides: str | os.PathLike[str] | None = None,
    frame_range: range | None = None,
) -> None:
    """Write one full turn, starting at `yaw`, as an MP4, WebM, GIF, WebP or a folder of PNGs.

    The scene's clip is sped up or slowed down to play a whole number of times in the turn.
    `on_frame` is called with the number of frames done. If it raises, or anything fails, the
    job stops and an existing output stays as it was. `save_guides` is a folder for every frame's
    guides, numbered from `normal_0000.exr`.

    `output` may also be a pattern such as `turn_####.png`. To that or to a folder, `frame_range`
    writes only some of the frames, which count from 0, just as the whole turn has them.
    """
    check_number("frames", frames, 1, MAX_FRAMES, whole=True)
    check_number("fps", fps, *FPS_RANGE)
    pattern = _frame_pattern(output, partial=frame_range is not None)
    numbers = range(frames) if frame_range is None else _checked_range(frame_range, frames)
    output = pattern or output
    writer = FrameWriter(output, numbers, fps, settings, on_frame, as_video=pattern is None)
    check_output_size(output, size)
    start = Viewpoint(yaw, pitch, zoom, orthographic)
    turn = Turn(scene, style, with_opaque_background(output, settings), start, frames, fps)
    check_type("style", style, Style, "load_style")

    saving = nullcontext() if save_guides is None else filling(save_guides)
    with saving as guide_folder, Renderer(size, device=device) as renderer:

        def draw(index: int) -> Frame:
            frame = turn.draw(renderer, numbers[index])
            if guide_folder is not None:
                write_guides(frame, guide_folder, f"_{numbers[index]:04}")
            return frame

        writer.write_frames(draw)
    if pattern:
        warn_of_leftover(output_files(pattern, [frames])[0])
    if save_guides is not None:
        warn_of_leftover(Path(save_guides, f"normal_{frames:04}.exr"))


def _frame_pattern(output: str | os.PathLike[str], *, partial: bool) -> Path | None:
    """The pattern of the frames' file names, or None if `output` is a video."""
    suffix = Path(output).suffix.lower()
    # A whole turn under a name that ends in .webp is an animation, whatever else the name holds.
    pictures = suffix in STILL_SUFFIXES and (partial or suffix not in VIDEO_SUFFIXES)
    if pictures and is_pattern(output) and not os.path.isdir(output):  # noqa: PTH112
        return Path(output)
    if animation_kind(output) == "folder":
        return Path(output, FOLDER_PATTERN)
    if partial:
        raise OutputError(
            f"{output}: a range of frames is written as pictures; name a folder, or a pattern "
            "such as turn_####.png"
        )
    return None


def _checked_range(numbers: range, frames: int) -> range:
    check_type("frame_range", numbers, range, "range()")
    if not numbers:
        raise SettingsError("the frame range holds no frame")
    first, last = sorted((numbers[0], numbers[-1]))
    if first < 0 or last >= frames:
        raise SettingsError(
            f"the frame range runs from {first} to {last}, but the {frames} frames of this turn "
            f"are numbered from 0 to {frames - 1}"
        )
    return numbers

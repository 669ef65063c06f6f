"""`render` and `turntable`."""

import re
from typing import Annotated

from cyclopts import Parameter

import realtime_style as rs
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.options import (
    Device,
    FrameSize,
    Inputs,
    Look,
    Mesh,
    Output,
    Quiet,
    ViewFlags,
    idle_fps,
    idle_model_flags,
    parse_size,
)
from realtime_style.cli.progress import progress, share_progress
from realtime_style.core.applicability import without_effect
from realtime_style.core.resources import DEFAULT_MESH
from realtime_style.files.outputs import check_writable
from realtime_style.jobs.frames import DEFAULT_FPS
from realtime_style.jobs.still import DEFAULT_SIZE
from realtime_style.jobs.turntable import DEFAULT_FRAMES
from realtime_style.render.settings import changes_with_time
from realtime_style.scene.camera import Viewpoint
from realtime_style.scene.scene import contents_of
from realtime_style.styles.style import model_style

SaveGuides = Annotated[
    str | None,
    Parameter(
        help="A folder for the normal, mask, segment, uv, depth and position guides, at full "
        "precision."
    ),
]

_INPUTS, _VIEW = Inputs(), Viewpoint()
_SIZE = "{}x{}".format(*DEFAULT_SIZE)
_NOTHING_MOVES = "without a clip, --motion boil or a grain that moves"


def render(
    mesh: Mesh = DEFAULT_MESH,
    /,
    *,
    output: Output,
    time: float = 0,
    quiet: Quiet = False,
    save_guides: SaveGuides = None,
    device: Device = None,
    inputs: Inputs = _INPUTS,
    size: FrameSize = _SIZE,
    view: ViewFlags = _VIEW,
    look: Look = None,
) -> None:
    """Render one picture.

    Parameters
    ----------
    output
        A .png, .jpg, .webp or .tif file.
    time
        The moment in the clip, in seconds. It also picks the arrangement when motion is boil.
    """
    framing = {**vars(view), "size": parse_size(size)}
    check_writable(output)
    scene, style = inputs.load(mesh)
    timed = _changes_with_time(scene, style, look)
    _warn_of_idle_look(scene, style, look, {} if timed else {"time": _NOTHING_MOVES})
    with share_progress(quiet) as report:
        rs.render_still(
            scene,
            style,
            output,
            settings=look,
            time=time,
            device=device,
            save_guides=save_guides,
            on_progress=report,
            **framing,
        )


def turntable(
    mesh: Mesh = DEFAULT_MESH,
    /,
    *,
    output: Output,
    frames: int = DEFAULT_FRAMES,
    fps: float = DEFAULT_FPS,
    frame_range: str | None = None,
    quiet: Quiet = False,
    save_guides: SaveGuides = None,
    device: Device = None,
    inputs: Inputs = _INPUTS,
    size: FrameSize = _SIZE,
    view: ViewFlags = _VIEW,
    look: Look = None,
) -> None:
    """Render one full turn that loops.

    Parameters
    ----------
    output
        An .mp4, .webm, .gif or .webp file, a folder for numbered PNGs, or a pattern such as
        turn_####.png.
    frames
        Frames in the turn.
    fps
        Frames a second.
    frame_range
        Write only these frames of the turn, which count from 0: N, FIRST-LAST or FIRST-LASTxSTEP.
    """
    framing = {**vars(view), "size": parse_size(size)}
    numbers = None if frame_range is None else parse_frame_range(frame_range)
    check_writable(output)
    scene, style = inputs.load(mesh)
    _warn_of_idle_look(
        scene, style, look, idle_fps(output, timed=_changes_with_time(scene, style, look))
    )
    with progress(frames if numbers is None else len(numbers)) as report:
        rs.render_turntable(
            scene,
            style,
            output,
            settings=look,
            frames=frames,
            fps=fps,
            frame_range=numbers,
            device=device,
            on_frame=None if quiet else report,
            save_guides=save_guides,
            **framing,
        )


def _changes_with_time(scene: rs.Scene, style: rs.Style, look: Look) -> bool:
    settings = look or rs.BlitSettings()
    return bool(contents_of(scene).clip_seconds) or changes_with_time(
        settings, model_style(style).situation()
    )


def _warn_of_idle_look(scene: rs.Scene, style: rs.Style, look: Look, own: dict[str, str]) -> None:
    idle_settings = without_effect(look or rs.BlitSettings(), model_style(style).situation(scene))
    warn_of_idle_flags(own, idle_model_flags(scene), idle_settings)


def parse_frame_range(text: str) -> range:
    match = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9})(?:x([1-9]\d{0,8}))?)?", text.strip())
    if match is None or int(match[2] or match[1]) < int(match[1]):
        raise rs.SettingsError(
            f"--frame-range must be N, FIRST-LAST or FIRST-LASTxSTEP, such as 0-29, not {text!r}"
        )
    return range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))

"""`render` and `turntable`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

from cyclopts import Parameter
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

import realtime_style as rs
from realtime_style.cli.options import Device, FrameSize, Inputs, Look, Mesh, Viewpoint, parse_size
from realtime_style.jobs import DEFAULT_FPS, DEFAULT_FRAMES, DEFAULT_SIZE
from realtime_style.resources import DEFAULT_MESH

Output = Annotated[str, Parameter(alias="-o")]

_INPUTS, _VIEW = Inputs(), Viewpoint()
_SIZE = "{}x{}".format(*DEFAULT_SIZE)


def render(
    mesh: Mesh = DEFAULT_MESH,
    /,
    *,
    output: Output,
    time: float = 0,
    device: Device = None,
    inputs: Inputs = _INPUTS,
    size: FrameSize = _SIZE,
    view: Viewpoint = _VIEW,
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
    rs.render_still(*inputs.load(mesh), output, settings=look, time=time, device=device, **framing)


def turntable(
    mesh: Mesh = DEFAULT_MESH,
    /,
    *,
    output: Output,
    frames: int = DEFAULT_FRAMES,
    fps: float = DEFAULT_FPS,
    quiet: Annotated[bool, Parameter(negative=())] = False,
    device: Device = None,
    inputs: Inputs = _INPUTS,
    size: FrameSize = _SIZE,
    view: Viewpoint = _VIEW,
    look: Look = None,
) -> None:
    """Render one full turn that loops.

    Parameters
    ----------
    output
        An .mp4, .webm, .gif or .webp file, or a folder for numbered PNGs.
    frames
        Frames in the turn.
    fps
        Frames a second.
    quiet
        Show no progress.
    """
    framing = {**vars(view), "size": parse_size(size)}
    scene, style = inputs.load(mesh)
    with _progress(frames) as report:
        rs.render_turntable(
            scene,
            style,
            output,
            settings=look,
            frames=frames,
            fps=fps,
            device=device,
            on_frame=None if quiet else report,
            **framing,
        )


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal and a line each tenth in a log. Neither shows before the first frame."""
    console = Console(stderr=True)
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=console)
    task = bar.add_task("Rendering", total=total)

    def report(done: int) -> None:
        if console.is_terminal:
            bar.start()
            bar.update(task, completed=done)
        elif done * 10 // total > (done - 1) * 10 // total:
            console.print(f"frame {done}/{total}")

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()

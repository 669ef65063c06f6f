"""`transfer`."""

from typing import Annotated

import realtime_style as rs
from realtime_style.cli import discard_output, options
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.core.applicability import Situation, without_effect
from realtime_style.jobs.transfer import Intensity
from realtime_style.synthesis.patchmatch.result import Energy


def transfer(
    photo: options.PhotoArgument,
    /,
    *,
    style: str,
    output: options.PictureOutputFlag,
    intensity: Intensity = "off",
    plot: str | None = None,
    quiet: options.QuietFlag = False,
    device: options.DeviceFlag = None,
    look: Annotated[rs.TransferSettings | None, options.LOOK] = None,
) -> None:
    """Repaint a photo with the colours and strokes of any painting.

    Parameters
    ----------
    style
        The painting.
    intensity
        Whether to give the photo the painting's range of light and dark first. With both, the
        adjusted one is a second file: out_adjusted.png beside out.png.
    plot
        A .png, .svg or .pdf file for a graph of the energy.
    """
    last: Energy | None = None

    def report(energy: Energy) -> None:
        nonlocal last
        line = f"level {energy.level}  iteration {energy.iteration:2}  energy {energy.value:.5e}"
        if last and energy.iteration and last.value:
            line += f"  {energy.value / last.value - 1:+7.2%}"
        elif last and not energy.iteration and energy.level >= last.level:
            line = f"with the intensity adjusted:\n{line}"
        try:
            print(line, flush=True)
        except BrokenPipeError:  # A reader such as `head` has stopped, but the picture is wanted.
            discard_output()
        last = energy

    warn_of_idle_flags(without_effect(look or rs.TransferSettings(), Situation()))
    rs.render_transfer(
        photo,
        style,
        output,
        settings=look,
        intensity=intensity,
        plot=plot,
        device=device,
        on_iteration=None if quiet else report,
    )

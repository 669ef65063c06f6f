"""`transfer`."""

import os
import sys
from typing import Annotated

from cyclopts import Group, Parameter

import realtime_style as rs
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.options import Device, Output, Quiet
from realtime_style.core.applicability import Situation, without_effect
from realtime_style.jobs.transfer import Intensity
from realtime_style.synthesis.patchmatch.result import Energy

Look = Annotated[rs.TransferSettings | None, Parameter(name="*", group=Group("Look", sort_key=3))]


def transfer(
    photo: str,
    /,
    *,
    style: str,
    output: Output,
    intensity: Intensity = "off",
    plot: str | None = None,
    quiet: Quiet = False,
    device: Device = None,
    look: Look = None,
) -> None:
    """Repaint a photo with the colours and strokes of any painting.

    Parameters
    ----------
    photo
        A picture.
    style
        The painting.
    output
        A .png, .jpg, .webp or .tif file.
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
        except BrokenPipeError:  # a reader such as `head` has had enough; the picture still counts
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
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

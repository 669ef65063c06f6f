"""The job `render_transfer`: a photo and a painting, to one or two pictures and a plot."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Literal, get_args

from realtime_style.core.checks import check_choice, or_default
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.outputs import replacing_all
from realtime_style.files.tracking import tracks_files
from realtime_style.gpu.compute import open_engine
from realtime_style.jobs.energy_plot import check_plot, draw_plot
from realtime_style.synthesis.patchmatch.settings import TransferSettings
from realtime_style.synthesis.patchmatch.transfer import OnIteration, TransferInputs, transfer_with

Intensity = Literal["off", "on", "both"]


@tracks_files
def render_transfer(
    photo: Picture,
    painting: Picture,
    output: str | os.PathLike[str],
    *,
    settings: TransferSettings | None = None,
    intensity: Intensity = "off",
    plot: str | os.PathLike[str] | None = None,
    device: int | None = None,
    on_iteration: OnIteration | None = None,
) -> None:
    """Write what `transfer` makes. If anything fails, existing files stay as they were.

    With `intensity` "both", `out.png` is made without the adjustment, and then `out_adjusted.png`
    with it. `plot` is a PNG, SVG or PDF for a graph of the energy, and needs the extra `plot`.
    """
    settings = or_default(settings, TransferSettings)
    check_choice("intensity", intensity, get_args(Intensity))
    holds_alpha(output)
    pictures = {intensity == "on": Path(output)}
    if intensity == "both":
        pictures[True] = Path(output).with_stem(f"{Path(output).stem}_adjusted")
    if plot is not None:
        check_plot(plot)
    outputs = [*pictures.values(), *([] if plot is None else [plot])]
    with replacing_all(outputs) as scratches, ExitStack() as stack:
        subjects = TransferInputs.load(photo, painting, settings)
        if settings.enlarge or not settings.working_size:
            check_output_size(output, size_of(subjects.photo))
        kernels, runs = stack.enter_context(open_engine("transfer", device)), {}
        for adjust, scratch in zip(pictures, scratches, strict=False):
            result = transfer_with(kernels, subjects, settings, adjust, on_iteration)
            encode_photo(result.pixels, scratch)
            runs["intensity adjusted" if adjust else "as it is"] = result.energies
        if plot is not None:
            draw_plot(runs, scratches[-1])

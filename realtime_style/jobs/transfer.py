"""The job `render_transfer`: a photo and a painting, to one or two pictures and a plot."""

import os
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, get_args

from realtime_style.core.checks import check_choice, or_default
from realtime_style.core.errors import OutputError, StyleError
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.outputs import replacing_all
from realtime_style.files.tracking import tracks_files
from realtime_style.gpu.compute import open_engine
from realtime_style.synthesis.patchmatch.result import Energy
from realtime_style.synthesis.patchmatch.settings import TransferSettings
from realtime_style.synthesis.patchmatch.transfer import OnIteration, TransferInputs, transfer_with

Intensity = Literal["off", "on", "both"]

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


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
    # Each picture's key says whether its intensity is adjusted.
    pictures = {intensity == "on": Path(output)}
    if intensity == "both":
        pictures[True] = Path(output).with_stem(f"{Path(output).stem}_adjusted")
    if plot is not None:
        _check_plot(plot)
    outputs = [*pictures.values(), *([] if plot is None else [plot])]
    with replacing_all(outputs) as scratches:
        inputs = TransferInputs.load(photo, painting, settings)
        if settings.enlarge or not settings.working_size:
            check_output_size(output, size_of(inputs.photo))
        runs = {}
        with open_engine("transfer", device) as kernels:
            for adjust, scratch in zip(pictures, scratches, strict=False):
                result = transfer_with(kernels, inputs, settings, adjust, on_iteration)
                encode_photo(result.pixels, scratch)
                runs["intensity adjusted" if adjust else "as it is"] = result.energies
        if plot is not None:
            _draw_plot(runs, scratches[-1])


def _check_plot(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _PLOT_SUFFIXES:
        raise OutputError(f"{path}: a plot's name must end in one of {', '.join(_PLOT_SUFFIXES)}")
    if find_spec("matplotlib") is None:
        raise StyleError(
            'a plot needs Matplotlib: run pip install ".[plot]" in the clone of realtime-style'
        )


def _draw_plot(runs: Mapping[str, Sequence[Energy]], path: Path) -> None:
    """Plot the energy of each named run by iteration, as in Fig. 10 of the method's paper.

    Each level has a panel of its own, since energy grows with the number of pixels.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    levels = sorted({energy.level for run in runs.values() for energy in run}, reverse=True)
    figure = Figure((1 + 2.6 * len(levels), 3), layout="constrained")
    panels = figure.subplots(1, len(levels), squeeze=False)[0]
    for level, panel in zip(levels, panels, strict=True):
        for name, run in runs.items():
            panel.plot(
                [energy.value for energy in run if energy.level == level], marker=".", label=name
            )
        panel.set(title=f"level {level}", xlabel="iteration")
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    panels[0].set_ylabel("energy")
    if len(runs) > 1:
        panels[-1].legend()
    figure.savefig(path)

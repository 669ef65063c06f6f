"""A plot of the energy of `transfer` by iteration, as in Fig. 10 of its paper."""

import os
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from realtime_style.core.errors import OutputError, StyleError
from realtime_style.synthesis.patchmatch.result import Energy

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise OutputError(f"{path}: a plot's name must end in one of {', '.join(_SUFFIXES)}")
    if find_spec("matplotlib") is None:
        raise StyleError(
            'a plot needs Matplotlib: run pip install ".[plot]" in the clone of realtime-style'
        )


def draw_plot(runs: Mapping[str, Sequence[Energy]], path: Path) -> None:
    """A line for each named run, in a panel for each level, since energy grows with the pixels."""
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

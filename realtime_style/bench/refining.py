"""PatchMatch from StyleBlit's field, beside the same search from random matches."""

from dataclasses import dataclass
from functools import partial

from realtime_style.gpu.objects import Owner
from realtime_style.gpu.timing import time_whole
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.passes.refine import PURPOSE, Refinement

ITERATIONS = 16


@dataclass(frozen=True)
class Step:
    """The energy after an iteration, and the milliseconds that the search has taken so far."""

    energy: float
    time: float


def compare_starts(frame: Frame) -> dict[str, list[Step]]:
    """The steps from the field of `frame` and from a random one, the first before any iteration."""
    state = state_of(frame)
    gpu = state.workspace.device
    with gpu.computing("refine", PURPOSE) as kernels, Owner(gpu.ctx).scope() as owner:
        start = partial(Refinement, kernels, state.buffers, state.inputs)
        with start().scope() as compiling:
            compiling.iterate()
        runs = {"StyleBlit": owner.keep(start()), "random": owner.keep(start(scattered=True))}
        steps = {name: [Step(run.measure(), 0)] for name, run in runs.items()}
        for _ in range(ITERATIONS):
            for name, run in runs.items():
                spent = steps[name][-1].time + 1000 * time_whole(gpu, run.iterate)
                steps[name].append(Step(run.measure(), spent))
        return steps

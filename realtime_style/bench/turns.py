"""Timing contenders in turn, so that a busy machine slows them alike."""

import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from realtime_style.gpu.device import Device
from realtime_style.gpu.timing import time_whole


@dataclass(frozen=True)
class Cost:
    """A contender's median time, and the median of its time over the baseline's in each round."""

    milliseconds: float
    ratio: float


def take_turns(
    device: Device, runs: Mapping[str, Callable[[], object]], repeats: int
) -> dict[str, Cost]:
    """Time `runs` in turn, against the first. A first round compiles, and does not count."""
    rounds = [[time_whole(device, run) for run in runs.values()] for _ in range(1 + repeats)][1:]
    return {
        name: Cost(
            1000 * statistics.median(times[index] for times in rounds),
            statistics.median(times[index] / times[0] for times in rounds),
        )
        for index, name in enumerate(runs)
    }

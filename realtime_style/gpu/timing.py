"""Timing a frame or each of its passes, in seconds, with a wait for the driver to finish."""

import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from realtime_style.gpu.device import Device


def time_whole(gpu: Device, run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    gpu.ctx.finish()
    return time.perf_counter() - start


def time_by_pass(gpu: Device, run: Callable[[], object]) -> dict[str, float]:
    marks: list[tuple[str, float]] = []

    def mark(name: str) -> None:
        gpu.ctx.finish()
        marks.append((name, time.perf_counter()))

    gpu.on_pass = mark
    try:
        run()
    finally:
        gpu.on_pass = None
    mark("end")
    seconds: dict[str, float] = defaultdict(float)
    for (name, start), (_, end) in pairwise(marks):
        seconds[name] += end - start
    return seconds

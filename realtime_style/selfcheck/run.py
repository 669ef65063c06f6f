"""Drawing each feature, and judging its picture."""

import re
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import StyleError, cause_of
from realtime_style.gpu.context import COMPUTE_VERSION
from realtime_style.photo.inputs import require_photo_extra
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.selfcheck.features import FEATURES, SIZE, STORED, Feature, FeatureInputs
from realtime_style.testing import compare

TOLERANCE = 16  # This is out of 255. Drivers filter textures with differing precision.
TIMED_SIZE = (1920, 1080)

_TIMED_FRAMES = 3


@dataclass(frozen=True)
class FeatureResult:
    """One feature's result. Times are seconds, with reading back; the first includes compiling."""

    feature: str
    status: Literal["pass", "fail", "unavailable"]
    note: str = ""
    pixels: Pixels | None = None
    share: float | None = None  # of the pixels that differ from the stored ones
    first_time: float | None = None
    next_time: float | None = None


def stored_picture(feature: str) -> Path:
    return STORED / f"{re.sub('[ ,]+', '_', feature)}.png"


def check_features(device: int | None) -> Iterator[FeatureResult]:
    """Yield each feature's result at once, since a driver may crash on the next feature."""
    with Renderer(SIZE, device=device) as renderer:
        subjects = FeatureInputs(renderer, device)
        for feature in FEATURES:
            if reason := _why_unavailable(feature, renderer):
                yield FeatureResult(feature.name, "unavailable", reason)
                continue
            try:
                result = _check(feature, subjects)
            except Exception as error:  # One feature's failure must not hide the others.
                result = FeatureResult(feature.name, "fail", cause_of(error))
            yield result


def time_default_frame(device: int | None) -> float:
    """The median seconds for a frame of TIMED_SIZE, with reading back."""
    with Renderer(TIMED_SIZE, device=device) as renderer:
        draw = FeatureInputs(renderer, device).frame()
        draw()
        return statistics.median(_timed(draw)[1] for _ in range(_TIMED_FRAMES))


def _why_unavailable(feature: Feature, renderer: Renderer) -> str | None:
    if feature.compute and workspace_of(renderer).device.ctx.version_code < COMPUTE_VERSION:
        return "needs OpenGL 4.3"
    if feature.photo_extra:
        with suppress(StyleError):
            require_photo_extra(feature.name)
            return None
        return "needs the extra photo"
    return None


def _check(feature: Feature, subjects: FeatureInputs) -> FeatureResult:
    draw, renderer = feature.prepare(subjects), subjects.renderer
    pixels, first_time = _timed(draw)
    again, next_time = (pixels, None) if feature.whole_job else _timed(draw)
    with workspace_of(renderer).working():
        error = workspace_of(renderer).device.ctx.error
    share = compare(pixels, stored_picture(feature.name), tolerance=TOLERANCE).share
    faults = []
    if share > feature.outliers:
        faults.append(f"up to {feature.outliers:.0%} may differ")
    if not compare(again, pixels, tolerance=0, outliers=0):
        faults.append("a second frame differs from the first")
    if error != "GL_NO_ERROR":
        faults.append(error)
    status: Literal["pass", "fail"] = "fail" if faults else "pass"
    note = "; ".join(faults)
    return FeatureResult(feature.name, status, note, pixels, share, first_time, next_time)


def _timed(draw: Callable[[], Pixels]) -> tuple[Pixels, float]:
    start = time.perf_counter()
    return draw(), time.perf_counter() - start

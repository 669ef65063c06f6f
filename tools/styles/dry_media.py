"""The mark of a dry stick: light pressure catches the paper's peaks, and heavy fills its pits."""

import numpy as np

from .fields import Field, Random, smoothstep, waver
from .strokes import Pixels, Stroke, pixels_at


def rub(
    rng: Random, tooth: Field, stroke: Stroke, width: float, pressure: float
) -> tuple[Pixels, Field]:
    """The pixels that a stroke touches and the pigment that it leaves on each, from 0 to 1."""
    footprint = stroke.footprint(width * 0.7 + 2.5)
    along = footprint.along
    progress = along / stroke.length
    across = footprint.across + waver(rng, along, 110)
    swell = smoothstep(0, 0.12, progress) * smoothstep(1.05, 0.5, progress)
    side = across / (width / 2 * (0.6 + 0.4 * swell) + 0.5)
    # A worn tip bears harder on one side and has facets that leave streaks.
    tip = smoothstep(1.15, 0.55, np.abs(side)) * (1 + rng.uniform(-0.45, 0.45) * side)
    tip *= 1 + 0.18 * waver(rng, across, 3 + width / 4)
    force = pressure * tip * swell * (1 + 0.2 * waver(rng, along, 60))
    # The tip drags pigment off each peak, so the grain is drawn out along the stroke.
    trail = tooth[pixels_at(stroke.point(along - 2, footprint.across))]
    crumbs = rng.standard_normal(along.shape)
    grip = 0.65 * tooth[footprint.pixels] + 0.25 * trail + 0.35 * crumbs
    caught = 0.06 + 0.94 * smoothstep(-1.0, 1.6, grip + 2.6 * force - 1.1)
    return footprint.pixels, caught * np.minimum(force * 4, 1) * (0.3 + 0.7 * np.minimum(force, 1))

"""Where a sample's strokes leave its main direction, and taking that bend out.

Pieces of a bent sample, laid side by side along a straight line, make scallops.
"""

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.photo.analysis import blurred, read_at
from realtime_style.photo.brushwork.colours import luminance_of

_LOCAL = 5  # pixels over which a stroke has one direction
_WIDE = 12  # pixels over which the strokes bend together
_DOUBT = 0.15  # the coherence that the main direction has everywhere, before any evidence
_STEEPEST = 0.6
_FARTHEST = 18  # pixels that paint is moved
_STEPS = 8


def straying(luminance: Floats, direction: complex) -> Floats:
    """From 0 where strokes run in `direction` to 1 where they cross it."""
    return np.asarray(0.5 - _orientations(luminance, direction, _LOCAL).real / 2, np.float32)


def straightened(rgb: Floats, direction: complex) -> Floats:
    """Sheared across `direction`, so that each line along it follows one stroke."""
    orientations = _orientations(luminance_of(rgb), direction, _WIDE) + _DOUBT
    slopes = np.tan(np.angle(orientations) / 2).clip(-_STEEPEST, _STEEPEST)
    slopes = blurred(slopes.astype(np.float32), _WIDE / 2)
    height, width = slopes.shape
    pixels = np.add.outer(1j * np.arange(height), np.arange(width))
    ahead = direction * ((pixels - complex(width - 1, height - 1) / 2) / direction).real
    points, step = pixels - ahead, ahead / _STEPS  # each sets out from the line across the middle
    for _ in range(_STEPS):
        points += step * (1 + 1j * read_at(slopes, points + step / 2))
    # In a swirl the paths run together, and following them all the way would smear the paint.
    aside = _FARTHEST * np.tanh(((points - pixels) / direction).imag / _FARTHEST)
    aside = blurred(aside.astype(np.float32), _WIDE / 2)
    return read_at(rgb, pixels + 1j * direction * aside, cv2.INTER_LANCZOS4)


def _orientations(luminance: Floats, direction: complex, sigma: float) -> Array:
    """Twice the angle of the strokes from `direction`, with their coherence as the length."""
    soft = blurred(luminance, 0.7)
    x, y = (cv2.Scharr(soft, cv2.CV_32F, *it) for it in ((1, 0), (0, 1)))
    doubled = -(((x + 1j * y) / direction) ** 2)
    sums = blurred(np.dstack([doubled.real, doubled.imag, np.abs(doubled)]), sigma)
    return np.asarray((sums[..., 0] + 1j * sums[..., 1]) / (sums[..., 2] + 1e-4))

"""The direction of a sample's strokes, where they deviate from it, and straightening them."""

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.photo.analysis import blurred, gradients, pixel_points, read_at
from realtime_style.photo.brushwork.colours import luminance_of

_BINS = 16
_THRESHOLD = 12 / 255  # Tamura's t, which is lowered for a faint texture
_PREWITT = np.array([[-1, 0, 1]] * 3, np.float32)
_PEAK_WIDTH = np.radians(30)

_LOCAL = 5  # pixels over which a stroke has one direction
_WIDE = 12  # pixels over which the strokes bend together
_PRIOR = 0.15  # the coherence that the main direction has everywhere, before any evidence
_STEEPEST = 0.6
_FARTHEST = 18  # pixels that paint is moved, at most
_STEPS = 8


def tamura_direction(luminance: Floats) -> complex:
    """The unit vector x + iy along the strokes, with y down and x not negative.

    It is the peak of the histogram of directions of Tamura, Mori and Yamawaki.
    """
    soft = blurred(luminance, 0.8)  # The weave of the canvas must not count as strokes.
    across, down = (cv2.filter2D(soft, -1, kernel)[1:-1, 1:-1] for kernel in (_PREWITT, _PREWITT.T))
    strength = (np.abs(across) + np.abs(down)) / 2
    counted = strength > max(min(_THRESHOLD, float(np.median(strength))), 1e-4)
    if not counted.any():
        return 1 + 0j
    angles = (np.arctan2(down[counted], across[counted]) + np.pi / 2) % np.pi
    counts = np.bincount(np.rint(angles * _BINS / np.pi).astype(int) % _BINS, minlength=_BINS)
    peak = np.exp(2j * np.pi * (counts + np.roll(counts, 1) + np.roll(counts, -1)).argmax() / _BINS)
    doubled = np.exp(2j * angles)
    for _ in range(3):  # A bin is 11 degrees wide, so move to the mean of the peak.
        peak = doubled[np.abs(np.angle(doubled / peak)) < 2 * _PEAK_WIDTH].mean()
    return complex(np.exp(0.5j * np.angle(peak)))


def misalignment(luminance: Floats, direction: complex) -> Floats:
    """At each pixel, from 0 where strokes run in `direction` to 1 where they cross it."""
    return np.asarray(0.5 - _orientations(luminance, direction, _LOCAL).real / 2, np.float32)


def straightened(rgb: Floats, direction: complex) -> Floats:
    """The sample, sheared across `direction` so that each line along it follows one stroke.

    Pieces of a bent sample, laid side by side along a straight line, would make scallops.
    """
    orientations = _orientations(luminance_of(rgb), direction, _WIDE) + _PRIOR
    slopes = np.tan(np.angle(orientations) / 2).clip(-_STEEPEST, _STEEPEST)
    slopes = blurred(slopes.astype(np.float32), _WIDE / 2)
    height, width = slopes.shape
    pixels = pixel_points(slopes.shape)
    ahead = direction * ((pixels - complex(width - 1, height - 1) / 2) / direction).real
    points, step = pixels - ahead, ahead / _STEPS  # Paths start on the line across the middle.
    for _ in range(_STEPS):
        points += step * (1 + 1j * read_at(slopes, points + step / 2))
    # In a swirl the paths run together, and following them all the way would smear the paint.
    aside = _FARTHEST * np.tanh(((points - pixels) / direction).imag / _FARTHEST)
    aside = blurred(aside.astype(np.float32), _WIDE / 2)
    return read_at(rgb, pixels + 1j * direction * aside, cv2.INTER_LANCZOS4)


def _orientations(luminance: Floats, direction: complex, sigma: float) -> Array:
    """Local stroke directions relative to `direction`, as doubled angles of length coherence."""
    soft = blurred(luminance, 0.7)
    x, y = gradients(soft, cv2.Scharr)
    doubled = -(((x + 1j * y) / direction) ** 2)
    sums = blurred(np.dstack([doubled.real, doubled.imag, np.abs(doubled)]), sigma)
    return np.asarray((sums[..., 0] + 1j * sums[..., 1]) / (sums[..., 2] + 1e-4))

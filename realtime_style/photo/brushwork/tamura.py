"""The direction of a texture, by the histogram of Tamura, Mori and Yamawaki."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.photo.analysis import blurred

_BINS = 16
_THRESHOLD = 12 / 255  # their t, lowered for a faint texture
_PREWITT = np.array([[-1, 0, 1]] * 3, np.float32)
_PEAK_WIDTH = np.radians(30)


def tamura_direction(luminance: Floats) -> complex:
    """The unit vector x + iy along the strokes, with y down and x not negative."""
    soft = blurred(luminance, 0.8)  # or the weave of the canvas outvotes the brush
    across, down = (cv2.filter2D(soft, -1, it)[1:-1, 1:-1] for it in (_PREWITT, _PREWITT.T))
    strength = (np.abs(across) + np.abs(down)) / 2
    counted = strength > max(min(_THRESHOLD, float(np.median(strength))), 1e-4)
    if not counted.any():
        return 1 + 0j
    angles = (np.arctan2(down[counted], across[counted]) + np.pi / 2) % np.pi
    counts = np.bincount(np.rint(angles * _BINS / np.pi).astype(int) % _BINS, minlength=_BINS)
    peak = np.exp(2j * np.pi * (counts + np.roll(counts, 1) + np.roll(counts, -1)).argmax() / _BINS)
    doubled = np.exp(2j * angles)
    for _ in range(3):  # a bin is 11 degrees wide: settle on the mean of the peak
        peak = doubled[np.abs(np.angle(doubled / peak)) < 2 * _PEAK_WIDTH].mean()
    return complex(np.exp(0.5j * np.angle(peak)))

"""Finding a sphere's outline where the page round it is painted too."""

import numpy as np
import scipy
from PIL import Image

from realtime_style.core.arrays import Array, Pixels

Circle = tuple[float, float, float]  # centre x, centre y, radius

_WORKING_SIDE = 160  # small enough that single strokes average out
_SMALLEST = 0.15  # radius, as a share of the page's shorter side
_LEAST_SUPPORT = 0.55  # 1 is a strong edge all the way round
_INSET = 1  # working pixels: the outline is known no better, and the background must stay out


def strongest_circle(pixels: Pixels) -> Circle | None:
    """A Hough transform on oriented colour edges: the circle that most of them run along."""
    scale = min(_WORKING_SIDE / min(pixels.shape[:2]), 4 * _WORKING_SIDE / max(pixels.shape[:2]))
    height, width = (max(round(side * scale), 1) for side in pixels.shape[:2])
    small = Image.fromarray(pixels[..., :3]).resize((width, height), Image.Resampling.BOX)
    spectrum = np.fft.fft2(_edges(np.asarray(small, np.float32)))
    y, x = np.fft.fftfreq(height, 1 / height)[:, None], np.fft.fftfreq(width, 1 / width)
    distance, outward = np.hypot(x, y), np.exp(2j * np.arctan2(y, x))

    support, circle = _LEAST_SUPPORT, None
    for radius in np.arange(max(_SMALLEST * min(width, height), 4), min(width, height) / 2, 0.5):
        ring = np.maximum(1 - np.abs(distance - radius), 0)
        votes = np.fft.ifft2(spectrum * np.fft.fft2(ring * outward / ring.sum()).conj()).real
        edge = int(radius)  # nearer the page's sides, the transform wraps round
        votes = votes[edge : height - edge, edge : width - edge]
        if votes.max() > support:
            support = votes.max()
            row, column = np.add(np.unravel_index(votes.argmax(), votes.shape), edge + 0.5)
            circle = float(column / scale), float(row / scale), float((radius - _INSET) / scale)
    return circle


def _edges(picture: Array) -> Array:
    """Each gradient as a complex number of twice its angle, so that its sign does not count."""
    dx, dy = (
        scipy.ndimage.gaussian_filter(picture, 1.2, order, axes=(0, 1))
        for order in ((0, 1), (1, 0))
    )
    doubled = ((dx + 1j * dy) ** 2).sum(axis=-1)
    strength = np.abs(doubled)
    # Saturating keeps one hard shadow from outvoting a whole soft outline.
    saturated: Array = doubled / (strength + 2 * np.median(strength) + 4)
    return saturated

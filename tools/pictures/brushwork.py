"""Repaints a picture in bristle strokes, to make the painted portrait in the manual."""

import numpy as np
from scipy import ndimage

from realtime_style.core.arrays import Floats, Pixels

# A brush's half width as a share of the picture's, and the least colour error that it paints.
_BRUSHES = ((1 / 36, 0), (1 / 70, 17), (1 / 150, 26), (1 / 380, 38))
_SHADOWS, _LIGHTS = np.array([4, -4, 26]), np.array([14, 6, -14])


def repaint(pixels: Pixels, seed: int = 0) -> Pixels:
    """Coarse to fine, along the picture's edges, with cool shadows and warm lights."""
    rng = np.random.default_rng(seed)
    tone = pixels.mean(axis=-1, keepdims=True) / 255
    subject = pixels + _SHADOWS * (1 - tone) ** 2 + _LIGHTS * tone
    canvas, relief = ndimage.gaussian_filter(subject, (3, 3, 0)), np.zeros(pixels.shape[:2])
    for share, tolerance in _BRUSHES:
        radius = max(share * pixels.shape[1], 0.8)
        wanted = ndimage.gaussian_filter(subject, (radius / 4, radius / 4, 0))
        headings = _headings(tone[..., 0], radius)
        count = int(relief.size / radius**2 / 2)
        for y, x in rng.integers(relief.shape, size=(count, 2)):
            if np.abs(canvas[y, x] - wanted[y, x]).max() >= tolerance:
                colour = wanted[y, x] + rng.normal(0, 4.5, 3) + rng.normal(0, 6)
                heading = headings[y, x] + rng.normal(0, 0.2)
                _stroke(canvas, relief, rng, complex(x, y), heading, radius, colour)
    lit = 1 + 0.085 * np.add(*np.gradient(relief))
    return np.rint((canvas * lit[..., None]).clip(0, 255)).astype(np.uint8)


def _headings(tone: Floats, radius: float) -> Floats:
    down, across = np.gradient(ndimage.gaussian_filter(tone, radius / 2))
    doubled = ndimage.gaussian_filter((across + 1j * down) ** 2, radius / 2 + 1)
    return np.angle(doubled) / 2 + np.pi / 2


def _stroke(
    canvas: Floats,
    relief: Floats,
    rng: np.random.Generator,
    middle: complex,
    heading: float,
    radius: float,
    colour: Floats,
) -> None:
    length = radius * rng.uniform(1.8, 3.2)
    box = tuple(
        slice(max(int(centre - length) - 1, 0), min(int(centre + length) + 2, side))
        for centre, side in zip((middle.imag, middle.real), relief.shape, strict=True)
    )
    rows, columns = np.ogrid[box]
    local = (columns + 1j * rows - middle) * np.exp(-1j * heading)
    along = local.real / length
    across = local.imag + rng.normal(0, 0.35) * radius * along**2
    bristles = np.interp(across / 1.7, np.arange(-32, 32), rng.normal(size=64))
    ends = (0.85 + 0.1 * bristles - np.abs(along)) * 7
    cover = np.minimum(ends, radius * (1 - 0.3 * along**2) - np.abs(across) + 0.5).clip(0, 1)
    canvas[box] += cover[..., None] * (colour * (1 + 0.025 * bristles[..., None]) - canvas[box])
    relief[box] += cover * (rng.uniform(0, 1.6) + 0.45 * bristles - relief[box])

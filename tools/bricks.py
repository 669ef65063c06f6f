"""A sphere of bricks: a regular pattern, flat in the picture, in a sphere's light."""

import numpy as np
from scipy import ndimage

from realtime_style.core.arrays import Floats, Pixels

_LIGHT = np.array([-0.48, 0.56, 0.68])
_CLAY, _MORTAR = np.array([196, 92, 62]), np.array([236, 226, 204])


def shaded(pattern: Floats) -> Pixels:
    """A square RGB `pattern`, lit as the sphere that fills it and cut out."""
    side = len(pattern)
    y, x = (np.mgrid[:side, :side] + 0.5) / side * 2 - 1
    normals = np.dstack([x, -y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])
    light = 0.3 + 0.78 * np.maximum(normals @ _LIGHT, 0)
    alpha = 255 * (normals[..., 2] > 0)
    return np.dstack([pattern * light[..., None], alpha]).clip(0, 255).astype(np.uint8)


def brick_sphere(side: int = 512, course: int = 12) -> Pixels:
    """Running bond. A course is `course` pixels high, and a brick two courses long."""
    random = np.random.default_rng(7)
    y, x = np.mgrid[:side, :side]
    row = y // course
    along = x + row % 2 * course
    tones = random.normal(1, 0.06, (side, side))[row, along // (2 * course)]
    joint = (y % course < 2) | (along % (2 * course) < 2)
    wall = np.where(joint[..., None], _MORTAR, _CLAY * tones[..., None])
    grain = random.normal(0, 4, (side, side, 1))
    return shaded(ndimage.gaussian_filter(wall, (0.5, 0.5, 0)) + grain)

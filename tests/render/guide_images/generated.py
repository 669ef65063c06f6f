"""Paint and guides for the tests."""

import numpy as np
from scipy import ndimage

from tests.reference.styleblit import pixel_grid


def noise(shape, channels=3, seed=0):
    return np.random.default_rng(seed).integers(256, size=(*shape, channels), dtype=np.uint8)


def clouds(shape, channels=3, seed=0):
    """Smooth, and from 0 to 255."""
    field = np.random.default_rng(seed).normal(size=(*shape, channels))
    field = ndimage.gaussian_filter(field, (9, 9, 0))
    field -= field.min(axis=(0, 1))
    return np.rint(field / field.max(axis=(0, 1)) * 255).astype(np.uint8)


def positions(shape):
    return (pixel_grid(shape) / shape[::-1]).astype(np.float32)


def stripes(shape, width, count, slant=0):
    x, y = np.moveaxis(pixel_grid(shape), -1, 0)
    return ((x + slant * y) // width % count).astype(np.uint8)


def coherence(coords):
    """The share of pixels that continue the chunk on their left."""
    return (np.diff(coords, axis=1) == (1, 0)).all(axis=-1).mean()

"""The renderer's random numbers, so that the reference can be given the same seeds."""

import numpy as np

from realtime_style.styles.seeds import SEED_TILE, seed_shift


def jitter(corner, level):
    """The paper's RandomJitterTable: a pair in [0, 1) for the cell at `corner`."""
    x, y = np.moveaxis(corner % SEED_TILE, -1, 0).astype(np.uint32)
    bits = (x | y << 12 | level << 24) * np.uint32(0x9E3779B1)
    bits = (bits ^ bits >> 15) * np.uint32(0x85EBCA77)
    return np.stack([bits, bits << 8], axis=-1) / 2**32


def seed_points(settings, height, time=0.0):
    """The paper's SeedPoint for a frame. The renderer's cells count from the bottom left."""
    origin = np.add(seed_shift(settings, time), (0, height - 1))

    def seed_point(p, level):
        h = 2**level
        b = (p * (1, -1) + origin) // h
        return (np.floor(h * (b + jitter(b * h, level))).astype(int) - origin) * (1, -1)

    return seed_point

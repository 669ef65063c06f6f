"""What the media are applied to, as height fields with zero mean and about unit variance."""

import numpy as np

from .fields import Field, Random, noise, unit
from .sphere import SHAPE, pixel_centres


def paper_tooth(rng: Random, grain: float) -> Field:
    """Felted paper whose bumps are a few times `grain` pixels wide."""
    fibres = noise(rng, SHAPE, grain * 0.55)
    bumps = noise(rng, SHAPE, (grain, grain * 1.2))
    return np.asarray(0.68 * fibres + 0.72 * bumps + 0.12 * noise(rng, SHAPE, grain * 2.6))


def canvas_weave(rng: Random, pitch: float) -> Field:
    """Plain-woven linen with uneven threads `pitch` pixels apart."""
    x, y = np.moveaxis(pixel_centres(), -1, 0) * np.pi / pitch
    x = x + 0.45 * noise(rng, SHAPE, (30, 4))
    y = y + 0.45 * noise(rng, SHAPE, (4, 30))
    over = np.sin(x) * np.sin(y)
    warp = np.abs(np.sin(x)) * (1 + 0.5 * over + 0.2 * noise(rng, SHAPE, (12, 1.5)))
    weft = np.abs(np.sin(y)) * (1 - 0.5 * over + 0.2 * noise(rng, SHAPE, (1.5, 12)))
    height = np.maximum(warp, weft)
    return np.asarray((height - height.mean()) / height.std())


def relief_normals(height: Field) -> Field:
    """Normals of a height field measured in pixels, y up."""
    down, right = np.gradient(height)
    return unit(np.dstack([-right, down, np.ones_like(height)]))

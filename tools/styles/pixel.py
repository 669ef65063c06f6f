"""Pixel art: flat bands of a hue-shifted ramp, joined by dither and small stamped clusters."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor
from scipy import ndimage

from .fields import Random
from .sphere import BOUNCE, GLINT, KEY, normal_at, pixel_centres

SIZE = 64
PALETTE = (
    "#140f2a",  # outline
    "#232454", "#21466b", "#1f7070", "#2f9a5f", "#66c04f", "#b0e05a", "#eaf594",  # shadow to light
    "#ffffeb",  # glint
    "#45398a", "#7a5cb8",  # reflected light
)  # fmt: skip
OUTLINE, DARKEST, LIGHTEST, SPARKLE, REFLECTED, REFLECTED_BRIGHT = 0, 1, 7, 8, 9, 10
BAND_EDGES = (-0.08, 0.2, 0.45, 0.68, 0.85, 0.95)

# "+" is one step up the ramp and "-" one step down: little bumps lit from the upper left.
CLUSTERS = (
    ("++.", "..-"),
    (".++", "+..", ".--"),
    ("++",),
    ("..-", "--."),
    ("++.", "+.-", ".--"),
    ("--",),
)
CLUSTER_SPACING = 6.2


def stamp_clusters(rng: Random, index: NDArray[np.intp], allowed: NDArray[np.bool_]) -> None:
    placed: list[NDArray[np.intp]] = []
    for corner in rng.permutation(np.argwhere(allowed)):
        if any(np.linalg.norm(corner - other) < CLUSTER_SPACING for other in placed):
            continue
        placed.append(corner)
        base = index[tuple(corner + 1)]
        for row, marks in enumerate(CLUSTERS[rng.integers(len(CLUSTERS))]):
            for column, mark in enumerate(marks):
                if mark != ".":
                    shade = np.clip(base + (1 if mark == "+" else -1), DARKEST, LIGHTEST)
                    index[corner[0] + row, corner[1] + column] = shade


def paint(rng: Random) -> Image.Image:
    centres, radius = pixel_centres(SIZE), SIZE / 2
    inside = np.linalg.norm(centres - radius, axis=-1) < radius
    normal = normal_at(centres, radius)
    checker = np.indices(inside.shape).sum(0) % 2 - 0.5

    key = normal @ KEY
    dithered = key + 1.9 * checker * np.hypot(*np.gradient(key)).clip(max=0.04)
    index = DARKEST + np.digitize(dithered, BAND_EDGES)
    # Clusters keep off the dithered seams, where they would read as noise.
    flat = ndimage.maximum_filter(index, 3, origin=-1) == ndimage.minimum_filter(
        index, 3, origin=-1
    )
    stamp_clusters(rng, index, flat & ndimage.binary_erosion(inside, iterations=5))

    bounce = normal @ BOUNCE + 0.04 * checker
    index[bounce > 0.83] = REFLECTED
    index[bounce > 0.945] = REFLECTED_BRIGHT
    index[normal @ GLINT > 0.99] = SPARKLE

    body = ndimage.binary_erosion(inside)
    inner_rim = ~ndimage.binary_erosion(body) & (index <= LIGHTEST)
    index[inner_rim] = np.maximum(index[inner_rim] - 1, DARKEST)
    index[~body] = OUTLINE

    pixels = np.array([ImageColor.getcolor(colour, "RGBA") for colour in PALETTE], np.uint8)[index]
    pixels[~inside] = 0
    return Image.fromarray(pixels)

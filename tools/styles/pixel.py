"""Pixel art: flat bands of a hue-shifted ramp, joined by dither and small stamped clusters."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor
from scipy import ndimage

from .fields import Random, unit
from .sphere import GLINT, KEY, normal_at, pixel_centres

SIZE = 64
PALETTE = (
    "#140f2a",  # outline
    "#2a1b4e", "#472672", "#72308f", "#a63f9c", "#d95c9f", "#f78fa7", "#ffc9b8",  # shadow to light
    "#ffffeb",  # glint
    "#2b4a8c", "#3f8fba",  # reflected light
)  # fmt: skip
OUTLINE, DARKEST, LIGHTEST, SPARKLE, REFLECTED, REFLECTED_BRIGHT = 0, 1, 7, 8, 9, 10
# Reflected light comes from behind the sphere, which bends its bands into crescents.
BEHIND = unit((0.62, -0.62, -0.48))
BAND_EDGES = (-0.12, 0.15, 0.41, 0.66, 0.85, 0.95)

# "+" is one step up the ramp and "-" one step down: little bumps lit from the upper left.
CLUSTERS = (
    ("++.", "++-", ".--"),
    (".++", "++.", ".--"),
    ("++", "+."),
    ("..-", "---"),
    ("++.", "+.-", ".--"),
)
CLUSTER_SPACING = 5.5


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

    bounce = normal @ BEHIND + 0.05 * checker
    index[bounce > 0.38] = REFLECTED
    index[bounce > 0.54] = REFLECTED_BRIGHT
    index[normal @ GLINT > 0.992] = SPARKLE

    # Two pixels thick, since few of a model's normals reach the outermost ring.
    body = ndimage.binary_erosion(inside, iterations=2)
    inner_rim = ~ndimage.binary_erosion(body) & (index <= LIGHTEST)
    index[inner_rim] = np.maximum(index[inner_rim] - 1, DARKEST)
    index[~body] = OUTLINE

    pixels = np.array([ImageColor.getcolor(colour, "RGBA") for colour in PALETTE], np.uint8)[index]
    pixels[~inside] = 0
    return Image.fromarray(pixels)

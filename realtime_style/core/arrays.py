"""Array types and small vector helpers."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Pixels = NDArray[np.uint8]
Rgba = tuple[float, float, float, float]  # from 0 to 1
Size = tuple[int, int]
Rect = tuple[int, int, int, int]  # x, y, width, height, from the bottom left as in GL


def dot(a: Floats, b: Floats) -> Floats:
    """Dot products along the last axis."""
    products: Floats = np.einsum("...i,...i->...", a, b)
    return products


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def normalized(vectors: Floats) -> Floats:
    """Unit vectors; a zero vector stays zero."""
    unit: Floats = vectors / np.maximum(lengths(vectors), np.finfo(vectors.dtype).tiny)[..., None]
    return unit


def sum_by(groups: Ints, vectors: Floats, count: int) -> Floats:
    """The sum of `vectors` in each of `count` groups."""
    return np.stack([np.bincount(groups, column, count) for column in vectors.T], axis=-1)


def starts_of(counts: Ints) -> Ints:
    """Where each of several runs starts, if runs of `counts` entries are laid end to end."""
    starts: Ints = np.cumsum(counts) - counts
    return starts


def nearest_outside(mask: Mask) -> tuple[Ints, ...]:
    """For each element, the indices of the nearest one that is not in `mask`."""
    found = scipy.ndimage.distance_transform_edt(mask, return_distances=False, return_indices=True)
    return tuple(found)


def is_grey(values: Array) -> bool:
    """Whether (h, w, channels) has three channels, and they are equal."""
    first, *others = np.moveaxis(values, -1, 0)
    return len(others) == 2 and all(np.array_equal(first, other) for other in others)


def mat4_bytes(matrix: Floats) -> bytes:
    """A matrix for column vectors, as a GLSL uniform."""
    return matrix.astype(np.float32).tobytes(order="F")


def random_stream(seed: int, stream: int) -> np.random.Generator:
    """One of a seed's independent generators. The seed may be any whole number."""
    return np.random.default_rng([int(seed) % 2**64, stream])

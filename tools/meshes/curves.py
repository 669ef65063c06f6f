"""Splines, frames and easing shared by the generators."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline

Array = NDArray[np.floating]


def unit(vectors: ArrayLike) -> Array:
    return np.asarray(vectors) / np.linalg.norm(vectors, axis=-1, keepdims=True)


def smoothstep(start: float, end: float, x: Array) -> Array:
    """0 at `start`, easing to 1 at `end`, which may be the smaller of the two."""
    t = np.clip((x - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)


def arc_lengths(path: Array) -> Array:
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]


def spline(knots: ArrayLike, count: int) -> Array:
    """A smooth path through `knots`, sampled more densely where they are close together."""
    knots = np.asarray(knots, dtype=float)
    # Centripetal spacing keeps tight turns from overshooting.
    times = np.r_[0, np.cumsum(np.sqrt(np.diff(arc_lengths(knots))))]
    return CubicSpline(times, knots, bc_type="natural")(np.linspace(0, times[-1], count))


def tangents(path: Array) -> Array:
    return unit(np.gradient(path, axis=0))


def transport(path: Array, normal: ArrayLike) -> Array:
    """Carry `normal` along `path` without twisting it."""
    normals = []
    for tangent in tangents(path):
        normal = unit(normal - np.dot(normal, tangent) * tangent)
        normals.append(normal)
    return np.array(normals)

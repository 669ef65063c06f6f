"""Signed distance fields, negative inside, evaluated on (n, 3) arrays of points."""

import numpy as np
from numpy.typing import ArrayLike

from .curves import Array

# Farther than any blend reaches, so a shape may report this instead of its true distance.
FAR = 0.2


def union(a: Array, b: Array, fillet: float | Array) -> Array:
    """Cubic smooth minimum: curvature stays continuous, so no seam shows in the normals."""
    overlap = np.maximum(1 - np.abs(a - b) / fillet, 0)
    return np.minimum(a, b) - overlap * overlap * overlap * fillet / 6


def intersect(a: Array, b: Array, fillet: float | Array) -> Array:
    return -union(-a, -b, fillet)


def carve(solid: Array, hollow: Array, fillet: float | Array) -> Array:
    return intersect(solid, -hollow, fillet)


def sphere(points: Array, centre: ArrayLike, radius: float) -> Array:
    return np.linalg.norm(points - centre, axis=1) - radius


def ellipsoid(points: Array, centre: ArrayLike, radii: ArrayLike) -> Array:
    """The implicit equation divided by its gradient, which is accurate near the surface."""
    scaled = (points - centre) / radii
    level = np.linalg.norm(scaled, axis=1) + 1e-9
    return level * (level - 1) / (np.linalg.norm(scaled / radii, axis=1) + 1e-9)


def blended_spheres(points: Array, spheres: Array, softness: float = 0.004) -> Array:
    """The smooth union of spheres, given as rows of (x, y, z, radius)."""
    centres, radii = spheres[:, :3].astype(np.float32), spheres[:, 3].astype(np.float32)
    reach = radii[:, None] + FAR
    low, high = (centres - reach).min(axis=0), (centres + reach).max(axis=0)
    nearby = np.flatnonzero(((points > low) & (points < high)).all(axis=1))
    distances = np.full(len(points), FAR)
    # Small batches keep the sphere-by-point table in the cache.
    for batch in np.array_split(nearby, len(nearby) // 1024 + 1):
        probes = points[batch].astype(np.float32)
        squared = (centres**2).sum(axis=1)[:, None] - 2 * centres @ probes.T
        gaps = np.sqrt(np.abs(squared + (probes**2).sum(axis=1))) - radii[:, None]
        nearest = gaps.min(axis=0)
        weights = np.exp(np.maximum((nearest - gaps) / softness, -30))
        distances[batch] = nearest - softness * np.log(weights.sum(axis=0))
    return np.minimum(distances, FAR)

"""StyleBlit in plain NumPy: Algorithm 1, the vote and the layers.

Positions are (x, y) from the top left, as in the public API. The renderer's rules beyond the
paper are marked "Edge rule".
"""

import numpy as np
from scipy import ndimage


def pixel_grid(shape):
    return np.stack(np.meshgrid(np.arange(shape[1]), np.arange(shape[0])), axis=-1)


def at(image, xy):
    """`image` at positions clamped to it."""
    return image[xy[..., 1].clip(0, image.shape[0] - 1), xy[..., 0].clip(0, image.shape[1] - 1)]


def source_guide(u, diameter):
    """G_S: the sphere's normal at the exemplar pixels `u`, and whether each is on the sphere."""
    xy = ((u + 0.5) / diameter * 2 - 1) * (1, -1)
    squared = 1 - (xy**2).sum(axis=-1)
    return np.dstack([xy, np.sqrt(squared.clip(0))]), squared > 0


def look_up(normals, diameter):
    """The exemplar pixel that holds each normal."""
    x, y = (np.floor((normals[..., k] + 1) / 2 * diameter).astype(int) for k in (0, 1))
    return np.stack([x, diameter - 1 - y], axis=-1)


def guide_error(a, b):
    return np.abs(a - b).sum(axis=-1) * 127.5


def nearest_seed(p, level, seed_point):
    steps = [(x, y) for x in (-1, 0, 1) for y in (1, 0, -1)]  # the renderer's y runs upwards
    seeds = np.array([seed_point(p + np.multiply(step, 2**level), level) for step in steps])
    distances = ((seeds - p) ** 2).sum(axis=-1)
    return np.take_along_axis(seeds, distances.argmin(axis=0)[None, ..., None], axis=0)[0]


def parallel_style_blit(normals, segments, diameter, threshold, levels, seed_point):
    """Each pixel's source, and the pixels whose error was too near the threshold to call."""
    normals = normals.astype(np.float64)
    p = pixel_grid(segments.shape)
    sources = look_up(normals, diameter)
    # Edge rule: a lookup that falls just off the sphere steps back onto it.
    off = ~source_guide(sources, diameter)[1]
    sources[off] -= np.sign(2 * sources[off] + 1 - diameter)
    undecided, tied = segments >= 0, np.zeros(segments.shape, bool)
    for level in range(levels, 0, -1):
        q = nearest_seed(p, level, seed_point).clip(0, p[-1, -1])
        u = look_up(at(normals, q), diameter) + p - q
        found, on_sphere = source_guide(u, diameter)
        error = guide_error(normals, found)
        tied |= undecided & (np.abs(error - threshold) < 0.02)
        # Edge rule: a chunk stays on its seed's object, and on the sphere.
        accepted = undecided & (error < threshold) & on_sphere & (at(segments, q) == segments)
        sources[accepted] = u[accepted]
        undecided &= ~accepted
    sources[segments < 0] = -1
    return sources, tied


def vote(sources, segments, paint, radius, reach):
    """The mean of the colours that neighbours propose, and how far from the middle they reach."""
    p = pixel_grid(segments.shape)
    total, count, farthest = np.zeros((*segments.shape, 3)), 0, np.zeros(segments.shape)
    for step in pixel_grid((2 * radius + 1,) * 2).reshape(-1, 2) - radius:
        voter = (p + step).clip(0, p[-1, -1])
        proposed = at(sources, voter) + p - voter
        # Edge rule: no vote from another object, or from across a crease.
        valid = (at(segments, voter) == segments) & (abs(proposed - sources).sum(axis=-1) <= reach)
        total += at(paint, proposed) * valid[..., None]
        count += valid
        distance = np.linalg.norm(proposed + 0.5 - len(paint) / 2, axis=-1)
        farthest = np.maximum(farthest, distance * valid)
    return total / count[..., None], farthest


def lit_sphere(normals, paint):
    """The bilinear MatCap lookup."""
    x, y = ((normals[..., k] * sign + 1) / 2 * len(paint) - 0.5 for k, sign in ((0, 1), (1, -1)))
    channels = np.moveaxis(paint.astype(float), -1, 0)
    return np.dstack([ndimage.map_coordinates(channel, (y, x), order=1) for channel in channels])

"""General guidance in plain NumPy. Positions are (x, y) from the top left."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tests.reference.styleblit import at, nearest_seed, pixel_grid


def distances(sources, wanted):
    """The error of every source vector for each wanted one."""
    return np.abs(wanted[:, None].astype(float) - sources).sum(axis=-1)


def table_errors(sources, wanted, cell):
    """The least and the greatest error that a table of cubes with the side `cell` may return.

    A lookup takes the best vector of its cell, or of one of the nearest cells that hold any.
    """
    cells, homes = np.floor(sources / cell), np.floor(wanted / cell)
    _, ids = np.unique(cells, axis=0, return_inverse=True)
    steps, errors = distances(cells, homes), distances(sources, wanted)
    ranges = []
    for away, error in zip(steps, errors, strict=True):
        near = away == away.min()
        best = [error[ids.ravel() == each].min() for each in np.unique(ids.ravel()[near])]
        ranges.append((min(best), max(best)))
    return np.array(ranges).T


def tree_error(index, wanted, leaves=6, waiting=4):
    """The error that best-bin-first search finds, when it keeps only so many branches waiting."""
    best, queue = np.inf, [(0.0, 0)]
    for _ in range(leaves):
        if not queue or queue[0][0] + 1 >= best:
            break
        bound, node = queue.pop(0)
        while (link := int(index.nodes[node, 0])) >= 2**31:
            lesser, axis = divmod(link - 2**31, 32)
            (split, low, high), value = index.nodes[node, 1:].view("f4"), wanted[axis]
            node, other = (lesser, lesser + 1) if value < split else (lesser + 1, lesser)
            further = bound + abs(value - split) - max(low - value, value - high, 0)
            queue = sorted([*queue, (further, other)], key=lambda each: each[0])[:waiting]
        first, count = divmod(link, 64)
        best = min(best, distances(index.vectors[first : first + count], wanted[None]).min())
    return best


def expected_tones(blurred, lookups):
    """The mean blurred colour of the lookups round each pixel, and their mean distance from it.

    Every pixel is drawn, and the frame's sides are multiples of four.
    """
    cells = pixel_grid(np.array(lookups.shape[:2]) // 4) * 4
    taps = pixel_grid((4, 4)).reshape(-1, 2) * 4 + (-4, -5)
    seen = np.array([at(blurred, at(lookups, cells + tap)) for tap in taps], float)
    mean = seen.mean(axis=0)
    tones = np.dstack([mean, np.abs(seen - mean).sum(axis=-1).mean(axis=0).clip(0, 255)])
    return ndimage.zoom(tones, (4, 4, 1), order=1, mode="nearest", grid_mode=True)


@dataclass
class Problem:
    """Weighted vectors and tags of both sides, and each target pixel's lookup and tone."""

    sources: np.ndarray
    source_tags: np.ndarray
    blurred: np.ndarray
    targets: np.ndarray
    tags: np.ndarray
    lookups: np.ndarray
    tones: np.ndarray

    def error(self, u, p):
        """Of the sources `u` for the pixels `p`."""

        def difference(source):
            return np.abs(at(self.sources, source) - at(self.targets, p)).sum(axis=-1)

        excess = np.maximum(difference(u) - difference(at(self.lookups, p)), 0)
        tone = at(self.tones, p).astype(float)
        strange = np.abs(at(self.blurred, u) - tone[..., :3]).sum(axis=-1) - tone[..., 3]
        inside = ((u >= 0) & (u < self.sources.shape[1::-1])).all(axis=-1)
        allowed = inside & (at(self.source_tags, u) == at(self.tags, p))
        return np.where(allowed, excess + np.clip(0.6 * strange, 0, 16 * excess), np.inf)

    def seed_sources(self, threshold):
        """Each pixel's lookup or its block's. Sides are multiples of 16, unlike the source's."""
        p = pixel_grid(self.tags.shape)
        middles = pixel_grid(np.array(self.tags.shape) // 16) * 16 + (8, 7)
        grid = (pixel_grid((4, 4)).reshape(-1, 1, 1, 2) * 2 - 3) * (1, -1)
        candidates, probes = middles + grid * 2, (middles + grid * 6).clip(0, p[-1, -1])
        shifts = at(self.lookups, candidates) - candidates
        sums = [self.error(probes + shift, probes).clip(0, 96).sum(axis=0) for shift in shifts]
        best = np.take_along_axis(shifts, np.round(sums, 2).argmin(axis=0)[None, ..., None], 0)[0]
        shared = p + at(best, p // 16)
        return np.where((self.error(shared, p) <= threshold / 2)[..., None], shared, self.lookups)

    def chunks(self, own, threshold, levels, seed_point):
        """Algorithm 1, where a seed's lookup is `own`."""
        p = pixel_grid(self.tags.shape)
        sources, undecided = own.copy(), np.ones(self.tags.shape, bool)
        for level in range(levels, 0, -1):
            q = nearest_seed(p, level, seed_point).clip(0, p[-1, -1])
            u = at(own, q) + p - q
            accepted = undecided & (self.error(u, p) < threshold) & (at(self.tags, q) == self.tags)
            sources[accepted] = u[accepted]
            undecided &= ~accepted
        return sources

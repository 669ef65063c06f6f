"""The index from a guide vector to source pixels: a table, or a k-d tree if no table fits.

Either leads to a bucket: a short run of distinct vectors that lookup.frag compares.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from realtime_style.core.arrays import Floats, Ints, Pixels, starts_of

Words = NDArray[np.uint32]

TABLE_DIMENSIONS = 3
COUNT_BITS = 6  # a bucket is `first << COUNT_BITS | count`
AXIS_BITS = 5  # a branch is `BRANCH | lesser child << AXIS_BITS | axis`
BRANCH = 2**31
_MOST_CELLS = 2**21
_SMALL_BUCKET = 2  # A table stops growing when no bucket is larger.
_LARGEST_BUCKET = 32  # Above this, the tree replaces the table.
_LEAF = 8
_MOST_LEAVES = 40_000  # roughly; they are walked in Python
_UNBOUNDED = 1e30


@dataclass(frozen=True)
class Grid:
    """A table's cells: cubes, so that the nearest cell is the nearest in guide error."""

    corner: Floats
    density: float  # cells per level; a power of two, so that a shader rounds as NumPy does
    shape: tuple[int, ...]

    def cells(self, vectors: Floats) -> Ints:
        along = np.floor(vectors * np.float32(self.density)) - self.corner
        return np.asarray(np.ravel_multi_index(tuple(along.astype(int).T), self.shape, "clip"))


@dataclass(frozen=True)
class Index:
    """The arrays that lookup.frag searches.

    `vectors` are the distinct guide vectors, and `pixels[firsts[i] : firsts[i + 1]]` have vector i.
    `entries` holds, for each segment, a bucket for each cell of `grid`, or the tree's root.
    A row of `nodes` is a branch or a bucket, then the bits of three floats: a branch's split, and
    the two ends of its cell on the split's axis.
    """

    vectors: Floats
    firsts: Words
    pixels: Words  # packed as in a guide word, from the bottom left
    entries: Words
    grid: Grid | None = None
    nodes: Words | None = None


def build_index(vectors: Floats, tags: Pixels) -> Index:
    """Index the pixels of (h, w, dimensions) `vectors` whose tag is not 0."""
    rows, columns = np.nonzero(tags)
    known, segments = vectors[rows, columns], tags[rows, columns] - 1
    order, firsts = _grouped(known, segments)
    distinct, segments = known[order[firsts[:-1]]], segments[order[firsts[:-1]]]
    grid, nodes = _fitting_grid(distinct, segments), None
    if grid is None:
        ranking, entries, nodes = _trees(distinct, segments)
    else:
        ranking, entries = _table(distinct, segments, grid)
    counts = np.diff(firsts)[ranking]
    ranked_firsts = np.concatenate([[0], np.cumsum(counts)])
    order = order[np.repeat(firsts[ranking] - ranked_firsts[:-1], counts) + np.arange(len(order))]
    pixels = columns[order] << 8 | (len(tags) - 1 - rows[order]) << 20
    words = [array.astype(np.uint32) for array in (ranked_firsts, pixels, entries)]
    return Index(distinct[ranking], words[0], words[1], words[2], grid, nodes)


def _grouped(vectors: Floats, segments: Pixels) -> tuple[Ints, Ints]:
    """An order that puts equal vectors together, by segment, and where each group starts."""
    keys = np.zeros(len(vectors), np.uint64)  # A hash sorts far faster than rows do.
    for column in (vectors + np.float32(0)).view(np.uint32).T:  # Adding turns -0 into 0.
        keys = (keys ^ keys >> 29 ^ column) * np.uint64(0x9E3779B97F4A7C15)
    order = np.argsort(keys >> 8 | segments.astype(np.uint64) << 56, kind="stable")
    vectors, segments = vectors[order], segments[order]
    changed = (vectors[1:] != vectors[:-1]).any(axis=-1) | (segments[1:] != segments[:-1])
    return order, np.flatnonzero(np.concatenate([[True], changed, [True]]))


def _fitting_grid(vectors: Floats, segments: Pixels) -> Grid | None:
    """The coarsest grid with small buckets, or else the finest that fits if its buckets will do."""
    if vectors.shape[1] > TABLE_DIMENSIONS:
        return None
    low, high, count = vectors.min(axis=0), vectors.max(axis=0), int(segments[-1]) + 1
    best, largest = None, _LARGEST_BUCKET + 1
    for exponent in range(-2, 15):
        corner = np.floor(low * np.float32(2.0**exponent))
        sides = np.floor(high * np.float32(2.0**exponent)).astype(float) - corner + 1
        cells = sides.prod()
        if cells * count > _MOST_CELLS:
            break
        if cells * count * _LARGEST_BUCKET < len(vectors):
            continue
        best = Grid(corner, 2.0**exponent, tuple(map(int, sides)))
        largest = np.bincount(best.cells(vectors) + segments * np.intp(cells)).max()
        if largest <= _SMALL_BUCKET and exponent >= -1:
            break
    return best if largest <= _LARGEST_BUCKET else None


def _table(vectors: Floats, segments: Pixels, grid: Grid) -> tuple[Ints, Ints]:
    size, count = int(np.prod(grid.shape)), int(segments[-1]) + 1
    cells = grid.cells(vectors) + segments * np.intp(size)
    counts = np.bincount(cells, minlength=size * count)
    buckets = (starts_of(counts) << COUNT_BITS | counts).reshape(count, *grid.shape)
    for table, empty in zip(buckets, (counts == 0).reshape(buckets.shape), strict=True):
        nearest = scipy.ndimage.distance_transform_cdt(
            empty, "taxicab", return_distances=False, return_indices=True
        )
        table[...] = table[tuple(nearest)]
    return np.argsort(cells, kind="stable"), buckets.ravel()


def _trees(vectors: Floats, segments: Pixels) -> tuple[Ints, Ints, Words]:
    """SciPy's tree for each segment, flattened so that two children lie side by side."""
    starts = np.searchsorted(segments, np.arange(int(segments[-1]) + 2)).tolist()
    leaf = int(np.clip(len(vectors) // _MOST_LEAVES, _LEAF, 2**COUNT_BITS - 1))
    trees = {
        start: scipy.spatial.cKDTree(vectors[start:end], leaf) for start, end in pairwise(starts)
    }
    everywhere = ((-_UNBOUNDED, _UNBOUNDED),) * vectors.shape[1]
    pending = [(tree.tree, start, everywhere) for start, tree in trees.items()]
    links, bounds = [], []
    for node, start, cell in pending:  # The list grows as the loop runs.
        axis, split = node.split_dim, node.split
        if axis < 0:
            links.append((start + node.start_idx) << COUNT_BITS | node.children)
            bounds.append((0.0, 0.0, 0.0))
            continue
        low, high = cell[axis]
        links.append(BRANCH | len(pending) << AXIS_BITS | axis)
        bounds.append((split, low, high))
        for child, ends in ((node.lesser, (low, split)), (node.greater, (split, high))):
            pending.append((child, start, (*cell[:axis], ends, *cell[axis + 1 :])))
    rounded = np.array(bounds, np.float32)
    # Round upwards, so that whatever was less than a split still is.
    rounded = np.where(rounded < bounds, np.nextafter(rounded, np.float32(np.inf)), rounded)
    nodes = np.column_stack([np.array(links, np.uint32), rounded.view(np.uint32)])
    ranking = np.concatenate([start + tree.indices for start, tree in trees.items()])
    return ranking, np.arange(len(trees)), nodes

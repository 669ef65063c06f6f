"""Dividing regions into square cells, each split until the stroke directions in it agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Ints, Mask, Pixels
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import facing
from realtime_style.photo.brushwork.labels import complex_sums, resized_labels
from realtime_style.photo.stages import show_patches

SMALLEST = 4  # pixels


class Cell(NamedTuple):
    """The part of `region` within a square, and its mean direction `along`."""

    x: int
    y: int
    side: int
    region: int
    along: complex


def divide(
    labels: Ints, vectors: Array, painted: Mask, largest: Ints, tolerance: float
) -> list[Cell]:
    """Divide the `painted` regions into cells, ordered depth first from the bottom left.

    `largest` is the largest side of a cell for each region, and `tolerance` is in degrees.
    """
    rows, columns = np.nonzero(painted[labels])
    if not len(rows):
        return []
    regions, along = labels[rows, columns].astype(np.int64), vectors[rows, columns]
    found, side = [], int(largest.max())
    top = side
    while len(rows):
        per_row = labels.shape[1] // side + 1
        keys = (rows // side * per_row + columns // side) * len(painted) + regions
        keys, cell = np.unique(keys, return_inverse=True)
        doubled = along**2
        means = np.sqrt(complex_sums(cell, doubled, len(keys)))
        turns = np.angle(doubled * (means**2).conj()[cell]) / 2
        least, most = np.zeros((2, len(keys)))
        np.minimum.at(least, cell, turns)
        np.maximum.at(most, cell, turns)
        squares, owners = np.divmod(keys, len(painted))
        agree = (most - least <= np.radians(tolerance)) & (largest[owners] >= side)
        done = agree | (side == SMALLEST)
        means = facing(means, complex_sums(cell, along, len(keys)))
        y, x = np.divmod(squares[done], per_row)
        found.append((x * side, y * side, np.full_like(x, side), owners[done], means[done]))
        left = ~done[cell]
        rows, columns, regions, along = rows[left], columns[left], regions[left], along[left]
        side //= 2
    x, y, sides, owners, means = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = np.lexsort((_depth_first(x, y + sides - 1, top), x // top, -(y // top), owners))
    along = np.exp(1j * np.angle(means))
    fields = (column[order].tolist() for column in (x, y, sides, owners, along))
    return [Cell(*values) for values in zip(*fields, strict=True)]


def _depth_first(left: Ints, bottom: Ints, side: int) -> Ints:
    """The Morton (Z order) index of each bottom left corner within its top-level cell."""
    order = np.zeros_like(left)
    for bit in range(side.bit_length() - 1):
        order |= (left >> bit & 1) << 2 * bit | (~bottom >> bit & 1) << 2 * bit + 1
    return order


def show_cells(photo: Pixels, labels: Ints, cells: Sequence[Cell]) -> Pixels:
    owners = np.zeros_like(labels)
    for index, (x, y, side, region, _) in enumerate(cells):
        box = np.s_[y : y + side, x : x + side]
        owners[box][labels[box] == region] = index
    return show_patches(photo, resized_labels(owners, size_of(photo)))

"""The equations of the energy-transfer paper, one shift of the patch at a time.

`matches` is (h, w, 2): the x and y of each patch's centre in the source.
"""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def overlaps(matches, radii):
    """For each shift p: the patches x that have it, the pixels x + p, and the sources f(x) + p."""
    height, width = matches.shape[:2]
    y, x = np.mgrid[:height, :width]
    largest = int(np.max(radii))
    for dy, dx in product(range(-largest, largest + 1), repeat=2):
        has = (y + dy >= 0) & (y + dy < height) & (x + dx >= 0) & (x + dx < width)
        has &= max(abs(dy), abs(dx)) <= np.broadcast_to(radii, has.shape)
        yield has, (y[has] + dy, x[has] + dx), (matches[has][:, 1] + dy, matches[has][:, 0] + dx)


def vote(photo, painting, matches, radii, alpha, photo_weight=1, weights=1):
    """Eq. 7. At the border, fewer patches cover a pixel."""
    sums, counts = np.zeros(photo.shape), np.zeros((*photo.shape[:2], 1))
    for has, pixels, sources in overlaps(matches, radii):
        weight = np.broadcast_to(weights, has.shape)[has][:, None]
        sums[pixels] += weight * painting[sources]
        counts[pixels] += weight
    return (photo_weight * photo + alpha * sums) / (photo_weight + alpha * counts)


def distances(output, painting, matches, radii):
    """Each pixel's term of Eq. 3."""
    sums = np.zeros(output.shape[:2])
    for has, pixels, sources in overlaps(matches, radii):
        sums[has] += np.square(output[pixels] - painting[sources].astype(float)).sum(axis=-1)
    return sums


def least_distances(output, painting, radius):
    """Eq. 4 by trying every patch."""
    side, margin = 2 * radius + 1, ((radius, radius), (radius, radius), (0, 0))

    def patches(image):
        windows = sliding_window_view(image.astype(float), (side, side), (0, 1))
        return windows.reshape(-1, image.shape[2] * side**2)

    wanted, inside = (patches(np.pad(image, margin)) for image in (output, np.ones_like(output)))
    found = patches(painting)
    squares = inside @ np.square(found).T - 2 * wanted @ found.T
    return (squares.min(axis=1) + np.square(wanted).sum(axis=1)).reshape(output.shape[:2])


def usage(matches, source_shape, radius):
    """For each source patch, the pixels that it shares with the matched ones, all counted."""
    used = np.zeros(source_shape)
    for x, y in matches.reshape(-1, 2):
        used[y - radius : y + radius + 1, x - radius : x + radius + 1] += 1
    side = 2 * radius + 1
    return sliding_window_view(np.pad(used, radius), (side, side)).sum(axis=(2, 3))

"""Stable motion in plain NumPy, for one rigid object. Positions are (x, y) from the bottom left.

It shares the shaders' constants. tests/render/spheres/test_stable_properties.py checks the method
without them.
"""

import itertools

import numpy as np

from realtime_style.styles.seeds import seed_shift

SKEW = np.array(
    [
        [0.910463, -0.334958, -0.242612],
        [0.2466, 0.910571, -0.331735],
        [0.332032, 0.242204, 0.911642],
    ]
)
CROWDING = np.array([0.8, 0.5])


def nearest_centre(points):
    """Of the body-centred cubic lattice, by trying the nine that there can be."""
    corners = [np.floor(points) + step for step in itertools.product((0, 1), repeat=3)]
    centres = np.array([*corners, np.floor(points) + 0.5])
    nearest = np.linalg.norm(centres - points, axis=-1).argmin(axis=0)
    return centres[nearest, np.arange(len(points))]


def noise(centres):
    return 2 * centres @ (0.8191725, 0.6710436, 0.5497005) % 1


def tags_of(centres):
    x, y, z = (2 * centres).astype(int).astype(np.uint32).T
    bits = x * np.uint32(0x9E3779B1) + y * np.uint32(0x7FEB352D) + z * np.uint32(0x846CA68B)
    return (bits ^ bits >> 15) * np.uint32(0x85EBCA77) >> 24


def anchors(rest, to_screen, pixels_per_unit, cell):
    """Where each point's anchor is on the screen, to a quarter pixel, and its cell's tag."""
    points, density = rest @ SKEW.T, pixels_per_unit / cell / 2 ** (1 / 3)
    scale = 2 ** np.floor(np.log2(density))
    scale *= 1 + (density / scale > 1.15 + 0.45 * noise(nearest_centre(points * scale[:, None])))
    centres = nearest_centre(points * scale[:, None])
    on_screen = to_screen(centres / scale[:, None] @ SKEW)
    return np.round(on_screen * 4) / 4, tags_of(centres)


def lattice_shifts(tags, settings):
    x, y = seed_shift(settings, 0)
    bits = (tags + np.uint32(x << 8 | y << 20)) * np.uint32(0x2C1B3C6D)
    bits = (bits ^ bits >> 15) * np.uint32(0x85EBCA77)
    return np.column_stack([bits >> 22, bits >> 12 & 1023]) / 64


def error(sources, normals, diameter):
    xy = (sources + 0.5) / diameter * 2 - 1
    squared = 1 - (xy**2).sum(axis=-1)
    found = np.column_stack([xy, np.sqrt(squared.clip(0))])
    return np.where(squared > 0, np.abs(found - normals).sum(axis=-1) * 127.5, np.inf)


def candidates(normals, offsets, tags, settings):
    """For each level, the two rows' sources, their errors, and how far they stay candidates."""
    diameter, shifts = settings.exemplar_size, lattice_shifts(tags, settings)
    reach = settings.threshold / 127.5
    ideal = normals[:, :2] - offsets / (diameter / 2)
    along = offsets[:, 0] / (2.5 * reach * diameter / 4) + shifts[:, 0]
    bend = 1.6 * (np.abs(along % 1 - 0.5) - 0.25)
    for level in range(min(int(np.log2(reach * diameter / 2)), settings.levels)):
        pitch = np.array([2.5, 0.55]) * reach / 2**level
        point = ideal * (1 + CROWDING * np.abs(ideal)) / pitch + shifts
        both = []
        for row in np.floor(point[:, 1] + bend) + np.array([[0], [1]]):
            column = np.round(point[:, 0] + row / 2)
            jitter = (
                np.outer(column, (0.618034, 0.414214)) + np.outer(row, (0.754878, 0.56984))
            ) % 1
            site = np.column_stack([column - row / 2, row])
            seed = (site + 0.15 * (jitter - 0.5) - shifts) * pitch
            normal = np.sign(seed) * (np.sqrt(1 + 4 * CROWDING * np.abs(seed)) - 1) / (2 * CROWDING)
            source = np.floor((normal + 1) / 2 * diameter) + np.floor(offsets)
            room = ((0.5, 1) - np.abs(point + np.outer(bend, (0, 1)) - site)) * pitch * 127.5
            both.append(np.column_stack([source, error(source, normals, diameter), room.min(1)]))
        better = both[0][:, 2:3] <= both[1][:, 2:3]
        yield np.where(better, both[0], both[1]), np.where(better, both[1], both[0])


def sources(normals, offsets, tags, settings):
    """Each pixel's source, given its offset from its anchor, and how many levels it failed."""
    found = np.floor((normals[:, :2] + 1) / 2 * settings.exemplar_size)
    failed = np.zeros(len(tags), int)
    for level, (best, _) in enumerate(candidates(normals, offsets, tags, settings)):
        searching, fits = failed == level, best[:, 2] < settings.threshold
        found[searching & fits] = best[searching & fits, :2]
        failed += searching & ~fits
    return found, failed


def rivals(normals, offsets, tags, settings):
    """The source that a material blends into each pixel's own, and its share of the colour."""
    width, failed = 4 * 255 / settings.exemplar_size, sources(normals, offsets, tags, settings)[1]
    found, shares = np.zeros((len(tags), 2)), np.zeros(len(tags))
    for level, (best, other) in enumerate(candidates(normals, offsets, tags, settings)):
        rival = np.where((failed == level)[:, None], other, best)
        share = 1 - (rival[:, 2] - settings.threshold) / width
        with np.errstate(invalid="ignore"):  # Both may be off the sphere.
            border = np.maximum(
                0.5 - (other[:, 2] - best[:, 2]) / width / 2, 1 - best[:, 3] / width
            )
        share = np.where(failed == level, np.minimum(share, border), share)
        larger = (failed >= level) & (share > shares)
        found[larger], shares[larger] = rival[larger, :2], share[larger]
    return found, shares

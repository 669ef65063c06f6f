"""Rasterizing a mesh's UV triangles, which are (faces, 3, 2), onto a picture that repeats."""

import itertools

import numpy as np
from PIL import Image, ImageDraw

from realtime_style.core.arrays import Floats, Ints, Mask, Size

_WHOLE_PICTURE = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]], float)


def wrap_triangles(triangles: Floats, most_crossings: int = 1) -> tuple[Floats, Ints]:
    """The triangles as they lie on one tile of the picture, and the face that each came from.

    A face comes once for each tile that it touches. If one crosses the picture's edge more than
    `most_crossings` times along an axis, the result covers the whole picture.
    """
    low, high = np.floor(triangles.min(axis=1) + 1e-6), np.floor(triangles.max(axis=1) - 1e-6)
    crossed, triangles = np.maximum(high - low, 0), triangles - low[:, None]
    if crossed.max(initial=0) > most_crossings:
        return _WHOLE_PICTURE, np.zeros(2, int)
    steps = [(u, v) for v, u in itertools.product(range(most_crossings + 1), repeat=2)]
    faces = [np.flatnonzero((crossed >= step).all(axis=1)) for step in steps]
    moved = [triangles[some] - step for some, step in zip(faces, steps, strict=True)]
    return np.concatenate(moved), np.concatenate(faces)


def pixel_corners(triangles: Floats, size: Size) -> Floats:
    """UVs as pixels from the picture's top left."""
    return triangles * (size[0], -size[1]) + (0, size[1])


def draw_triangles(
    image: Image.Image, corners: Floats, values: Ints | int, *, outline: bool = False
) -> None:
    """Fill each triangle with its value, or only draw its `outline`. `corners` are in pixels."""
    pen, each = ImageDraw.Draw(image), np.broadcast_to(values, len(corners)).tolist()
    for triangle, value in zip(corners.reshape(-1, 6).tolist(), each, strict=True):
        pen.polygon(triangle, *((None, value) if outline else (value,)))


def uv_coverage(triangles: Floats, size: Size) -> Mask:
    """The pixels that the triangles use."""
    triangles = triangles[np.isfinite(triangles).all(axis=(1, 2))].astype(np.float64)
    triangles = triangles - np.floor(triangles.mean(axis=1, keepdims=True))
    if not len(triangles) or np.abs(triangles - 0.5).max() > 1.5:
        return np.ones(size[::-1], bool)
    corners = pixel_corners(triangles, size)
    large = np.ptp(corners, axis=1).max(axis=1) > 2
    wrapped = pixel_corners(wrap_triangles(triangles[large], most_crossings=2)[0], size)
    seen = ((wrapped.max(axis=1) > 0.5) & (wrapped.min(axis=1) + 0.5 < size)).all(axis=1)
    image = Image.new("1", size)
    draw_triangles(image, wrapped[seen], 1)
    # Drawing a dense mesh face by face is slow, so a small face only marks its corners and centre.
    used, small = np.array(image), corners[~large]
    points = np.concatenate([small.reshape(-1, 2), small.mean(axis=1)])
    columns, rows = points.clip(0, np.subtract(size, 1)).astype(int).T
    used[rows, columns] = True
    return used

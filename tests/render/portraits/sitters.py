"""Generated pictures that the portrait tests share."""

from functools import cache

import numpy as np

from realtime_style.bench.faces import Sitter, draw_face
from tools.pictures.brushwork import repaint

SIZE = (128, 160)
PAINTED = Sitter(skin="#e3a070", hair="#5a3626", shirt="#a8412f", wall="#6fa3a8")
OTHER = Sitter(
    width=0.85, chin=1.28, nose=0.45, smile=0.08, gape=0.14, hair_length=0.7, shirt="#b0403c"
)


@cache
def painting():
    smooth, points = draw_face(PAINTED, SIZE, zoom=1.2)
    return repaint(smooth), points


@cache
def photo(size=SIZE, **framing):
    return draw_face(OTHER, size, **{"zoom": 1.25, "tilt": -8, **framing})


def bands(edges, values=(0, 1, 2)):
    """Labels in three horizontal bands."""
    rows = np.digitize(np.arange(SIZE[1]), edges)
    return np.array(values, np.uint8)[rows].repeat(SIZE[0]).reshape(SIZE[::-1])


def write_pts(path, points):
    lines = "".join(f"{x + 1} {y + 1}\n" for x, y in points)
    path.write_text(f"version: 1\nn_points: {len(points)}\n{{\n{lines}}}\n")

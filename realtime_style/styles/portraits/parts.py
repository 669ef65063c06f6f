"""The parts of a painted face, drawn from its landmarks."""

from enum import IntEnum

import numpy as np
import scipy
from PIL import Image, ImageDraw

from realtime_style.core.arrays import Array, Floats, Mask, Pixels
from realtime_style.styles.portraits.face import Face


class Part(IntEnum):
    """The segments that landmarks give."""

    REST = 0
    SKIN = 1
    BROWS = 2
    EYES = 3
    NOSE = 4
    LIPS = 5
    MOUTH = 6


STANDARD_POINTS = 68
INNER_LIPS = slice(60, 68)
ZONES_REACH = 4  # face units from the middle to the edge of the zones' map

_JAW, _BROWS = slice(0, 17), (slice(17, 22), slice(22, 27))
_EYES, _OUTER_LIPS = (slice(36, 42), slice(42, 48)), slice(48, 60)
_NOSE = [27, 31, 33, 35]
_ZONES_SIDE = 192


def draw_parts(face: Face) -> Pixels:
    """Each pixel's Part, top row first. Every part has a margin and rounded corners.

    The mouth is left to the shader: a photo's may be open where the painting's is shut.
    """
    canvas = _PartCanvas(face)
    if len(points := face.points) == STANDARD_POINTS:
        canvas.fill(_ragged(_outline(points), _up(points)), Part.SKIN)
        canvas.fill(points[_NOSE], Part.NOSE, 0.1)
        for brow in _BROWS:
            canvas.fill(np.r_[points[brow], points[brow][-2:0:-1]], Part.BROWS, 0.11)
        for eye in _EYES:
            canvas.fill(_rounded(points[eye]), Part.EYES, 0.035)
        canvas.fill(_rounded(points[_OUTER_LIPS]), Part.LIPS, 0.02)
    else:
        canvas.fill(_hull(points), Part.SKIN, 0.1)
    return np.array(canvas.image)


def part_for_mouth(guide: Pixels) -> Part:
    """The part whose paint fills an open mouth, given each pixel's part, tone and chroma.

    If the painting's mouth is shut, teeth come from a white collar or sky, or else from the eyes.
    """
    parts, tones = guide[..., 0], guide[..., 1]
    enough = 0.2 * np.count_nonzero(parts == Part.EYES)
    if np.count_nonzero(parts == Part.MOUTH) > enough:
        return Part.MOUTH
    white = (tones > 185) & (np.abs(guide[..., 2:].astype(np.int16) - 128).max(axis=-1) < 7)
    return Part.REST if np.count_nonzero(white & (parts == Part.REST)) > 10 * enough else Part.EYES


def draw_zones(face: Face) -> Floats:
    """A map round the face, top row first, of two distances in face units.

    The first is from the face. The second grows slowly where more skin is likely: towards the
    forehead and down the neck.
    """
    side, points = _ZONES_SIDE, face.points
    frame = Face((side, side), side / 2 * (1 + 1j), side / (2 * ZONES_REACH), points)

    def distance(*outlines: Array) -> Floats:
        canvas = _PartCanvas(frame)
        for outline in outlines:
            canvas.fill(outline, 1, 0.03)
        outside: Mask = np.asarray(canvas.image) == 0
        return np.asarray(scipy.ndimage.distance_transform_edt(outside) / frame.unit.real)

    if len(points) != STANDARD_POINTS:
        return np.dstack([distance(_hull(points))] * 2)
    outline, up = _outline(points), _up(points)
    forehead = _outline(points, forehead=0.95)
    neck = np.r_[points[[3, 13]], points[[12, 4]] - 1.1 * up]
    ears = [points[[first, first + 3]] for first in (0, 13)]
    ears = [np.r_[ear, ear[::-1] * 1.12] for ear in ears]
    near = distance(outline)
    return np.dstack([near, 0.16 * near + distance(outline, forehead, neck, *ears)])


class _PartCanvas:
    """An image of a face's picture, on which outlines in face units are filled."""

    def __init__(self, face: Face) -> None:
        self._face = face
        self.image = Image.new("L", face.size)

    def fill(self, outline: Array, value: int, margin: float = 0) -> None:
        face, pen = self._face, ImageDraw.Draw(self.image)
        places = face.middle + face.unit * outline
        corners = [(place.real - 0.5, face.size[1] - place.imag - 0.5) for place in places]
        pen.polygon(corners, int(value))
        if radius := margin * abs(face.unit):
            pen.line([*corners, corners[0]], int(value), round(2 * radius))
            for corner in corners:
                pen.circle(corner, radius, int(value))


def _hull(points: Array) -> Array:
    doubled = points.repeat(2)  # With Qhull's joggle, even two points have a hull.
    hull = scipy.spatial.ConvexHull(np.c_[doubled.real, doubled.imag], qhull_options="QJ")
    return np.asarray(doubled[hull.vertices])


def _up(points: Array) -> complex:
    return complex(1j * np.exp(1j * np.angle(points[45] - points[36])))


def _outline(points: Array, forehead: float = 0.15) -> Array:
    """A face's outline, which runs round the jaw and `forehead` above the brows."""
    over = points[[26, 24, 19, 17]] + _up(points) * forehead * np.array([0.6, 1, 1, 0.6])
    return _rounded(np.r_[points[_JAW], over])


def _ragged(outline: Array, up: complex) -> Array:
    """`outline`, made ragged across the forehead, where a smooth border would show."""
    rise = np.random.default_rng(0).uniform(0, 0.2, len(outline))
    return np.asarray(outline + up * rise * np.clip(2 * (outline / up).real - 1.4, 0, 1))


def _rounded(corners: Array) -> Array:
    """A smooth closed curve through `corners`."""
    loop = np.r_[corners, corners[0]]
    knots = np.r_[0, np.cumsum(np.sqrt(np.abs(np.diff(loop)) + 1e-6))]  # centripetal: no loops
    spline = scipy.interpolate.CubicSpline(knots, np.c_[loop.real, loop.imag], bc_type="periodic")
    curve: Array = spline(np.linspace(0, knots[-1], 6 * len(corners))) @ (1, 1j)
    return curve

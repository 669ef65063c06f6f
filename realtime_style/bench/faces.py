"""Made-up faces with their 68 landmarks, for the benchmark, the tests and the manual.

Points are complex numbers, with y down. A head is about 2 wide, and its eyes lie on y = 0.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from PIL import ImageColor

from realtime_style.core.arrays import Array, Floats, Pixels, Size


@dataclass(frozen=True)
class Sitter:
    """The proportions and colours of a made-up face."""

    width: float = 0.95  # from the middle to a cheek
    chin: float = 1.4
    eye_gap: float = 0.42
    nose: float = 0.52
    smile: float = 0.0
    gape: float = 0.0
    hair_length: float = 0.0
    skin: str = "#e0a583"
    hair: str = "#3d2a22"
    iris: str = "#4a3320"
    shirt: str = "#3a5068"
    wall: str = "#b9c0c4"

    @property
    def mouth(self) -> float:
        return self.nose + 0.33 * (self.chin - self.nose)

    def lip_edges(self, x: Floats) -> list[Floats]:
        """From the top down: the two edges of the upper lip, and the two of the lower."""
        arch = 1 - np.minimum((x / self.mouth_width) ** 2, 1)
        line = self.mouth - self.smile * (0.7 - arch)
        bow = 0.02 * np.exp(-((x / 0.05) ** 2))
        low = line + self.gape * arch
        return [line - 0.085 * arch + bow, line, low, low + 0.11 * arch**0.7]

    @property
    def mouth_width(self) -> float:
        return 0.32 + 0.7 * self.smile

    def brow(self, across: Floats) -> Floats:
        """The y of a brow, at distances outwards from the eye's middle."""
        return -0.29 + 0.9 * (across - 0.05) ** 2

    def landmarks(self) -> Array:
        turn = np.linspace(0, np.pi, 17)
        jaw = -self.width * np.cos(turn) + 1j * self.chin * np.abs(np.sin(turn)) ** 1.15
        across = np.linspace(-0.24, 0.28, 5)
        brow = self.eye_gap + across + 1j * self.brow(across)
        bridge = 1j * np.linspace(0, self.nose - 0.1, 4)
        base = np.linspace(-0.17, 0.17, 5) + 1j * (self.nose + np.array([0, 2, 4, 2, 0]) / 100)
        eye = np.array([-19, -7 - 7j, 7 - 7j, 19, 7 + 5j, -7 + 5j]) / 100
        lips = [
            x + 1j * self.lip_edges(x)[edge]
            for edge, x in (
                (0, self.mouth_width * np.linspace(-1, 1, 7)),
                (3, self.mouth_width * np.linspace(0.67, -0.67, 5)),
                (1, self.mouth_width * np.linspace(-0.85, 0.85, 5)),
                (2, self.mouth_width * np.linspace(0.42, -0.42, 3)),
            )
        ]
        eyes = eye - self.eye_gap, eye + self.eye_gap
        return np.concatenate([jaw, -brow.conj()[::-1], brow, bridge, base, *eyes, *lips])


def draw_face(
    sitter: Sitter, size: Size, *, middle: complex = 0.5 + 0.45j, zoom: float = 1, tilt: float = 0
) -> tuple[Pixels, Floats]:
    """An RGB picture and its landmarks. `middle` is a fraction of `size`; `tilt` is in degrees."""
    origin = complex(middle.real * size[0], middle.imag * size[1])
    unit = 0.25 * zoom * min(size) * np.exp(1j * np.radians(tilt))
    rows, columns = np.indices(size[::-1], np.float32)
    z = ((columns + 1j * rows - origin) / unit).astype(np.complex64)
    canvas = _FaceCanvas(z.real, z.imag, max(1 / abs(unit), 0.008))
    for draw in (_draw_body, _draw_skin, _draw_eyes, _draw_mouth, _draw_fringe):
        draw(canvas, sitter)
    points = origin + unit * sitter.landmarks()
    return np.rint(canvas.rgb.clip(0, 255)).astype(np.uint8), np.c_[points.real, points.imag]


class _FaceCanvas:
    """A face being drawn. Pixel positions `x` and `y`, and the `pixel` size, are in head units."""

    def __init__(self, x: Floats, y: Floats, pixel: float) -> None:
        self.x, self.y, self.pixel = x, y, pixel
        self.rgb = np.zeros((*x.shape, 3), np.float32)

    def lay(self, colour: str, depth: Floats, light: Floats | float = 1, soft: float = 0) -> None:
        """Paint `colour` over a shape, given as the signed distance `depth`, positive inside."""
        cover = np.clip(0.5 + depth / (1.5 * self.pixel + soft), 0, 1)
        where = cover > 0
        paint = np.broadcast_to(light, cover.shape)[where, None] * ImageColor.getrgb(colour)
        self.rgb[where] += cover[where, None] * (paint - self.rgb[where])

    def oval(self, x: float, y: float, wide: float, high: float) -> Floats:
        """The distance into an ellipse or its mirror image, which is negative outside."""
        radius: Floats = np.hypot((np.abs(self.x) - x) / wide, (self.y - y) / high)
        return (1 - radius) * min(wide, high)

    def bump(self, x: float, y: float, wide: float, high: float) -> Floats:
        squared: Floats = ((np.abs(self.x) - x) / wide) ** 2 + ((self.y - y) / high) ** 2
        return np.exp(-squared)

    def hair_light(self) -> Floats:
        bearing = np.arctan2(self.x + 0.35, self.y + 1.75) + 0.3 * self.x * (self.y < 0) * self.y
        strands = scipy.ndimage.gaussian_filter1d(np.random.default_rng(0).normal(size=700), 0.8)
        sheen = np.exp(-(((np.hypot(self.x, self.y + 0.1) - 1.15) / 0.2) ** 2)) * (self.y < 0.3)
        combed = np.interp(bearing, np.linspace(-np.pi, np.pi, 700), strands)
        return np.asarray(
            (1 - 0.2 * self.x + 0.5 * sheen * (-self.y).clip(0)) * (1 + 0.22 * combed)
        )


def _draw_body(canvas: _FaceCanvas, face: Sitter) -> None:
    x, y = canvas.x, canvas.y
    canvas.lay(face.wall, np.ones_like(x), 1 - 0.2 * np.tanh(0.3 * x + 0.2 * y))
    mane = canvas.oval(
        0,
        face.hair_length - 0.5,
        face.width + 0.12 + 0.3 * face.hair_length,
        1.1 + face.hair_length,
    )
    canvas.lay(face.hair, mane, 0.8 * canvas.hair_light(), 0.02)
    folds = 0.95 - 0.12 * x + 0.08 * np.sin(7 * x + 2.5 * y * np.tanh(x))
    canvas.lay(face.shirt, canvas.oval(0, face.chin + 3.1, 2.6, 3.0), folds)
    shadow = 1 - 0.35 * canvas.bump(0, face.chin, 0.9, 0.32)
    neck = np.minimum(0.52 - np.abs(x), canvas.oval(0, face.chin - 0.3, 0.8, 0.9))
    canvas.lay(face.skin, neck, shadow * (0.88 - 0.25 * x))
    hollow = 0.3 * canvas.bump(face.width + 0.03, 0.17, 0.06, 0.14)
    canvas.lay(face.skin, canvas.oval(face.width, 0.17, 0.14, 0.27), 0.85 - 0.12 * x - hollow)


def _draw_skin(canvas: _FaceCanvas, face: Sitter) -> None:
    x, y = canvas.x, canvas.y
    radius = np.hypot(x / face.width, np.where(y > 0, np.abs(y / face.chin) ** 0.87, y / 1.3))

    def relief(step: complex) -> Floats:
        bump = _FaceCanvas(x + step.real, y + step.imag, 0).bump
        return np.asarray(
            0.14 * bump(0, face.nose - 0.13, 0.11, 0.11)
            + 0.11 * bump(0, face.nose - 0.33, 0.08, 0.24)
            + 0.05 * bump(0.13, face.nose - 0.05, 0.06, 0.06)
            - 0.09 * bump(face.eye_gap, -0.04, 0.25, 0.16)
            + (0.06 + 0.3 * face.smile) * bump(0.5, 0.42, 0.24, 0.24)
            + 0.06 * bump(0, face.chin - 0.2, 0.28, 0.13)
        )

    lamp = -0.01 - 0.012j  # A slope that falls in this direction is lit.
    light = 1 - 0.17 * x - 0.06 * y - 0.25 * np.minimum(radius, 1) ** 5
    light += 0.3 * (relief(0) - relief(lamp)) / abs(lamp)
    light -= 0.2 * canvas.bump(face.eye_gap, -0.05, 0.25, 0.13)
    light -= 0.55 * canvas.bump(0.095, face.nose, 0.05, 0.022)
    canvas.lay(face.skin, (1 - radius) * face.width, light)


def _draw_eyes(canvas: _FaceCanvas, face: Sitter) -> None:
    across, y = np.abs(canvas.x) - face.eye_gap, canvas.y
    thickness = 0.04 - 0.06 * across - 100 * np.minimum((across - 0.02) ** 2, 1) ** 3
    canvas.lay(face.hair, thickness - np.abs(y - face.brow(across)), soft=0.025)
    arch = 1 - (across / 0.19) ** 2
    opening = np.minimum(y + 0.082 * arch, 0.06 * arch - y)
    canvas.lay("#35211c", np.minimum(y + 0.082 * arch + 0.025, 0.06 * arch - y), soft=0.01)
    canvas.lay("#ece6e0", opening, np.clip(0.88 + 2 * y, 0, 1))
    for colour, radius in ((face.iris, 0.078), ("#0e0b0b", 0.036)):
        canvas.lay(colour, np.minimum(opening, canvas.oval(face.eye_gap, -0.01, radius, radius)))
    canvas.lay("white", 0.016 - np.hypot(np.abs(canvas.x + 0.028) - face.eye_gap, y + 0.035))


def _draw_mouth(canvas: _FaceCanvas, face: Sitter) -> None:
    x, y = canvas.x, canvas.y
    top, upper, lower, bottom = face.lip_edges(x)
    within = face.mouth_width - np.abs(x)
    light = np.where(
        y < upper, 0.8, 1 + 0.2 * canvas.bump(0, face.mouth + face.gape + 0.06, 0.15, 0.04)
    )
    canvas.lay("#b65e58", np.minimum.reduce([y - top, bottom - y, within]), light, 0.015)
    gap = np.minimum.reduce([y - upper, lower - y, within])
    canvas.lay("#45191b", gap + 0.009)
    canvas.lay("#f0e9dc", np.minimum(gap - 0.008, upper + 0.085 - y), 1 - 3 * np.minimum(x * x, 1))


def _draw_fringe(canvas: _FaceCanvas, face: Sitter) -> None:
    x, y = canvas.x, canvas.y
    parting = x + 0.3
    hairline = -1.0 + np.where(parting > 0, 0.55 + 0.15 * face.hair_length, 2.2) * parting**2
    depth = np.minimum(0.6 * (hairline - y), canvas.oval(0, -0.45, face.width + 0.1, 1.12))
    canvas.lay(face.hair, np.minimum(depth, -0.05 - y), canvas.hair_light(), 0.03)

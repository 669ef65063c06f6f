"""Oil: a bristle brush that runs dry, drags wet paint along and leaves it in ridges."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from .fields import Field, Random, blur, mix, noise, ramp, rgb, smoothstep, unit, waver
from .sphere import GLINT, KEY, RADIUS, SHAPE, cut_out, light_at, scatter
from .strokes import Stroke, along_rim, loosely_around, pixels_at
from .supports import canvas_weave, relief_normals

# Three colour ramps of equal lightness, so that the hue can vary without changing the shading.
LOCAL = {
    0.0: "#1c1733", 0.12: "#3d1a3c", 0.27: "#7d2036", 0.43: "#bd3b2b",
    0.6: "#e46e2a", 0.77: "#f4a63c", 0.9: "#fbd27a", 1.0: "#fdeab4",
}  # fmt: skip
WARM = {
    0.0: "#2d141b", 0.12: "#551c1f", 0.27: "#92301c", 0.43: "#c25a1b",
    0.6: "#dc9124", 0.77: "#f3bf35", 0.9: "#fbe070", 1.0: "#fff3bd",
}  # fmt: skip
COOL = {
    0.0: "#12264a", 0.12: "#253268", 0.27: "#5c3a78", 0.43: "#9d4a7c",
    0.6: "#d2748a", 0.77: "#eaa9a0", 0.9: "#f6d2b4", 1.0: "#f6eedd",
}  # fmt: skip
EARTH = {0.0: "#1d1d22", 0.3: "#54382f", 0.6: "#a07548", 0.8: "#c9b07c", 1.0: "#f1e6c8"}
REFLECTED = {0.0: "#1b2250", 0.4: "#204a7c", 0.75: "#2f6f86", 1.0: "#64a39c"}
CONTOUR = {0.0: "#161c3c", 0.35: "#4f1a32", 0.8: "#9a3a20"}
HIGHLIGHT = rgb("#fffaea")
GROUND = rgb("#6b2f24")


@dataclass(frozen=True)
class Brush:
    width: float
    load: float  # Near 1 covers for the whole stroke; near 0.5 only catches the high points.
    body: float  # Thickness of the paint film, in pixels.
    pickup: float  # Share of the deposit that is wet paint dragged from beneath.


class Canvas:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.weave = 0.7 * canvas_weave(rng, 4.6) + 0.7 * noise(rng, SHAPE, 1.3)
        self.colour = np.tile(GROUND, (*SHAPE, 1))
        self.height = np.zeros(SHAPE)

    def drag(self, stroke: Stroke, brush: Brush, first: Field, second: Field) -> None:
        """Lay one stroke from a brush loaded with two imperfectly mixed colours."""
        reach = brush.width / 2 + 3
        footprint = stroke.footprint(reach)
        pixels = footprint.pixels
        if not footprint.along.size:
            return
        # One row for each step of the stroke, one column for each bristle.
        along, across = np.meshgrid(
            np.arange(stroke.length + 1), np.arange(-reach, reach + 1), indexing="ij"
        )
        clumps = noise(self.rng, along.shape, (26, 2.2))
        hairs = noise(self.rng, along.shape, (15, 0.75))
        supply, film = self._flow(brush, along, across, clumps, hairs)
        loaded = mix(
            first, second, smoothstep(-1.2, 1.6, noise(self.rng, along.shape, (30, 2)))[..., None]
        )
        loaded *= 1 + (0.03 * hairs + 0.015 * clumps)[..., None]
        dirt = brush.pickup * (0.35 + along / stroke.length) * (1 - 0.35 * clumps - 0.25 * hairs)
        paint = mix(loaded, self._dragged(stroke, along, across), np.clip(dirt, 0, 0.95)[..., None])

        half_width = 1 + 0.1 * waver(self.rng, footprint.along, 70)
        sway = 0.9 * waver(self.rng, footprint.along, 60)
        where = [footprint.along, footprint.across * half_width + sway + reach]
        supply, film, *channels = (
            ndimage.map_coordinates(layer, where, order=1)
            for layer in (supply, film, *np.moveaxis(paint, -1, 0))
        )
        beneath = self.height[pixels]
        peaks = 0.085 * self.weave[pixels] * np.exp(-0.25 * beneath) + 0.1 * (
            beneath - beneath.mean()
        )
        cover = smoothstep(0.17, 0.4, supply + np.minimum(peaks, 0.16))
        self.colour[pixels] = mix(self.colour[pixels], np.stack(channels, -1), cover[:, None])
        levelled = 0.25 * beneath + 0.3 * beneath.mean()
        self.height[pixels] = mix(beneath, levelled + film, cover)

    def _flow(
        self, brush: Brush, along: Field, across: Field, clumps: Field, hairs: Field
    ) -> tuple[Field, Field]:
        """How much paint each bristle offers at each step, and the thickness that it leaves."""
        progress = along / along.max()
        side = across / (brush.width / 2)
        splay = 1 - self.rng.uniform(0.05, 0.5) * progress**2
        landing = brush.width * (0.3 * (side - self.rng.uniform(-0.6, 0.6)) ** 2 + 0.03 * clumps)
        inside = np.minimum((splay - np.abs(side)) * brush.width / 2, along - landing - 2)
        contact = smoothstep(-2, 3, inside + 0.5 * clumps) * smoothstep(1, 0.85, progress)
        remaining = brush.load * (1 - 0.85 * progress**2)
        supply = contact * (remaining + 0.13 * clumps + 0.09 * hairs)
        ploughed = np.exp(-(((inside - 2.5) / 2.2) ** 2)) * (1 + side * self.rng.uniform(-0.8, 0.8))
        film = brush.body * remaining * (0.7 + 0.45 * ploughed + 0.2 * clumps + 0.15 * hairs)
        return supply, film

    def _dragged(self, stroke: Stroke, along: Field, across: Field) -> Field:
        """The colour that each bristle has collected: a running average of what it has crossed."""
        crossed, keep = self.colour[pixels_at(stroke.point(along, across))], 0.95
        carried, _ = signal.lfilter([1 - keep], [1, -keep], crossed, axis=0, zi=keep * crossed[:1])
        return np.asarray(carried)

    def photograph(self) -> Field:
        height = blur(self.height, 0.5) + 0.3 * self.weave * np.exp(-0.55 * self.height)
        normal, lamp = relief_normals(height), unit((-0.5, 0.6, 0.7))
        shade = 1 + 0.36 * (normal @ lamp - lamp[2]) + 0.03 * (height - blur(height, 3))
        sheen = np.maximum(normal @ unit((-0.42, 0.5, 0.76)), 0) ** 22
        colour = self.colour * shade[..., None]
        return mix(colour, 1.0, 0.24 * sheen[..., None])


def mix_paint(rng: Random, point: Field, accents: float) -> Field:
    """The colour for a place on the sphere; `accents` is the chance of a warm or cool accent."""
    light = light_at(point)
    value = float(light.key) * 0.97 + rng.uniform(-0.125, 0.125)
    value = max(value, rng.uniform(0, 0.17))
    colour = ramp(LOCAL, value)
    if rng.random() < accents:
        colour = mix(colour, ramp(WARM if rng.random() < 0.5 else COOL, value), rng.uniform(0.5, 1))
    # A little earth colour gets into every mixture, as on a used palette.
    colour = mix(colour, ramp(EARTH, value), rng.uniform(0, 0.8) ** 3)
    if rng.random() < 1.5 * light.bounce:
        colour = ramp(REFLECTED, float(light.bounce) * rng.uniform(0.3, 1.1))
    return colour


def paint_layer(canvas: Canvas, spacing: float, brush: Brush, accents: float, slack: float) -> None:
    rng = canvas.rng
    for point in scatter(rng, spacing):
        # The form turns fastest near the rim, so strokes there are narrow and keep to its curve.
        edge = float(smoothstep(0.78, 1, np.linalg.norm(point - RADIUS) / RADIUS))
        width = brush.width * rng.uniform(0.65, 1.3) * (1 - 0.4 * edge)
        length = brush.width * rng.uniform(1.3, 2.4) + 24
        axis = unit(mix(KEY, np.array([0, 0, 1.0]), 0.7 * edge))
        stroke = loosely_around(rng, axis, point, length, slack * (1 - 0.7 * edge))
        if rng.random() < 0.15 * (1 - edge):
            stroke = stroke.turned(rng.normal(0.7, 0.3))
        # Lit areas get thick paint, and shadows thin.
        body = brush.body * rng.uniform(0.6, 1.4) * (0.75 + 0.6 * float(light_at(point).key))
        loaded = Brush(
            width, brush.load * rng.uniform(0.8, 1.2), body, brush.pickup * rng.uniform(0.3, 1.5)
        )
        first, second = mix_paint(rng, point, accents), mix_paint(rng, point, accents)
        canvas.drag(stroke.either_way(rng), loaded, first, mix(first, second, 0.8))


def paint_highlight(canvas: Canvas) -> None:
    rng = canvas.rng
    centre = RADIUS * (1 + GLINT[:2] * (1, -1))
    for spread in np.linspace(40, 10, 13):
        stroke = Stroke(
            centre + rng.normal(0, spread, 2), rng.normal(-0.75, 0.3), 0.008, rng.uniform(60, 95)
        )
        brush = Brush(rng.uniform(20, 34), load=1.25 - spread / 70, body=3.2, pickup=spread / 80)
        canvas.drag(stroke.either_way(rng), brush, HIGHLIGHT, ramp(LOCAL, 1.0))


def paint_contour(canvas: Canvas) -> None:
    """A half-tone leads into the dark line: a hard step would stripe surfaces seen edge-on."""
    rng = canvas.rng
    for inset, width, darkness in ((9, 22, 0.3), (-1, 13, 1.0)):
        for bearing in rng.permutation(np.linspace(0, 2 * np.pi, 56)):
            stroke = along_rim(bearing, rng.normal(inset, 1.5), rng.uniform(110, 190))
            beside = stroke.point(stroke.length / 2, 18.0)
            dark = ramp(CONTOUR, light_at(stroke.middle).key)
            first, second = (mix(mix_paint(rng, beside, 0.5), dark, darkness) for _ in range(2))
            load = rng.uniform(0.3, 0.6) + 0.4 * darkness
            brush = Brush(width * rng.uniform(0.7, 1.3), load, body=1.4, pickup=0.5)
            canvas.drag(stroke.either_way(rng), brush, first, second)


def paint(rng: Random) -> Image.Image:
    canvas = Canvas(rng)
    paint_layer(canvas, 36, Brush(66, load=1.1, body=0.4, pickup=0.5), accents=0.4, slack=0.15)
    paint_layer(canvas, 34, Brush(58, load=0.95, body=1.6, pickup=0.5), accents=0.7, slack=0.2)
    paint_layer(canvas, 42, Brush(44, load=0.95, body=3.0, pickup=0.32), accents=0.8, slack=0.25)
    paint_layer(canvas, 62, Brush(46, load=0.33, body=1.8, pickup=0.1), accents=1.0, slack=0.3)
    paint_layer(canvas, 70, Brush(28, load=0.8, body=3.4, pickup=0.3), accents=0.9, slack=0.3)
    paint_highlight(canvas)
    paint_contour(canvas)
    return cut_out(canvas.photograph())

"""Coloured pencil: one hue after another, each hatched with a density that follows the light."""

import numpy as np
from PIL import Image

from .dry_media import rub
from .fields import Field, Random, blur, rgb, smoothstep, unit
from .sphere import SHAPE, cut_out, light_at, pixel_centres, scatter
from .strokes import Stroke, along_rim, bundle, loosely_around, pixels_at
from .supports import paper_tooth

PAPER = rgb("#fcfaf3")
LEMON, LIME, GREEN, TEAL = rgb("#f7dc3a"), rgb("#93c432"), rgb("#1f8f55"), rgb("#0f7d95")
INDIGO, MAGENTA, ORANGE = rgb("#22245f"), rgb("#cf3a7e"), rgb("#f28a30")
RISING, LEVEL, STEEP, FALLING = (
    (-0.65, 0.68, 0.35),
    (-0.15, 0.9, 0.4),
    (-0.93, 0.3, 0.2),
    (0.5, 0.85, 0.1),
)


class Drawing:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.tooth = 0.8 * paper_tooth(rng, 0.75)
        self.colour = np.tile(PAPER, (*SHAPE, 1))

    def line(self, stroke: Stroke, lead: Field, width: float, pressure: float) -> None:
        pixels, wax = rub(self.rng, self.tooth, stroke, width, pressure)
        beneath, wax = self.colour[pixels], wax[:, None]
        # Wax is translucent: it partly filters what lies beneath and partly hides it.
        filtered = beneath * lead ** (0.36 * wax)
        self.colour[pixels] = filtered + (lead - filtered) * 0.3 * wax

    def hatch(
        self,
        lead: Field,
        need: Field,
        axis: tuple[float, float, float],
        spacing: float,
        width: float,
    ) -> None:
        """Cover the sphere in bundles, bearing down in proportion to `need`."""
        rng = self.rng
        for point in scatter(rng, spacing):
            guide = loosely_around(rng, unit(axis), point, rng.uniform(90, 165), 0.1)
            for stroke in bundle(rng, guide, int(rng.integers(5, 10)), width * 1.2 + 5):
                pressure = float(need[pixels_at(stroke.middle)]) * rng.uniform(0.65, 1.3)
                if pressure > 0.07:
                    self.line(
                        stroke.either_way(rng), lead, width * rng.uniform(0.7, 1.25), pressure
                    )


def paint(rng: Random) -> Image.Image:
    drawing = Drawing(rng)
    light = light_at(pixel_centres())
    key, bounce = light.key, light.bounce
    matte, unlit = 1 - light.glint, 1 - 0.9 * bounce
    drawing.hatch(LEMON, 0.48 * matte * smoothstep(0.0, 0.6, key), RISING, 32, 8)
    drawing.hatch(ORANGE, 0.55 * bounce**0.5, RISING, 30, 7)
    drawing.hatch(LIME, 0.52 * matte * unlit * smoothstep(1.12, 0.6, key), LEVEL, 42, 5)
    drawing.hatch(TEAL, 0.55 * unlit * smoothstep(0.75, 0.1, key), STEEP, 32, 7)
    drawing.hatch(INDIGO, 0.42 * unlit * smoothstep(0.42, -0.05, key), RISING, 34, 7)
    drawing.hatch(GREEN, 0.95 * unlit * smoothstep(1.05, 0.35, key), RISING, 58, 4.4)
    drawing.hatch(ORANGE, 0.72 * matte * smoothstep(0.4, 0.8, key), STEEP, 66, 4.0)
    drawing.hatch(MAGENTA, 0.5 * smoothstep(0.4, 0, key) + 0.45 * bounce, LEVEL, 48, 3.6)
    drawing.hatch(TEAL, 0.95 * unlit * smoothstep(1.05, 0.3, key), FALLING, 68, 3.8)
    drawing.hatch(INDIGO, 0.7 * unlit * smoothstep(0.5, -0.05, key), LEVEL, 46, 3.6)
    drawing.hatch(INDIGO, 1.1 * (1 - 0.7 * bounce) * smoothstep(0.85, 0, key), RISING, 64, 3.8)
    for bearing in np.linspace(0, 2 * np.pi, 40):
        drawing.line(along_rim(bearing, 0, 220), INDIGO, 5, 0.9)
    for bearing in np.linspace(0, 2 * np.pi, 110):
        stroke = along_rim(bearing, abs(rng.normal(0, 5)), rng.uniform(110, 220))
        lead = GREEN if rng.random() < 0.7 * key[pixels_at(stroke.middle)] else INDIGO
        drawing.line(stroke, lead, rng.uniform(2.5, 5), rng.uniform(0.5, 0.9))
    # A scanner's slight softness, which also keeps the grain from bloating the file.
    return cut_out(blur(drawing.colour, (0.52, 0.52, 0)))

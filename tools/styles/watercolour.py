"""Watercolour: brush marks merge into puddles, and each puddle dries as one translucent glaze."""

from collections.abc import Iterable

import numpy as np
from PIL import Image

from .fields import Field, Random, blur, mix, noise, rgb, smoothstep, waver
from .sphere import KEY, SHAPE, cut_out, light_at, pixel_centres, scatter
from .strokes import Stroke, along_rim, loosely_around, pixels_at
from .supports import paper_tooth, relief_normals

PAPER = rgb("#fdfbf5")
# What one ordinary wash of each pigment lets through.
GAMBOGE, ROSE, VIOLET = rgb("#fbd873"), rgb("#ee7fa2"), rgb("#9a7cc6")
TURQUOISE, COBALT, ULTRAMARINE, INDIGO = (
    rgb("#6fd0d2"),
    rgb("#6fa9e2"),
    rgb("#6580d6"),
    rgb("#56658f"),
)

Dab = tuple[Stroke, float]


class Sheet:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.tooth = paper_tooth(rng, 1.7)
        self.absorbance = np.zeros((*SHAPE, 3))

    def puddle(self, dabs: Iterable[Dab]) -> Field:
        """How far inside the wetted area each pixel is, for marks of a pointed round brush."""
        depth = np.full(SHAPE, -12.0)
        for stroke, width in dabs:
            footprint = stroke.footprint(width * 0.7 + 12)
            along, pixels = footprint.along, footprint.pixels
            belly = np.sin(np.pi * (along / stroke.length) ** self.rng.uniform(0.5, 0.9)) ** 0.6
            half = (width / 2 + 4) * belly * (1 + 0.18 * waver(self.rng, along, 50)) - 4
            inside = half - np.abs(footprint.across + 2 * waver(self.rng, along, 70))
            depth[pixels] = np.maximum(depth[pixels], inside)
        return blur(depth, 1.5)

    def glaze(
        self, depth: Field, pigment: Field, strength: float | Field, granulation: float
    ) -> None:
        rng = self.rng
        # Where the brush was nearly dry it skips the paper's hollows.
        dryness = 0.45 + 1.8 * smoothstep(0.6, 1.8, noise(rng, SHAPE, 16))
        wet = smoothstep(-0.7, 0.7, depth + dryness * self.tooth + noise(rng, SHAPE, 4))
        # Evaporation draws pigment to the boundary, unless that met damp paper and spread.
        tide_line = wet * (2.4 * (1 - blur(wet, 1.5)) + 1.0 * (1 - blur(wet, 6)))
        damp = smoothstep(0.1, 1.1, noise(rng, SHAPE, 24))
        density = mix(0.8 * wet + tide_line, 0.9 * blur(wet, 7), damp)
        density *= np.exp(0.3 * noise(rng, SHAPE, 18)) * self._blooms()
        settled = -0.75 * self.tooth + 0.6 * noise(rng, SHAPE, 1.1)
        density *= np.maximum(1 + granulation * settled, 0) * strength
        self.absorbance -= density[..., None] * np.log(pigment)

    def _blooms(self) -> Field:
        """Water creeping back into a drying wash pushes pigment into a frilled front."""
        rng = self.rng
        frills = 0.13 * np.abs(noise(rng, SHAPE, 5)) + 0.06 * np.abs(noise(rng, SHAPE, 2))
        water = noise(rng, SHAPE, 22) + frills - 1.1
        front = np.exp(-np.abs(water) / np.where(water > 0, 0.14, 0.03))
        return np.asarray(1 - 0.7 * smoothstep(0, 0.5, water) + 0.8 * front)

    def dabs(self, chance: Field, spacing: float, width: float) -> list[Dab]:
        rng = self.rng
        return [
            (
                loosely_around(rng, KEY, point, width * rng.uniform(1.5, 3.2) + 10, 0.3).either_way(
                    rng
                ),
                width * rng.uniform(0.55, 1.3),
            )
            for point in scatter(rng, spacing)
            if rng.random() < chance[pixels_at(point)]
        ]

    def scan(self) -> Field:
        shade = 1 + 0.035 * relief_normals(self.tooth) @ np.array([-0.7, 0.7, 0])
        return np.asarray(PAPER * (0.04 + 0.96 * np.exp(-self.absorbance)) * shade[..., None])


def paint(rng: Random) -> Image.Image:
    sheet = Sheet(rng)
    light = light_at(pixel_centres())
    key, bounce = light.key, light.bounce
    unlit = 1 - 0.92 * bounce
    everywhere = np.ones(SHAPE)

    # Masking fluid keeps the highlight and a few sparkles white through every glaze.
    reserved = sheet.puddle(
        sheet.dabs(light.glint**6, 21, 19) + sheet.dabs(smoothstep(0.75, 1, key), 38, 5)
    )

    def wash(
        pigment: Field,
        chance: Field,
        spacing: float,
        width: float,
        strength: float | Field,
        granulation: float,
    ) -> None:
        depth = sheet.puddle(sheet.dabs(chance, spacing, width))
        sheet.glaze(depth, pigment, strength, granulation)

    wash(GAMBOGE, everywhere, 28, 64, 0.5 * smoothstep(0.68, 1.05, key) + 0.35 * bounce, 0.04)
    wash(VIOLET, smoothstep(0.3, 0.1, key), 34, 50, 0.2, 0.2)
    wash(
        TURQUOISE,
        smoothstep(1, 0.75, key),
        32,
        56,
        0.45 * unlit * smoothstep(1.15, 0.55, key),
        0.12,
    )
    wash(ROSE, smoothstep(0.4, 0.1, key), 30, 56, 0.16 + 0.6 * bounce, 0.08)
    for edge in (0.8, 0.58, 0.4):
        wash(COBALT, smoothstep(edge + 0.08, edge - 0.08, key), 48, 60, 0.28 * unlit, 0.2)
    for edge in (0.3, 0.16):
        wash(
            ULTRAMARINE,
            unlit * smoothstep(edge + 0.1, edge - 0.08, key),
            36,
            42,
            0.34 * unlit,
            0.26,
        )
    shade = smoothstep(1.15, 0.1, key)
    for pigment in (TURQUOISE, COBALT, TURQUOISE, COBALT):
        wash(pigment, unlit * (0.45 + 0.5 * shade), 84, 40, 0.16 + 0.22 * shade, 0.2)
    for pigment in (ROSE, VIOLET):
        wash(pigment, smoothstep(0.56, 0.3, key), 74, 34, 0.1 + 0.2 * shade, 0.15)
    for width in (38, 22):
        wash(INDIGO, unlit**2 * smoothstep(0.36, 0.0, key), width * 1.7, width, 0.38, 0.18)
    wash(COBALT, unlit * (0.2 + 0.6 * shade), 52, 13, 0.25 + 0.4 * shade, 0.15)
    sheet.absorbance *= 1 - 0.93 * smoothstep(-0.7, 0.7, reserved + 1.3 * sheet.tooth)[..., None]

    for pigment in (ULTRAMARINE, INDIGO):
        rim = [
            (along_rim(bearing, rng.uniform(-2, 3), rng.uniform(130, 220)), rng.uniform(7, 15))
            for bearing in np.linspace(0, 2 * np.pi, 48)
        ]
        sheet.glaze(sheet.puddle(rim), pigment, 0.5, 0.2)
    return cut_out(sheet.scan())

"""Clay: pellets, thumb smears, rake scrapes and pits worked into a height field, then lit."""

import numpy as np
from PIL import Image
from scipy import ndimage

from .fields import Field, Random, blur, mix, noise, ramp, rgb, smoothstep, unit, waver
from .sphere import (
    GLINT,
    KEY,
    SHAPE,
    cut_out,
    depth_inside_rim,
    light_on,
    normal_at,
    pixel_centres,
    scatter,
)
from .strokes import Stroke, loosely_around
from .supports import relief_normals

LIT = {0.0: "#241a19", 0.15: "#47332c", 0.4: "#865c45", 0.7: "#bd936e", 1.0: "#ebd0aa"}
SKYLIGHT = rgb("#1a2b3a")
RIM_TINT = rgb("#86695c")
GROG = rgb("#f0dfc4")


class Surface:
    """Height above the true sphere, in pixels."""

    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.height = 1.2 * noise(rng, SHAPE, 18)
        self.grit = noise(rng, SHAPE, 1.5)

    def smear(
        self, stroke: Stroke, width: float, depth: float, ridges: float, pitch: float
    ) -> None:
        """A thumb or tool replaces the surface by its own profile and squeezes up a lip."""
        rng = self.rng
        footprint = stroke.footprint(width)
        along, pixels = footprint.along, footprint.pixels
        if not along.size:
            return
        across = footprint.across + 1.3 * waver(rng, along, 60)
        forward, side = along / stroke.length * 2.5 - 1.25, across / (width / 2)
        distance = (np.abs(forward) ** 3 + np.abs(side) ** 3) ** (1 / 3)
        distance += 0.04 * waver(rng, along + across, 22) + 0.012 * self.grit[pixels]
        grooves = np.sin(2 * np.pi * across / pitch + waver(rng, across, pitch * 3))
        profile = depth * (distance**2 - 1 + rng.normal(0, 0.4) * side)
        profile += ridges * grooves * (1 + 0.5 * waver(rng, along + across, 35))
        beneath = self.height[pixels]
        # The tool slides in gently and stops against the clay that it has pushed ahead.
        entry = smoothstep(-1.1, -0.2, forward)
        pressed = smoothstep(1.0, 0.8, distance) * entry
        lip = (
            np.exp(-(((distance - 1) / 0.15) ** 2))
            * entry
            * (1 + 0.6 * waver(rng, along - across, 40))
        )
        self.height[pixels] = (
            mix(beneath, 0.6 * beneath.mean() + profile, 0.9 * pressed) + 0.26 * depth * lip
        )

    def lump(self, stroke: Stroke, width: float, rise: float) -> None:
        """A ragged dome: a pellet or crumb when it rises, a pit when it sinks."""
        footprint = stroke.footprint(width)
        forward = footprint.along / stroke.length * 2.6 - 1.3
        distance = np.hypot(forward, footprint.across / (width / 2))
        distance += min(0.8 / width, 0.14) * self.grit[footprint.pixels]
        self.height[footprint.pixels] += rise * np.sqrt(smoothstep(1, 0.2, distance))


def work(rng: Random) -> Field:
    surface = Surface(rng)

    def paths(spacing: float, shortest: float, longest: float) -> list[Stroke]:
        return [
            loosely_around(rng, KEY, point, rng.uniform(shortest, longest), 0.8).either_way(rng)
            for point in scatter(rng, spacing)
        ]

    for stroke in paths(30, 40, 80):
        surface.lump(stroke, rng.uniform(22, 44), rng.uniform(1, 3))
    for stroke in paths(31, 95, 170):
        surface.smear(stroke, rng.uniform(42, 78), rng.uniform(4, 7.5), ridges=0.14, pitch=5)
    for stroke in paths(88, 80, 150):
        surface.smear(stroke, rng.uniform(28, 46), 1.8, ridges=0.8, pitch=rng.uniform(8, 11))
    for stroke in paths(72, 40, 90):
        surface.smear(stroke, rng.uniform(14, 26), rng.uniform(1.8, 3.2), ridges=0.1, pitch=5)
    for stroke in paths(58, 20, 70):
        surface.lump(stroke, rng.uniform(2, 4), -rng.uniform(0.6, 1.7))
    for stroke in paths(19, 6, 15):
        size = 2.6 + min(rng.exponential(1.6), 6)
        surface.lump(stroke, size, size * rng.choice([-0.4, -0.25, 0.25]))
    sand = 0.08 * (surface.grit + noise(rng, SHAPE, 0.7))
    return np.asarray(blur(surface.height, 0.55) + sand)


def cast_shadow(height: Field, key: Field) -> Field:
    """How far the relief hides each pixel from the lamp, which grazes where `key` is low."""
    climb = 0.18 + 0.8 * key
    towards = unit(KEY[:2] * (1, -1))
    blocked = [
        ndimage.shift(height, -step * towards[::-1], order=1, mode="nearest")
        - height
        - step * climb
        for step in (1.5, 3, 5, 8, 12)
    ]
    return smoothstep(-0.2, 1.2, np.max(blocked, 0))


def paint(rng: Random) -> Image.Image:
    height = work(rng)
    form = normal_at(pixel_centres())
    tilt = relief_normals(height) * (1, 1, 0)
    normal = unit(form + 0.8 * (tilt - form * (tilt * form).sum(-1, keepdims=True)))
    light = light_on(normal)

    key = light.key * (1 - 0.45 * cast_shadow(height, light_on(form).key))
    # A weak fill from the front keeps the marks legible in the shadow.
    fill = 0.08 + 0.17 * tilt @ np.array([-0.6, 0.8, 0])
    colour = (
        ramp(LIT, 0.9 * key + fill)
        + SKYLIGHT * (light_on(form).bounce * (0.6 + 3 * fill))[..., None]
    )
    hollow = np.clip(blur(height, 4) - height, -1, 3)
    colour *= (1 - 0.09 * hollow + 0.02 * noise(rng, SHAPE, 14) + 0.02 * noise(rng, SHAPE, 0.7))[
        ..., None
    ]
    specks = smoothstep(2.7, 3.4, noise(rng, SHAPE, 1.0)) * (0.15 + 0.5 * key)
    colour = mix(colour, GROG, (specks + 0.3 * np.maximum(normal @ GLINT, 0) ** 30)[..., None])
    colour *= mix(RIM_TINT, 1.0, smoothstep(-8, 16, depth_inside_rim() + height)[..., None])
    return cut_out(colour)

"""Pen and ink: layers of cross-hatching, each laid in bundles wherever the tone is dark enough."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from .fields import Field, Random, blur, mix, noise, rgb, smoothstep, unit, waver
from .sphere import SHAPE, cut_out, light_at, pixel_centres, scatter
from .strokes import Stroke, along_rim, bundle, loosely_around, pixels_at
from .supports import paper_tooth

PAPER = rgb("#f6f0e0")
THIN_INK = rgb("#55617f")
THICK_INK = rgb("#0f1220")
SHORTEST_LINE = 14


@dataclass(frozen=True)
class Hatching:
    axis: tuple[float, float, float]  # Lines follow the sphere's latitudes about this axis.
    below_tone: float
    gap: float
    nib: float


LAYERS = (
    Hatching((-0.68, 0.7, 0.2), below_tone=0.92, gap=9.6, nib=2.5),
    Hatching((0.02, 0.97, 0.2), below_tone=0.64, gap=10.4, nib=2.3),
    Hatching((-0.97, 0.1, 0.2), below_tone=0.44, gap=10.0, nib=2.4),
    Hatching((0.6, 0.8, 0.0), below_tone=0.26, gap=10.0, nib=2.6),
    Hatching((-0.45, 0.8, 0.4), below_tone=0.14, gap=9.5, nib=2.9),
)


class Page:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.tooth = paper_tooth(rng, 1.3)
        self.ink = np.zeros(SHAPE)

    def line(self, stroke: Stroke, nib: float) -> None:
        """The nib lands with a bead of ink, swells under pressure and flicks off to a point."""
        footprint = stroke.footprint(nib + 4)
        along, pixels = footprint.along, footprint.pixels
        progress = along / stroke.length
        wobble = 0.7 * waver(self.rng, along, 75) + 0.22 * waver(self.rng, along, 17)
        hook = self.rng.normal(0, 1.0) * np.exp(-along / 4)
        width = nib * (1 + 0.17 * waver(self.rng, along, 55) + 0.35 * np.exp(-along / 6))
        width *= np.sqrt(np.minimum(along / 2, 1)) * (1 - 0.85 * progress**3.5)
        inside = width / 2 - np.abs(footprint.across + wobble + hook) + 0.16 * self.tooth[pixels]
        cover = np.clip(inside + 0.5, 0, 1) * np.minimum(width, 1)
        self.ink[pixels] += cover * self.rng.uniform(0.75, 1.15)

    def scan(self) -> Field:
        # Wet lines pull ink into the corners where they cross.
        ink = self.ink + 0.5 * smoothstep(0.75, 1.4, blur(self.ink, 0.9))
        paper = PAPER * (1 + 0.008 * self.tooth[..., None])
        colour = mix(THIN_INK, THICK_INK, smoothstep(0, 1.25, ink)[..., None])
        return mix(paper, colour, smoothstep(-0.05, 0.95, ink)[..., None])


def hatch(page: Page, layer: Hatching, tone: Field) -> None:
    rng = page.rng
    hatched = np.zeros(SHAPE, bool)
    for point in scatter(rng, 15):
        if hatched[pixels_at(point)]:
            continue
        guide = loosely_around(rng, unit(layer.axis), point, rng.uniform(100, 170), 0.08)
        lines = []
        for stroke in bundle(
            rng, guide, int(rng.integers(7, 13)), layer.gap * rng.uniform(0.88, 1.12)
        ):
            path = pixels_at(stroke.point(np.arange(stroke.length)))
            wanted = (tone[path] < rng.normal(layer.below_tone, 0.035)) & ~hatched[path]
            if wanted.sum() < SHORTEST_LINE:
                continue
            # Lines overshoot a little, so that neighbouring bundles interlock.
            start, end = np.flatnonzero(wanted)[[0, -1]]
            if wanted[start:end].mean() < 0.6 or tone[path][start:end].max() > 0.99:
                continue
            lines.append(stroke.part(start - rng.uniform(2, 12), end + rng.uniform(4, 16)))
        for line in lines:
            darkness = 1 - float(tone[pixels_at(line.middle)])
            page.line(line, layer.nib * (0.68 + 0.55 * darkness) * rng.uniform(0.8, 1.2))
            hatched[line.footprint(layer.gap * 0.8).pixels] = True


def paint(rng: Random) -> Image.Image:
    page = Page(rng)
    tone = light_at(pixel_centres()).tone + 0.012 * noise(rng, SHAPE, 20)
    for layer in LAYERS:
        hatch(page, layer, tone)
    for point in scatter(rng, 26):
        if rng.normal(0.88, 0.04) < tone[pixels_at(point)] < rng.normal(0.98, 0.02):
            flick = loosely_around(rng, unit(LAYERS[0].axis), point, rng.uniform(6, 24), 0.15)
            page.line(flick, rng.uniform(1.3, 2.0))
    for bearing in np.linspace(0, 2 * np.pi, 36):
        page.line(
            along_rim(bearing, abs(rng.normal(0, 5)), rng.uniform(130, 260)), rng.uniform(2, 4.5)
        )
    for bearing in np.linspace(0, 2 * np.pi, 30):
        page.line(along_rim(bearing, 0, 240), 7)
    return cut_out(page.scan())

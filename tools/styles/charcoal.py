"""Charcoal: tone blocked in with the stick's side, smudged, lifted with an eraser, drawn over."""

from collections.abc import Iterator

import numpy as np
from PIL import Image

from .dry_media import rub
from .fields import Field, Random, blur, mix, smoothstep, unit, waver
from .sphere import KEY, SHAPE, cut_out, light_at, pixel_centres, scatter
from .strokes import Stroke, along_rim, bundle, loosely_around, pixels_at
from .supports import paper_tooth

PAPER, SOOT = 0.98, 0.06
ACROSS_FORM = unit((-0.05, 0.95, 0.3))
UPRIGHT = unit((-0.95, 0.2, 0.1))


class Drawing:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.tooth = 0.85 * paper_tooth(rng, 0.8)
        self.dust = np.zeros(SHAPE)  # Optical density.
        self.target = -np.log(0.03 + 0.97 * smoothstep(-0.12, 1.0, light_at(pixel_centres()).tone))

    def mark(self, stroke: Stroke, width: float, pressure: float) -> None:
        pixels, dust = rub(self.rng, self.tooth, stroke, width, pressure)
        self.dust[pixels] += dust * (0.5 + 1.5 * pressure)

    def shortfall(self, stroke: Stroke) -> float:
        """How much lighter the drawing is than its subject, around a stroke's middle."""
        pixels = stroke.part(0.25 * stroke.length, 0.75 * stroke.length).footprint(14).pixels
        if not pixels[0].size:
            return 0.0
        return float(self.target[pixels].mean() + np.log(np.exp(-self.dust[pixels]).mean()))

    def smudge(self, stroke: Stroke, width: float) -> None:
        """A finger carries dust along its path and presses it into the paper's pits."""
        footprint = stroke.footprint(width / 2)
        along, across, pixels = footprint.along, footprint.across, footprint.pixels
        carried = np.mean(
            [self.dust[pixels_at(stroke.point(along - lag, across))] for lag in range(0, 36, 3)], 0
        )
        self.dust[pixels] = mix(
            self.dust[pixels], carried, 0.8 * self._touch(stroke, along, across / width)
        )

    def erase(self, stroke: Stroke, width: float, strength: float) -> None:
        pixels, lifted = rub(self.rng, 0.5 * self.tooth, stroke, width, 0.9)
        self.dust[pixels] *= 1 - strength * lifted

    def _touch(self, stroke: Stroke, along: Field, side: Field) -> Field:
        ridges = 0.85 + 0.15 * waver(self.rng, side, 0.2)
        return np.asarray(
            np.sin(np.pi * along / stroke.length) ** 0.5 * np.cos(np.pi * side) * ridges
        )

    def paths(self, axis: Field, spacing: float, length: float, slack: float) -> Iterator[Stroke]:
        for point in scatter(self.rng, spacing):
            reach = length * self.rng.uniform(0.65, 1.35)
            yield loosely_around(self.rng, axis, point, reach, slack).either_way(self.rng)

    def scan(self) -> Field:
        # Even rubbed-in dust lies thicker on the paper's peaks.
        dust = (self.dust + 0.06 * blur(self.dust, 4)) * np.exp(0.26 * self.tooth)
        grey = mix(SOOT, PAPER, np.exp(-dust)) + 0.007 * self.tooth
        return np.dstack([grey] * 3)


def paint(rng: Random) -> Image.Image:
    drawing = Drawing(rng)
    for stroke in drawing.paths(KEY, 26, 150, 0.2):
        if (need := drawing.shortfall(stroke)) > 0.03:
            drawing.mark(stroke, rng.uniform(22, 48), min(0.13 + 0.2 * need, 0.5))
    for stroke in drawing.paths(KEY, 36, 130, 0.3):
        drawing.smudge(stroke, rng.uniform(30, 55))
    drawing.dust *= 0.62
    for axis, spacing in ((KEY, 34), (ACROSS_FORM, 44)):
        for stroke in drawing.paths(axis, spacing, 170, 0.13):
            if (need := drawing.shortfall(stroke)) > 0.06:
                drawing.mark(
                    stroke, rng.uniform(8, 22), min(0.3 + 0.45 * need, 0.8) * rng.uniform(0.7, 1.2)
                )
    for stroke in drawing.paths(KEY, 80, 130, 0.25):
        drawing.smudge(stroke, rng.uniform(24, 44))
    for stroke in drawing.paths(KEY, 44, 130, 0.2):
        drawing.erase(stroke, rng.uniform(4, 13), rng.uniform(0.35, 0.75))
    for axis, spacing in ((KEY, 54), (UPRIGHT, 110), (ACROSS_FORM, 90)):
        for guide in drawing.paths(axis, spacing, 150, 0.14):
            for stroke in bundle(rng, guide, int(rng.integers(2, 6)), rng.uniform(9, 14)):
                depth = drawing.target[pixels_at(stroke.middle)]
                pressure = float(smoothstep(-0.45, 1.0, depth)) * rng.uniform(0.55, 1.05)
                drawing.mark(stroke, rng.uniform(2.4, 5.5), pressure)
    for bearing in np.linspace(0, 2 * np.pi, 30):
        drawing.mark(along_rim(bearing, 0, 240), 6, 0.9)
    for bearing in np.linspace(0, 2 * np.pi, 50):
        stroke = along_rim(bearing, abs(rng.normal(0, 5)), rng.uniform(130, 260))
        drawing.mark(stroke, rng.uniform(3, 9), rng.uniform(0.45, 0.9))
    return cut_out(drawing.scan())

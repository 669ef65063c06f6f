"""The sphere that every medium depicts: its shape, its lighting and its final cut-out."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from .fields import Field, Random, smoothstep, unit

SIZE = 768
SHAPE = (SIZE, SIZE)
RADIUS = SIZE / 2

# Upper left, and far enough forward that surfaces facing the viewer are in half-tone.
KEY = unit((-0.56, 0.60, 0.57))
BOUNCE = unit((0.70, -0.68, 0.12))
GLINT = unit((-0.46, 0.50, 0.73))


def pixel_centres(size: int = SIZE) -> Field:
    """The (x, y) of each pixel, y down."""
    return np.stack(np.meshgrid(np.arange(size), np.arange(size)), -1) + 0.5


def normal_at(points: Field, radius: float = RADIUS) -> Field:
    """View-space normals, y up. Points beyond the rim take the rim's normal."""
    xy = (points / radius - 1) * (1, -1)
    z = np.sqrt(np.maximum(1 - (xy**2).sum(-1, keepdims=True), 0))
    return unit(np.concatenate([xy, z], -1))


def scatter(rng: Random, spacing: float) -> Field:
    """Points that cover the disc evenly and a little beyond it, in random order."""
    steps = np.arange(-spacing, SIZE + spacing, spacing)
    points = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2)
    points = points + rng.uniform(0, spacing, points.shape)
    inside = np.linalg.norm(points - RADIUS, axis=-1) < RADIUS + spacing / 3
    return rng.permutation(points[inside])


@dataclass(frozen=True)
class Light:
    """The parts of the lighting that an artist treats separately, each from 0 to 1."""

    key: Field
    bounce: Field
    glint: Field

    @property
    def tone(self) -> Field:
        """All of them as one lightness, for media without colour."""
        return np.asarray(np.clip(0.9 * self.key + 0.3 * self.bounce + 0.2 * self.glint, 0, 1))


def light_on(normal: Field) -> Light:
    return Light(
        key=np.clip((normal @ KEY + 0.25) / 1.25, 0, 1) ** 1.2,
        bounce=smoothstep(0.66, 0.98, normal @ BOUNCE),
        glint=smoothstep(0.945, 0.995, normal @ GLINT),
    )


def light_at(points: Field) -> Light:
    return light_on(normal_at(points))


def depth_inside_rim() -> Field:
    """Each pixel's distance from the rim, negative outside."""
    return np.asarray(RADIUS - np.linalg.norm(pixel_centres() - RADIUS, axis=-1))


def cut_out(colour: Field) -> Image.Image:
    """The inscribed disc of an sRGB painting, with nothing left where it is transparent."""
    rgba = np.dstack([colour, depth_inside_rim() + 0.5])
    pixels = np.rint(np.clip(rgba, 0, 1) * 255).astype(np.uint8)
    pixels[pixels[..., 3] == 0] = 0
    return Image.fromarray(pixels)

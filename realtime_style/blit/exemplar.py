"""A style resampled to the size that it has on screen, and its textures."""

import math
from dataclasses import dataclass

import moderngl
import numpy as np
from PIL import Image
from scipy import ndimage

from realtime_style.arrays import Pixels
from realtime_style.blit.style import Style, disc_mask, extend_paint
from realtime_style.gpu.objects import Owner
from realtime_style.settings import MAX_BLEND_RADIUS

MARGIN = MAX_BLEND_RADIUS  # paint beyond the rim, so that a vote needs no bounds test
_SOFT_FROM = 1.6  # times the size at which the sphere was painted
_LARGEST_DOUBLED = 2000  # pixels; its texture then takes 65 MB


def resample(style: Style, diameter: int, *, pixel_art: bool, rotation: float = 0) -> Pixels:
    """The sphere at `diameter`, as RGB with MARGIN round it and paint everywhere."""
    paint = style._exact_paint if pixel_art else style._paint
    resampling = Image.Resampling.NEAREST if pixel_art else Image.Resampling.LANCZOS
    sphere = np.asarray(Image.fromarray(paint).resize((diameter,) * 2, resampling, style._box))
    padded = np.pad(sphere, ((MARGIN, MARGIN), (MARGIN, MARGIN), (0, 0)), "edge")
    if rotation:
        turning = Image.Resampling.NEAREST if pixel_art else Image.Resampling.BICUBIC
        padded = np.asarray(Image.fromarray(padded).rotate(rotation, turning))
    return extend_paint(padded, np.pad(disc_mask(diameter), MARGIN))


def blurred(paint: Pixels, sigma: float) -> Pixels:
    """The base layer of StyleBlit, section 3.3."""
    smooth = ndimage.gaussian_filter(paint.astype(np.float32), (sigma, sigma, 0), truncate=3)
    base: Pixels = np.rint(smooth).astype(np.uint8)
    return base


@dataclass(frozen=True)
class Recipe:
    """All that decides a style's textures."""

    diameter: int
    rotation: float
    sigma: float
    pixel_art: bool
    gliding: bool  # the paint is read between its pixels


class Layers(Owner):
    """`paint` is copied in chunks and `base` is looked up by normal. Unlayered, they are one."""

    def __init__(self, ctx: moderngl.Context, style: Style, recipe: Recipe) -> None:
        super().__init__(ctx)
        self.recipe = recipe
        diameter = recipe.diameter
        paint = resample(style, diameter, pixel_art=recipe.pixel_art, rotation=recipe.rotation)
        # A linear filter would soften the paint, unless it has twice the texels or is soft already.
        crisp = recipe.gliding and diameter <= min(_SOFT_FROM * style._diameter, _LARGEST_DOUBLED)
        factor = 2 if crisp else 1
        if recipe.sigma:
            base = blurred(paint, recipe.sigma)
            detail = (_texels(paint, factor).astype(np.float32) - _texels(base, factor)) / 255
            self.base, self.paint = self.picture(_texels(base, 1)), self.picture(detail, "f2")
        else:
            self.base = self.paint = self.picture(_texels(paint, factor))
        if not recipe.pixel_art:
            self.base.filter = self.paint.filter = moderngl.LINEAR, moderngl.LINEAR


@dataclass(frozen=True)
class Exemplar:
    """A sphere of `diameter` pixels. Gliding layers are scaled and turned as they are read."""

    diameter: int
    rotation: float  # in degrees, beyond that of the layers
    layers: Layers

    def lookups(self) -> dict[str, tuple[float, ...]]:
        """GLSL matrices to the layers: from its normals, and from its pixels, margin included."""
        stored, angle = self.layers.recipe.diameter, math.radians(self.rotation)
        scale = stored / self.diameter / (stored + 2 * MARGIN)
        cos, sin = math.cos(angle), math.sin(angle)
        turn, middle = (cos, -sin, sin, cos), (MARGIN + self.diameter / 2) * scale
        corner = (0.5 - (cos + sin) * middle, 0.5 - (cos - sin) * middle)
        return {"to_base": turn, "to_paint": (*(it * scale for it in turn), *corner)}


def _texels(paint: Pixels, factor: int) -> Pixels:
    """Enlarged, and with a fourth channel: GPUs have no three-channel formats."""
    image = Image.fromarray(paint)
    size = (image.width * factor, image.height * factor)
    return np.asarray(image.resize(size, Image.Resampling.LANCZOS).convert("RGBA"))

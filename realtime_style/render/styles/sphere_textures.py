"""Spheres resampled to the size that they have on screen, and their textures."""

import math
from dataclasses import dataclass

import moderngl
import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Ints, Pixels
from realtime_style.core.errors import DriverError
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uniforms import Inputs
from realtime_style.styles.limits import MARGIN
from realtime_style.styles.spheres.style import Sphere, disc_mask, extend_paint
from realtime_style.styles.texels import blurred, layer_texels, soften, stays_crisp

# On a flat face every chunk has the same slope of shading, which makes them look like scales.
_SHADING = 0.014  # of the diameter: the blur that tells shading from strokes
_NORMAL_STEPS = 4096  # across the sphere, in a guide word


def resample(style: Sphere, diameter: int, *, pixel_art: bool, rotation: float = 0) -> Pixels:
    """The sphere at `diameter`, as RGB with MARGIN round it and paint everywhere."""
    paint = style._exact_paint if pixel_art else style._paint
    resampling = Image.Resampling.NEAREST if pixel_art else Image.Resampling.LANCZOS
    sphere = np.asarray(Image.fromarray(paint).resize((diameter,) * 2, resampling, style._box))
    padded = np.pad(sphere, ((MARGIN, MARGIN), (MARGIN, MARGIN), (0, 0)), "edge")
    if rotation:
        turning = Image.Resampling.NEAREST if pixel_art else Image.Resampling.BICUBIC
        padded = np.asarray(Image.fromarray(padded).rotate(rotation, turning))
    return extend_paint(padded, np.pad(disc_mask(diameter), MARGIN))


@dataclass(frozen=True)
class Recipe:
    """All that decides a style's textures."""

    diameter: int
    rotation: float
    sigma: float
    levelling: float  # without a sigma, the share of the shading that chunks do not carry
    pixel_art: bool
    gliding: bool  # the paint is read between its pixels

    @property
    def layered(self) -> bool:
        return self.sigma > 0 or self.levelling > 0

    def base_of(self, paint: Pixels) -> Pixels | None:
        if self.sigma or not self.levelling:
            return blurred(paint, self.sigma)
        shading = soften(paint, _SHADING * self.diameter) * np.float32(self.levelling)
        base: Pixels = np.rint(shading).astype(np.uint8)
        return base


class Layers(Owner):
    """`paint` is copied in chunks and `base` is looked up by normal. Unlayered, they are one.

    Each sphere has a tile, `columns` to a row from the bottom left.
    """

    def __init__(self, ctx: moderngl.Context, spheres: list[Sphere], recipe: Recipe) -> None:
        super().__init__(ctx)
        self.recipe = recipe
        self.columns = math.ceil(math.sqrt(len(spheres)))
        diameter, side = recipe.diameter, self.columns * (recipe.diameter + 2 * MARGIN)
        if side > (limit := max_frame_side(ctx)):
            raise DriverError(
                f"{len(spheres)} spheres of {diameter} pixels do not fit the driver's textures of "
                f"{limit} pixels a side; give a smaller exemplar_size"
            )
        native = max(sphere._diameter for sphere in spheres)
        doubled = recipe.gliding and stays_crisp(diameter / native, diameter) and 2 * side <= limit
        factor = 2 if doubled else 1
        with self.building():
            self.paint = self.texture((side * factor,) * 2, 4, "f2" if recipe.layered else "f1")
            self.base = self.texture((side, side), 4) if recipe.layered else self.paint
            for index, sphere in enumerate(spheres):
                exact = recipe.pixel_art or (sphere._pixel_art and len(spheres) > 1)
                paint = resample(sphere, diameter, pixel_art=exact, rotation=recipe.rotation)
                detail, base = layer_texels(paint, recipe.base_of(paint), factor)
                self._write(self.paint, index, detail)
                if base is not None:
                    self._write(self.base, index, base)
        if not recipe.pixel_art:
            self.base.filter = self.paint.filter = moderngl.LINEAR, moderngl.LINEAR

    def _write(self, texture: moderngl.Texture, index: int, texels: Array) -> None:
        (row, column), side = divmod(index, self.columns), len(texels)
        texture.write(np.ascontiguousarray(texels[::-1]), (column * side, row * side, side, side))

    def lookups(self, diameter: int, rotation: float) -> Inputs:
        """The inputs of render/paint.glsl, for spheres that are scaled and turned as they are read."""
        stored, angle = self.recipe.diameter, math.radians(rotation)
        cos, sin, middle = math.cos(angle), math.sin(angle), 0.5 / self.columns
        width = stored / (stored + 2 * MARGIN) / self.columns

        def matrix(across: float, centre: float) -> tuple[float, ...]:
            a, b = cos * width / across, sin * width / across
            return a, -b, b, a, middle - (a + b) * centre, middle - (a - b) * centre

        return {
            "paint": self.paint,
            "base": self.base,
            "to_paint": matrix(diameter, MARGIN + diameter / 2),
            "to_base": matrix(_NORMAL_STEPS, _NORMAL_STEPS / 2),
            "tile_size": (1 / self.columns,) * 2,
        }


class SegmentTiles(Owner):
    """Where in the layers each segment's sphere lies."""

    def __init__(self, ctx: moderngl.Context, chosen: Ints, columns: int, *, repeats: bool) -> None:
        super().__init__(ctx)
        words = np.pad(chosen % columns << 8 | chosen // columns << 20, (0, -len(chosen) % 256))
        self.inputs = {
            "segment_tiles": self.picture(words.reshape(-1, 256, 1)[::-1], "u4"),
            "segment_period": len(chosen) if repeats else 2.0**32,
            "last_segment": len(chosen) - 1,
        }

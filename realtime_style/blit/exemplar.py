"""A style resampled to the size that it has on screen, and its textures."""

import moderngl
import numpy as np
from PIL import Image
from scipy import ndimage

from realtime_style.arrays import Floats, Pixels
from realtime_style.blit.style import Style, disc_mask, extend_paint
from realtime_style.gpu.objects import Owner
from realtime_style.settings import MAX_BLEND_RADIUS

MARGIN = MAX_BLEND_RADIUS  # paint beyond the rim, so that a vote needs no bounds test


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


def split_layers(paint: Pixels, sigma: float) -> tuple[Pixels, Floats]:
    """StyleBlit, section 3.3: a Gaussian base, and the signed detail that it leaves, in 0-1."""
    blurred = ndimage.gaussian_filter(paint.astype(np.float32), (sigma, sigma, 0), truncate=3)
    base = np.rint(blurred).astype(np.uint8)
    return base, (paint.astype(np.float32) - base) / 255


class Exemplar(Owner):
    """`paint` is copied in chunks and `base` is looked up by normal. Unlayered, they are one."""

    def __init__(
        self,
        ctx: moderngl.Context,
        style: Style,
        diameter: int,
        rotation: float,
        sigma: float,
        pixel_art: bool,
    ) -> None:
        super().__init__(ctx)
        self.diameter = diameter
        self.layered = sigma > 0
        paint = resample(style, diameter, pixel_art=pixel_art, rotation=rotation)
        paint = np.pad(paint, ((0, 0), (0, 0), (0, 1)))  # GPUs have no three-channel formats
        if self.layered:
            base, detail = split_layers(paint, sigma)
            self.base, self.paint = self.picture(base), self.picture(detail, "f2")
        else:
            self.base = self.paint = self.picture(paint)
        if not pixel_art:
            self.base.filter = moderngl.LINEAR, moderngl.LINEAR

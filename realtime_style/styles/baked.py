"""Baked data, which is all that the renderer uploads of a style, and common steps of baking."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy
from PIL import Image, ImageFilter

from realtime_style.core.arrays import Array, Ints, Mask, Pixels, Size, nearest_outside

Numbers = Mapping[str, Any]  # uniforms by name: numbers, tuples of them, or packed bytes

# The 32-bit guide and field words set these limits; see shaders/lib/words.glsl.
MIN_EXEMPLAR_SIZE = 4
MAX_EXEMPLAR_SIZE = 4000  # With its margin, it must fit 12-bit source coordinates.
MAX_BLEND_RADIUS = 8
MARGIN = MAX_BLEND_RADIUS  # Sources reach this far beyond the exemplar, so a vote tests no bounds.
TAGS = 255  # A word tells this many segments apart.

_SOFT_FROM = 1.6  # Paint that is enlarged more than this is soft already.
_LARGEST_DOUBLED = 2100  # pixels; its texture then takes 70 MB


@dataclass(frozen=True, eq=False)
class Texels:
    """A texture's content: an (h, w, channels) picture, top row first, or an (n, channels) table.

    `format` is f1 for bytes that are read as 0 to 1, f2 or f4 for floats, or u1, u2 or u4.
    """

    values: Array
    format: str = "f1"
    filtered: bool = False


@dataclass(frozen=True)
class Baked:
    """Plain arrays and numbers, under the names of the uniforms that read them."""

    textures: Mapping[str, Texels] = field(default_factory=dict)
    numbers: Numbers = field(default_factory=dict)


def picture_matrices(size: Size) -> Numbers:
    """The matrices of the paint lookup, for a picture that is stored without a margin."""
    x, y = 1 / size[0], 1 / size[1]
    return {
        "to_paint": (x, 0, 0, y, -MARGIN * x, -MARGIN * y),
        "to_base": (x, 0, 0, y, x / 2, y / 2),
    }


def extend_paint(pixels: Pixels, painted: Mask) -> Pixels:
    """Replace each bare pixel by its mirror image in the paint's edge, or by the nearest."""
    blank = np.array(np.nonzero(~painted))
    nearest = np.array([axis[~painted] for axis in nearest_outside(~painted)])
    mirrored = (2 * nearest - blank).clip(0, np.array(painted.shape)[:, None] - 1)
    donors = np.where(painted[mirrored[0], mirrored[1]], mirrored, nearest)
    extended = pixels.copy()
    extended[blank[0], blank[1]] = pixels[donors[0], donors[1]]
    return extended


def needs_doubling(enlargement: float, side: int) -> bool:
    """Whether to store twice the texels, without which a linear filter softens crisp paint."""
    return enlargement <= _SOFT_FROM and side <= _LARGEST_DOUBLED


def base_layer(paint: Pixels, sigma: float) -> Pixels | None:
    """The base layer of StyleBlit, section 3.3. There is none if `sigma` is 0."""
    if not sigma:
        return None
    smooth = scipy.ndimage.gaussian_filter(paint.astype(np.float32), (sigma, sigma, 0), truncate=3)
    base: Pixels = np.rint(smooth).astype(np.uint8)
    return base


def soften(paint: Pixels, sigma: float) -> Ints:
    """Pillow's near-Gaussian blur, whose time does not grow with `sigma`."""
    return np.asarray(
        Image.fromarray(paint).filter(ImageFilter.GaussianBlur(float(sigma))), np.int16
    )


def split_layers(paint: Pixels, base: Pixels | None, factor: float) -> list[Array]:
    """The layers to bake: the paint less `base`, enlarged by `factor`, and then any `base`."""
    if base is None:
        return [_enlarged(paint, factor)]
    detail = (_enlarged(paint, factor).astype(np.float32) - _enlarged(base, factor)) / 255
    return [detail.astype(np.float16), _enlarged(base, 1)]


def layer_textures(layers: list[Array], *, filtered: bool) -> dict[str, Texels]:
    """Name the result of `split_layers` as `paint` and `base`. A single layer serves as both."""
    texels = [Texels(layer, f"f{layer.itemsize}", filtered) for layer in layers]
    return {"paint": texels[0], "base": texels[-1]}


def _enlarged(paint: Pixels, factor: float) -> Pixels:
    """The paint enlarged by `factor`, as RGBA because GPUs have no three-channel formats."""
    image = Image.fromarray(paint)
    size = (round(image.width * factor), round(image.height * factor))
    return np.asarray(image.resize(size, Image.Resampling.LANCZOS).convert("RGBA"))

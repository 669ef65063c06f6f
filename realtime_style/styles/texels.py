"""Paint as it is stored on the GPU."""

import numpy as np
import scipy
from PIL import Image, ImageFilter

from realtime_style.core.arrays import Array, Ints, Pixels

_SOFT_FROM = 1.6  # times the size at which it was painted
_LARGEST_DOUBLED = 2100  # pixels; its texture then takes 70 MB


def stays_crisp(enlargement: float, side: int) -> bool:
    """Whether to store twice the texels, without which a linear filter softens crisp paint."""
    return enlargement <= _SOFT_FROM and side <= _LARGEST_DOUBLED


def blurred(paint: Pixels, sigma: float) -> Pixels | None:
    """The base layer of StyleBlit, section 3.3, if there is to be one."""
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


def layer_texels(paint: Pixels, base: Pixels | None, factor: int) -> tuple[Array, Pixels | None]:
    """What chunks copy, with `factor` texels along a pixel, and the `base` that is added to it."""
    if base is None:
        return _texels(paint, factor), None
    detail = (_texels(paint, factor).astype(np.float32) - _texels(base, factor)) / 255
    return detail.astype(np.float16), _texels(base, 1)


def _texels(paint: Pixels, factor: int) -> Pixels:
    """Enlarged, and with a fourth channel: GPUs have no three-channel formats."""
    image = Image.fromarray(paint)
    size = (image.width * factor, image.height * factor)
    return np.asarray(image.resize(size, Image.Resampling.LANCZOS).convert("RGBA"))

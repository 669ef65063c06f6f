"""Reading a texture as the lightness that is mixed, and making it tile. It needs no GL."""

import os

import numpy as np
import scipy
from PIL import Image

from realtime_style.core.arrays import Floats, Mask, Pixels, Size
from realtime_style.core.colour import linear_from_srgb
from realtime_style.core.errors import InputError
from realtime_style.core.resources import find_input
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels

MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE = 0.1, 8
_LINEAR = linear_from_srgb(np.arange(256) / 255)
_LUMINANCE = np.outer((0.212671, 0.715160, 0.072169), _LINEAR).astype(np.float32)
_LEAST_RANGE = 0.5 / 255
_ORDINARY = 1.1  # Opposite borders have a seam if they differ this many times a large inner step.


def lightness_of(pixels: Pixels) -> Floats:
    """CIELAB's L*, from 0 to 1."""
    luminance = sum(table[pixels[..., channel]] for channel, table in enumerate(_LUMINANCE))
    dark = luminance < (6 / 29) ** 3
    return np.where(dark, luminance * ((29 / 3) ** 3 / 100), 1.16 * np.cbrt(luminance) - 0.16)


def read_texture_picture(source: Picture) -> tuple[Floats, Mask]:
    """The lightness of a file, a built-in grain, an image or an array, and where it is opaque.

    Transparent parts take the mean lightness. If only the alpha varies, that is the texture.
    """
    path = find_input(source, "grains") if isinstance(source, str | os.PathLike) else None
    pixels = picture_pixels(path or source, "a texture")
    name = name_of(source, "the texture")
    lightness, opacity = lightness_of(pixels), pixels[..., 3] / np.float32(255)
    if not opacity.any():
        raise InputError(f"{name}: every pixel is transparent")
    if np.ptp(lightness[opacity > 0]) >= _LEAST_RANGE:
        mean = np.float32(np.average(lightness, weights=opacity))
        return mean + opacity * (lightness - mean), opacity >= opacity.max() / 2
    if not np.ptp(opacity):
        raise InputError(f"{name}: has no contrast in lightness, so it would add nothing")
    light_marks = lightness[opacity > 0][0] > 0.5
    return opacity if light_marks else 1 - opacity, np.ones(opacity.shape, bool)


def resized(values: Floats, size: Size, *, tiled: bool = False) -> Floats:
    """`values` at another size, by Lanczos. The filter wraps round a `tiled` picture's borders."""
    height, width = values.shape
    if size == (width, height):
        return values
    margin = int(3 * max(width / size[0], height / size[1], 1)) + 1 if tiled else 0
    image = Image.fromarray(np.pad(values, margin, "wrap").astype(np.float32))
    box = margin, margin, margin + width, margin + height
    return np.asarray(image.resize(size, Image.Resampling.LANCZOS, box))


def without_seams(values: Floats) -> Floats:
    """Moisan's periodic component: the same detail, with no step between opposite borders."""
    steps = np.zeros_like(values)
    for view, source in ((steps, values), (steps.T, values.T)):
        jump, inner = source[-1] - source[0], np.abs(np.diff(source, axis=0)).mean(1)
        # A picture that already tiles is left alone, since removing its ordinary step would show.
        if not len(inner) or np.abs(jump).mean() > _ORDINARY * np.percentile(inner, 95):
            view[0] += jump
            view[-1] -= jump
    if not steps.any():
        return values
    rows, columns = np.fft.fftfreq(len(values)), np.fft.rfftfreq(values.shape[1])
    laplacian = 2 * np.add.outer(np.cos(2 * np.pi * rows), np.cos(2 * np.pi * columns)) - 4
    laplacian[0, 0] = np.inf
    smooth = scipy.fft.irfft2(scipy.fft.rfft2(steps) / laplacian, values.shape)
    return np.asarray(values - smooth, np.float32)

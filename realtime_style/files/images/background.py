"""The `background` setting as a colour or a picture."""

import os

import numpy as np
from PIL import Image, ImageColor, ImageOps

from realtime_style.core.arrays import Pixels, Rgba, Size
from realtime_style.core.errors import InputError
from realtime_style.core.paths import expanded
from realtime_style.files.images.stills import read_image


def parse_colour(background: str | None) -> Rgba | None:
    """Straight RGBA from 0 to 1, or None if `background` is not a colour."""
    if background is None or background.lower() == "transparent":
        return (0, 0, 0, 0)
    try:
        red, green, blue, alpha = (*ImageColor.getrgb(background), 255)[:4]
    except ValueError:
        return None
    return red / 255, green / 255, blue / 255, alpha / 255


def picture_version(background: str) -> tuple[str, int, int]:
    """A value that changes whenever the image file does."""
    try:
        status = os.stat(os.path.expanduser(background))  # noqa: PTH111, PTH116 (for speed)
    except (OSError, ValueError):
        raise InputError(
            f"{background}: a background is the word transparent, a colour such as white or "
            "#f4efe4, or an image file, and there is no such colour or file"
        ) from None
    return background, status.st_mtime_ns, status.st_size


def read_picture(background: str, size: Size) -> Pixels:
    """The image scaled to cover `size`, cropped about its centre."""
    image = Image.fromarray(read_image(expanded(background)))
    return np.asarray(ImageOps.fit(image, size, Image.Resampling.LANCZOS))


def read_backdrop(background: str | None, size: Size) -> Image.Image | None:
    """The background as an image for `lay_over`, or None if it is transparent."""
    if background is not None and parse_colour(background) is None:
        picture_version(background)  # For a missing file, its error lists the choices.
        return Image.fromarray(read_picture(background, size))
    colour = tuple(round(255 * value) for value in parse_colour(background) or ())
    return Image.new("RGBA", size, colour) if colour[3] else None


def lay_over(pixels: Pixels, backdrop: Image.Image | None) -> Pixels:
    if backdrop is None:
        return pixels
    return np.array(Image.alpha_composite(backdrop, Image.fromarray(pixels)))

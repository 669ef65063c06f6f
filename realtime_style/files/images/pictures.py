"""Pictures that are given as a path, a Pillow image or an array."""

import os

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pixels import array_pixels, image_pixels
from realtime_style.files.images.stills import read_image

Picture = str | os.PathLike[str] | Image.Image | Array


def name_of(source: object, otherwise: str) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else otherwise


def size_of(pixels: Array) -> Size:
    return pixels.shape[1], pixels.shape[0]


def picture_pixels(source: Picture, role: str) -> Pixels:
    """`source` as (h, w, 4). `role`, such as "a style", names it if it has the wrong type."""
    if isinstance(source, str | os.PathLike):
        return read_image(expanded(source))
    if isinstance(source, Image.Image):
        return image_pixels(source)
    if isinstance(source, np.ndarray):
        return array_pixels(source)
    raise InputError(
        f"{role} must be a path, a Pillow image or an array, not a {type(source).__name__}"
    )


def frame_pixels(source: Picture, role: str) -> Pixels:
    """As `picture_pixels`, but a camera's (h, w, 3 or 4) bytes are not copied."""
    if not isinstance(source, np.ndarray):
        return picture_pixels(source, role)
    ready = source.dtype == np.uint8 and source.shape[2:] in ((3,), (4,)) and source.size
    return source if ready else array_pixels(source)

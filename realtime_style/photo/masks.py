"""Pictures that say where in a photo something applies."""

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.styles.guide_images.inputs import read_mask


def read_photo(photo: Picture) -> Pixels:
    pixels = picture_pixels(photo, "photo")
    if not pixels[..., 3].any():
        raise InputError(f"{name_of(photo, 'the photo')}: every pixel is transparent")
    return pixels


def check_covers(name: str, size: Size, photo: Size) -> None:
    """Raise unless `size` is the photo's, or has its shape but for rounding."""
    if abs(size[0] * photo[1] - size[1] * photo[0]) > max(*size, *photo):
        raise InputError(
            "{} is {}x{}, which is not the shape of the {}x{} photo".format(name, *size, *photo)
        )


def read_shares(mask: Picture, size: Size, unnamed: str) -> Pixels:
    """How much of each pixel of the photo a mask takes, from 0 to 255."""
    shares, name = read_mask(mask, unnamed).alpha, name_of(mask, unnamed)
    assert shares is not None
    check_covers(name, size_of(shares), size)
    shares = np.asarray(Image.fromarray(shares).resize(size, Image.Resampling.BILINEAR))
    if not shares.any():
        raise InputError(f"{name}: selects nothing; a mask is white or opaque where it applies")
    return shares

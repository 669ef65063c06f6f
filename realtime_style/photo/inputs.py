"""What every photo method starts from: the photo, masks, callbacks and optional libraries."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.errors import InputError, StyleError, cause_of
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.styles.guide_images.inputs import read_mask
from realtime_style.synthesis.patchmatch.result import OnProgress

OnStage = Callable[[str, Pixels], object]  # takes the name and pixels of an intermediate picture


@dataclass(frozen=True)
class Reporter:
    """The caller's callbacks. A stage's picture is drawn only if the caller asks for stages."""

    on_stage: OnStage | None = None
    on_progress: OnProgress | None = None

    def stage(self, name: str, draw: Callable[..., Pixels], *inputs: object) -> None:
        if self.on_stage:
            self.on_stage(name, draw(*inputs))

    def progress(self, share: float) -> None:
        if self.on_progress:
            self.on_progress(share)


def read_photo(photo: Picture) -> Pixels:
    pixels = picture_pixels(photo, "photo")
    if not pixels[..., 3].any():
        raise InputError(f"{name_of(photo, 'the photo')}: every pixel is transparent")
    return pixels


def check_covers(name: str, size: Size, photo: Size) -> None:
    """Raise unless `size` has the photo's aspect ratio, give or take rounding."""
    if abs(size[0] * photo[1] - size[1] * photo[0]) > max(*size, *photo):
        raise InputError(
            "{} is {}x{}, which is not the shape of the {}x{} photo".format(name, *size, *photo)
        )


def read_shares(mask: Picture, size: Size, unnamed: str) -> Pixels:
    """How much of each pixel of the photo a mask selects, from 0 to 255."""
    shares, name = read_mask(mask, unnamed).alpha, name_of(mask, unnamed)
    assert shares is not None
    check_covers(name, size_of(shares), size)
    shares = np.asarray(Image.fromarray(shares).resize(size, Image.Resampling.BILINEAR))
    if not shares.any():
        raise InputError(f"{name}: selects nothing; a mask is white or opaque where it applies")
    return shares


def require_photo_extra(purpose: str) -> None:
    """Load OpenCV and scikit-image, or say how to install them."""
    for name in ("cv2", "skimage"):
        try:
            import_module(name)
        except ImportError as error:
            raise StyleError(
                f'{purpose} needs OpenCV and scikit-image: run pip install ".[photo]" in the '
                f"clone of realtime-style ({cause_of(error)})"
            ) from error

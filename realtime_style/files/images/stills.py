"""Reading and writing picture files, as (h, w, 4) uint8 sRGB with straight alpha."""

import io
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Pixels
from realtime_style.core.errors import InputError, OutputError, StyleWarning
from realtime_style.core.paths import FileName
from realtime_style.files.images.exr import EXR_MAGIC, read_exr
from realtime_style.files.images.guides import image_guide
from realtime_style.files.images.high_depth import (
    TIFF_MAGIC,
    is_deep_png,
    read_deep_png,
    read_deep_tiff,
)
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.opening import UnknownImageError, open_image, read_head, reporting
from realtime_style.files.images.pixels import (
    array_pixels,
    exr_pixels,
    high_depth_pixels,
    image_pixels,
)
from realtime_style.files.outputs import replacing

_SAVE_OPTIONS: dict[str, dict[str, object]] = {
    ".png": {"format": "PNG", "compress_level": 3},  # paint hardly shrinks at slower levels
    ".jpg": {"format": "JPEG", "quality": 95, "subsampling": 0},
    ".jpeg": {"format": "JPEG", "quality": 95, "subsampling": 0},
    ".webp": {"format": "WEBP", "lossless": True},
    ".tif": {"format": "TIFF", "compression": "tiff_deflate"},
    ".tiff": {"format": "TIFF", "compression": "tiff_deflate"},
}
STILL_SUFFIXES = tuple(_SAVE_OPTIONS)
INPUT_SUFFIXES = (
    *STILL_SUFFIXES,
    *(".bmp", ".tga", ".gif", ".psd", ".exr", ".heic", ".heif", ".hif", ".avif", ".jfif"),
)
_DIM = 16  # the byte that white becomes when a 16-bit file holds 12-bit data
_ANIMATIONS = ("GIF", "PNG", "WEBP", "AVIF")  # the other frames of a JPEG or HEIC are no animation


def read_image(path: Path) -> Pixels:
    head = read_head(path)
    with reporting(path):
        if head.startswith(EXR_MAGIC):
            return exr_pixels(read_exr(path), path)
        if head.startswith(TIFF_MAGIC) and (channels := read_deep_tiff(path)):
            pixels = high_depth_pixels(channels, path)
            if channels.bits == 16:
                _warn_if_shallow(path, channels.values[..., : channels.colours], pixels)
            return pixels
    with open_image(path) as image:
        # Pillow keeps the top 8 bits of colour: too few to convert, or to match a colour key.
        exact = image.info.keys() & {"icc_profile", "transparency"}
        if is_deep_png(head) and exact and image.mode.startswith("RGB"):
            return high_depth_pixels(read_deep_png(path), path)
        pixels = image_pixels(image, path)
        if image.format in _ANIMATIONS and getattr(image, "is_animated", False):
            warnings.warn(f"{path}: is animated; the first frame is used", StyleWarning, 2)
        if image.mode.startswith("I"):
            _warn_if_shallow(path, np.asarray(image), pixels)
        return pixels


def _warn_if_shallow(path: Path, values: Array, pixels: Pixels) -> None:
    """Warn if a 16-bit file holds only 9 to 12 bits. Up to 8 bits may be a label map's ids."""
    dim = values.dtype.kind == "u" and pixels[..., :3].max() <= _DIM
    if dim and 255 < (brightest := int(values.max())) < 4096:
        warnings.warn(
            f"{path}: is nearly black, with values up to {brightest} of 65535; if it holds "
            f"{brightest.bit_length()}-bit data, stretch its levels in an editor",
            StyleWarning,
            3,
        )


def read_label_image(path: Path) -> Pixels:
    """Read a label map. Ids up to 255 in a 16-bit file become greys, instead of all black."""
    pixels = read_image(path)
    if pixels[..., :3].max() <= 1 and not read_head(path).startswith(EXR_MAGIC):
        with suppress(UnknownImageError), open_image(path) as image:
            if image.mode.startswith("I"):
                if (ids := image_guide(image).values).min() < 0 or ids.max() > 255:
                    raise InputError(f"{path}: ids must be from 0 to 255")
                return array_pixels(ids.astype(np.uint8))
    return pixels


def on_white(pixels: Pixels) -> Image.Image:
    """`pixels` over a white background, for formats without alpha."""
    image = Image.fromarray(pixels)
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image)
    return page


def holds_alpha(path: FileName) -> bool:
    """Whether the still format that `path` names has alpha. Raises if it names none."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SAVE_OPTIONS:
        raise OutputError(f"{path}: the name must end in one of {', '.join(_SAVE_OPTIONS)}")
    return _SAVE_OPTIONS[suffix]["format"] != "JPEG"


def encode_image(pixels: Pixels, path: Path) -> None:
    """Write straight to `path`, in the format of its suffix."""
    image = Image.fromarray(pixels) if holds_alpha(path) else on_white(pixels)
    # Pillow's JPEG encoder does not notice when a full disk cuts its write short.
    encoded = io.BytesIO()
    image.save(encoded, **_SAVE_OPTIONS[path.suffix.lower()])  # type: ignore[arg-type]
    path.write_bytes(encoded.getbuffer())


def encode_photo(pixels: Pixels, path: Path) -> None:
    """As `encode_image`, but with no alpha channel unless the picture needs one."""
    opaque = holds_alpha(path) and pixels[..., 3].min() == 255
    encode_image(pixels[..., :3] if opaque else pixels, path)


def write_image(pixels: Pixels, path: FileName) -> None:
    holds_alpha(path)
    check_output_size(path, (pixels.shape[1], pixels.shape[0]))
    with replacing(path) as scratch:
        encode_image(pixels, scratch)

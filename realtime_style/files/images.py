"""Pictures in and out, as (h, w, 4) uint8 sRGB with straight alpha."""

import io
import os
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError

from realtime_style.arrays import Array, Pixels
from realtime_style.errors import InputError, OutputError, cause_of
from realtime_style.files.image_limits import check_output_size as check_output_size
from realtime_style.files.image_opening import open_image as open_image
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


def read_image(path: Path) -> Pixels:
    try:
        with Image.open(path) as image:
            return image_pixels(image)
    except UnidentifiedImageError:
        cause = "the file is empty" if path.stat().st_size == 0 else "not a known image format"
        raise InputError(f"{path}: {cause} (PNG, JPEG, WebP and TIFF are read)") from None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(f"{path}: cannot read the image: {cause_of(error)}") from error


def image_pixels(image: Image.Image) -> Pixels:
    """A Pillow image, upright and in sRGB."""
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # Pillow's conversion clips 16-bit grey instead of scaling it
        return array_pixels(np.asarray(image).clip(0, 65535).astype(np.uint16))
    if image.mode == "F":
        return array_pixels(np.asarray(image))
    rgba = image.convert("RGBA")
    if profile := image.info.get("icc_profile"):
        try:
            source = image if image.mode in ("CMYK", "L") else rgba.convert("RGB")
            srgb = ImageCms.profileToProfile(
                source, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
        except ImageCms.PyCMSError:
            srgb = None  # viewers ignore a broken profile too
        if srgb is not None:
            srgb.putalpha(rgba.getchannel("A"))
            rgba = srgb
    return np.array(rgba)


def array_pixels(array: Array) -> Pixels:
    """Grey, grey-alpha, RGB or RGBA, in uint8, uint16 or floats from 0 to 1."""
    channels = array[..., None] if array.ndim == 2 else array
    if channels.ndim != 3 or not 1 <= channels.shape[2] <= 4 or channels.size == 0:
        raise InputError(f"an image array must be (h, w) or (h, w, 1 to 4), not {array.shape}")
    if array.dtype in (np.uint8, np.uint16):
        scale = 255 / np.iinfo(array.dtype).max
    elif array.dtype.kind == "f" and array.min() >= -0.001 and array.max() <= 1.001:
        scale = 255
    else:
        raise InputError(
            "an image array must hold uint8, uint16 or floats from 0 to 1, "
            f"not {array.dtype} from {array.min()} to {array.max()}"
        )
    levels = np.rint(channels * np.float32(scale)).astype(np.uint8)
    image = Image.fromarray(levels[..., 0] if levels.shape[2] == 1 else levels)
    return np.array(image.convert("RGBA"))


def on_white(pixels: Pixels) -> Image.Image:
    """`pixels` flattened, for formats without alpha."""
    image = Image.fromarray(pixels)
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image)
    return page


def holds_alpha(path: str | os.PathLike[str]) -> bool:
    """Whether the still format that `path` names has alpha. Raises if it names none."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SAVE_OPTIONS:
        raise OutputError(f"{path}: the name must end in one of {', '.join(_SAVE_OPTIONS)}")
    return _SAVE_OPTIONS[suffix]["format"] != "JPEG"


def encode_image(pixels: Pixels, path: Path) -> None:
    """Write straight to `path`, in the format of its suffix."""
    image = Image.fromarray(pixels) if holds_alpha(path) else on_white(pixels)
    image.save(path, **_SAVE_OPTIONS[path.suffix.lower()])  # type: ignore[arg-type]


def encode_photo(pixels: Pixels, path: Path) -> None:
    """As `encode_image`, but with no alpha channel unless the picture needs one."""
    opaque = holds_alpha(path) and pixels[..., 3].min() == 255
    encode_image(pixels[..., :3] if opaque else pixels, path)


def write_image(pixels: Pixels, path: str | os.PathLike[str]) -> None:
    holds_alpha(path)
    with replacing(path) as scratch:
        encode_image(pixels, scratch)

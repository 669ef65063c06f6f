"""The limits on the size of images that are read and written."""

import math
from collections.abc import Sequence
from pathlib import Path

from realtime_style.core.arrays import Size
from realtime_style.core.checks import checked_size
from realtime_style.core.errors import InputError, OutputError
from realtime_style.core.paths import FileName, names_folder

MAX_IMAGE_PIXELS = 500_000_000  # phones take 200 million
MAX_IMAGE_SIDE = 100_000
MAX_IMAGE_BYTES = 16 * MAX_IMAGE_PIXELS  # unpacked, over all channels and layers
MAX_OUTPUT_PIXELS = 32768**2  # the largest texture of any driver

_FFMPEG_PIXELS = 2**28  # FFmpeg's limit on (width + margin) * (height + margin)
_FFMPEG_MARGIN = 192
_FORMATS = {  # the name, the longest side, and whether FFmpeg writes it
    ".jpg": ("JPEG", 65500, False),
    ".jpeg": ("JPEG", 65500, False),
    ".webp": ("WebP", 16383, False),
    ".gif": ("GIF", 65535, True),
    ".mp4": ("H.264", 16384, True),
    ".webm": ("VP9", 65535, True),
}


def check_image_size(name: object, size: Size) -> None:
    if math.prod(size) > MAX_IMAGE_PIXELS or max(size) > MAX_IMAGE_SIDE:
        raise too_large(name, "{}x{}".format(*size))


def check_unpacked(name: object, shape: Sequence[int], item_bytes: int) -> None:
    if (needed := math.prod(shape) * item_bytes) > MAX_IMAGE_BYTES:
        raise InputError(
            f"{name}: too large: it unpacks to {needed / 1e9:.3g} GB, and the limit is "
            f"{MAX_IMAGE_BYTES / 1e9:g} GB; save fewer channels, or scale it down"
        )


def too_large(name: object, subject: str) -> InputError:
    return InputError(
        f"{name}: {subject} is too large: the limit is {MAX_IMAGE_PIXELS // 10**6} megapixels, "
        f"and {MAX_IMAGE_SIDE} pixels a side; scale it down"
    )


def check_output_size(output: FileName, size: Size) -> None:
    """Raise unless a still, a video, a pattern or a folder can hold frames of `size`."""
    width, height = checked_size(size)
    subject = f"{output}: {width}x{height} is too large"
    if width * height > MAX_OUTPUT_PIXELS:
        raise OutputError(f"{subject}: the limit is {MAX_OUTPUT_PIXELS // 10**6} megapixels")
    suffix = Path(output).suffix.lower()
    if suffix not in _FORMATS or names_folder(output):
        return
    name, longest, by_ffmpeg = _FORMATS[suffix]
    if max(width, height) > longest:
        raise OutputError(f"{subject}: {name} holds up to {longest} pixels a side; use PNG")
    if by_ffmpeg and (width + _FFMPEG_MARGIN) * (height + _FFMPEG_MARGIN) >= _FFMPEG_PIXELS:
        raise OutputError(f"{subject}: {name} is written up to about 260 megapixels; use PNG")

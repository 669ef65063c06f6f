"""Animated WebP, a frame at a time.

Pillow's and FFmpeg's animation encoders hold the whole clip, and FFmpeg's streaming muxer blends
each frame over the last, which leaves trails under transparency. So Pillow encodes each frame as
a still, and this puts them in the container of RFC 9649.
"""

import errno
import io
import struct
from collections.abc import Iterable
from pathlib import Path

from PIL import Image

from realtime_style.core.arrays import Pixels

_ANIMATED_WITH_ALPHA = 0x12
_NO_BLENDING = 0x02


def write_webp(frames: Iterable[Pixels], fps: float, path: Path) -> None:
    with path.open("wb") as file:
        file.write(b"RIFF\0\0\0\0WEBP")
        for index, pixels in enumerate(frames):
            extent = _uint24(pixels.shape[1] - 1) + _uint24(pixels.shape[0] - 1)
            if index == 0:
                file.write(_chunk(b"VP8X", bytes([_ANIMATED_WITH_ALPHA, 0, 0, 0]) + extent))
                file.write(_chunk(b"ANIM", bytes(6)))  # a transparent canvas, looping for ever
            milliseconds = round((index + 1) * 1000 / fps) - round(index * 1000 / fps)
            header = bytes(6) + extent + _uint24(milliseconds) + bytes([_NO_BLENDING])
            file.write(_chunk(b"ANMF", header + _image_chunks(pixels)))
            if file.tell() >= 2**32:
                raise OSError(errno.EFBIG, "a WebP file cannot exceed 4 GB")
        length = file.tell() - 8
        file.seek(4)
        file.write(struct.pack("<I", length))


def _image_chunks(pixels: Pixels) -> bytes:
    image, still = Image.fromarray(pixels), io.BytesIO()
    # Pixel art keeps its exact colours, and is smaller that way too.
    image.save(still, "WEBP", quality=85, method=3, lossless=image.getcolors(256) is not None)
    chunks = still.getvalue()[12:]
    return chunks[18:] if chunks.startswith(b"VP8X") else chunks


def _chunk(tag: bytes, payload: bytes) -> bytes:
    return tag + struct.pack("<I", len(payload)) + payload + bytes(len(payload) % 2)


def _uint24(value: int) -> bytes:
    return value.to_bytes(3, "little")

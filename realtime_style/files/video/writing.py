"""Writing frames as a video or an animated image. No writer keeps more than a few frames."""

import errno
import io
import struct
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from PIL import Image

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import OutputError, StyleWarning
from realtime_style.core.paths import FileName, expanded, names_folder
from realtime_style.files.outputs import replacing
from realtime_style.files.video.overlap import encode_overlapped

AnimationKind = Literal["mp4", "webm", "gif", "webp", "folder"]

_KINDS: dict[str, AnimationKind] = {".mp4": "mp4", ".webm": "webm", ".gif": "gif", ".webp": "webp"}
VIDEO_SUFFIXES = tuple(_KINDS)
_ANIMATED_WITH_ALPHA = 0x12
_NO_BLENDING = 0x02


@dataclass(frozen=True)
class Clip:
    """A video to be written, whose frames are made as they are asked for."""

    frames: Iterator[Pixels]
    fps: float
    transparent: bool  # keep alpha in a GIF, where it costs the smooth outline
    preview: Callable[[], Pixels]  # a sample of the whole clip's colours, for a GIF's palette


def names_animation(output: FileName) -> bool:
    """Whether `output` is a video or a folder for frames."""
    return names_folder(output) or Path(output).suffix.lower() in ("", *VIDEO_SUFFIXES)


def animation_kind(output: FileName) -> AnimationKind:
    if not names_animation(output):
        listed = ", ".join(VIDEO_SUFFIXES)
        raise OutputError(f"{output}: the name must end in {listed}, or in / for a folder of PNGs")
    return "folder" if names_folder(output) else _KINDS.get(Path(output).suffix.lower(), "folder")


def write_animation(clip: Clip, output: FileName) -> None:
    """Write `clip` to the file `output`, which appears only once every frame is written."""
    kind = animation_kind(output)
    with replacing(output) as scratch:
        if kind == "webp":
            write_webp(clip.frames, clip.fps, scratch)
            return
        from realtime_style.files.video import encoding  # PyAV is slow to import.

        if kind == "gif":
            encoding.write_gif(clip.frames, clip.fps, scratch, clip.preview(), clip.transparent)
        else:
            write = encoding.write_mp4 if kind == "mp4" else encoding.write_webm
            write(clip.frames, clip.fps, scratch)


def warn_of_leftover(following: Path) -> None:
    """Warn if the file `following`, which would come after the last one written, exists."""
    if expanded(following).exists():
        message = f"{following} and the frames after it are left from a longer sequence"
        warnings.warn(message, StyleWarning, stacklevel=4)


def write_webp(frames: Iterable[Pixels], fps: float, path: Path) -> None:
    """Animated WebP: Pillow encodes each frame as a still, and this adds RFC 9649's container.

    Pillow's and FFmpeg's animation encoders hold the whole clip, and FFmpeg's streaming muxer
    blends each frame over the last, which leaves trails under transparency.
    """

    def encode(numbered: tuple[int, Pixels]) -> bytes:
        index, pixels = numbered
        extent, start = _uint24(pixels.shape[1] - 1) + _uint24(pixels.shape[0] - 1), b""
        if index == 0:
            start = _chunk(b"VP8X", bytes([_ANIMATED_WITH_ALPHA, 0, 0, 0]) + extent)
            start += _chunk(b"ANIM", bytes(6))  # a transparent canvas, looping for ever
        milliseconds = round((index + 1) * 1000 / fps) - round(index * 1000 / fps)
        header = bytes(6) + extent + _uint24(milliseconds) + bytes([_NO_BLENDING])
        return start + _chunk(b"ANMF", header + _image_chunks(pixels))

    def write(chunks: bytes) -> None:
        file.write(chunks)
        if file.tell() >= 2**32:
            raise OSError(errno.EFBIG, "a WebP file cannot exceed 4 GB")

    with path.open("wb") as file:
        file.write(b"RIFF\0\0\0\0WEBP")
        encode_overlapped(enumerate(frames), encode, write)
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

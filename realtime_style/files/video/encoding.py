"""MP4, WebM and GIF through PyAV. Every run gives the same bytes. Failures are OSErrors."""

import errno
import itertools
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace
from PIL import Image
from scipy.spatial import KDTree

from realtime_style.core.arrays import Pixels
from realtime_style.files.images.stills import on_white
from realtime_style.files.video.overlap import encode_overlapped

# Short look-aheads bound the encoders' memory; the quality keeps paper grain and hatching.
_H264 = {"crf": "17", "preset": "fast", "rc-lookahead": "10"}
# x264's rate control reads uninitialized memory in its AVX-512 code, so runs would differ. Naming
# an instruction set forces it, which is safe only on a processor that is known to have more.
_SIMD = np.show_config("dicts")["SIMD Extensions"]
if {"AVX512_SKX", "X86_V4"} & {*_SIMD.get("baseline", ()), *_SIMD.get("found", ())}:
    _H264["x264-params"] = "asm=avx2"
_VP9 = {"crf": "24", "b": "0", "cpu-used": "5", "row-mt": "1", "lag-in-frames": "0"}
_TRANSPARENT = 255  # the last index of a GIF's palette; those before it are colours
_BT709 = 1  # BT.709's number for primaries and transfer curves; PyAV 15 has no name for it.


def write_mp4(frames: Iterable[Pixels], fps: float, path: Path) -> None:
    """Write H.264. Its 4:2:0 colour needs even sides, so a last row or column may be repeated."""

    def convert(pixels: Pixels) -> av.VideoFrame:
        padding = (0, pixels.shape[0] % 2), (0, pixels.shape[1] % 2), (0, 0)
        return _as_bt709(np.pad(np.asarray(on_white(pixels)), padding, "edge"), "rgb24", "yuv420p")

    _encode(frames, convert, fps, path, "libx264", _H264, {"movflags": "+faststart"})


def write_webm(frames: Iterable[Pixels], fps: float, path: Path) -> None:
    """Write VP9 with alpha."""

    def convert(pixels: Pixels) -> av.VideoFrame:
        return _as_bt709(_bleed_colour(pixels), "rgba", "yuva420p")

    repeatable = {"fflags": "+bitexact"}  # Otherwise each file gets a random id.
    _encode(frames, convert, fps, path, "libvpx-vp9", _VP9, repeatable)


def write_gif(
    frames: Iterable[Pixels], fps: float, path: Path, sample: Pixels, transparent: bool
) -> None:
    """Write a GIF with one palette, chosen from `sample`, so that still parts do not flicker."""

    def rgb(pixels: Pixels) -> Image.Image:
        return Image.fromarray(pixels).convert("RGB") if transparent else on_white(pixels)

    # Maximum coverage keeps rare colours, such as a highlight, that median cut loses.
    chosen = rgb(sample).quantize(_TRANSPARENT, Image.Quantize.MAXCOVERAGE, kmeans=1)
    colours = np.array(chosen.getpalette(), np.uint8).reshape(-1, 3)[:_TRANSPARENT]
    argb = np.zeros((256, 4), np.uint8)
    argb[:_TRANSPARENT, 0] = 255
    argb[: len(colours), 1:] = colours
    # Pillow matches colours at reduced precision, which would alter pixel art and flat areas.
    # Threads share the table without a lock, since all would give an entry the same value.
    tree, nearest = KDTree(colours), np.full(2**24, _TRANSPARENT, np.uint8)

    def convert(pixels: Pixels) -> av.VideoFrame:
        codes = np.asarray(rgb(pixels).convert("RGBX")).view("<u4")[..., 0] & 0xFFFFFF
        new = np.unique(codes[nearest[codes] == _TRANSPARENT])  # colours not yet looked up
        nearest[new] = tree.query(new[:, None] >> (0, 8, 16) & 255)[1]
        indices = nearest[codes]
        if transparent:
            indices[pixels[..., 3] < 128] = _TRANSPARENT
        return av.VideoFrame.from_ndarray((indices, argb), "pal8")  # type: ignore[arg-type]

    _encode(frames, convert, fps, path, "gif", {}, {"loop": "0"})


def _as_bt709(pixels: Pixels, source_format: str, pixel_format: str) -> av.VideoFrame:
    converted = av.VideoFrame.from_ndarray(pixels, source_format).reformat(
        format=pixel_format,
        dst_colorspace=Colorspace.ITU709,
        dst_color_range=ColorRange.MPEG,
        interpolation="AREA",
    )
    # PyAV 15 converts the pixels, but leaves these as they were.
    converted.colorspace, converted.color_range = Colorspace.ITU709, ColorRange.MPEG
    return converted


def _bleed_colour(pixels: Pixels) -> Pixels:
    """`pixels` with colour spread two pixels into transparency, so that chroma leaves no fringe."""
    bled = pixels.copy(order="C")
    known = bled[..., 3] > 0
    below, above, right, left = np.s_[1:, :], np.s_[:-1, :], np.s_[:, 1:], np.s_[:, :-1]
    for into, beside in 2 * [(below, above), (above, below), (right, left), (left, right)]:
        gaps = known[beside] & ~known[into]
        # This is many times faster than `nonzero` in two dimensions.
        rows, columns = np.divmod(np.flatnonzero(gaps), gaps.shape[1])
        bled[into][rows, columns, :3] = bled[beside][rows, columns, :3]
        known[into][rows, columns] = True
    return bled


def _encode(
    frames: Iterable[Pixels],
    convert: Callable[[Pixels], av.VideoFrame],
    fps: float,
    path: Path,
    codec: str,
    codec_options: dict[str, str],
    container_options: dict[str, str],
) -> None:
    rate = Fraction(fps).limit_denominator(1001)
    try:
        with av.open(str(path), "w", container_options=container_options) as container:
            stream = container.add_stream(codec, rate, codec_options)
            assert isinstance(stream, av.VideoStream)
            indices = itertools.count()

            def write(frame: av.VideoFrame) -> None:
                frame.pts, frame.time_base = next(indices), 1 / rate
                if frame.pts == 0:
                    _configure(stream.codec_context, frame)
                container.mux(stream.encode(frame))

            encode_overlapped(frames, convert, write)
            container.mux(stream.encode(None))
    except av.FFmpegError as error:
        raise OSError(error.errno or errno.EIO, f"{codec}: {error.strerror}") from error


def _configure(encoder: av.VideoCodecContext, frame: av.VideoFrame) -> None:
    encoder.width, encoder.height, encoder.pix_fmt = frame.width, frame.height, frame.format.name
    encoder.colorspace, encoder.color_range = frame.colorspace, frame.color_range
    if frame.colorspace == Colorspace.ITU709:
        encoder.color_primaries = encoder.color_trc = _BT709

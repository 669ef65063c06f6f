"""Guide images in and out, as the numbers that they hold: no colour profile, no lost bits."""

import io
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from realtime_style.arrays import Array, Floats, Mask, Pixels
from realtime_style.errors import InputError, cause_of

GUIDE_SUFFIXES = (".png", ".exr", ".tif", ".tiff", ".npy", ".jpg", ".jpeg", ".webp", ".bmp", ".tga")

_PNG_DEPTH = 24  # the byte of the header that gives the bits of a channel
_EXR_ORDER = "RGBXYZUVW"
_EXR_LAYER = re.compile(r"(.+\.exr):(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class GuideImage:
    """`values` is (h, w, channels) in its own type. `alpha` is bytes, if there is that channel."""

    values: Array
    alpha: Pixels | None = None


def split_layer(name: str | os.PathLike[str]) -> tuple[str, str]:
    """`passes.exr:Normal` as the file and the layer, which is empty for any other name."""
    text = os.fspath(name)
    match = _EXR_LAYER.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def read_guide_file(name: str | os.PathLike[str]) -> GuideImage | Array:
    """An image's channels, or the bare array of an NPY file, which does not say what is alpha."""
    file, layer = split_layer(name)
    path = Path(file).expanduser()
    try:
        with path.open("rb") as stream:
            header = stream.read(32)
        if header.startswith(b"\x93NUMPY"):
            return np.asarray(np.load(path, allow_pickle=False))
        if header.startswith(b"v/1\x01"):
            return _read_exr(path, layer)
        if header.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
            return _read_tiff(path)
        if header.startswith(b"\x89PNG") and header[_PNG_DEPTH : _PNG_DEPTH + 1] == b"\x10":
            return _decode_deep(path, "png")
        return _read_with_pillow(path)
    except InputError:
        raise
    except UnidentifiedImageError:
        cause = "not a known format" if header else "the file is empty"
        raise InputError(f"{file}: {cause} (PNG, EXR, TIFF, NPY, JPEG and WebP are read)") from None
    except Exception as error:  # five decoders, each with failures of its own
        raise InputError(f"{file}: cannot read the guide: {cause_of(error)}") from error


def image_guide(image: Image.Image) -> GuideImage:
    image = ImageOps.exif_transpose(image)
    grey = Image.getmodebase(image.mode) == "L" and image.mode != "P"
    if image.mode.startswith(("I", "F")):
        values = np.asarray(image)
        return GuideImage(values.astype(values.dtype.newbyteorder("="))[..., None])
    mode = ("L" if grey else "RGB") + ("A" if image.has_transparency_data else "")
    return with_alpha(np.atleast_3d(np.asarray(image.convert(mode))), mode.endswith("A"))


def with_alpha(channels: Array, has_alpha: bool = True) -> GuideImage:
    """Channels whose last one may be alpha."""
    if not has_alpha:
        return GuideImage(channels)
    return GuideImage(channels[..., :-1], coverage_bytes(channels[..., -1]))


def coverage_bytes(plane: Array) -> Pixels:
    """From 0 to 255, where 128 and more is at least half. Unsigned types are full at their top."""
    if plane.dtype.kind == "u":
        return np.asarray(plane >> 8 * (plane.dtype.itemsize - 1), np.uint8)
    return np.asarray(np.fmin(np.fmax(plane, 0), 255 / 256) * np.float32(256), np.uint8)


def write_exr(values: Floats, mask: Mask, path: Path) -> None:
    """One to three channels as 32-bit floats, with `mask` as alpha. Failures are OSErrors."""
    import OpenEXR

    planes = list(np.moveaxis(np.atleast_3d(values), -1, 0))
    if len(planes) == 2:
        planes.append(np.zeros(mask.shape))
    names = "YA" if len(planes) == 1 else "RGBA"
    channels = {
        name: np.ascontiguousarray(plane, np.float32)
        for name, plane in zip(names, [*planes, mask], strict=True)
    }
    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}
    try:
        OpenEXR.File(header, channels).write(str(path))
    except RuntimeError as error:
        raise OSError(cause_of(error)) from error


def _read_with_pillow(path: Path) -> GuideImage:
    with Image.open(path) as image:
        return image_guide(image)


def _decode_deep(path: Path, codec: str) -> GuideImage:
    """16-bit channels through PyAV, since Pillow keeps only the top 8 bits of colour."""
    import av

    with av.open(io.BytesIO(path.read_bytes()), "r", format=f"{codec}_pipe") as container:
        frame = next(container.decode(video=0), None)
    if frame is None or not frame.format.name.startswith(("gray16", "ya16", "rgb48", "rgba64")):
        raise ValueError("it is damaged, or compressed in a way that is not read")
    count, plane = len(frame.format.components), frame.planes[0]
    rows = np.frombuffer(bytes(plane), ">u2" if frame.format.is_big_endian else "<u2")
    rows = rows.reshape(frame.height, -1)[:, : frame.width * count]
    return with_alpha(rows.astype(np.uint16).reshape(frame.height, -1, count), count in (2, 4))


def _read_tiff(path: Path) -> GuideImage:
    import tifffile

    with tifffile.TiffFile(path) as file:
        page = file.pages.first
        if page.bitspersample <= 8 and page.samplesperpixel <= 4 and page.sampleformat == 1:
            try:
                return _read_with_pillow(path)
            except UnidentifiedImageError:
                pass  # channels that are not colours
        try:
            values = page.asarray()
        except (ValueError, ImportError, NotImplementedError):  # LZW, which it cannot unpack alone
            if page.samplesperpixel == 1:
                return _read_with_pillow(path)
            if page.bitspersample != 16:
                raise
            return _decode_deep(path, "tiff")
        channels = np.moveaxis(values, 0, -1) if page.axes[0] == "S" else np.atleast_3d(values)
        return with_alpha(channels, any(page.extrasamples[-1:]))  # 0 marks plain data


def _read_exr(path: Path, layer: str) -> GuideImage:
    import OpenEXR

    layers: dict[str, dict[str, Array]] = {}
    for part in OpenEXR.File(str(path), separate_channels=True).parts:
        for full_name, channel in part.channels.items():
            group, _, name = full_name.rpartition(".")
            layers.setdefault(group or part.name(), {})[name.upper()] = _placed(
                channel.pixels, part
            )
    if not layers:
        raise ValueError("it is damaged")
    named = [name for name in layers if layer in (name, name.rpartition(".")[2])]
    if len(named) != 1 and (layer or len(layers) > 1):
        listed = ", ".join(name for name in layers if name) or "none"
        raise InputError(f"{path}: name one layer, as in {path.name}:LAYER; its layers: {listed}")
    planes = layers[named[0]] if named else layers.popitem()[1]
    alpha = planes.pop("A") if "A" in planes and len(planes) > 1 else None
    if "Z" in planes and planes.keys() >= set("RGB"):
        del planes["Z"]  # a depth buffer that rides along with the colour
    order = sorted(planes, key=lambda name: (_EXR_ORDER.find(name) % 100, name))
    values = np.dstack([planes[name] for name in order])
    if alpha is None:
        return GuideImage(values)
    if alpha[alpha >= 0.5].min(initial=1) < 1:  # EXR's channels are multiplied by alpha
        values = values / alpha.clip(0.5, 1)[..., None]
    return GuideImage(values, coverage_bytes(alpha))


def _placed(pixels: Array, part: Any) -> Array:
    """An EXR's stored window in its place in the whole frame."""
    header = part.header
    (data_low, data_high), (low, high) = header["dataWindow"], header["displayWindow"]
    margins = np.transpose([data_low - low, high - data_high])[::-1]
    (top, _), (left, _) = (-margins).clip(0)
    width, height = high - low + 1
    return np.pad(pixels, margins.clip(0))[top : top + height, left : left + width]

"""Reading guide images as the numbers that they hold, at full depth and with no colour profile."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib import format as npy
from PIL import Image

from realtime_style.core.arrays import Array, Pixels
from realtime_style.core.errors import InputError
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.images.exr import EXR_MAGIC, read_exr
from realtime_style.files.images.high_depth import (
    TIFF_MAGIC,
    is_deep_png,
    native_values,
    read_deep_png,
    read_deep_tiff,
)
from realtime_style.files.images.limits import check_image_size, check_unpacked
from realtime_style.files.images.opening import (
    open_image,
    orientation_of,
    read_head,
    reporting,
    upright,
)
from realtime_style.files.tracking import open_input

GUIDE_SUFFIXES = (
    *(".png", ".exr", ".tif", ".tiff", ".npy", ".jpg", ".jpeg", ".webp", ".bmp", ".tga"),
    *(".heic", ".heif", ".avif"),
)

_EXR_ORDER = "RGBXYZUVW"
_EXR_LAYER = re.compile(r"(.+\.exr):(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class GuideImage:
    """A guide's `values` as (h, w, channels) in the file's type, and its `alpha` in bytes."""

    values: Array
    alpha: Pixels | None = None


def split_layer(name: FileName) -> tuple[str, str]:
    """`passes.exr:Normal` as the file and the layer, which is empty for any other name."""
    text = os.fspath(name)
    match = _EXR_LAYER.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def read_guide_file(name: FileName) -> GuideImage | Array:
    """Read a guide. An NPY file gives a bare array, since it does not say what is alpha."""
    file, layer = split_layer(name)
    path = expanded(file)
    head = read_head(path)
    with reporting(file):
        if head.startswith(b"\x93NUMPY"):
            return _read_npy(path)
        if head.startswith(EXR_MAGIC):
            return _read_exr(path, layer)
        channels = read_deep_png(path) if is_deep_png(head) else None
        if head.startswith(TIFF_MAGIC):
            channels = read_deep_tiff(path)
        if channels:
            return with_alpha(channels.values, channels.has_alpha)
    with open_image(path) as image:
        return image_guide(image)


def image_guide(image: Image.Image) -> GuideImage:
    orientation = orientation_of(image)
    if image.mode.startswith(("I", "F")):
        return GuideImage(upright(native_values(image)[..., None], orientation))
    grey = Image.getmodebase(image.mode) == "L" and image.mode != "P"
    mode = ("L" if grey else "RGB") + ("A" if image.has_transparency_data else "")
    values = upright(np.atleast_3d(np.asarray(image.convert(mode))), orientation)
    return with_alpha(values, mode.endswith("A"))


def with_alpha(channels: Array, has_alpha: bool = True) -> GuideImage:
    """A guide from `channels`, of which the last is alpha if `has_alpha`."""
    if not has_alpha:
        return GuideImage(channels)
    return GuideImage(channels[..., :-1], coverage_bytes(channels[..., -1]))


def coverage_bytes(plane: Array) -> Pixels:
    """Convert alpha to bytes, so that half or more is at least 128. Unsigned types are scaled."""
    if plane.dtype.kind == "u":
        return np.asarray(plane >> 8 * (plane.dtype.itemsize - 1), np.uint8)
    return np.asarray(np.fmin(np.fmax(plane, 0), 255 / 256) * np.float32(256), np.uint8)


def _read_npy(path: Path) -> Array:
    with open_input(path) as file:
        first = npy.read_magic(file) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    if len(shape) >= 2:
        check_image_size(path, (shape[1], shape[0]))
    check_unpacked(path, shape, kind.itemsize)
    return np.asarray(np.load(path, allow_pickle=False))


def _read_exr(path: Path, layer: str) -> GuideImage:
    exr = read_exr(path)
    named = [name for name in exr.layers if layer in (name, name.rpartition(".")[2])]
    if len(named) != 1 and (layer or len(exr.layers) > 1):
        raise InputError(
            f"{path}: name one layer, as in {path.name}:LAYER; its layers: {exr.listed()}"
        )
    planes = exr.layers[named[0]] if named else exr.layers.popitem()[1]
    alpha = planes.pop("A") if "A" in planes and len(planes) > 1 else None
    if "Z" in planes and planes.keys() >= set("RGB"):
        del planes["Z"]  # a depth buffer that was saved with the colour
    order = sorted(planes, key=lambda name: (_EXR_ORDER.find(name) % 100, name))
    values = np.dstack([planes[name] for name in order])
    if alpha is None:
        return GuideImage(values)
    if alpha[alpha >= 0.5].min(initial=1) < 1:  # EXR's channels are multiplied by alpha
        values = values / alpha.clip(0.5, 1)[..., None]
    return GuideImage(values, coverage_bytes(alpha))

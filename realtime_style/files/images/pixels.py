"""Converting decoded images of every kind to (h, w, 4) uint8 sRGB with straight alpha."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from realtime_style.core import colour
from realtime_style.core.arrays import Array, Floats, Pixels
from realtime_style.core.errors import InputError
from realtime_style.files.images.exr import Exr, Planes
from realtime_style.files.images.high_depth import HighDepthImage, high_depth_image, native_values
from realtime_style.files.images.opening import orientation_of, upright

_BAND_PIXELS = 1 << 20  # Pixels are converted in bands of this many, to save memory.
_HDR_TRANSFERS = (16, 18)  # PQ and HLG, in ITU-T H.273
_BITS_PER_SAMPLE = 258


def image_pixels(image: Image.Image, name: object = "the image") -> Pixels:
    """A Pillow image, upright and in sRGB."""
    orientation, profile = orientation_of(image), image.info.get("icc_profile")
    if not image.width or not image.height:
        raise InputError(f"{name}: has no pixels")
    if image.mode.startswith(("I", "F")):
        grey = high_depth_image(native_values(image)[..., None], profile)
        if getattr(image, "tag_v2", {}).get(_BITS_PER_SAMPLE) == (12,):
            grey = replace(grey, bits=12)
        pixels = high_depth_pixels(grey, name)
        if isinstance(key := image.info.get("transparency"), int):
            pixels[np.asarray(image) == key, 3] = 0
        return np.ascontiguousarray(upright(pixels, orientation))
    transform = colour.profile_transform(profile, image.mode)
    primaries = None if transform else _primaries(image, name)
    pixels = np.empty((image.height, image.width, 4), np.uint8)
    for rows in _bands(pixels):
        band = image.crop((0, rows.start, image.width, rows.stop))
        rgba = (band.convert("LA") if band.mode == "La" else band).convert("RGBA")
        pixels[rows] = np.asarray(rgba)
        if transform:
            source = band if band.mode == "CMYK" else rgba
            pixels[rows, :, :3] = colour.transformed(source, transform)
        elif primaries:
            light = colour.linear_from_srgb(pixels[rows, :, :3] / np.float32(255))
            pixels[rows, :, :3] = np.rint(colour.srgb_from_linear(light, primaries) * 255)
    return np.ascontiguousarray(upright(pixels, orientation))


def array_pixels(array: Array) -> Pixels:
    """Convert an array of grey, grey-alpha, RGB or RGBA, in uint8, uint16 or floats up to 1."""
    channels = array[..., None] if array.ndim == 2 else array
    if channels.ndim != 3 or not 1 <= channels.shape[2] <= 4 or channels.size == 0:
        raise InputError(f"an image array must be (h, w) or (h, w, 1 to 4), not {array.shape}")
    if array.dtype not in (np.uint8, np.uint16) and not _are_unit_floats(array):
        found = f" from {array.min()} to {array.max()}" if array.dtype.kind in "biuf" else ""
        raise InputError(
            "an image array must hold uint8, uint16 or floats from 0 to 1, "
            f"not {array.dtype}{found}"
        )
    if array.dtype == np.uint8:
        image = Image.fromarray(channels[..., 0] if channels.shape[2] == 1 else channels)
        return np.array(image.convert("RGBA"))
    return high_depth_pixels(high_depth_image(channels), "the array")


def high_depth_pixels(channels: HighDepthImage, name: object) -> Pixels:
    values, colours = channels.values, channels.colours
    if not colours or values.ndim != 3 or values.dtype.kind not in "iuf":
        raise InputError(f"{name}: its channels are neither grey nor RGB; export it as a PNG")
    transform = colour.profile_transform(channels.profile, "L" if colours == 1 else "RGB")
    if values.dtype.kind == "f" and not transform and not _are_unit_floats(values):
        raise InputError(
            f"{name}: its floats run from {values.min():g} to {values.max():g}, not from 0 to 1; "
            "save it as a PNG, or if it holds linear light, as an EXR"
        )
    scale = np.float32(1 / _white_of(channels))
    pixels = np.full((*values.shape[:2], 4), 255, np.uint8)
    for rows in _bands(pixels):
        fractions = np.fmin(np.fmax(values[rows] * scale, 0), 1)
        rgb = 1 - fractions[..., :colours] if channels.inverted else fractions[..., :colours]
        rgb = colour.finely_transformed(rgb, transform) if transform else rgb
        pixels[rows, :, :3] = np.rint(rgb * 255).clip(0, 255)
        if channels.has_alpha:
            pixels[rows, :, 3] = np.rint(fractions[..., -1] * 255)
    return pixels


def exr_pixels(exr: Exr, path: Path) -> Pixels:
    """The picture in an EXR. A Blender MatCap's is its diffuse layer plus its specular one."""
    layers = _picture_layers(exr, path)
    alpha = layers[0].get("A") if len(layers[0]) > 1 else None
    pixels = np.full((*next(iter(layers[0].values())).shape, 4), 255, np.uint8)
    for rows in _bands(pixels):
        light = np.sum([_light_of(planes, rows) for planes in layers], axis=0)
        if alpha is not None:  # EXR's colour is premultiplied.
            opacity = np.fmin(np.fmax(alpha[rows], 0), 1, dtype=np.float32)
            light /= np.where(opacity > 1e-6, opacity, 1)[..., None]
            pixels[rows, :, 3] = np.rint(opacity * 255)
        rgb = colour.srgb_from_linear(light, exr.chromaticities)
        pixels[rows, :, :3] = np.rint(rgb * 255).clip(0, 255)
    return pixels


def _picture_layers(exr: Exr, path: Path) -> list[Planes]:
    coloured = {name: planes for name, planes in exr.layers.items() if _colour_names(planes)}
    named = {name.rpartition(".")[2].lower(): planes for name, planes in reversed(coloured.items())}
    if "" in coloured and (len(exr.layers) == 1 or coloured[""].keys() & set("RY")):
        return [coloured[""]]
    for word in ("combined", "rgba", "beauty"):
        if word in named:
            return [named[word]]
    if named.keys() == {"diffuse", "specular"}:
        return [named["diffuse"], named["specular"]]
    layers = list(coloured.values())
    if len(layers) == 1 and (len(exr.layers) == 1 or layers[0].keys() >= set("RGB")):
        return layers
    raise InputError(
        f"{path}: cannot tell which colour channels are the picture; save one RGB layer by itself "
        f"(its layers: {exr.listed()})"
    )


def _colour_names(planes: Planes) -> list[str]:
    if planes.keys() >= set("RGB"):
        return list("RGB")
    others = [name for name in planes if name != "A"] or list(planes)
    return others * 3 if len(others) == 1 else []


def _light_of(planes: Planes, rows: slice) -> Floats:
    light = np.dstack([planes[name][rows] for name in _colour_names(planes)]).astype(np.float32)
    return np.fmin(np.fmax(light, 0), 1e6)  # This also turns NaN to black.


def _bands(pixels: Pixels) -> Iterator[slice]:
    height, step = len(pixels), max(1, _BAND_PIXELS // pixels.shape[1])
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def _are_unit_floats(values: Array) -> bool:
    return bool(values.dtype.kind == "f" and values.min() >= -0.001 and values.max() <= 1.001)


def _white_of(channels: HighDepthImage) -> int:
    """The stored value that stands for white."""
    values = channels.values
    if values.dtype.kind == "f":
        return 1
    if values.dtype.itemsize >= 4 and values.max() <= 65535:  # how Pillow holds 16 bits
        return 65535
    return int(2 ** (channels.bits - (values.dtype.kind == "i")) - 1)


def _primaries(image: Image.Image, name: object) -> tuple[float, ...] | None:
    """The chromaticities that a HEIC or AVIF names in place of a profile. Raise if it is HDR."""
    numbers = image.info.get("nclx_profile") or {}
    if numbers.get("transfer_characteristics") in _HDR_TRANSFERS:
        raise InputError(f"{name}: HDR in PQ or HLG is not read; export it as an SDR JPEG or PNG")
    return colour.PRIMARIES.get(numbers.get("color_primaries", 0))

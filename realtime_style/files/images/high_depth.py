"""Images that Pillow would cut to 8 bits or cannot read: 16-bit PNG, and TIFF of any type."""

import io
import logging
import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.files.images.limits import check_image_size, check_unpacked
from realtime_style.files.images.opening import (
    ORIENTATION,
    PNG_DEPTH,
    RAW,
    UnknownImageError,
    open_image,
    orientation_of,
    upright,
)

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB = 0, 1, 2
_PREMULTIPLIED = 1
_THUMBNAIL_OR_MASK = 0b101
_DNG_VERSION, _ICC_PROFILE = 50706, 34675
_QUIET = logging.NullHandler()  # with no handler at all, Python would print each complaint


@dataclass(frozen=True)
class HighDepthImage:
    """An upright image as (h, w, channels) in the file's type. Alpha is last, and straight."""

    values: Array
    has_alpha: bool
    profile: bytes | None
    bits: int  # how many bits of an integer type are used
    colours: int  # leading channels: 1 for grey, 3 for RGB, and 0 for anything else
    inverted: bool = False


def high_depth_image(values: Array, profile: bytes | None = None) -> HighDepthImage:
    """Wrap `values` as grey, grey and alpha, RGB or RGBA, by their number of channels."""
    count, bits = values.shape[2], 8 * values.itemsize
    return HighDepthImage(values, count in (2, 4), profile, bits, colours=1 if count < 3 else 3)


def is_deep_png(head: bytes) -> bool:
    return head.startswith(b"\x89PNG") and head[PNG_DEPTH : PNG_DEPTH + 1] == b"\x10"


def read_deep_png(path: Path) -> HighDepthImage:
    with open_image(path) as image:
        image.load()  # Pillow notices damage that FFmpeg ignores.
        profile, orientation = image.info.get("icc_profile"), orientation_of(image)
    return high_depth_image(upright(_decode(path, "png"), orientation), profile)


def read_deep_tiff(path: Path) -> HighDepthImage | None:
    """The first page, or None if Pillow reads it without loss."""
    import tifffile

    logging.getLogger("tifffile").addHandler(_QUIET)
    with tifffile.TiffFile(path) as file:
        if not file.pages:
            raise InputError(f"{path}: the file is damaged or cut short")
        page = file.pages.first
        _check_page(path, page)
        if len(file.pages) > 1 and not file.pages[1].aspage().subfiletype & _THUMBNAIL_OR_MASK:
            warnings.warn(f"{path}: has several pages; the first is used", StyleWarning, 2)
        plain = page.bitspersample <= 8 and page.samplesperpixel <= 4 and page.sampleformat == 1
        if (plain or page.photometric > _RGB) and _pillow_reads(path):
            return None
        orientation = page.tags.valueof(ORIENTATION)
        extra = tuple(page.extrasamples)
        try:
            values = page.asarray()
            values = np.moveaxis(values, 0, -1) if page.axes[0] == "S" else np.atleast_3d(values)
        except (ValueError, ImportError, NotImplementedError):  # tifffile alone cannot read LZW
            values, orientation = _decode_without_tifffile(path, page, orientation)
        if extra[-1:] == (_PREMULTIPLIED,):
            values = _unpremultiplied(values)
        return HighDepthImage(
            upright(values, orientation),
            has_alpha=any(extra[-1:]),  # An extra sample of kind 0 is not alpha.
            profile=page.tags.valueof(_ICC_PROFILE),
            bits=page.bitspersample,
            colours={_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _RGB: 3}.get(page.photometric, 0),
            inverted=page.photometric == _WHITE_IS_ZERO,
        )


def _check_page(path: Path, page: Any) -> None:
    if _DNG_VERSION in page.tags or (page.is_reduced and page.subifds):
        raise InputError(f"{path}: {RAW}")
    check_image_size(path, (page.imagewidth, page.imagelength))
    for shape in (page.shape, page.chunks):
        check_unpacked(path, shape, math.ceil(np.max(page.bitspersample) / 8))
    # Some writers overstate the length of a file's single strip, so only offsets are checked.
    if max(page.dataoffsets, default=0) >= path.stat().st_size:
        raise InputError(f"{path}: the file is damaged or cut short")


def _pillow_reads(path: Path) -> bool:
    try:
        with open_image(path):
            return True
    except UnknownImageError:
        return False  # channels that are not colours


def _decode_without_tifffile(path: Path, page: Any, orientation: object) -> tuple[Array, object]:
    """A page decoded by Pillow or FFmpeg, and the orientation that is still to be applied."""
    if page.samplesperpixel == 1:
        with open_image(path) as image:
            return native_values(image)[..., None], None
    if page.bitspersample == 16 and page.sampleformat == 1 and page.photometric != _WHITE_IS_ZERO:
        return _decode(path, "tiff"), orientation
    raise InputError(
        f"{path}: the TIFF is damaged, or compressed in a way that is not read; "
        "save it uncompressed, or as an EXR or a 16-bit PNG"
    )


def native_values(image: Image.Image) -> Array:
    values = np.asarray(image)
    return values.astype(values.dtype.newbyteorder("="), copy=False)


def _unpremultiplied(values: Array) -> Array:
    top = np.iinfo(values.dtype).max if values.dtype.kind in "iu" else 1
    alpha = values[..., -1:] / np.float32(top)
    colours = values[..., :-1] / np.where(alpha > 0, alpha, 1)
    colours = colours if top == 1 else np.rint(colours).clip(max=top)
    return np.dstack([colours.astype(values.dtype), values[..., -1]])


def _decode(path: Path, codec: str) -> Array:
    """16-bit channels through PyAV."""
    import av

    with av.open(io.BytesIO(path.read_bytes()), "r", format=f"{codec}_pipe") as container:
        frame = next(container.decode(video=0), None)
    kinds = ("gray16", "ya16", "rgb48", "rgba64", "gbrp16", "gbrap16")
    if frame is None or not frame.format.name.startswith(kinds):
        raise ValueError("its compression is not read")
    planes = []
    for plane in frame.planes:
        count = 1 if frame.format.is_planar else len(frame.format.components)
        rows = np.frombuffer(bytes(plane), ">u2" if frame.format.is_big_endian else "<u2")
        rows = rows.reshape(frame.height, -1)[:, : frame.width * count]
        planes.append(rows.reshape(frame.height, -1, count))
    if frame.format.is_planar:  # green, blue and red
        planes.insert(0, planes.pop(2))
    return np.concatenate(planes, axis=-1, dtype=np.uint16)

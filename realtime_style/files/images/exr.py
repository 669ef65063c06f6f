"""Reading the layers of OpenEXR files as they are stored, and writing such files."""

import io
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from realtime_style.core.arrays import Array, Floats, Mask
from realtime_style.core.errors import InputError
from realtime_style.files.images.limits import check_image_size, check_unpacked
from realtime_style.files.tracking import open_input

EXR_MAGIC = b"v/1\x01"
_MULTIPART = 0x1000

Planes = dict[str, Array]  # by a channel's name in capitals


@dataclass(frozen=True)
class Exr:
    """An EXR file's layers by name, and its colour primaries and white point if it states them."""

    layers: dict[str, Planes]
    chromaticities: tuple[float, ...] | None

    def listed(self) -> str:
        return ", ".join(name for name in self.layers if name) or "none"


def read_exr(path: Path) -> Exr:
    import OpenEXR

    damaged = InputError(f"{path}: cannot read the EXR: it is damaged or cut short")
    try:
        with open_input(path) as file:  # the library takes only names that are UTF-8
            headers = [dict(part.header) for part in OpenEXR.File(file, header_only=True).parts]
            _check_headers(path, headers)
            if _is_cut_short(file, headers):
                raise damaged
            file.seek(0)
            parts = OpenEXR.File(file, separate_channels=True).parts
    except RuntimeError as error:
        raise damaged from error
    if not parts or len(parts) != len(headers):  # The library drops a part that it cannot read.
        raise damaged
    layers: dict[str, Planes] = {}
    for part in parts:
        for full_name, channel in part.channels.items():
            group, _, name = full_name.rpartition(".")
            planes = layers.setdefault(group or part.name(), {})
            planes[name.upper()] = _to_display_window(channel.pixels, part.header)
    return Exr(layers, headers[0].get("chromaticities"))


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
    encoded = io.BytesIO()  # the library ignores a failure of its last write
    OpenEXR.File(header, channels).write(encoded)
    path.write_bytes(encoded.getbuffer())


def _check_headers(path: Path, headers: list[dict[str, Any]]) -> None:
    samples = 0
    for header in headers:
        windows = (header[name] for name in ("dataWindow", "displayWindow"))
        sizes = [(int(x1) - int(x0) + 1, int(y1) - int(y0) + 1) for (x0, y0), (x1, y1) in windows]
        for size in sizes:
            check_image_size(path, size)
        channels = header["channels"]
        if "deep" in str(header.get("type")) or any(
            channel.xSampling * channel.ySampling > 1 for channel in channels
        ):
            raise InputError(f"{path}: deep or subsampled EXR is not read; save it as plain RGBA")
        samples += len(channels) * max(map(math.prod, sizes))
    check_unpacked(path, [samples], 4)


def _is_cut_short(file: BinaryIO, headers: list[dict[str, Any]]) -> bool:
    """Whether the last chunk ends beyond the file. The library would print pages of errors."""

    def number(length: int) -> int:
        return int.from_bytes(file.read(length), "little")

    def word() -> bytes:
        return bytes(iter(lambda: number(1), 0))

    end = file.seek(0, io.SEEK_END)
    file.seek(4)
    multipart = bool(number(4) & _MULTIPART)
    for _ in headers:
        while word():  # an attribute's name, which its type, length and value follow
            word()
            file.seek(number(4), io.SEEK_CUR)
    file.read(multipart)
    first, last = end, 0
    while file.tell() < first:  # the table of chunks runs up to the first of them
        offset = number(8)
        first, last = min(first, offset), max(last, offset)
    if not first:  # a writer that was killed never filled in the table
        return True
    file.seek(min(last, end))
    header = headers[min(number(4 * multipart), len(headers) - 1)]
    file.read(16 if "tiles" in header else 4)
    return number(4) + file.tell() > end or last + 8 > end


def _to_display_window(pixels: Array, header: dict[str, Any]) -> Array:
    """A channel's data window, placed in the display window and padded with zeros."""
    (data_low, data_high), (low, high) = (
        np.array(header[name], np.int64)[:, ::-1] for name in ("dataWindow", "displayWindow")
    )
    if (data_low == low).all() and (data_high == high).all():
        return pixels
    frame = np.zeros(high - low + 1, pixels.dtype)
    start = np.maximum(low, data_low)
    stop = np.maximum(np.minimum(high, data_high) + 1, start)
    shared = pixels[tuple(map(slice, start - data_low, stop - data_low))]
    frame[tuple(map(slice, start - low, stop - low))] = shared
    return frame

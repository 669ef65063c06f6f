"""Comparing pictures in tests. It works under any test runner."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Ints, Pixels
from realtime_style.core.checks import check_number
from realtime_style.core.errors import InputError, OutputError, SettingsError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pixels import array_pixels, image_pixels
from realtime_style.files.images.stills import read_image, write_image
from realtime_style.render.frame import Frame

__all__ = ["Comparison", "assert_matches", "compare"]

Comparable = Frame | Image.Image | Array | str | os.PathLike[str]

ACCEPT_VARIABLE = "REALTIME_STYLE_ACCEPT"

# Drivers round normals differently, which moves the odd chunk border.
TOLERANCE = 8
OUTLIERS = 0.01

_GAIN = 8  # A difference is shown this many times brighter.


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found. It is true if the pictures match."""

    matches: bool
    share: float  # the share of pixels that differ by more than the tolerance
    largest: int  # the largest difference, from 0 to 255
    difference: Pixels = field(repr=False)  # (h, w): each pixel's largest channel difference

    def __bool__(self) -> bool:
        return self.matches


def compare(
    actual: Comparable,
    expected: Comparable,
    *,
    tolerance: float = TOLERANCE,
    outliers: float = OUTLIERS,
) -> Comparison:
    """Compare two pictures of one size: frames, Pillow images, arrays or files.

    They match if at most the share `outliers` of the pixels differ by more than `tolerance`, of
    255, in any channel. Colours count as much as they show, so not at all where alpha is 0.
    """
    _check_limits(tolerance, outliers)
    first, second = _pixels(actual), _pixels(expected)
    if first.shape != second.shape:
        raise InputError(f"cannot compare a picture of {_size(first)} with one of {_size(second)}")
    difference = np.abs(_premultiplied(first) - _premultiplied(second)).max(axis=-1)
    share = float((difference > tolerance).mean())
    return Comparison(share <= outliers, share, int(difference.max()), difference.astype(np.uint8))


def assert_matches(
    actual: Comparable,
    baseline: str | os.PathLike[str],
    *,
    tolerance: float = TOLERANCE,
    outliers: float = OUTLIERS,
    failures: str | os.PathLike[str] = "test-failures",
    accept: bool | None = None,
) -> None:
    """Raise AssertionError unless `actual` matches the PNG file `baseline`, as in `compare`.

    A failure leaves the new picture and an amplified difference in the folder `failures`. With
    `accept`, a baseline that is missing or does not match is written instead. If that is not
    given, it is on when the environment variable REALTIME_STYLE_ACCEPT is 1.
    """
    __tracebackhide__ = True  # This makes pytest show the caller's line.
    _check_limits(tolerance, outliers)
    if not isinstance(baseline, str | os.PathLike):
        raise SettingsError("baseline must be a file's path; `compare` takes two pictures")
    path = expanded(baseline)
    if path.suffix.lower() != ".png":
        raise SettingsError(f"{baseline}: a baseline's name must end in .png")
    if accept is None:
        accept = os.environ.get(ACCEPT_VARIABLE) == "1"

    pixels, sheet = _pixels(actual), None
    stored = read_image(path) if path.exists() else None
    if stored is None:
        problem = "there is no such baseline"
    elif stored.shape != pixels.shape:
        problem = f"the baseline is {_size(stored)} and the new picture {_size(pixels)}"
    elif found := compare(pixels, stored, tolerance=tolerance, outliers=outliers):
        return
    else:
        problem = (
            f"{found.share * 100:.3g}% of the pixels differ by more than {tolerance:g} of 255, "
            f"and {outliers * 100:g}% may; the largest difference is {found.largest}"
        )
        sheet = np.hstack([stored, pixels, _difference_picture(found.difference, tolerance)])
    if accept:
        write_image(pixels, path)
        return
    files = _save_failure(Path(failures), path, pixels, sheet)
    raise AssertionError(
        f"{baseline}: {problem}\n{files}If the new picture is right, run with {ACCEPT_VARIABLE}=1."
    )


def _save_failure(folder: Path, baseline: Path, pixels: Pixels, sheet: Pixels | None) -> str:
    """Write the pictures, and return lines that name them. A full disk must not hide a failure."""
    # Baselines in different folders often share a name.
    stem = f"{baseline.absolute().parent.name}.{baseline.stem}"
    lines = ""
    for kind, label, picture in (
        ("new", "new picture", pixels),
        ("diff", "baseline, new picture and difference", sheet),
    ):
        if picture is not None:
            path = folder / f"{stem}.{kind}.png"
            try:
                write_image(picture, path)
                lines += f"{label}: {path}\n"
            except OutputError as error:
                lines += f"{label}: {error}\n"
    return lines


def _difference_picture(difference: Pixels, tolerance: float) -> Pixels:
    """A picture of the difference: grey within the tolerance, and red beyond it."""
    level = np.minimum(difference.astype(int) * _GAIN, 255)
    beyond = difference > tolerance
    red, others = np.where(beyond, np.maximum(level, 128), level), np.where(beyond, 0, level)
    return np.dstack([red, others, others, np.full_like(level, 255)]).astype(np.uint8)


def _pixels(picture: Comparable) -> Pixels:
    if isinstance(picture, Frame):
        return picture.read()
    if isinstance(picture, Image.Image):
        return image_pixels(picture)
    if isinstance(picture, np.ndarray):
        return array_pixels(picture.astype(np.float32) if picture.dtype == bool else picture)
    if isinstance(picture, str | os.PathLike):
        return read_image(expanded(picture))
    raise InputError(
        f"a picture is a Frame, a Pillow image, an array or a path, not a {type(picture).__name__}"
    )


def _premultiplied(pixels: Pixels) -> Ints:
    values = pixels.astype(np.int32)
    values[..., :3] = (values[..., :3] * values[..., 3:] + 127) // 255
    return values


def _check_limits(tolerance: float, outliers: float) -> None:
    check_number("tolerance", tolerance, 0, 255)
    check_number("outliers", outliers, 0, 1)


def _size(pixels: Pixels) -> str:
    return f"{pixels.shape[1]}x{pixels.shape[0]}"

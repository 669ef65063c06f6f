"""Resizing, blurring and warping pictures. A point is a complex number, x + iy."""

import math
from collections.abc import Callable

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats, Pixels, Size
from realtime_style.files.images.pictures import size_of

_WIDEST_BLUR = 16


def scaled_size(size: Size, factor: float) -> Size:
    return max(round(size[0] * factor), 1), max(round(size[1] * factor), 1)


def size_within(size: Size, most_pixels: float) -> Size:
    """`size`, shrunk if need be to an area of `most_pixels`."""
    return scaled_size(size, min(math.sqrt(most_pixels / (size[0] * size[1])), 1))


def resampled(values: Array, size: Size) -> Array:
    """`values` at another size: averaged to shrink, interpolated to grow. It never overshoots."""
    if size == size_of(values):
        return values
    shrinks = size[0] * size[1] < values.shape[0] * values.shape[1]
    return cv2.resize(values, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)


def blurred(values: Floats, sigma: float) -> Floats:
    if sigma > _WIDEST_BLUR:  # A wide blur is slow, so it is done at a smaller size.
        size, factor = size_of(values), _WIDEST_BLUR / (2 * sigma)
        small = blurred(resampled(values, scaled_size(size, factor)), sigma * factor)
        return np.asarray(resampled(small, size)).reshape(values.shape)
    return np.asarray(cv2.GaussianBlur(values, (0, 0), sigma), np.float32).reshape(values.shape)


def dilated(values: Array, side: int = 3) -> Array:
    """The maximum over a square round each pixel."""
    return cv2.dilate(values, np.ones((side, side), np.uint8))


def gradients(values: Floats, operator: Callable[..., Array], scale: float = 1) -> list[Array]:
    """The derivatives along x and y. `operator` is `cv2.Sobel` or `cv2.Scharr`."""
    return [operator(values, cv2.CV_32F, *axis, scale=scale) for axis in ((1, 0), (0, 1))]


def pixel_points(shape: tuple[int, ...]) -> Array:
    """The point x + iy of each pixel in an array of this shape."""
    return np.asarray(np.add.outer(1j * np.arange(shape[0]), np.arange(shape[1])))


def facing(vectors: Array, reference: Array | complex) -> Array:
    """`vectors`, each reversed if it points away from `reference`."""
    return np.where((vectors * np.conj(reference)).real < 0, -vectors, vectors)


def lab_of(pixels: Pixels, size: Size) -> Floats:
    """The picture in CIELAB divided by 100, at `size`. Transparent parts become grey."""
    small = resampled(cv2.cvtColor(pixels, cv2.COLOR_RGBA2mRGBA), size) / np.float32(255)
    shown = small[..., :3] + (1 - small[..., 3:]) / 2
    return np.asarray(cv2.cvtColor(shown, cv2.COLOR_RGB2Lab), np.float32) / 100


def turned(values: Floats, origin: complex, turn: complex, size: Size) -> Floats:
    """A rotated crop, (h, w, channels), whose point p shows `values` at `origin + turn * p`."""
    matrix = np.array([[turn.real, -turn.imag, origin.real], [turn.imag, turn.real, origin.imag]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    warped = cv2.warpAffine(values, matrix, size, None, flags, cv2.BORDER_REFLECT)
    return np.asarray(warped, np.float32).reshape(size[1], size[0], -1)


def read_at(values: Floats, points: Array, method: int = cv2.INTER_LINEAR) -> Floats:
    """Sample `values` at (n, m) points. Beyond its edges the picture is mirrored."""
    pairs = np.asarray(points, np.complex64)[..., None].view(np.float32)
    return np.asarray(cv2.remap(values, pairs, None, method, None, cv2.BORDER_REFLECT), np.float32)

"""Intermediate pictures that several photo methods show, as (h, w, 4) at the photo's size."""

import cv2
import numpy as np
from skimage.segmentation import find_boundaries

from realtime_style.core.arrays import Array, Floats, Ints, Pixels, Size
from realtime_style.files.images.pixels import array_pixels
from realtime_style.photo.analysis import (
    blurred,
    facing,
    pixel_points,
    read_at,
    resampled,
    size_within,
)
from realtime_style.photo.orientation import field_at, unit_root

_FLOW_PIXELS = 1_500_000
_LONGEST = 32_000  # pixels along a side that OpenCV can remap
_FLOW_STEPS = 12  # each way


def show_patches(photo: Pixels, labels: Ints) -> Pixels:
    """The photo with the borders between labels in yellow."""
    shown = photo.copy()
    shown[find_boundaries(labels)] = 255, 220, 0, 255  # type: ignore[no-untyped-call]
    return shown


def show_contrast(values: Floats) -> Pixels:
    """Values as greys. The mean is mid grey, and three deviations reach black or white."""
    return array_pixels((0.5 + (values - values.mean()) / max(6 * values.std(), 1e-6)).clip(0, 1))


def show_flow(orientations: Array, size: Size) -> Pixels:
    """Noise smeared along the structures: line integral convolution."""
    small = size_within(size, min(_FLOW_PIXELS, _LONGEST**2 * min(size) / max(size)))
    along = 1j * unit_root(field_at(orientations, small))
    noise = blurred(np.random.default_rng(0).standard_normal(along.shape, np.float32), 0.7)
    start = pixel_points(noise.shape).astype(np.complex64)
    total, pairs = noise.copy(), along[..., None].view(np.float32)

    for heading in (along, -along):
        points: Array = start
        for _ in range(_FLOW_STEPS):
            points = points + heading
            total += read_at(noise, points, cv2.INTER_NEAREST)
            onward = read_at(pairs, points, cv2.INTER_NEAREST).view(np.complex64)[..., 0]
            heading = facing(onward, heading)
    return show_contrast(resampled(total, size))

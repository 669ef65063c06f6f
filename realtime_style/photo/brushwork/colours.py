"""Giving strokes the colours of a photo. Colours are sRGB values from 0 to 1."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Pixels
from realtime_style.photo.brushwork.labels import means_by

# Y of YIQ. I and Q are both zero on greys, so adding to Y alone adds the same to R, G and B.
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_CORRECTIONS = 12
_CORRECTED_PIXELS = 600_000  # at most
_CLOSE = 0.4 / 255


def luminance_of(rgb: Floats) -> Floats:
    return np.asarray(rgb @ _LUMA)


def with_means(rgb: Floats, labels: Ints, means: Floats) -> Floats:
    """Shift `rgb` in each region, in place, so that it has the region's mean after clipping."""
    stride = int(np.ceil(np.sqrt(labels.size / _CORRECTED_PIXELS)))
    some, owners = rgb[::stride, ::stride].reshape(-1, 3), labels[::stride, ::stride].ravel()
    shifts = means - means_by(labels, rgb, len(means))
    # What clipping then takes away is estimated from a subset of the pixels.
    means = means_by(owners, some, len(means)) + shifts
    active = np.bincount(owners, minlength=len(means)) > 0
    for _ in range(_CORRECTIONS):
        shifted = some + shifts[owners]
        missing = means - means_by(owners, shifted.clip(0, 1), len(means))
        active &= np.abs(missing).max(axis=1) > _CLOSE
        if not active.any():
            break
        kept = active[owners]
        some, owners, shifted = some[kept], owners[kept], shifted[kept]
        step = 1 / means_by(owners, (shifted > 0) & (shifted < 1), len(means)).clip(0.05)
        shifts[active] += (missing * step)[active]
    rgb += shifts[labels]
    return rgb


def reinhard(
    rgb: Floats, wanted: Floats, labels: Ints, gains: tuple[float, float], contrast: float
) -> Floats:
    """Reinhard's transfer: `rgb` with the mean and deviation of `wanted`, by region, in CIELAB.

    `gains` bounds the factor on a deviation, and `contrast` then scales it.
    """
    count = int(labels.max()) + 1

    def centred(colours: Floats) -> tuple[Floats, Floats, Floats]:
        lab = np.asarray(cv2.cvtColor(colours.clip(0, 1), cv2.COLOR_RGB2Lab), np.float32)
        means = means_by(labels, lab, count)
        lab -= means[labels]
        return lab, means, np.sqrt(means_by(labels, lab**2, count))

    means, deviations = centred(wanted)[1:]
    lab, _, own = centred(rgb)
    lab *= (contrast * (deviations / own.clip(1e-3)).clip(*gains))[labels]
    lab += means[labels]
    return np.asarray(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB), np.float32)


def as_pixels(rgb: Floats, photo: Pixels) -> Pixels:
    """`rgb` as bytes, with the photo's alpha. `rgb` is overwritten."""
    pixels = photo.copy()
    rgb *= 255
    np.copyto(pixels[..., :3], np.rint(rgb.clip(0, 255, out=rgb), out=rgb), "unsafe")
    return pixels

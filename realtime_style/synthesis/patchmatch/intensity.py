"""The intensity adjustment of the energy-transfer paper, section 4.2."""

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Pixels

_SURROUNDINGS = 8  # pixels


def adjust_intensity(photo: Pixels, painting: Pixels) -> Pixels:
    """`photo` with the painting's histogram of HSV values. Clear pixels take no part."""
    values, shown = photo[..., :3].max(axis=-1), photo[..., 3] > 0
    wanted = np.sort(painting[..., :3].max(axis=-1)[painting[..., 3] >= 128])
    order = np.argsort(_rank_keys(values)[shown], kind="stable")
    ranked = np.empty(len(order), np.uint8)
    ranks = np.arange(len(order), dtype=np.int64)
    ranked[order] = wanted[ranks * len(wanted) // len(order)]  # Eq. 8
    new_values = values.copy()
    new_values[shown] = ranked

    # Hue and saturation stay if all three channels are scaled alike. Black turns grey.
    adjusted, gain = photo.copy(), new_values / np.maximum(values, 1, dtype=np.float32)
    for channel in range(3):
        adjusted[..., channel] = np.where(values, np.rint(photo[..., channel] * gain), new_values)
    return adjusted


def _rank_keys(values: Pixels) -> Array:
    """Keys that rank equal values by their surroundings. Ranked by row, a sky would get stripes."""
    image = Image.fromarray(values.astype(np.float32))
    around = image.reduce(_SURROUNDINGS).resize(image.size, Image.Resampling.BILINEAR)
    lead = ((np.asarray(around) - values) * 32 + 128).clip(0, 255)
    return np.asarray(values.astype(np.uint16) << 8 | lead.astype(np.uint16))

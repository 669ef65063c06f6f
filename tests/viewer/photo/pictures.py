"""A photo of three flat bands, and a painting whose halves are hatched in different colours."""

import numpy as np
from PIL import Image

from realtime_style.viewer.photo.document import InputPicture

RED_PART, BLUE_PART = (8, 8, 64, 64), (88, 8, 64, 64)
LEFT, MIDDLE, RIGHT = (16, 32), (48, 32), (80, 32)  # a point in each band
BANDS = np.arange(96)[None].repeat(64, 0) // 32


def _opaque(rgb):
    return np.array(Image.fromarray(rgb.astype(np.uint8)).convert("RGBA"))


def _hatching():
    y, x = np.mgrid[:80, :160]
    waves = np.where(x < 80, np.sin(y), np.sin(x / 2 + y / 3)) * 30
    noise = np.random.default_rng(0).normal(0, 5, x.shape)
    return np.where(x[..., None] < 80, (190, 60, 60), (60, 60, 190)) + (waves + noise)[..., None]


PHOTO = InputPicture("bands", _opaque(np.array([(60,) * 3, (130,) * 3, (190,) * 3])[BANDS]))
PAINTING = InputPicture("hatching", _opaque(_hatching()))


def save(source, folder):
    path = folder / f"{source.name}.png"
    Image.fromarray(source.pixels).save(path)
    return path

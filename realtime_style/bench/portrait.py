"""Frames of a generated portrait, with a photo and landmarks that are new in each."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
from PIL import Image

from realtime_style.bench.faces import Sitter, draw_face
from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.styles.portraits.style import load_portrait_style

_PAINTING = (640, 800)
_DRAWN_SIDE = 640  # a larger photo is enlarged from this, which is much quicker to make


def portrait_frames(renderer: Renderer) -> dict[str, Callable[[], Frame]]:
    """For each row of the benchmark, a call that uploads a photo and draws a full frame."""
    smooth, points = draw_face(Sitter(), _PAINTING)
    grain = np.random.default_rng(0).normal(0, 12, smooth.shape)
    style = load_portrait_style((smooth + grain).clip(0, 255).astype(np.uint8), points)
    photos = cycle([_photo(renderer.size, step) for step in range(2)])
    return {"portrait": lambda: renderer.portrait(*next(photos), style)}


def _photo(size: Size, step: int) -> tuple[Pixels, Floats]:
    shrink = min(1, _DRAWN_SIDE / max(size))
    small = max(round(size[0] * shrink), 1), max(round(size[1] * shrink), 1)
    sitter = Sitter(width=0.88, smile=0.1, gape=0.1 + 0.02 * step, hair_length=0.7, hair="#7a4a28")
    pixels, points = draw_face(sitter, small, zoom=0.9, tilt=6 + step)
    photo = Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC)
    return np.asarray(photo), (points + 0.5) * np.divide(size, small) - 0.5

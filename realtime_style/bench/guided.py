"""Frames from generated guide images: one set that fits a lookup table, one that needs a tree."""

from collections.abc import Callable
from functools import partial

import numpy as np

from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.styles.guide_images.style import load_guided_style

_EXEMPLAR = (512, 512)
_CASES = {"guide images, table (2 channels)": 2, "guide images, tree (6 channels)": 6}


def guided_frames(renderer: Renderer) -> dict[str, Callable[[], Frame]]:
    """For each row of the benchmark, a call that uploads 8-bit targets and draws a full frame."""
    paint = np.random.default_rng(0).integers(256, size=(*_EXEMPLAR, 3), dtype=np.uint8)
    x, y = _grid(_EXEMPLAR)
    u, v = _grid(renderer.size)
    warped = 0.5 + 0.5 * np.sin(7 * u + 2 * v), 0.5 + 0.5 * np.sin(5 * v - 3 * u)
    sources, targets = _guides(x, y), _guides(*warped)
    return {
        label: partial(
            renderer.synthesize,
            load_guided_style(paint, sources[: channels // 2]),
            targets[: channels // 2],
        )
        for label, channels in _CASES.items()
    }


def _grid(size: Size) -> list[Floats]:
    return list(np.meshgrid(*(np.linspace(0, 1, side, dtype=np.float32) for side in size)))


def _guides(x: Floats, y: Floats) -> list[Pixels]:
    """A position, and two pairs of ripples that follow from it."""
    pairs = [(x, y), (x * y, 0.5 + 0.5 * np.sin(9 * x)), (np.sin(3 * y), (x - y) ** 2)]
    return [np.rint(np.dstack(pair) * 255).astype(np.uint8) for pair in pairs]

"""Drafts: frames of fewer pixels, drawn while the picture moves if the driver is slow."""

import math
from collections import deque
from dataclasses import replace

from realtime_style.render.settings import BlitSettings
from realtime_style.styles.limits import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE
from realtime_style.styles.look import MAX_LEVELS
from realtime_style.synthesis.laplacian.exemplar import MAX_TEXTURE_SCALE, MIN_TEXTURE_SCALE

_SCALES = (1, 2 / 3, 1 / 2, 1 / 3, 1 / 4)
_HYSTERESIS = 0.7  # the share of the budget that a higher resolution must fit, against flicker


class DraftScaler:
    """Picks a draft's scale from the time that recent frames took."""

    def __init__(self) -> None:
        self._whole_frames: deque[float] = deque(maxlen=3)
        self._scale = 1.0

    def record(self, seconds: float, scale: float) -> None:
        self._whole_frames.append(seconds / scale**2)

    def scale_for(self, budget: float) -> float:
        # Take the fastest, because a frame that compiles a shader says nothing about the next.
        whole = min(self._whole_frames, default=0)

        def fits(scale: float) -> bool:
            return whole * scale**2 <= budget * (_HYSTERESIS if scale > self._scale else 1)

        self._scale = next(filter(fits, _SCALES), _SCALES[-1])
        return self._scale


def scale_strokes(settings: BlitSettings, scale: float) -> BlitSettings:
    """`settings` for a frame `scale` times as large. Automatic sizes follow the frame anyway."""
    diameter, cell = settings.exemplar_size, settings.pixel_scale
    return replace(
        settings,
        exemplar_size=diameter and _clamped(diameter * scale, MIN_EXEMPLAR_SIZE, MAX_EXEMPLAR_SIZE),
        pixel_scale=cell and _clamped(cell * scale, 1, 256),
        detail_sigma=min(settings.detail_sigma * scale, 100),
        outline=min(settings.outline * scale, 32),
        grain_scale=min(max(settings.grain_scale * scale, MIN_TEXTURE_SCALE), MAX_TEXTURE_SCALE),
    )


def draft_settings(settings: BlitSettings, diameter: int | None, scale: float) -> BlitSettings:
    """Settings for a draft at `scale`, whose strokes match a full frame's at `diameter`."""
    return replace(
        scale_strokes(replace(settings, exemplar_size=diameter), scale),
        levels=settings.levels and _clamped(settings.levels + math.log2(scale), 1, MAX_LEVELS),
        blend_radius=round(settings.blend_radius * scale),
    )


def _clamped(value: float, low: int, high: int) -> int:
    return min(max(round(value), low), high)

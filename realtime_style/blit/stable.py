"""The sizes of stable motion: cells on the surface, and seeds in the exemplar."""

import math
import os
from typing import Any

from realtime_style.settings import BlitSettings

_TOP_LEVEL = 6  # of the seed tile; its cells are fine enough to be stretched without showing steps
_CELL_SHARE = float(os.environ.get("CELL", 0.3))
_PITCH_GAIN = float(os.environ.get("PITCH", 1.2))


def is_anchored(settings: BlitSettings) -> bool:
    """Whether the chunks hang on anchors."""
    return settings.motion == "stable" and settings.method == "blit" and settings.levels > 0


def cell_size(settings: BlitSettings, diameter: int) -> float:
    """Pixels across an anchor's cell.

    Strokes keep their shape while the surface turns under them, so they slip, and more so far
    from their anchor. Cells are therefore no larger than a few strokes.
    """
    return min(_CELL_SHARE * diameter, 2.0**settings.levels)


def seed_spacing(settings: BlitSettings, diameter: int) -> dict[str, Any]:
    """The uniforms that stretch the seed tile over the exemplar.

    The top level's seeds lie about as far apart as the threshold reaches, and the last level's
    about two pixels.
    """
    reach = settings.threshold / 255 * diameter
    pitch = min(max(_PITCH_GAIN * reach, 1), diameter / 2)
    levels = min(max(round(math.log2(pitch)), 1), int(settings.levels), _TOP_LEVEL)
    return {
        "seed_scale": pitch / 2**_TOP_LEVEL,
        "top_level": _TOP_LEVEL,
        "last_level": _TOP_LEVEL + 1 - levels,
    }

"""The sizes of stable motion: cells on the surface, and seeds in the exemplar."""

import math
from typing import Any

from realtime_style.render.settings import BlitSettings
from realtime_style.styles.look import is_chunked

_CELL_SHARE = 0.19  # of the exemplar's diameter, at least
# Between the seeds of a row and between rows, in the threshold's reach. Chunks come out about twice
# as wide as high, so they last longest under the commonest turn, that about the vertical.
_PITCH = (2.5, 0.55)


def is_anchored(settings: BlitSettings) -> bool:
    """Whether the chunks hang on anchors."""
    return settings.motion == "stable" and is_chunked(settings)


def glides(settings: BlitSettings) -> bool:
    """Whether strokes move by fractions of a pixel. Pixel art must keep its exact colours."""
    return is_anchored(settings) and not settings.pixel_art


def cell_size(settings: BlitSettings, diameter: float) -> float:
    """Pixels across an anchor's cell.

    Strokes keep their shape while the surface turns under them, so they slip, and more so far
    from their anchor. Cells are therefore no larger than a few chunks.
    """
    share = max(_CELL_SHARE, 2 * settings.threshold / 255)  # as wide as the threshold allows
    return min(share * diameter, 2.0**settings.levels)


def seed_spacing(settings: BlitSettings, diameter: int) -> dict[str, Any]:
    """The uniforms that lay seeds over the exemplar, down to rows about a pixel apart."""
    reach = min(max(settings.threshold / 127.5, 2 / diameter), 1)  # in sphere radii
    count = max(math.floor(math.log2(reach * diameter / 2)), 1)
    return {
        "seed_pitch": (_PITCH[0] * reach, _PITCH[1] * reach),
        "last_level": max(int(settings.levels) + 1 - count, 1),
    }

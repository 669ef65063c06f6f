"""Baking a painted portrait. The GPU analyses it between the two steps, as it does a photo."""

import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.styles.baked import Baked, Texels
from realtime_style.styles.portraits.labels import MAX_LABELS
from realtime_style.styles.portraits.parts import Part, draw_parts, draw_zones, part_for_mouth
from realtime_style.styles.portraits.style import PaintedPortrait
from realtime_style.styles.portraits.tables import build_tables


def bake_portrait(portrait: PaintedPortrait) -> Baked:
    """The painting and its segments, which are the inputs of its analysis."""
    face, labels = portrait.face, portrait.labels
    ids = draw_parts(face) if labels is None else labels.ids
    textures = {
        "painting": Texels(portrait.pixels),
        "parts": Texels(ids[..., None], "u1"),
        "zones": Texels(draw_zones(face), "f4", filtered=True),
    }
    numbers: dict[str, object] = {"mouth": int(Part.MOUTH), "surround": int(Part.REST)}
    if labels is not None:
        numbers.update(
            label_colours=_padded(labels.colours / 255, MAX_LABELS),
            label_count=len(labels.colours),
            label_tolerance=labels.tolerance / 255,
        )
    return Baked(textures, numbers)


def bake_tables(portrait: PaintedPortrait, described: Pixels, levels: Floats) -> Baked:
    """The lookup tables, from the bytes of the analysis's guide words and from its levels."""
    count = len(portrait.segments)
    tables = build_tables(described[::-1], portrait.face, count)
    textures = {
        "painted_levels": Texels(levels, "f4", filtered=True),
        "places": Texels(tables.places[::-1], "f4"),
        "colours": Texels(tables.colours[::-1], filtered=True),
    }
    numbers = {
        "mouth": int(part_for_mouth(described)),
        "small_parts": sum(1 << part for part, box in enumerate(tables.boxes[:-1]) if box[1] > 1),
        "surround": tables.surround,
        "segment_count": count,
        "boxes": _padded(tables.boxes, MAX_LABELS + 1),
    }
    return Baked(textures, numbers)


def _padded(rows: Floats, length: int) -> bytes:
    return np.pad(rows, ((0, length - len(rows)), (0, 0))).astype(np.float32).tobytes()

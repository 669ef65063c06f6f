"""A portrait style on the GPU."""

import math
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.render.styles.portrait_analysis import Analysis, filtered
from realtime_style.styles.portraits.labels import MAX_LABELS
from realtime_style.styles.portraits.parts import (
    STANDARD_POINTS,
    Part,
    draw_parts,
    draw_zones,
    part_for_mouth,
)
from realtime_style.styles.portraits.style import PortraitStyle
from realtime_style.styles.portraits.tables import build_tables

_OVERSAMPLING = 1.4  # texels along an output pixel, which keeps shrunk paint crisp
_STEPS_AN_OCTAVE = 8


class Painting(Owner):
    """`inputs` is what the passes over a photo need of it."""

    def __init__(self, device: Device, style: PortraitStyle) -> None:
        super().__init__(device.ctx)
        self._device = device
        face, labels = style._face, style._labels
        self.has_parts = labels is None and len(face.points) == STANDARD_POINTS
        with self.building():
            self._whole = self._shrunk = self.picture(style._pixels)
            self._whole.build_mipmaps()
            self._shrinking = self.keep(Owner(self.ctx))
            ids = draw_parts(face) if labels is None else labels.ids
            self.inputs: dict[str, Any] = {
                "painting": self._whole,
                "parts": self.picture(ids[..., None], "u1"),
                "zones": filtered(self.picture(draw_zones(face), "f4")),
                "mouth": int(Part.MOUTH),
                "ground": int(Part.REST),
            }
            if labels is not None:
                self.inputs.update(
                    label_colours=_padded(labels.colours / 255, MAX_LABELS),
                    label_count=len(labels.colours),
                    label_tolerance=labels.tolerance / 255,
                )
            self._analyse(style)

    def paint(self, scale: float) -> moderngl.Texture:
        """The whole painting, filtered to be seen at `scale`. Only its sharpness has steps."""
        steps = math.ceil(_STEPS_AN_OCTAVE * math.log2(scale * _OVERSAMPLING))
        if steps >= 0:
            return self._whole
        factor = 2 ** (steps / _STEPS_AN_OCTAVE)
        size = math.ceil(self._whole.width * factor), math.ceil(self._whole.height * factor)
        if size != self._shrunk.size:
            self._shrinking.release()
            self._shrunk = filtered(self._shrinking.texture(size, 4))
            self._device.begin_pass("shrink", self._shrinking.framebuffer(self._shrunk))
            self._device.shader("render/styles/portraits/shrink.frag").draw(
                painting=self._whole, size=size
            )
        return self._shrunk

    def _analyse(self, style: PortraitStyle) -> None:
        face = style._face
        analysis = Analysis(self._device, face.size)
        try:
            switches = {"PARTS": self.has_parts, "LABELS": False}
            inputs = analysis.run(style._pixels, face, face, self.inputs, photo=False, **switches)
            self.guide = self.texture(face.size, 1, "u4")
            self._device.begin_pass("describe", analysis.framebuffer(self.guide))
            self._device.shader("render/styles/portraits/describe.frag", **switches).draw(inputs)
            words, levels = read_texture(self.guide), read_texture(analysis.levels)
        finally:
            analysis.release()
        described = words.view(np.uint8)
        tables = build_tables(described[::-1], face, len(style.segments))
        self.inputs.update(
            painted_guide=self.guide,
            painted_levels=filtered(self.picture(levels, "f4")),
            places=self.picture(tables.places[::-1], "f4"),
            colours=filtered(self.picture(tables.colours[::-1])),
            mouth=int(part_for_mouth(described)),
            small_parts=sum(1 << it for it, box in enumerate(tables.boxes[:-1]) if box[1] > 1),
            ground=tables.ground,
            segment_count=len(style.segments),
            boxes=_padded(tables.boxes, MAX_LABELS + 1),
        )


def _padded(rows: Floats, length: int) -> bytes:
    return np.pad(rows, ((0, length - len(rows)), (0, 0))).astype(np.float32).tobytes()

"""Outlines where the depth, the normal or the segment breaks.

guides -> cracks between pixels -> bit planes -> a short piece of line for each crack -> colour

`guides.scratch` holds the cracks, and then the pieces.
"""

import math
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Rect
from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.buffers import GuideBuffers
from realtime_style.render.passes.canvas import Canvas
from realtime_style.render.passes.rim import SECTORS, Pens
from realtime_style.render.passes.tiles import TILE
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Paint
from realtime_style.scene.shot import Shot

_BOXES = "render/passes/outline/boxes.vert"
_BEVEL_SHARE = 0.014  # of the frame's shorter side: half of the widest bevel that gets a line
_NO_PAINT = Paint((1, 1), {})


def pixel_depth(shot: Shot) -> tuple[float, float]:
    """(a, b) such that moving back by one pixel's width adds a + b * depth to the depth."""
    depth_row, w_row = shot.unit_to_clip[2:, :3]
    if not w_row.any():
        return float(np.linalg.norm(depth_row) / 2 / shot.unit_pixels), 0.0
    at_infinity = (depth_row @ w_row / (w_row @ w_row) + 1) / 2
    share = np.linalg.norm(w_row) / shot.unit_pixels  # of the distance, in a pixel's width
    return float(share * at_infinity), float(-share)


class Outliner(Owner):
    """Each tile of the frame has a box, outside which the next pass has nothing to do."""

    def __init__(self, guides: GuideBuffers, canvas: Canvas) -> None:
        super().__init__(guides.ctx)
        self._guides, self._canvas, self._device = guides, canvas, guides.device
        width, height = guides.size
        columns, rows = -(-width // TILE), -(-height // TILE)
        with self.building():
            self._boxes = self.texture((columns, rows), 4)
            self._planes = self.texture((columns, height), 4, "u2")
            self._boxes_target = self.framebuffer(self._boxes)
            self._planes_target = self.framebuffer(self._planes)
            self._scratch_target = self.framebuffer(guides.scratch)
            self._pens = self.keep(Pens(guides.device))

    def draw(self, rim: Paint | None, shot: Shot, settings: BlitSettings, *, deep: bool) -> None:
        """The guide words hold normals. `rim` is None unless the exemplar is a sphere, and
        `deep` is whether the depth buffer holds real depths."""
        guides, device, exact = self._guides, self._device, bool(settings.pixel_art)
        width = settings.outline / self._canvas.scale
        if not settings.antialias:
            width = max(width, 1)
        reach = math.ceil(width + 1.5)
        tiles = _tiles_of(shot.region)
        inputs = {
            **guides.inputs,
            "depths": guides.depth,
            "pixel_depth": pixel_depth(shot) if deep else (1, 0),
            "bevel_span": max(round(_BEVEL_SHARE * min(guides.size)), 2),
            "planes": self._planes,
        }
        self._find_pieces(tiles, inputs)
        pens = self._pens.of(rim, exact=exact) if rim else None
        self._box_cracks(tiles, reach)

        paint = rim or _NO_PAINT
        device.begin_pass("outline", self._canvas.target, depth=Depth.COVERED)
        self.ctx.enable(moderngl.BLEND)
        self.ctx.blend_equation = moderngl.FUNC_ADD, moderngl.FUNC_ADD
        over = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        self.ctx.blend_func = *over, moderngl.ZERO, moderngl.ONE  # type: ignore[assignment]
        inputs.update(
            paint.inputs,
            pieces=guides.scratch,
            pens=pens,
            radius=paint.size[0] / 2,
            width=width,
            reach=reach,
            smoothed=settings.antialias,
            exact=exact,
        )
        defines = {"RIM": rim is not None, "SECTORS": SECTORS, **paint.defines}
        self._draw_boxes("render/passes/outline/draw.frag", tiles, inputs, **defines)

    def _find_pieces(self, tiles: Rect, inputs: dict[str, Any]) -> None:
        guides, device = self._guides, self._device
        device.begin_pass("find outlines", self._boxes_target, region=tiles)
        device.shader(
            "render/passes/outline/find_tiles.frag", TILE=TILE, MANY_OBJECTS=guides.many_objects
        ).draw(inputs)
        device.begin_pass("find outlines", self._scratch_target)
        self._draw_boxes("render/passes/outline/find_cracks.frag", tiles, inputs)
        device.begin_pass("find outlines", self._planes_target, clear=(0, 0, 0, 0))
        to_clip = (2 / TILE / self._planes.width, 2 / self._planes.height)
        packing = {**guides.inputs, "kinds": guides.scratch, "to_clip": to_clip}
        self._draw_boxes("render/passes/outline/pack_cracks.frag", tiles, packing)
        self._box_cracks(tiles, 0)
        device.begin_pass("find outlines", self._scratch_target)
        self._draw_boxes("render/passes/outline/fit.frag", tiles, inputs)

    def _box_cracks(self, tiles: Rect, reach: int) -> None:
        self._device.begin_pass("find outlines", self._boxes_target, region=tiles)
        self._device.shader("render/passes/outline/reach.frag", TILE=TILE).draw(
            planes=self._planes, reach=reach
        )

    def _draw_boxes(
        self, fragment: str, tiles: Rect, inputs: dict[str, Any], **defines: int | str
    ) -> None:
        guides, (width, height) = self._guides, self._guides.size
        self._device.shader(
            fragment, _BOXES, TILE=TILE, MANY_OBJECTS=guides.many_objects, **defines
        ).draw(
            {"to_clip": (2 / width, 2 / height)},
            inputs,
            vertices=6 * tiles[2] * tiles[3],
            boxes=self._boxes,
            region=tiles,
        )


def _tiles_of(region: Rect) -> Rect:
    x, y, width, height = region
    left, bottom = x // TILE, y // TILE
    return left, bottom, -(-(x + width) // TILE) - left, -(-(y + height) // TILE) - bottom

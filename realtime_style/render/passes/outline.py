"""The `outline` setting: lines where the depth, the normal or the segment breaks.

A crack is the border between two neighbouring pixels at such a break.

    guides -> cracks -> bit planes of cracks -> a short piece of line for each crack -> colour

`guides.scratch` holds the cracks, and then the pieces.
"""

import math
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Rect
from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uniforms import Inputs
from realtime_style.gpu.uploads import LastResult
from realtime_style.render.passes.base import FrameInputs, Pass, Scope
from realtime_style.render.passes.groups import each_group
from realtime_style.render.passes.tiles import squares_covering
from realtime_style.render.styles.guidance import NO_EXEMPLAR, ExemplarSampler
from realtime_style.scene.shot import Shot

TILE = 16  # pixels a side
_SHADERS = "render/passes/outline"
_SECTORS = 16  # A sphere's rim gives paint to lines of this many directions.
_BEVEL_SHARE = 0.014  # The widest bevel that gets a line is twice this share of the shorter side.


class OutlinePass(Pass):
    """Draws the lines. Each of its shaders runs only in a box round the cracks of each tile."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        columns, rows = squares_covering((0, 0, *self.guides.size), TILE)[2:]
        self._boxes = self.texture((columns, rows), 4)
        self._planes = self.texture((columns, self.guides.size[1]), 4, "u2")
        self._boxes_target = self.framebuffer(self._boxes)
        self._planes_target = self.framebuffer(self._planes)
        self._rim = self.keep(LastResult(self.ctx))

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.outline > 0

    def run(self, frame: FrameInputs) -> None:
        guides, settings, target = self.guides, frame.settings, frame.guidance.target
        target.draw_normals(self.buffers, frame.shot)
        width = settings.outline / self.buffers.scale
        if not settings.antialias:
            width = max(width, 1)
        reach, tiles = math.ceil(width + 1.5), squares_covering(frame.shot.region, TILE)
        inputs: dict[str, Any] = {
            **guides.inputs,
            "pixel_depth": _pixel_depth(frame.shot) if target.has_depth else (1, 0),
            "bevel_span": max(round(_BEVEL_SHARE * min(guides.size)), 2),
            "planes": self._planes,
        }
        self._find_pieces(tiles, inputs)
        self._bound_cracks(tiles, reach)
        for group in each_group(self.buffers, frame.groups):
            self._draw_lines(group, {**inputs, "width": width, "reach": reach})

    def _draw_lines(self, frame: FrameInputs, inputs: dict[str, Any]) -> None:
        """Paint the lines that lie on one group, with its own exemplar."""
        guides, settings, tiles = (
            self.guides,
            frame.settings,
            squares_covering(frame.shot.region, TILE),
        )
        exact = bool(settings.pixel_art)
        exemplar = NO_EXEMPLAR  # Only a sphere has a rim to take the lines' paint from.
        if frame.guidance.exemplar.is_sphere:
            exemplar = frame.guidance.exemplar
            inputs["rim_bands"] = self._rim.get(
                (exemplar, exact), lambda owner: self._choose_rim(owner, exemplar, exact)
            )
        self.device.begin_pass("outline", self.buffers.colour_target, depth=Depth.COVERED)
        over = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        self.device.blend(over, (moderngl.ZERO, moderngl.ONE))
        inputs.update(
            exemplar.inputs,
            pieces=guides.scratch,
            radius=exemplar.size[0] / 2,
            smoothed=settings.antialias,
            exact=exact,
        )
        defines = {"RIM": exemplar.is_sphere, "SECTORS": _SECTORS, **exemplar.defines}
        self._draw_boxes("draw.frag", tiles, inputs, **defines)

    def _find_pieces(self, tiles: Rect, inputs: Inputs) -> None:
        guides, device = self.guides, self.device
        device.begin_pass("find outlines", self._boxes_target, region=tiles)
        guides.shader(f"{_SHADERS}/find_tiles.frag", TILE=TILE).draw(inputs)
        device.begin_pass("find outlines", self.buffers.scratch_target)
        self._draw_boxes("find_cracks.frag", tiles, inputs)
        device.begin_pass("find outlines", self._planes_target, clear=(0, 0, 0, 0))
        to_clip = (2 / TILE / self._planes.width, 2 / self._planes.height)
        packing = {**guides.inputs, "kinds": guides.scratch, "to_clip": to_clip}
        self._draw_boxes("pack_cracks.frag", tiles, packing)
        self._bound_cracks(tiles, 0)
        device.begin_pass("find outlines", self.buffers.scratch_target)
        self._draw_boxes("fit.frag", tiles, inputs)

    def _bound_cracks(self, tiles: Rect, reach: int) -> None:
        """Make each tile's box hold the pixels that lie within `reach` of a crack."""
        self.device.begin_pass("find outlines", self._boxes_target, region=tiles)
        shader = self.device.shader(f"{_SHADERS}/reach.frag", TILE=TILE)
        shader.draw(planes=self._planes, reach=reach)

    def _draw_boxes(self, fragment: str, tiles: Rect, inputs: Inputs, **defines: int | str) -> None:
        width, height = self.guides.size
        self.guides.shader(
            f"{_SHADERS}/{fragment}", f"{_SHADERS}/boxes.vert", TILE=TILE, **defines
        ).draw(
            {"to_clip": (2 / width, 2 / height)},
            inputs,
            vertices=6 * tiles[2] * tiles[3],
            boxes=self._boxes,
            region=tiles,
        )

    def _choose_rim(self, owner: Owner, spheres: ExemplarSampler, exact: bool) -> moderngl.Texture:
        """A texel for each sector of each sphere, saying which part of the rim draws its lines."""
        device, columns = self.device, spheres.columns
        defines = {"SECTORS": _SECTORS, **spheres.defines}
        bands, chosen = (owner.texture((_SECTORS * columns, columns), 4, "f4") for _ in range(2))
        device.begin_pass("rim", owner.framebuffer(bands))
        device.shader(f"{_SHADERS}/measure_rim.frag", **defines).draw(
            spheres.inputs, radius=spheres.size[0] / 2
        )
        device.begin_pass("rim", owner.framebuffer(chosen))
        device.shader(f"{_SHADERS}/choose_rim.frag", **defines).draw(bands=bands, exact=exact)
        return chosen


def _pixel_depth(shot: Shot) -> tuple[float, float]:
    """(a, b) such that moving back by one pixel's width adds a + b * depth to the depth."""
    depth_row, w_row = shot.unit_to_clip[2:, :3]
    if not w_row.any():
        return float(np.linalg.norm(depth_row) / 2 / shot.unit_pixels), 0.0
    at_infinity = (depth_row @ w_row / (w_row @ w_row) + 1) / 2
    share = np.linalg.norm(w_row) / shot.unit_pixels  # a pixel's width over its distance
    return float(share * at_infinity), float(-share)

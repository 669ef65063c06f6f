"""Smooths silhouettes and creases, touching only the tiles that hold one."""

from typing import Any

from realtime_style.arrays import Rect
from realtime_style.compose.canvas import Canvas
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.guides.buffers import GuideBuffers

TILE = 16

_TILES = "compose/edge_tiles.vert"


class EdgeSmoother(Owner):
    def __init__(self, device: Device, guides: GuideBuffers) -> None:
        super().__init__(device.ctx)
        self._device, self._guides = device, guides
        width, height = guides.size
        self._tiles = self.texture((-(-width // TILE), -(-height // TILE)), 1)
        self._tiles_target = self.framebuffer(self._tiles)
        # A pass may not read the texture that it writes, so edge tiles are copied here first.
        self._copy = guides.scratch
        self._copy_target = self.framebuffer(self._copy)

    def smooth(self, canvas: Canvas, region: Rect) -> None:
        """`region` must hold the model and one pixel round it."""
        device, guides = self._device, self._guides
        x, y, width, height = region
        left, bottom = x // TILE, y // TILE
        tiles = (left, bottom, -(-(x + width) // TILE) - left, -(-(y + height) // TILE) - bottom)
        vertices = 6 * tiles[2] * tiles[3]
        defines: dict[str, Any] = {"TILE": TILE, "MANY_OBJECTS": guides.many_objects}
        placing = {"edge_tiles": self._tiles, "region": tiles, "frame_size": guides.size}

        device.begin_pass("find edges", self._tiles_target, region=tiles)
        device.shader("compose/find_edges.frag", **defines).draw(**guides.inputs)
        device.begin_pass("copy edges", self._copy_target)
        device.shader("compose/copy.frag", _TILES, **defines).draw(
            vertices, picture=canvas.colour, **placing
        )
        device.begin_pass("smooth edges", canvas.target)
        device.shader("compose/smooth_edges.frag", _TILES, **defines).draw(
            vertices, picture=self._copy, **guides.inputs, **placing
        )

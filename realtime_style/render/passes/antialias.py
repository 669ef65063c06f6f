"""Smooths silhouettes and creases, touching only the tiles that hold one."""

from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.buffers import GuideBuffers
from realtime_style.render.passes.canvas import Canvas
from realtime_style.render.passes.tiles import EdgeTiles


class EdgeSmoother(Owner):
    def __init__(self, guides: GuideBuffers, canvas: Canvas) -> None:
        super().__init__(guides.ctx)
        self._guides, self._colour = guides, canvas.colour
        self._target = self.framebuffer(canvas.colour)  # without the depths, which may be read
        # A pass may not read the texture that it writes, so edge tiles are copied here first.
        self._copy_target = self.framebuffer(guides.scratch)

    def smooth(self, tiles: EdgeTiles) -> None:
        device = self._guides.device
        device.begin_pass("copy edges", self._copy_target)
        tiles.draw("render/passes/copy_edges.frag", {"picture": self._colour})
        device.begin_pass("smooth edges", self._target)
        tiles.draw("render/passes/smooth_edges.frag", {"picture": self._guides.scratch})

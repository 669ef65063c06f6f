"""Antialiasing of silhouettes and creases, in only those tiles of the frame that hold one."""

from realtime_style.core.arrays import Rect
from realtime_style.gpu.device import FULLSCREEN, Shader
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.buffers import FramePart
from realtime_style.render.passes.base import FrameInputs, Pass, Scope

TILE = 16  # pixels a side


def tiles_covering(region: Rect) -> Rect:
    x, y, width, height = region
    left, bottom = x // TILE, y // TILE
    return left, bottom, -(-(x + width) // TILE) - left, -(-(y + height) // TILE) - bottom


class EdgeTiles(FramePart):
    """Flags the tiles that hold an edge, and draws a shader over those alone."""

    def allocate(self) -> None:
        self._flags = self.texture(tiles_covering((0, 0, *self.guides.size))[2:], 1)
        self._target = self.framebuffer(self._flags)
        self._region: Rect = (0, 0, 0, 0)

    def find(self, region: Rect) -> None:
        """Flag the tiles with an edge. `region` must hold the model and one pixel round it."""
        self._region = tiles_covering(region)
        self.device.begin_pass("find edges", self._target, region=self._region)
        self._shader("render/passes/find_edges.frag", FULLSCREEN).draw(self._inputs())

    def draw(
        self, fragment: str, inputs: Inputs, *, filled: bool = False, **defines: int | str
    ) -> None:
        """Shade the tiles that were found, and if `filled`, those inside the model too."""
        width, height = self.guides.size
        self._shader(fragment, "render/passes/edge_tiles.vert", FILLED=filled, **defines).draw(
            {"to_clip": (2 / width, 2 / height, -1, -1)},
            self._inputs(),
            inputs,
            vertices=6 * self._region[2] * self._region[3],
            edge_tiles=self._flags,
            region=self._region,
        )

    def _shader(self, fragment: str, vertex: str, **defines: int | str) -> Shader:
        by_depth = self.guides.edges.by_depth
        return self.guides.shader(fragment, vertex, TILE=TILE, BY_DEPTH=by_depth, **defines)

    def _inputs(self) -> Inputs:
        edges = self.guides.edges
        return {**self.guides.inputs, "crease": edges.crease, "last_tag": edges.last_tag}


class AntialiasPass(Pass):
    """Smooths the colours along the edges that `EdgeTiles` finds."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        # This target has no depth buffer, because the shader may read the depths.
        self._target = self.framebuffer(self.buffers.colour)

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.antialias

    def run(self, frame: FrameInputs) -> None:
        if len({group.guidance.target.edges for group in frame.groups}) > 1:
            frame.guidance.target.draw_normals(self.buffers, frame.shot)  # One rule must fit all.
        tiles = self.buffers.part(EdgeTiles)
        tiles.find(frame.shot.region)
        # A shader may not read the texture that it writes, so the tiles are copied first.
        self.device.begin_pass("copy edges", self.buffers.scratch_target)
        tiles.draw("render/passes/pack_colour.frag", {"picture": self.buffers.colour})
        self.device.begin_pass("smooth edges", self._target)
        tiles.draw("render/passes/smooth_edges.frag", {"picture": self.guides.scratch})

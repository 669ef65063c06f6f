"""Antialiasing of silhouettes and creases, in only those tiles of the frame that hold one."""

import moderngl

from realtime_style.core.arrays import Rect
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.buffers import FramePart
from realtime_style.render.passes.base import FrameInputs, Pass, Scope
from realtime_style.render.passes.tiles import CELL, TILE, CoarseMap, Tiles, blocks_covering


class EdgeTiles(FramePart):
    """The edges between a frame's pixels, as bits in `cells`, and the `tiles` that they touch."""

    def allocate(self) -> None:
        self.cells = self.keep(CoarseMap(self.buffers, CELL, 1, "u4"))
        self.tiles = self.keep(Tiles(self.buffers))
        self.tiles.texels.filter = moderngl.LINEAR, moderngl.LINEAR  # for edge_tiles.vert

    def find(self, region: Rect, *, silhouettes_only: bool = False) -> None:
        """Find the edges. `region` must hold the model and one pixel round it.

        Silhouettes are found from the depth alone, so they need no guide words.
        """
        guides, rule = self.guides, self.guides.edges
        self.cells.begin_pass("find edges", region)
        defines = {"BY_DEPTH": rule.by_depth, "SILHOUETTES": silhouettes_only}
        guides.shader("render/passes/find_edges.frag", **defines).draw(
            guides.inputs, crease=rule.crease, last_tag=rule.last_tag
        )
        self.flag_tiles(region)

    def flag_tiles(self, region: Rect) -> None:
        """Flag the tiles that the edges in `cells` touch."""
        self.tiles.flag("find edges", region, self.cells, reach=(0, 1))

    def draw(self, fragment: str, inputs: Inputs, *, filled: bool = False, **defines: int) -> None:
        """Shade round the edges, and if `filled`, inside the model too, at any scale.

        `inputs` holds the `to_clip` of edge_tiles.vert.
        """
        blocks = blocks_covering(self.tiles.region, (2, 2))
        self.device.shader(
            fragment, "render/passes/edge_tiles.vert", TILE=TILE, FILLED=filled, **defines
        ).draw(inputs, vertices=6 * blocks[2] * blocks[3], flags=self.tiles.texels, region=blocks)


class AntialiasPass(Pass):
    """Smooths the colours along the edges that `EdgeTiles` finds."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        self._target = self.framebuffer(self.buffers.colour)

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.antialias

    def run(self, frame: FrameInputs) -> None:
        edges, region = self.buffers.part(EdgeTiles), frame.shot.region
        if frame.settings.outline > 0:  # The search for outlines has found the edges too.
            edges.flag_tiles(region)
        else:
            if len({group.guidance.target.edges for group in frame.groups}) > 1:
                frame.guidance.target.draw_normals(self.buffers, frame.shot)  # One rule fits all.
            edges.find(region)
        # A shader may not read the texture that it writes, so the tiles are copied first.
        self.device.begin_pass("copy edges", self.buffers.scratch_target)
        edges.tiles.draw("render/passes/pack_colour.frag", region, {"picture": self.buffers.colour})
        self.device.begin_pass("smooth edges", self._target)
        inputs = {"picture": self.guides.scratch, "edges": edges.cells.texels}
        edges.tiles.draw("render/passes/smooth_edges.frag", region, inputs)

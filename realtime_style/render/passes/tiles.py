"""The tiles of a frame that hold an edge, so that a pass can leave the others out."""

from typing import Any

from realtime_style.core.arrays import Rect
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.buffers import GuideBuffers

TILE = 16


class EdgeTiles(Owner):
    def __init__(self, guides: GuideBuffers) -> None:
        super().__init__(guides.ctx)
        self._guides = guides
        width, height = guides.size
        self._flags = self.texture((-(-width // TILE), -(-height // TILE)), 1)
        self._target = self.framebuffer(self._flags)
        self._region: Rect = (0, 0, 0, 0)

    def find(self, region: Rect) -> None:
        """`region` must hold the model and one pixel round it."""
        guides = self._guides
        x, y, width, height = region
        left, bottom = x // TILE, y // TILE
        right, top = -(-(x + width) // TILE), -(-(y + height) // TILE)
        self._region = (left, bottom, right - left, top - bottom)
        guides.device.begin_pass("find edges", self._target, region=self._region)
        guides.device.shader("render/passes/find_edges.frag", **self._defines()).draw(
            self._inputs()
        )

    def draw(
        self, fragment: str, inputs: dict[str, Any], *, filled: bool = False, **defines: int | str
    ) -> None:
        """Shade the tiles that were found, and if `filled`, those inside the model too."""
        guides, (width, height) = self._guides, self._guides.size
        guides.device.shader(
            fragment,
            "render/passes/edge_tiles.vert",
            FILLED=filled,
            **self._defines(),
            **defines,
        ).draw(
            {"to_clip": (2 / width, 2 / height, -1, -1)},
            self._inputs(),
            inputs,
            vertices=6 * self._region[2] * self._region[3],
            edge_tiles=self._flags,
            region=self._region,
        )

    def _defines(self) -> dict[str, int]:
        guides = self._guides
        return {
            "TILE": TILE,
            "MANY_OBJECTS": guides.many_objects,
            "BY_DEPTH": guides.edges.by_depth,
        }

    def _inputs(self) -> dict[str, Any]:
        guides, edges = self._guides, self._guides.edges
        return {
            **guides.inputs,
            "depths": guides.depth,
            "crease": edges.crease,
            "last_tag": edges.last_tag,
        }

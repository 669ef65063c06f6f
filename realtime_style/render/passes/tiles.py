"""Running a shader in only those tiles of the frame that need it."""

import moderngl

from realtime_style.core.arrays import Rect
from realtime_style.core.errors import DriverError
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.buffers import FrameBuffers, FramePart

TILE = 8  # pixels a side
CELL = 4  # as in shaders/render/passes/cells.glsl


def squares_covering(region: Rect, side: int) -> Rect:
    """The squares of a grid that hold `region`, as their first column and row, and their counts."""
    x, y, width, height = region
    left, bottom = x // side, y // side
    return left, bottom, -(-(x + width) // side) - left, -(-(y + height) // side) - bottom


class CoarseMap(FramePart):
    """A texture with a texel for each square of the frame that is `side` pixels a side."""

    def __init__(self, buffers: FrameBuffers, side: int, components: int, dtype: str) -> None:
        super().__init__(buffers)
        self._side = side
        self.region: Rect = (0, 0, 0, 0)  # the texels that the last pass wrote
        with self.building():
            size = squares_covering((0, 0, *self.guides.size), side)[2:]
            self.texels = self.texture(size, components, dtype)
            self._target = self.framebuffer(self.texels)

    def begin_pass(self, name: str, region: Rect) -> None:
        """Begin a pass with a fragment for each square that holds `region`. The others get 0."""
        self.region = squares_covering(region, self._side)
        self.device.begin_pass(name, self._target, region=self.region, clear=(0, 0, 0, 0))


class Tiles(CoarseMap):
    """A flag for each tile, which one pass writes and later passes draw by.

    A tile is drawn as one point. Two triangles would take six vertices, and would shade the
    pixels along their diagonal twice.
    """

    def __init__(self, buffers: FrameBuffers) -> None:
        if buffers.ctx.info["GL_POINT_SIZE_RANGE"][1] < TILE:
            raise DriverError(f"this driver cannot draw points of {TILE} pixels")
        super().__init__(buffers, TILE, 1, "f1")

    def draw(self, fragment: str, inputs: Inputs, **defines: int | str) -> None:
        """Shade the flagged tiles, on the far plane, in the pass that has begun."""
        shader = self.guides.shader(fragment, "render/passes/tiles.vert", TILE=TILE, **defines)
        shader.bind(self.guides.inputs, inputs, flags=self.texels, region=self.region)
        self.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
        # A point is clipped by its centre, so the viewport must hold the last tiles whole.
        viewport = self.ctx.viewport
        self.ctx.viewport = 0, 0, self.texels.width * TILE, self.texels.height * TILE
        shader.vertices.render(moderngl.POINTS, self.region[2] * self.region[3])
        self.ctx.viewport = viewport

"""Lucas-Kanade steps for whole chunks, in a hash table that lists the seams of each."""

from typing import Any

import moderngl

from realtime_style.core.arrays import Rect
from realtime_style.gpu.objects import Owner
from realtime_style.render.passes.stylizer import Stylizer
from realtime_style.render.styles.guidance import Guidance
from realtime_style.styles.limits import MARGIN

# Chunks claim slots from ever finer grids of pixels, so a full table has left out small ones.
_SPACINGS = (16, 8, 4)
CLAIM_ROUNDS = len(_SPACINGS)
_PIXELS_A_SLOT = 160
_FEWEST_ROWS = 32
_COLUMNS = 256
_SEAM_BLOCK = (8, 4)  # see shaders/render/passes/align/table.glsl


class ChunkTable(Owner):
    """`slots` holds a field word and a shift for each chunk."""

    def __init__(self, stylizer: Stylizer) -> None:
        super().__init__(stylizer.ctx)
        self._stylizer, self._device = stylizer, stylizer.device
        width, height = stylizer.guides.size
        rows = max(width * height // _PIXELS_A_SLOT // _COLUMNS, _FEWEST_ROWS)
        rows = min(rows, max(width, height) // _SEAM_BLOCK[1] + _FEWEST_ROWS)
        with self.building():
            tables = [self.texture((_COLUMNS, rows), 2, "u4") for _ in range(2)]
            self._tables = [(table, self.framebuffer(table)) for table in tables]
            self._seams = self.texture((_COLUMNS * _SEAM_BLOCK[0], rows * _SEAM_BLOCK[1]), 1, "u4")
            self._seams_target = self.framebuffer(self._seams)

    @property
    def slots(self) -> moderngl.Texture:
        return self._tables[0][0]

    def fill(self, guidance: Guidance, region: Rect) -> None:
        """List the field's chunks, unshifted, and their seams."""
        device = self._device
        device.begin_pass("list chunks", self._tables[0][1], clear=(0, 0, 0, 0))
        for turn, spacing in enumerate(_SPACINGS):
            before = self._begin_update("list chunks")
            device.shader("render/passes/align/copy_table.frag").draw(table=before)
            self._scatter(
                "render/passes/align/claim.vert", region, spacing, 1, table=before, turn=turn
            )
        device.begin_pass("list seams", self._seams_target, clear=(0, 0, 0, 0))
        self._scatter(
            "render/passes/align/seams.vert",
            region,
            _SPACINGS[-1],
            4,
            table=self.slots,
            reach=guidance.reach,
        )

    def step(self, guidance: Guidance, iteration: int) -> None:
        guides, paint = self._stylizer.guides, guidance.paint
        before = self._begin_update("align")
        self._device.shader(
            "render/passes/align/step.frag",
            CLAIM_ROUNDS=CLAIM_ROUNDS,
            MANY_OBJECTS=guides.many_objects,
            **paint.defines,
        ).draw(
            guides.inputs,
            paint.inputs,
            field=self._stylizer.field,
            table=before,
            seams=self._seams,
            iteration=iteration,
            last_source=[side + 2 * MARGIN - 1 for side in paint.size],
        )

    def _begin_update(self, name: str) -> moderngl.Texture:
        """Make the spare table the target and the current one. Returns the one before."""
        self._tables.reverse()
        self._device.begin_pass(name, self._tables[0][1])
        return self._tables[1][0]

    def _scatter(self, vertex: str, region: Rect, spacing: int, each: int, **inputs: Any) -> None:
        """Draw `each` points for every pixel of a grid that does not move with `region`."""
        guides, (x, y, width, height) = self._stylizer.guides, region
        across = range(x + (spacing // 2 - x) % spacing, x + width, spacing)
        up = range(y + (spacing // 2 - y) % spacing, y + height, spacing)
        if not across or not up:
            return
        shader = self._device.shader(
            "render/passes/align/store.frag",
            vertex,
            CLAIM_ROUNDS=CLAIM_ROUNDS,
            MANY_OBJECTS=guides.many_objects,
        )
        shader.bind(
            guides.inputs,
            field=self._stylizer.field,
            grid=(across[0], up[0], len(across), len(up)),
            spacing=spacing,
            **inputs,
        )
        self.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
        shader.vertices.render(moderngl.POINTS, each * len(across) * len(up))

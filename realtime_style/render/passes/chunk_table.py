"""Aligning whole chunks by Lucas-Kanade steps, with a hash table of chunks and their seams."""

from typing import Any

import moderngl

from realtime_style.core.arrays import Rect
from realtime_style.render.buffers import FramePart
from realtime_style.render.styles.guidance import Guidance
from realtime_style.styles.baked import MARGIN

SHADERS = "render/passes/align"
# Chunks are sampled on ever finer grids, so if the table fills up, small ones are left out.
_SPACINGS = (16, 8, 4)
CLAIM_ROUNDS = len(_SPACINGS)
_PIXELS_A_SLOT = 160
_FEWEST_ROWS = 32
_COLUMNS = 256
_SEAM_BLOCK = (8, 4)  # A chunk lists its seams in this many texels; see table.glsl.


class ChunkTable(FramePart):
    """A hash table of the frame's chunks. `slots` holds a field word and a shift for each."""

    def allocate(self) -> None:
        width, height = self.guides.size
        rows = max(width * height // _PIXELS_A_SLOT // _COLUMNS, _FEWEST_ROWS)
        rows = min(rows, max(width, height) // _SEAM_BLOCK[1] + _FEWEST_ROWS)
        tables = [self.texture((_COLUMNS, rows), 2, "u4") for _ in range(2)]
        self._tables = [(table, self.framebuffer(table)) for table in tables]
        self._seams = self.texture((_COLUMNS * _SEAM_BLOCK[0], rows * _SEAM_BLOCK[1]), 1, "u4")
        self._seams_target = self.framebuffer(self._seams)

    @property
    def slots(self) -> moderngl.Texture:
        return self._tables[0][0]

    def fill(self, guidance: Guidance, region: Rect) -> None:
        """List the field's chunks, unshifted, and their seams."""
        device = self.device
        device.begin_pass("list chunks", self._tables[0][1], clear=(0, 0, 0, 0))
        for turn, spacing in enumerate(_SPACINGS):
            before = self._begin_update("list chunks")
            device.shader(f"{SHADERS}/copy_table.frag").draw(table=before)
            self._scatter("claim.vert", region, spacing, 1, table=before, turn=turn)
        device.begin_pass("list seams", self._seams_target, clear=(0, 0, 0, 0))
        reach = guidance.vote_reach
        self._scatter("seams.vert", region, _SPACINGS[-1], 4, table=self.slots, reach=reach)

    def step(self, guidance: Guidance, iteration: int) -> None:
        guides, exemplar = self.guides, guidance.exemplar
        before = self._begin_update("align")
        guides.shader(f"{SHADERS}/step.frag", CLAIM_ROUNDS=CLAIM_ROUNDS, **exemplar.defines).draw(
            guides.inputs,
            exemplar.inputs,
            field=self.buffers.field,
            table=before,
            seams=self._seams,
            iteration=iteration,
            last_source=[side + 2 * MARGIN - 1 for side in exemplar.size],
        )

    def _begin_update(self, name: str) -> moderngl.Texture:
        """Swap the two tables, and make the new current one the target. Returns the other."""
        self._tables.reverse()
        self.device.begin_pass(name, self._tables[0][1])
        return self._tables[1][0]

    def _scatter(self, vertex: str, region: Rect, spacing: int, each: int, **inputs: Any) -> None:
        """Run `vertex` on `each` points at every `spacing`th pixel of the frame within `region`."""
        guides, (x, y, width, height) = self.guides, region
        across = range(x + (spacing // 2 - x) % spacing, x + width, spacing)
        up = range(y + (spacing // 2 - y) % spacing, y + height, spacing)
        if not across or not up:
            return
        shader = guides.shader(
            f"{SHADERS}/store.frag", f"{SHADERS}/{vertex}", CLAIM_ROUNDS=CLAIM_ROUNDS
        )
        grid = across[0], up[0], len(across), len(up)
        shader.bind(guides.inputs, field=self.buffers.field, grid=grid, spacing=spacing, **inputs)
        self.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
        shader.vertices.render(moderngl.POINTS, each * len(across) * len(up))

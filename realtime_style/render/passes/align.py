"""Alignment of chunks (StyleBlit, section 5).

Lucas-Kanade sees no further than a mortar line is wide. So chunks are first snapped to the
exemplar's regular pattern, if it has one, and then take its steps along their seams.
"""

from typing import Any

import moderngl

from realtime_style.core.arrays import Rect
from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import Owner
from realtime_style.render.passes.canvas import Canvas
from realtime_style.render.passes.chunk_table import CLAIM_ROUNDS, ChunkTable
from realtime_style.render.passes.pattern import SPECTRUM, Pattern
from realtime_style.render.passes.stylizer import Stylizer
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance

ERROR_BOUND = 2  # times the threshold: a moved pixel's guide error stays below it


class Aligner(Owner):
    """Rewrites the field. It borrows the model's pixels of `canvas`, which the vote paints over."""

    def __init__(self, stylizer: Stylizer, canvas: Canvas) -> None:
        super().__init__(stylizer.ctx)
        self._stylizer, self._canvas, guides = stylizer, canvas, stylizer.guides
        with self.building():
            self._pattern = self.keep(Pattern(stylizer.device))
            self._table = self.keep(ChunkTable(stylizer))
            self._gliding_target = self.framebuffer(
                stylizer.field, guides.scratch, depth=guides.depth
            )

    def align(self, guidance: Guidance, settings: BlitSettings, region: Rect) -> None:
        self.snap(guidance, settings, region)
        self._table.fill(guidance, region)
        for iteration in range(int(settings.align)):
            self._table.step(guidance, iteration)
        target = self._stylizer.field_target
        self._move(
            "render/passes/align/shift.frag",
            target,
            guidance,
            settings,
            region,
            table=self._table.slots,
        )

    def snap(self, guidance: Guidance, settings: BlitSettings, region: Rect) -> None:
        paint = guidance.paint
        phases = self._pattern.of(
            paint, is_sphere=guidance.glsl == "render/styles/spheres/guidance.glsl"
        )
        target = self._gliding_target if paint.gliding else self._stylizer.field_target
        self._move(
            "render/passes/align/snap.frag",
            target,
            guidance,
            settings,
            region,
            phases=phases,
            exemplar_size=paint.size,
        )

    def _move(
        self,
        fragment: str,
        target: moderngl.Framebuffer,
        guidance: Guidance,
        settings: BlitSettings,
        region: Rect,
        **inputs: Any,
    ) -> None:
        """A pass may not read the texture that it writes, so the field is copied first."""
        stylizer, canvas, paint = self._stylizer, self._canvas, guidance.paint
        device, guides = stylizer.device, stylizer.guides
        device.begin_pass("move chunks", canvas.target, depth=Depth.COVERED, region=region)
        device.shader("render/passes/align/copy_field.frag").draw(field=stylizer.field)
        device.begin_pass("move chunks", target, depth=Depth.COVERED, region=region)
        device.shader(
            fragment,
            GUIDANCE=guidance.glsl,
            MANY_OBJECTS=guides.many_objects,
            CLAIM_ROUNDS=CLAIM_ROUNDS,
            **{**SPECTRUM, **paint.defines, **guidance.defines},
        ).draw(
            guides.inputs,
            paint.inputs,
            guidance.inputs,
            saved_field=canvas.colour,
            bound=ERROR_BOUND * settings.threshold,
            **inputs,
        )

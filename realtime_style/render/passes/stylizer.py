"""The passes from guides to colour, the same for every kind of guide."""

import moderngl
import numpy as np

from realtime_style.core.arrays import Ints, Rect
from realtime_style.gpu.device import Depth, Device
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.render.guides.buffers import GuideBuffers, unpack_xy
from realtime_style.render.passes.seeds import SEED_TILE, seed_shift
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance, Paint
from realtime_style.styles.limits import MARGIN
from realtime_style.styles.look import is_chunked


class Stylizer(Owner):
    """Holds the field: for each pixel, the offset to its source in the exemplar."""

    def __init__(self, device: Device, guides: GuideBuffers) -> None:
        super().__init__(device.ctx)
        self.device, self.guides = device, guides
        self.field = self.texture(guides.size, 1, "u4")
        self.field_target = self.framebuffer(self.field, depth=guides.depth)

    def find_chunks(
        self,
        nearest_seeds: moderngl.Texture | None,
        guidance: Guidance,
        settings: BlitSettings,
        time: float,
        region: Rect,
        *,
        show_levels: bool,
    ) -> None:
        """Fill the field. A MatCap's field is that of no levels: every pixel's own lookup."""
        guides, anchoring = self.guides, guidance.anchoring
        chunked = is_chunked(settings)
        seeding = {  # Each chunk shader reads some of these.
            "anchors": guides.scratch,
            "nearest_seeds": nearest_seeds,
            "seed_shift": seed_shift(settings, time),
            "spread": guidance.spread,
        }
        self.device.begin_pass(
            "chunks", self.field_target, depth=Depth.COVERED, region=region, clear=(0, 0, 0, 0)
        )
        self.device.shader(
            anchoring.shader if anchoring else "render/passes/chunks.frag",
            GUIDANCE=guidance.glsl,
            MANY_OBJECTS=guides.many_objects,
            MARGIN=MARGIN,
            SEED_TILE=SEED_TILE,
            SHOW_LEVELS=show_levels,
            SPREAD=guidance.spread > 0,
            **guidance.defines,
        ).draw(
            guides.inputs,
            guidance.inputs,
            anchoring.inputs if anchoring else {},
            seeding,
            levels=int(settings.levels) if chunked else 1,
            threshold=settings.threshold if chunked else 0,
        )

    def vote(
        self, target: moderngl.Framebuffer, guidance: Guidance, settings: BlitSettings, region: Rect
    ) -> None:
        guides, paint = self.guides, guidance.paint
        self.device.begin_pass("vote", target, depth=Depth.COVERED, region=region)
        self.device.shader(
            "render/passes/vote.frag",
            MANY_OBJECTS=guides.many_objects,
            RADIUS=settings.blend_radius,
            **paint.defines,
        ).draw(
            guides.inputs,
            paint.inputs,
            field=self.field,
            anchors=guides.scratch,
            reach=guidance.reach,
        )

    def look_up(self, target: moderngl.Framebuffer, paint: Paint, region: Rect) -> None:
        """Plain MatCap or texture mapping, which needs no field."""
        guides = self.guides
        self.device.begin_pass("matcap", target, depth=Depth.COVERED, region=region)
        self.device.shader(
            "render/passes/matcap.frag", MANY_OBJECTS=guides.many_objects, **paint.defines
        ).draw(guides.inputs, paint.inputs)

    def read_source_coords(self, paint: Paint) -> Ints:
        offsets = read_texture(self.field)[..., 0]
        height, width = offsets.shape
        rows, columns = np.arange(height, dtype=np.uint32)[::-1], np.arange(width, dtype=np.uint32)
        sources = unpack_xy(offsets + (columns << 8) + (rows[:, None] << 20)) - MARGIN
        sources[..., 1] = paint.size[1] - 1 - sources[..., 1]
        sources[offsets == 0] = -1
        return sources

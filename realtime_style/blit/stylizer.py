"""The passes from guides to colour."""

import moderngl
import numpy as np

from realtime_style.arrays import Ints, Rect
from realtime_style.blit.exemplar import MARGIN, Exemplar
from realtime_style.blit.seeds import SEED_TILE, seed_shift
from realtime_style.blit.stable import is_anchored, seed_spacing
from realtime_style.gpu.device import Depth, Device
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.guides.buffers import GuideBuffers, unpack_xy
from realtime_style.settings import BlitSettings

# Guide error that a curved surface may add between a voter and a pixel, on the 0-255 scale.
_VOTE_SLACK = 32


def vote_reach(threshold: float, diameter: int) -> int:
    """How far apart, in |x| + |y|, two sources for one normal can lie in the exemplar."""
    return int((2 * threshold + _VOTE_SLACK) / 255 * diameter)


class Stylizer(Owner):
    """Holds the field: for each pixel, the offset to its source in the exemplar."""

    def __init__(self, device: Device, guides: GuideBuffers) -> None:
        super().__init__(device.ctx)
        self._device, self._guides = device, guides
        self.field = self.texture(guides.size, 1, "u4")
        self._field_target = self.framebuffer(self.field, depth=guides.depth)

    def find_chunks(
        self,
        nearest_seeds: moderngl.Texture | None,
        diameter: int,
        settings: BlitSettings,
        time: float,
        region: Rect,
        *,
        show_levels: bool,
    ) -> None:
        """Fill the field. A MatCap's field is that of no levels: every pixel's own lookup."""
        guides = self._guides
        chunked = settings.method == "blit" and settings.levels > 0
        self._device.begin_pass(
            "chunks", self._field_target, depth=Depth.COVERED, region=region, clear=(0, 0, 0, 0)
        )
        anchored = is_anchored(settings)
        self._device.shader(
            "blit/stable_chunks.frag" if anchored else "blit/chunks.frag",
            MANY_OBJECTS=guides.many_objects,
            MARGIN=MARGIN,
            SEED_TILE=SEED_TILE,
            SHOW_LEVELS=show_levels,
        ).draw(
            **guides.inputs,
            **(seed_spacing(settings, diameter) if anchored else {}),
            anchors=guides.scratch,
            nearest_seeds=nearest_seeds,
            seed_shift=seed_shift(settings, time),
            diameter=diameter,
            levels=int(settings.levels) if chunked else 1,
            threshold=settings.threshold / 127.5 if chunked else 0,
        )

    def vote(
        self, target: moderngl.Framebuffer, exemplar: Exemplar, settings: BlitSettings, region: Rect
    ) -> None:
        guides, layers = self._guides, exemplar.layers
        self._device.begin_pass("vote", target, depth=Depth.COVERED, region=region)
        self._device.shader(
            "blit/vote.frag",
            MANY_OBJECTS=guides.many_objects,
            MARGIN=MARGIN,
            RADIUS=settings.blend_radius,
            LAYERED=layers.recipe.sigma > 0,
            GLIDING=layers.recipe.gliding,
        ).draw(
            field=self.field,
            **guides.inputs,
            anchors=guides.scratch,
            paint=layers.paint,
            **exemplar.lookups(),
            base=layers.base,
            diameter=layers.recipe.diameter,
            reach=vote_reach(settings.threshold, exemplar.diameter),
        )

    def look_up(self, target: moderngl.Framebuffer, exemplar: Exemplar, region: Rect) -> None:
        """Plain MatCap, which needs no field."""
        self._device.begin_pass("matcap", target, depth=Depth.COVERED, region=region)
        self._device.shader("blit/matcap.frag", MANY_OBJECTS=False, MARGIN=MARGIN).draw(
            guide=self._guides.words, base=exemplar.layers.base, diameter=exemplar.diameter
        )

    def read_source_coords(self, diameter: int) -> Ints:
        offsets = read_texture(self.field)[..., 0]
        height, width = offsets.shape
        rows, columns = np.arange(height, dtype=np.uint32)[::-1], np.arange(width, dtype=np.uint32)
        sources = unpack_xy(offsets + (columns << 8) + (rows[:, None] << 20)) - MARGIN
        sources[..., 1] = diameter - 1 - sources[..., 1]
        sources[offsets == 0] = -1
        return sources

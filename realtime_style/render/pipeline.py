"""The passes of a frame, in order, and drawing parts of a frame again to inspect them."""

from collections.abc import Iterable

import moderngl
import numpy as np

from realtime_style.core.arrays import Ints
from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import read_texture
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.guides.buffers import unpack_xy
from realtime_style.render.guides.raster import drawn_attributes
from realtime_style.render.passes.align import AlignPass
from realtime_style.render.passes.antialias import AntialiasPass
from realtime_style.render.passes.background import BackgroundPass, EnlargePass
from realtime_style.render.passes.base import FrameInputs, Pass
from realtime_style.render.passes.blit import ChunkPass, GuidePass, MatcapPass, VotePass
from realtime_style.render.passes.grain import GrainPass
from realtime_style.render.passes.outline import OutlinePass
from realtime_style.render.passes.refine import RefinePass
from realtime_style.render.passes.tint import TintPass
from realtime_style.scene.shot import Shot
from realtime_style.styles.baked import MARGIN

FIELD_EDITS: tuple[type[Pass], ...] = (AlignPass, RefinePass)  # They change the chunks' field.
PASSES: tuple[type[Pass], ...] = (
    BackgroundPass,
    GuidePass,
    ChunkPass,
    *FIELD_EDITS,
    VotePass,
    MatcapPass,
    TintPass,
    OutlinePass,
    AntialiasPass,
    EnlargePass,
    GrainPass,
)
VIEWS = ("normal", "segment", "depth", "uv", "chunks", "levels")  # views.frag has the same order.


class Pipeline:
    """Runs passes in one set of buffers."""

    def __init__(self, buffers: FrameBuffers) -> None:
        self.buffers = buffers
        self._has_field = False  # A MatCap draws none, and the view of levels overwrites it.

    def run(self, frame: FrameInputs, *, resume: bool = False) -> None:
        """Run the passes. With `resume`, PatchMatch goes on from the last frame's search."""
        if not resume:
            self.buffers.part(RefinePass).reset()
        self._run(PASSES, frame)
        self._has_field = ChunkPass.applies(frame)

    def show(self, frame: FrameInputs, view: str) -> None:
        """Paint one of VIEWS, in false colour, in place of the picture that `run` has made."""
        buffers, shot, target = self.buffers, frame.shot, frame.guidance.target
        self._run([BackgroundPass], frame)
        if view in ("uv", "depth"):
            with drawn_attributes(buffers.guides, target.require_geometry(), shot, view) as values:
                self._draw_view(view, shot, values)
        else:
            if view in ("chunks", "levels"):
                self._draw_field(frame, show_levels=view == "levels")
            if view == "normal":
                target.draw_normals(buffers, shot)
            self._draw_view(view, shot, frame.guidance.exemplar.inputs["base"])
        self._run([EnlargePass], frame)

    def read_source_coords(self, frame: FrameInputs) -> Ints:
        if not self._has_field:
            self._draw_field(frame)
        offsets = read_texture(self.buffers.field)[..., 0]
        height, width = offsets.shape
        rows, columns = np.arange(height, dtype=np.uint32)[::-1], np.arange(width, dtype=np.uint32)
        sources = unpack_xy(offsets + (columns << 8) + (rows[:, None] << 20)) - MARGIN
        sources[..., 1] = frame.guidance.exemplar.size[1] - 1 - sources[..., 1]
        sources[offsets == 0] = -1
        return sources

    def _draw_view(self, view: str, shot: Shot, attributes: moderngl.Texture) -> None:
        """Draw a false-colour view. Only depth and UV read `attributes`; others take any floats."""
        buffers, depth = self.buffers, -shot.unit_to_view[2, 3]
        target = buffers.colour_target
        buffers.device.begin_pass("view", target, depth=Depth.COVERED, region=shot.region)
        buffers.guides.shader("render/passes/views.frag").draw(
            buffers.guides.inputs,
            field=buffers.field,
            attributes=attributes,
            depth_range=(depth - 1, depth + 1),
            view=VIEWS.index(view),
        )

    def _draw_field(self, frame: FrameInputs, *, show_levels: bool = False) -> None:
        self._run([GuidePass], frame)  # Passes after the vote have overwritten the anchors.
        self.buffers.part(ChunkPass).run(frame, show_levels=show_levels)
        self._has_field = not show_levels
        if not show_levels:
            self._run(FIELD_EDITS, frame)

    def _run(self, passes: Iterable[type[Pass]], frame: FrameInputs) -> None:
        for kind in passes:
            if kind.applies(frame):
                self.buffers.part(kind).run(frame)

"""Guides that a host has drawn with its own renderer."""

from dataclasses import dataclass

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, mat4_bytes
from realtime_style.core.errors import SettingsError
from realtime_style.gpu.objects import FRACTIONS, check_texture
from realtime_style.gpu.shaders import load_source
from realtime_style.gpu.uploads import LastResult
from realtime_style.render.buffers import FrameBuffers, FramePart
from realtime_style.render.guides.target import Target
from realtime_style.scene.shot import Shot

_IDS_A_LINE = 256  # of the placements texture; see host.frag
_UNITS = 4  # texture units that host.frag uses


def guide_glsl() -> str:
    """GLSL 330 functions with which a host's fragment shader writes guides for `stylize`."""
    return load_source("lib/host_guides.glsl", {}).text


class _HostResources(FramePart):
    """The sampler and the table of model matrices that host.frag reads a host's guides with."""

    def allocate(self) -> None:
        # A host's filter can leave its texture incomplete, which would read as zero.
        self.sampler = self.keep(self.ctx.sampler(filter=(moderngl.NEAREST, moderngl.NEAREST)))
        self._table, self._lines = self.keep(LastResult(self.ctx)), 1

    def upload(self, placements: Floats) -> moderngl.Texture:
        """Upload the top three rows of each model matrix, into a texture that never shrinks."""
        self._lines = max(self._lines, -(-len(placements) // _IDS_A_LINE))
        size = 3 * _IDS_A_LINE, self._lines
        table = self._table.get(size, lambda owner: owner.texture(size, 4, "f4"))
        if len(placements):
            rows = np.zeros((self._lines * _IDS_A_LINE, 3, 4), np.float32)
            rows[: len(placements)] = placements[:, :3]
            table.write(rows)
        return table


@dataclass
class HostTextures(Target):
    """The textures given to `Renderer.stylize`, and a model matrix for each segment id."""

    normals: moderngl.Texture
    segments: moderngl.Texture | None
    positions: moderngl.Texture | None
    placements: Floats | None
    guides_offered = "a frame from stylize has only the normal, mask and segment guides"

    def __post_init__(self) -> None:
        self.has_depth = self.positions is not None

    def check(self, output: moderngl.Texture) -> None:
        """Raise unless the textures can be painted into `output`."""
        ctx, size = output.ctx, output.size
        if self.normals is output:
            raise SettingsError("normals is this renderer's own output, which it would erase")
        check_texture("normals", self.normals, ctx, size, 4, FRACTIONS)
        if self.segments is not None:
            integers = ("u1", "u2", "u4", "i1", "i2", "i4")
            check_texture("segments", self.segments, ctx, size, 1, integers)
        if self.positions is not None:
            check_texture("positions", self.positions, ctx, size, 3, ("f2", "f4"))
        if self.placements is not None and (self.segments is None or self.positions is None):
            raise SettingsError("transforms need segments to find them by, and positions")

    def draw(self, buffers: FrameBuffers, shot: Shot, cell: float | None) -> None:
        """Copy the host's guides into ours. The shot's unit space must be the world."""
        guides, resources = buffers.guides, buffers.part(_HostResources)
        placements = np.empty((0, 4, 4)) if self.placements is None else self.placements
        table = resources.upload(placements)
        guides.begin(anchored=cell is not None)
        shader = guides.shader(
            "render/guides/host.frag",
            SEGMENTS=self.segments is not None,
            SIGNED_SEGMENTS=self.segments is not None and self.segments.dtype[0] == "i",
            POSITIONS=self.positions is not None,
            ANCHORS=cell is not None,
        )
        for unit in range(_UNITS):
            resources.sampler.use(unit)
        shader.draw(
            normals=self.normals,
            segments=self.segments,
            positions=self.positions,
            placements=table,
            placement_count=len(placements),
            world_to_clip=mat4_bytes(shot.unit_to_clip),
            unit_density=shot.unit_pixels / (cell or 1),
            frame_size=guides.size,
            scale=buffers.scale,
            overhang=buffers.overhang,
        )
        for unit in range(_UNITS):
            resources.sampler.clear(unit)

    def draw_normals(self, buffers: FrameBuffers, shot: Shot) -> None:
        pass  # The guide words hold normals already.

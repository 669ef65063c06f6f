"""Guides that a host has drawn with its own renderer."""

from dataclasses import dataclass

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, mat4_bytes
from realtime_style.core.errors import SettingsError
from realtime_style.gpu.objects import FRACTIONS, Owner, check_texture
from realtime_style.gpu.shaders import load_source
from realtime_style.render.guides.buffers import GuideBuffers
from realtime_style.scene.shot import Shot

_IDS_A_LINE = 256  # of the placements texture; see shaders/render/guides/host.frag
_UNITS = 4  # texture units of that shader


def guide_glsl() -> str:
    """GLSL 330 functions with which a host's fragment shader writes guides for `stylize`."""
    return load_source("lib/host_guides.glsl", {}).text


@dataclass(frozen=True)
class HostGuides:
    """The textures given to `Renderer.stylize`, and a model matrix for each segment id."""

    normals: moderngl.Texture
    segments: moderngl.Texture | None
    positions: moderngl.Texture | None
    placements: Floats | None

    def check(self, output: moderngl.Texture) -> None:
        """Raise unless they can be painted into `output`."""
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


class Importer(Owner):
    """Copies a host's guides into ours."""

    def __init__(self, guides: GuideBuffers, scale: int, overhang: int) -> None:
        super().__init__(guides.ctx)
        self._guides = guides
        self._grid = {"scale": scale, "overhang": overhang}
        # A host's filter can leave its texture incomplete, which would read as zero.
        self._sampler = self.keep(self.ctx.sampler(filter=(moderngl.NEAREST, moderngl.NEAREST)))
        self._table = self.keep(Owner(self.ctx))
        self._placements = self._table.texture((3 * _IDS_A_LINE, 1), 4, "f4")

    def draw(self, host: HostGuides, shot: Shot, cell: float | None) -> None:
        """With a `cell` size in pixels, anchors are drawn too. Unit space is the world."""
        guides = self._guides
        placements = np.empty((0, 4, 4)) if host.placements is None else host.placements
        if len(placements):
            self._upload(placements)
        guides.begin(anchored=cell is not None)
        shader = guides.device.shader(
            "render/guides/host.frag",
            MANY_OBJECTS=guides.many_objects,
            SEGMENTS=host.segments is not None,
            SIGNED_SEGMENTS=host.segments is not None and host.segments.dtype[0] == "i",
            POSITIONS=host.positions is not None,
            ANCHORS=cell is not None,
        )
        for unit in range(_UNITS):
            self._sampler.use(unit)
        shader.draw(
            normals=host.normals,
            segments=host.segments,
            positions=host.positions,
            placements=self._placements,
            placement_count=len(placements),
            world_to_clip=mat4_bytes(shot.unit_to_clip),
            unit_density=shot.unit_pixels / (cell or 1),
            frame_size=guides.size,
            **self._grid,
        )
        for unit in range(_UNITS):
            self._sampler.clear(unit)

    def _upload(self, placements: Floats) -> None:
        lines = -(-len(placements) // _IDS_A_LINE)
        if lines > self._placements.height:
            self._table.release()
            self._placements = self._table.texture((3 * _IDS_A_LINE, lines), 4, "f4")
        rows = np.zeros((self._placements.height * _IDS_A_LINE, 3, 4), np.float32)
        rows[: len(placements)] = placements[:, :3]
        self._placements.write(rows)

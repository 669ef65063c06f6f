"""The `outline` setting: lines where the depth, the normal or the segment breaks."""

import math

import moderngl

from realtime_style.gpu.device import Depth
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uniforms import Inputs
from realtime_style.render.passes.base import FrameInputs, Pass, Scope
from realtime_style.render.passes.cracks import SHADERS, STEP, Cracks
from realtime_style.render.passes.groups import GroupResults, each_group
from realtime_style.render.passes.tiles import Tiles
from realtime_style.render.styles.guidance import NO_EXEMPLAR, ExemplarSampler

_SECTORS = 16  # A sphere's rim gives paint to lines of this many directions.


class OutlinePass(Pass):
    """Paints the pieces of line that `Cracks` finds, in only the tiles that they reach."""

    runs_for = Scope.FRAME

    def allocate(self) -> None:
        self._tiles = self.keep(Tiles(self.buffers))
        self._rims = self.keep(GroupResults(self.device))

    @staticmethod
    def applies(frame: FrameInputs) -> bool:
        return frame.settings.outline > 0

    def run(self, frame: FrameInputs) -> None:
        settings, target, cracks = frame.settings, frame.guidance.target, self.buffers.part(Cracks)
        target.draw_normals(self.buffers, frame.shot)
        cracks.find(frame.shot, has_depth=target.has_depth)
        width = settings.outline / self.buffers.scale
        if not settings.antialias:
            width = max(width, 1)
        reach = _reach(width)
        self._tiles.flag(STEP, frame.shot.region, cracks.cells, (reach, reach))
        lines = {
            "pieces": self.guides.scratch,
            "crack_rows": cracks.rows.texels,
            "width": width,
            "reach": reach,
        }
        for group in each_group(self.buffers, frame.groups):
            self._draw_lines(group, lines)

    def _draw_lines(self, frame: FrameInputs, lines: Inputs) -> None:
        """Paint the lines that lie on one group, with its own exemplar."""
        exact = bool(frame.settings.pixel_art)
        inputs = {**lines, "smoothed": frame.settings.antialias, "exact": exact}
        exemplar = NO_EXEMPLAR  # Only a sphere has a rim to take the lines' paint from.
        if frame.guidance.exemplar.is_sphere:
            exemplar = frame.guidance.exemplar
            inputs["rim_bands"] = self._rims.get(
                (exemplar, exact), lambda owner: self._choose_rim(owner, exemplar, exact)
            )
        self.device.begin_pass("outline", self.buffers.colour_target, depth=Depth.COVERED)
        over = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        self.device.blend(over, (moderngl.ZERO, moderngl.ONE))
        inputs.update(exemplar.inputs, radius=exemplar.size[0] / 2)
        defines = {"RIM": exemplar.is_sphere, "SECTORS": _SECTORS, **exemplar.defines}
        self._tiles.draw(f"{SHADERS}/draw.frag", frame.shot.region, inputs, **defines)

    def _choose_rim(self, owner: Owner, spheres: ExemplarSampler, exact: bool) -> moderngl.Texture:
        """A texel for each sector of each sphere, saying which part of the rim draws its lines."""
        device, columns = self.device, spheres.columns
        defines = {"SECTORS": _SECTORS, **spheres.defines}
        bands, chosen = (owner.texture((_SECTORS * columns, columns), 4, "f4") for _ in range(2))
        device.begin_pass("rim", owner.framebuffer(bands))
        device.shader(f"{SHADERS}/measure_rim.frag", **defines).draw(
            spheres.inputs, radius=spheres.size[0] / 2
        )
        device.begin_pass("rim", owner.framebuffer(chosen))
        device.shader(f"{SHADERS}/choose_rim.frag", **defines).draw(bands=bands, exact=exact)
        return chosen


def _reach(width: float) -> int:
    """How many pixels a piece can paint from its own, along each axis.

    A wide line is searched in several runs, and its shape depends on where they start, so it keeps
    a margin. So does a hairline, whose pieces are longer than it is wide.
    """
    with_margin = math.ceil(width + 1.5)
    return math.ceil(width + 1) if 1 < width <= 5.5 else with_margin

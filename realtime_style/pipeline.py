"""The passes of one frame, in order, with the textures between them.

scene or a host's textures -> guides -> chunks -> vote ---> smooth edges -> enlarge
                                   \\--> matcap ---------/    (antialias)   (pixel art)
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass

import moderngl

from realtime_style.arrays import Size
from realtime_style.blit.exemplar import Exemplar
from realtime_style.blit.stable import cell_size, is_anchored
from realtime_style.blit.stylizer import Stylizer
from realtime_style.compose.antialias import EdgeSmoother
from realtime_style.compose.canvas import Canvas
from realtime_style.compose.tiles import EdgeTiles
from realtime_style.errors import StyleError
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.guides.buffers import GuideBuffers
from realtime_style.guides.geometry import Geometry
from realtime_style.guides.imported import HostGuides, Importer
from realtime_style.guides.raster import draw_meshes, drawn_attributes
from realtime_style.guides.views import draw_view
from realtime_style.scene.shot import Shot
from realtime_style.settings import BlitSettings


@dataclass(frozen=True)
class Job:
    """One frame's inputs, on the GPU and with every automatic choice made."""

    surfaces: Geometry | HostGuides
    shot: Shot
    exemplar: Exemplar
    nearest_seeds: moderngl.Texture | None  # stable motion needs none
    settings: BlitSettings
    time: float


class Pipeline(Owner):
    """Draws on a grid of cells that are `scale` pixels of `output` wide."""

    def __init__(
        self, device: Device, output: moderngl.Texture, scale: int, many_objects: bool
    ) -> None:
        super().__init__(device.ctx)
        self.scale = scale
        self.grid: Size = (-(-output.width // scale), -(-output.height // scale))
        with self.building():
            self.guides = self.keep(GuideBuffers(device, self.grid, many_objects=many_objects))
            self.stylizer = self.keep(Stylizer(device, self.guides))
            self.canvas = self.keep(Canvas(device, self.guides, output, scale))
            self.tiles = self.keep(EdgeTiles(self.guides))
            self._smoother = self.keep(EdgeSmoother(self.guides))
        self._importer: Importer | None = None

    def run(self, job: Job) -> None:
        region, canvas = job.shot.region, self.canvas
        canvas.fill(job.settings.background)
        self._draw_guides(job)
        if job.settings.method == "matcap":
            self.stylizer.look_up(canvas.target, job.exemplar, region)
        else:
            self.find_chunks(job)
            self.stylizer.vote(canvas.target, job.exemplar, job.settings, region)
        if job.settings.antialias:
            self.tiles.find(region)
            self._smoother.smooth(canvas, self.tiles)
        canvas.enlarge()

    def show(self, job: Job, view: str) -> None:
        """Paint one of VIEWS in place of the picture that `run` has made."""
        guides, canvas, field = self.guides, self.canvas, self.stylizer.field
        canvas.fill(job.settings.background)
        if view in ("uv", "depth"):
            with self.attributes(job, 0 if view == "uv" else 2) as values:
                draw_view(view, guides, canvas.target, job.shot, field, values)
        else:
            if view in ("chunks", "levels"):
                self._draw_guides(job)  # antialiasing has used the anchors' texture
                self.find_chunks(job, show_levels=view == "levels")
            draw_view(view, guides, canvas.target, job.shot, field, job.exemplar.layers.base)
            if view == "levels":
                self.find_chunks(job)
        canvas.enlarge()

    def find_chunks(self, job: Job, *, show_levels: bool = False) -> None:
        self.stylizer.find_chunks(
            job.nearest_seeds,
            job.exemplar.diameter,
            job.settings,
            job.time,
            job.shot.region,
            show_levels=show_levels,
        )

    def attributes(self, job: Job, pair: int) -> AbstractContextManager[moderngl.Texture]:
        if isinstance(job.surfaces, HostGuides):
            raise StyleError("a frame from stylize has only the normal, mask and segment guides")
        return drawn_attributes(self.guides, job.surfaces, job.shot, pair)

    def _draw_guides(self, job: Job) -> None:
        cell = cell_size(job.settings, job.exemplar.diameter) if is_anchored(job.settings) else None
        if isinstance(job.surfaces, Geometry):
            draw_meshes(self.guides, job.surfaces, job.shot, cell)
            return
        if self._importer is None:
            self._importer = self.keep(Importer(self.guides, self.scale, self.canvas.overhang))
        self._importer.draw(job.surfaces, job.shot, cell)

"""The passes of one frame, in order, with the textures between them.

scene -> guides -> chunks -> vote ---> smooth edges -> enlarge
              \\--> matcap ---------/    (antialias)   (pixel art)
"""

from dataclasses import dataclass

import moderngl

from realtime_style.arrays import Size
from realtime_style.blit.exemplar import Exemplar
from realtime_style.blit.stylizer import Stylizer
from realtime_style.compose.antialias import EdgeSmoother
from realtime_style.compose.canvas import Canvas
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.guides.buffers import GuideBuffers
from realtime_style.guides.geometry import Geometry
from realtime_style.scene.camera import Shot
from realtime_style.settings import BlitSettings


@dataclass(frozen=True)
class Job:
    """One frame's inputs, on the GPU and with every automatic choice made."""

    geometry: Geometry
    shot: Shot
    exemplar: Exemplar
    nearest_seeds: moderngl.Texture
    settings: BlitSettings
    time: float


class Pipeline(Owner):
    """Draws on a grid of cells that are `scale` pixels of `output` wide."""

    def __init__(
        self, device: Device, output: moderngl.Texture, scale: int, many_objects: bool
    ) -> None:
        super().__init__(device.ctx)
        self._device = device
        self.scale = scale
        self.grid: Size = (-(-output.width // scale), -(-output.height // scale))
        self.guides = self.keep(GuideBuffers(device, self.grid, many_objects=many_objects))
        self.stylizer = self.keep(Stylizer(device, self.guides))
        self._canvas = self.keep(Canvas(device, self.guides, output, scale))
        self._smoother: EdgeSmoother | None = None

    def run(self, job: Job) -> None:
        region, canvas = job.shot.region, self._canvas
        canvas.fill(job.settings.background)
        self.guides.draw(job.geometry, job.shot)
        if job.settings.method == "matcap":
            self.stylizer.look_up(canvas.target, job.exemplar, region)
        else:
            self.find_chunks(job)
            self.stylizer.vote(canvas.target, job.exemplar, job.settings, region)
        if job.settings.antialias:
            if self._smoother is None:
                self._smoother = self.keep(EdgeSmoother(self._device, self.guides))
            self._smoother.smooth(canvas, region)
        canvas.enlarge()

    def find_chunks(self, job: Job) -> None:
        self.stylizer.find_chunks(
            job.nearest_seeds, job.exemplar.diameter, job.settings, job.time, job.shot.region
        )

"""The passes of one frame, in order, with the textures between them.

a scene, a host's textures or pictures -> guides -> chunks -> align -> refine -> vote (or matcap)
    -> tint -> outline -> smooth edges -> enlarge -> grain
"""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import cast

import moderngl

from realtime_style.core.arrays import Ints, Size
from realtime_style.core.errors import StyleError
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Kept, Owner, Releasable
from realtime_style.render.guides.buffers import GuideBuffers, PictureGuides
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.guides.host import HostGuides, Importer
from realtime_style.render.guides.raster import NORMALS, MeshPass, draw_meshes, drawn_attributes
from realtime_style.render.passes.align import Aligner
from realtime_style.render.passes.antialias import EdgeSmoother
from realtime_style.render.passes.canvas import Canvas
from realtime_style.render.passes.grain import Grainer
from realtime_style.render.passes.outline import Outliner
from realtime_style.render.passes.refine import PURPOSE, Refinement
from realtime_style.render.passes.stylizer import Stylizer
from realtime_style.render.passes.tiles import EdgeTiles
from realtime_style.render.passes.tint import Tinter
from realtime_style.render.passes.views import draw_view
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.guidance import Guidance
from realtime_style.scene.shot import Shot

_ONLY_PICTURES = "a frame made from pictures has only the mask and segment guides"


@dataclass(frozen=True)
class Job:
    """One frame's inputs, on the GPU and with every automatic choice made."""

    surfaces: Geometry | HostGuides | PictureGuides
    shot: Shot
    guidance: Guidance
    nearest_seeds: moderngl.Texture | None  # stable motion needs none
    settings: BlitSettings
    time: float
    mapping: MeshPass = NORMALS  # what the guides of a mesh hold

    @property
    def has_depth(self) -> bool:
        if isinstance(self.surfaces, HostGuides):
            return self.surfaces.positions is not None
        return isinstance(self.surfaces, Geometry)


class Pipeline(Owner):
    """Draws on a grid of cells that are `scale` pixels of `output` wide."""

    def __init__(
        self,
        device: Device,
        output: moderngl.Texture,
        grainer: Grainer,
        scale: int,
        many_objects: bool,
    ) -> None:
        super().__init__(device.ctx)
        self.scale, self._grainer = scale, grainer
        self.grid: Size = (-(-output.width // scale), -(-output.height // scale))
        with self.building():
            self.guides = self.keep(GuideBuffers(device, self.grid, many_objects=many_objects))
            self.stylizer = self.keep(Stylizer(device, self.guides))
            self.canvas = self.keep(Canvas(device, self.guides, output, scale))
            self.tiles = self.keep(EdgeTiles(self.guides))
            self._smoother = self.keep(EdgeSmoother(self.guides, self.canvas))
        self._has_field = False
        self._refinement: Refinement | None = None  # the last frame's, which `run` can resume
        self._refining = self.keep(Owner(self.ctx))
        self._parts: dict[Hashable, Releasable] = {}

    def part(self, key: Hashable, build: Callable[[], Kept]) -> Kept:
        """Something of the frame's size that only some frames need, built on first use."""
        if key not in self._parts:
            self._parts[key] = self.keep(build())
        return cast(Kept, self._parts[key])

    def run(self, job: Job, *, resume: bool = False) -> None:
        """With `resume`, `job` is the last one but for a higher `refine`."""
        region, canvas, settings = job.shot.region, self.canvas, job.settings
        self._has_field = False
        if not resume:
            self._drop_refinement()
        canvas.fill(settings.background)
        self.draw_guides(job)
        if settings.method == "matcap":
            self.stylizer.look_up(canvas.target, job.guidance.paint, region)
        else:
            self.find_chunks(job)
            guidance = job.guidance
            if settings.method == "patchmatch":  # its pixels have left their anchors
                guidance = replace(guidance, paint=replace(guidance.paint, gliding=False))
            self.stylizer.vote(canvas.target, guidance, settings, region)
        if settings.tint and isinstance(job.surfaces, Geometry):
            tinter = self.part(Tinter, lambda: Tinter(self.guides, canvas))
            tinter.draw(job.surfaces, job.shot, settings.tint)
        if settings.outline:
            self.draw_normals(job)
            rim = job.guidance.paint if job.mapping is NORMALS else None
            outliner = self.part(Outliner, lambda: Outliner(self.guides, canvas))
            outliner.draw(rim, job.shot, settings, deep=job.has_depth)
        if settings.antialias:
            self.tiles.find(region)
            self._smoother.smooth(self.tiles)
        canvas.enlarge()
        if settings.grain is not None and settings.grain_alpha:
            self._grainer.run(canvas.output, canvas.output, settings, job.time)

    def show(self, job: Job, view: str) -> None:
        """Paint one of VIEWS in place of the picture that `run` has made."""
        guides, canvas, field = self.guides, self.canvas, self.stylizer.field
        canvas.fill(job.settings.background)
        if view in ("uv", "depth"):
            with self.attributes(job, 0 if view == "uv" else 2) as values:
                draw_view(view, guides, canvas.target, job.shot, field, values)
        else:
            if view in ("chunks", "levels"):
                self.draw_guides(job)  # later passes have used the anchors' texture
                self.find_chunks(job, show_levels=view == "levels")
            if view == "normal":
                self.draw_normals(job)
            any_floats = job.guidance.paint.inputs["base"]
            draw_view(view, guides, canvas.target, job.shot, field, any_floats)
        canvas.enlarge()

    def draw_normals(self, job: Job) -> None:
        """Make the guide words hold normals, if they hold places in a painting."""
        if not isinstance(job.surfaces, Geometry | HostGuides):
            raise StyleError(_ONLY_PICTURES)
        if isinstance(job.surfaces, Geometry) and job.mapping is not NORMALS:
            draw_meshes(self.guides, job.surfaces, job.shot, None)

    def read_source_coords(self, job: Job) -> Ints:
        if not self._has_field:  # a MatCap has no field, and a view may have replaced it
            self.draw_guides(job)
            self.find_chunks(job)
        return self.stylizer.read_source_coords(job.guidance.paint)

    def find_chunks(self, job: Job, *, show_levels: bool = False) -> None:
        self._has_field = not show_levels
        settings, region = job.settings, job.shot.region
        self.stylizer.find_chunks(
            job.nearest_seeds, job.guidance, settings, job.time, region, show_levels=show_levels
        )
        if settings.align and settings.method != "matcap" and not show_levels:
            aligner = self.part(Aligner, lambda: Aligner(self.stylizer, self.canvas))
            aligner.align(job.guidance, settings, region)
        if settings.method == "patchmatch" and not show_levels:
            self._refine(job)

    def measure_energy(self) -> float:
        """Of the last frame's refinement. It waits for the GPU."""
        with self.guides.device.computing("energy", PURPOSE):
            return 0 if self._refinement is None else self._refinement.measure()

    def attributes(self, job: Job, pair: int) -> AbstractContextManager[moderngl.Texture]:
        if isinstance(job.surfaces, HostGuides):
            raise StyleError("a frame from stylize has only the normal, mask and segment guides")
        if not isinstance(job.surfaces, Geometry):
            raise StyleError(_ONLY_PICTURES)
        return drawn_attributes(self.guides, job.surfaces, job.shot, pair)

    def draw_guides(self, job: Job) -> None:
        guides, anchoring = self.guides, job.guidance.anchoring
        cell = anchoring.cell if anchoring else None
        if isinstance(job.surfaces, Geometry):
            draw_meshes(guides, job.surfaces, job.shot, cell, job.mapping)
        elif isinstance(job.surfaces, HostGuides):
            importer = self.part(
                Importer, lambda: Importer(guides, self.scale, self.canvas.overhang)
            )
            importer.draw(job.surfaces, job.shot, cell)
        else:
            job.surfaces.draw(guides)

    def _refine(self, job: Job) -> None:
        device, settings, region = self.guides.device, job.settings, job.shot.region
        with device.computing("refine", PURPOSE) as kernels:
            if not all(region[2:]):
                return
            if self._refinement is None:
                self._refinement = self._refining.keep(
                    Refinement(kernels, self.stylizer, job.guidance, settings, region)
                )
            while self._refinement.iterations < settings.refine:
                self._refinement.iterate()
                if device.on_progress:
                    self.ctx.finish()
                    device.on_progress(self._refinement.iterations / settings.refine)
            self._refinement.store()

    def _drop_refinement(self) -> None:
        self._refinement = None
        self._refining.release()

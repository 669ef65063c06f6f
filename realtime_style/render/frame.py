"""A rendered frame, and the ways to show it and read it back."""

import os
from dataclasses import replace
from typing import Literal, get_args

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Pixels
from realtime_style.core.checks import check_choice, check_type
from realtime_style.files.images.stills import write_image
from realtime_style.gpu.objects import check_usable, read_texture
from realtime_style.render.passes.present import present
from realtime_style.render.passes.views import VIEWS
from realtime_style.render.pipeline import Job, Pipeline
from realtime_style.render.workspace import Workspace

Guide = Literal["normal", "mask", "uv", "segment", "depth", "position"]


class Frame:
    """A renderer's result, valid until its next frame, a change of its size, or its release.

    Arrays have the top row first. `texture` is RGBA8 with the bottom row first, as GL expects.
    """

    def __init__(self, workspace: Workspace, pipeline: Pipeline, job: Job) -> None:
        self.texture = workspace.output
        self._workspace, self._pipeline, self._job = workspace, pipeline, job

    def draw(self, target: moderngl.Framebuffer | None = None) -> None:
        """Blend the frame into the viewport of `target`, or of the framebuffer that is bound.

        It tests and writes depth, so it hides and is hidden by what the host draws with the same
        camera. Draw it after the host's opaque objects, for soft edges to blend with them.
        """
        guard, job = self._workspace.guard, self._job
        if target is not None:
            check_type("target", target, moderngl.Framebuffer, "moderngl, as ctx.screen does")
            check_usable("target", target, self.texture.ctx)
        to_depth = job.shot.to_shared_depth if job.has_depth else None
        with self._workspace.reading(job), guard.protect() as host:
            viewport = host.viewport if target is None else target.viewport
            if min(viewport[2:]) <= 0:  # a minimised window's
                return
            pipeline = self._pipeline
            if not job.settings.antialias:  # which has found them already
                pipeline.tiles.find(job.shot.region)
            guard.aim(host.framebuffer if target is None else target.glo, viewport)
            parts = (pipeline.canvas, pipeline.guides, pipeline.tiles)
            present(*parts, job.settings, guard, viewport, to_depth)

    def read(self) -> Pixels:
        """(h, w, 4) uint8: sRGB with straight alpha."""
        with self._workspace.reading(self._job):
            return np.ascontiguousarray(read_texture(self.texture))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a PNG, JPEG, WebP or TIFF. An existing file is replaced only on success."""
        write_image(self.read(), path)

    def save_guides(self, folder: str | os.PathLike[str]) -> None:
        """Write every guide of the frame into `folder`, without loss."""
        from realtime_style.render.guide_files import save_guides

        save_guides(self, folder)

    def read_guide(self, name: Guide) -> Array:
        """A guide. Off the model, "segment" is -1 and the others are 0.

        "normal": (h, w, 3) float32 in view space, as the stylizer saw them
        "mask": (h, w) bool
        "segment": (h, w) int32, an index into `scene.segments`
        "uv": (h, w, 2) float32 with v up; 0 on a mesh without UVs
        "depth": (h, w) float32, world units from the camera along its axis
        "position": (h, w, 3) float32 in world space
        """
        check_choice("guide", name, get_args(Guide))
        with self._workspace.reading(self._job):
            return self._enlarged(self._guide(name))

    def read_source_coords(self) -> Ints:
        """(h, w, 2) int32: x, y from the top left of the resampled exemplar; -1 off the model."""
        with self._workspace.reading(self._job):
            coords = self._pipeline.read_source_coords(self._job)
        return self._enlarged(coords)

    def _show(self, view: str) -> None:
        """Repaint `texture` with a guide, the chunks or the seed levels in false colour."""
        check_choice("view", view, VIEWS)
        with self._workspace.reading(self._job):
            self._pipeline.show(self._job, view)

    def _refined(self) -> "Frame":
        """The frame of one more iteration of PatchMatch, which goes on from this one's."""
        settings = self._job.settings
        job = replace(self._job, settings=replace(settings, refine=settings.refine + 1))
        with self._workspace.reading(self._job):
            self._workspace.latest = None
            self._pipeline.run(job, resume=True)
            self._workspace.latest = job
        return Frame(self._workspace, self._pipeline, job)

    def _energy(self) -> float:
        with self._workspace.reading(self._job):
            return self._pipeline.measure_energy()

    def _guide(self, name: Guide) -> Array:
        guides, space = self._pipeline.guides, self._job.shot.space
        match name:
            case "normal":
                self._pipeline.draw_normals(self._job)
                return guides.read_normals()
            case "mask":
                return guides.read_mask()
            case "segment":
                return guides.read_segments()
            case "uv":
                return self._attributes(0)
            case "depth":
                return self._attributes(2)[..., 1] * np.float32(space.radius)
            case "position":
                unit = np.dstack([self._attributes(1), self._attributes(2)[..., 0]])
                world = unit * np.float64(space.radius) + space.center
                return np.where(guides.read_mask()[..., None], world, 0).astype(np.float32)

    def _attributes(self, pair: int) -> Floats:
        with self._pipeline.attributes(self._job, pair) as values:
            return read_texture(values)

    def _enlarged(self, values: Array) -> Array:
        scale, (width, height) = self._pipeline.scale, self.texture.size
        if scale > 1:
            values = values.repeat(scale, axis=0).repeat(scale, axis=1)[:height, :width]
        return np.ascontiguousarray(values)

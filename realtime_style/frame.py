"""A rendered frame, and the ways to read it back."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Literal, get_args

import moderngl
import numpy as np

from realtime_style.arrays import Array, Floats, Ints, Pixels
from realtime_style.checks import check_choice
from realtime_style.files.images import write_image
from realtime_style.gpu.objects import read_texture
from realtime_style.pipeline import Job, Pipeline
from realtime_style.scene.scene import Scene

Guide = Literal["normal", "mask", "uv", "segment", "depth", "position"]


class Frame:
    """The result of `Renderer.render`, valid until that renderer's next frame or its release.

    Arrays have the top row first. `texture` is RGBA8 with the bottom row first, as GL expects.
    """

    def __init__(
        self,
        texture: moderngl.Texture,
        scene: Scene,
        pipeline: Pipeline,
        job: Job,
        reading: Callable[[Job], AbstractContextManager[None]],
    ) -> None:
        self.texture = texture
        self._scene, self._pipeline, self._job = scene, pipeline, job
        self._reading = reading  # makes the context current, or raises if this frame is stale

    def read(self) -> Pixels:
        """(h, w, 4) uint8: sRGB with straight alpha."""
        with self._reading(self._job):
            return np.ascontiguousarray(read_texture(self.texture))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a PNG, JPEG, WebP or TIFF. An existing file is replaced only on success."""
        write_image(self.read(), path)

    def read_guide(self, name: Guide) -> Array:
        """A guide. Off the model, "segment" is -1 and the others are 0.

        "normal": (h, w, 3) float32 in view space, as the stylizer saw them
        "mask": (h, w) bool
        "segment": (h, w) int32, the index of the object
        "uv": (h, w, 2) float32 with v up; 0 on a mesh without UVs
        "depth": (h, w) float32, world units from the camera along its axis
        "position": (h, w, 3) float32 in world space
        """
        check_choice("guide", name, get_args(Guide))
        with self._reading(self._job):
            return self._enlarged(self._guide(name))

    def read_source_coords(self) -> Ints:
        """(h, w, 2) int32: x and y from the top left of the resampled sphere; -1 off the model."""
        with self._reading(self._job):
            if self._job.settings.method == "matcap":
                self._pipeline.find_chunks(self._job)
            coords = self._pipeline.stylizer.read_source_coords(self._job.exemplar.diameter)
        return self._enlarged(coords)

    def _guide(self, name: Guide) -> Array:
        guides, scene = self._pipeline.guides, self._scene
        match name:
            case "normal":
                return guides.read_normals()
            case "mask":
                return guides.read_mask()
            case "segment":
                return guides.read_segments()
            case "uv":
                return self._attributes(0)
            case "depth":
                return self._attributes(2)[..., 1] * np.float32(scene.radius)
            case "position":
                unit = np.dstack([self._attributes(1), self._attributes(2)[..., 0]])
                world = unit * np.float64(scene.radius) + scene.center
                return np.where(guides.read_mask()[..., None], world, 0).astype(np.float32)

    def _attributes(self, pair: int) -> Floats:
        return self._pipeline.guides.read_attributes(self._job.geometry, self._job.shot, pair)

    def _enlarged(self, values: Array) -> Array:
        scale, (width, height) = self._pipeline.scale, self.texture.size
        if scale > 1:
            values = values.repeat(scale, axis=0).repeat(scale, axis=1)[:height, :width]
        return np.ascontiguousarray(values)

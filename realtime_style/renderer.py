"""The renderer: owns a context's resources and turns a scene, camera and style into a frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Self

import moderngl

from realtime_style.arrays import Size
from realtime_style.blit.exemplar import Exemplar
from realtime_style.blit.seeds import draw_nearest_seeds
from realtime_style.blit.sizing import choose_sizes
from realtime_style.blit.style import Style
from realtime_style.checks import check_number, check_type, checked_size
from realtime_style.errors import DriverError, SettingsError, StyleError
from realtime_style.frame import Frame
from realtime_style.gpu.context import create_context, max_frame_side
from realtime_style.gpu.device import Device
from realtime_style.gpu.host import keeping_framebuffer
from realtime_style.gpu.objects import Cache
from realtime_style.guides.buffers import TAGS
from realtime_style.guides.geometry import Geometry
from realtime_style.pipeline import Job, Pipeline
from realtime_style.scene.camera import Camera, fit_shot
from realtime_style.scene.scene import Scene
from realtime_style.settings import BlitSettings


class Renderer:
    """Renders frames of one size, (width, height). Use it in a `with` block, or `release` it.

    It makes a headless context of its own, on the EGL device `device` if that is given, unless
    `ctx` is a current moderngl context to work in.
    """

    def __init__(
        self, size: Size, *, ctx: moderngl.Context | None = None, device: int | None = None
    ) -> None:
        self._size = width, height = checked_size(size)
        if ctx is not None and device is not None:
            raise SettingsError("give ctx or device, not both: a context already has its device")
        self._owns_context = ctx is None
        self._device = Device(create_context(device) if ctx is None else ctx)
        self._geometries: Cache[Geometry] = self._device.keep(Cache(variants=1))
        self._exemplars: Cache[Exemplar] = self._device.keep(Cache(variants=4))
        self._pipeline: Pipeline | None = None
        self._latest: Job | None = None
        self._released = False
        try:
            if max(size) > (limit := max_frame_side(self._device.ctx)):
                raise DriverError(
                    f"{width}x{height} is too large: this driver draws up to {limit} pixels a side"
                )
            with self._working():
                self._output = self._device.texture(self._size, 4)
                self._nearest_seeds = draw_nearest_seeds(self._device)
        except BaseException:
            self.release()
            raise

    @property
    def size(self) -> Size:
        return self._size

    def render(
        self,
        scene: Scene,
        camera: Camera,
        style: Style,
        settings: BlitSettings | None = None,
        *,
        time: float = 0.0,
    ) -> Frame:
        """Issue all the GL work of a frame, and read nothing back. `time` is in seconds."""
        settings = BlitSettings() if settings is None else settings
        check_type("scene", scene, Scene, "load_scene")
        check_type("camera", camera, Camera, "Camera.orbit")
        check_type("style", style, Style, "load_style")
        check_type("settings", settings, BlitSettings, "BlitSettings()")
        check_number("time", time)
        with self._working():
            self._latest = None
            pipeline, job = self._prepare(scene, camera, style, _in_effect(settings, style), time)
            pipeline.run(job)
            self._latest = job
        return Frame(self._output, scene, pipeline, job, self._reading)

    def release(self) -> None:
        """Free everything on the GPU. A context that was passed in stays alive."""
        if self._released:
            return
        with self._working():
            self._released = True
            self._drop_pipeline()
            self._device.release()
        if self._owns_context:
            self._device.ctx.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _prepare(
        self, scene: Scene, camera: Camera, style: Style, settings: BlitSettings, time: float
    ) -> tuple[Pipeline, Job]:
        diameter, scale = choose_sizes(scene, camera, style, settings, self._size)
        pipeline = self._pipeline_for(scale, many_objects=scene.object_count > TAGS)
        ctx, variant = self._device.ctx, (diameter, settings.detail_sigma, bool(settings.pixel_art))
        return pipeline, Job(
            self._geometries.get(scene, None, lambda: Geometry(ctx, scene)),
            fit_shot(camera, scene, self._size, pipeline.grid, scale),
            self._exemplars.get(style, variant, lambda: Exemplar(ctx, style, *variant)),
            self._nearest_seeds,
            settings,
            time,
        )

    def _pipeline_for(self, scale: int, *, many_objects: bool) -> Pipeline:
        pipeline = self._pipeline
        if (
            pipeline is None
            or pipeline.scale != scale
            or many_objects > pipeline.guides.many_objects
        ):
            self._drop_pipeline()
            pipeline = self._pipeline = Pipeline(self._device, self._output, scale, many_objects)
        return pipeline

    def _drop_pipeline(self) -> None:
        if self._pipeline is not None:
            self._pipeline.release()
        self._pipeline = None

    @contextmanager
    def _working(self) -> Iterator[None]:
        if self._released:
            raise StyleError("the renderer has been released")
        if self._owns_context:
            # Never left again: the caller may go on to use `frame.texture`.
            self._device.ctx.__enter__()  # type: ignore[no-untyped-call]
        with keeping_framebuffer(self._device.ctx):
            yield

    @contextmanager
    def _reading(self, job: Job) -> Iterator[None]:
        with self._working():
            if job is not self._latest:
                raise StyleError("this frame is gone: read a frame before rendering the next one")
            yield


def _in_effect(settings: BlitSettings, style: Style) -> BlitSettings:
    """`settings` with what the method and pixel-art mode imply."""
    if style._pixel_art if settings.pixel_art is None else settings.pixel_art:
        return replace(settings, pixel_art=True, blend_radius=0, antialias=False, detail_sigma=0)
    if settings.method == "matcap" and settings.detail_sigma:
        return replace(settings, detail_sigma=0)
    return settings

"""What a renderer keeps in its context: the output, the pipeline, and uploaded inputs."""

import os
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from typing import Any

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.core.errors import DriverError, StyleError
from realtime_style.gpu.context import Headless, max_frame_side
from realtime_style.gpu.device import Device
from realtime_style.gpu.dropped import Origin, free_dropped, free_when_safe
from realtime_style.gpu.host import HostGuard
from realtime_style.gpu.objects import Kept, Owner
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.passes.grain import Grainer
from realtime_style.render.passes.seeds import draw_nearest_seeds
from realtime_style.render.pipeline import Job, Pipeline
from realtime_style.scene.scene import Scene, contents_of


class Workspace:
    """Its GL objects may be touched only inside `working`."""

    output: moderngl.Texture

    def __init__(self, ctx: moderngl.Context | None, device: int | None) -> None:
        self._released = True  # There is nothing to free unless the constructor gets to its end.
        free_dropped(ctx)
        self._headless = None
        if ctx is None:
            self._headless = Headless(device)
            ctx = self._headless.ctx
        self.guard = HostGuard(ctx)
        self.device = Device(ctx)
        self.uploads = self.device.keep(Uploads(ctx))
        self.grainer = self.device.keep(Grainer(self.device))
        self._grained: moderngl.Texture | None = None
        self._sized = self.device.keep(Owner(ctx))
        self._pipeline: Pipeline | None = None
        self.latest: Job | None = None  # the job whose frame the textures hold
        self._origin = Origin(
            ctx, self._headless is not None, threading.current_thread(), os.getpid()
        )
        self._released = False

    def __del__(self) -> None:
        if not self._released and not sys.is_finalizing():
            free_when_safe(self._origin, self._free_all_but_outputs)
            warnings.warn(
                "a Renderer was dropped without release(); use it in a `with` block",
                ResourceWarning,
                stacklevel=2,
            )

    def check_alive(self) -> None:
        if self._released:
            raise StyleError("the renderer has been released")

    def working(self) -> AbstractContextManager[object]:
        """Makes the context current, and keeps a host's state apart from ours."""
        self.check_alive()
        free_dropped(self._origin.ctx)
        return self.guard.protect() if self._headless is None else self._headless.current()

    @contextmanager
    def reading(self, job: Job) -> Iterator[None]:
        with self.working():
            if job is not self.latest:
                raise StyleError("this frame is gone: use a frame before rendering the next one")
            yield

    def resize(self, size: Size) -> None:
        if max(size) > (limit := max_frame_side(self.device.ctx)):
            raise DriverError(
                "{}x{} is too large: this driver draws up to {} pixels a side".format(*size, limit)
            )
        self._drop_pipeline()
        self._sized.release()
        self.output, self._grained = self._sized.texture(size, 4), None

    def grained(self) -> moderngl.Texture:
        """The output of grain on a host's texture, which leaves the last frame valid."""
        if self._grained is None:
            self._grained = self._sized.texture(self.output.size, 4)
        return self._grained

    @cached_property
    def nearest_seeds(self) -> moderngl.Texture:
        return draw_nearest_seeds(self.device)

    def uploaded(self, original: object, key: Hashable, build: Callable[[], Kept]) -> Kept:
        return self.uploads.get(original, key, build)

    def geometry(self, scene: Scene) -> Geometry:
        shared = contents_of(scene).animation  # by all the clips of one model
        return self.uploads.get(shared, None, lambda: Geometry(self.device.ctx, scene))

    def pipeline(self, scale: int, *, many_objects: bool) -> Pipeline:
        pipeline = self._pipeline
        if (
            pipeline is None
            or pipeline.scale != scale
            or many_objects > pipeline.guides.many_objects
        ):
            self._drop_pipeline()
            pipeline = self._pipeline = Pipeline(
                self.device, self.output, self.grainer, scale, many_objects
            )
        return pipeline

    def release(self) -> None:
        if self._released:
            return
        if self.guard.reachable:  # a closed window has taken its objects with it
            with self.working():
                self._drop_pipeline()
                self.device.release()
        self._released = True
        if self._headless is not None:
            self._headless.close()

    def _free_all_but_outputs(self) -> None:
        """A program may still hold a frame's texture, which then lives as long as it is held."""
        outputs = [*filter(None, (vars(self).pop("output", None), self._grained))]
        self._grained = None
        self._sized.hand_over()
        names = [texture.mglo for texture in outputs]
        if self.guard.reachable:
            with self.working():
                self._drop_pipeline()
                self.device.release()

        def free_output(name: Any) -> None:
            names.remove(name)
            if self.guard.reachable and not isinstance(name, moderngl.InvalidObject):
                with self.working():
                    name.release()
            if not names:
                self.release()

        for texture in outputs:
            free = partial(free_output, texture.mglo)
            weakref.finalize(texture, free_when_safe, self._origin, free).atexit = False
        if not outputs:
            self.release()

    def _drop_pipeline(self) -> None:
        if self._pipeline is not None:
            self._pipeline.release()
        self._pipeline = self.latest = None

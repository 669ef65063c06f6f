"""What a renderer keeps in its context: the output, the pipeline, and uploaded inputs."""

import os
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.core.errors import DriverError, StyleError
from realtime_style.gpu.context import Headless, max_frame_side
from realtime_style.gpu.device import Device
from realtime_style.gpu.dropped import Origin, free_dropped, free_when_safe
from realtime_style.gpu.host import HostGuard
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.passes.base import FrameInputs
from realtime_style.render.pipeline import Pipeline


class Workspace:
    """A renderer's context and all that it keeps there. Use its GL objects inside `working`."""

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
        self._grained: moderngl.Texture | None = None
        self._sized = self.device.keep(Owner(ctx))
        self._pipeline: Pipeline | None = None
        self.latest: FrameInputs | None = None  # The textures hold this frame.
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

    def guarding_host(self) -> AbstractContextManager[object]:
        """Like `working`, but a headless context does not displace the caller's for the block."""
        self.check_alive()
        return self.working() if self._headless is None else nullcontext()

    @contextmanager
    def reading(self, frame: FrameInputs) -> Iterator[None]:
        """Like `working`, but raises unless the textures still hold `frame`."""
        with self.working():
            if frame is not self.latest:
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
        """The texture that `add_grain` writes. It is not `output`, so the last frame stays."""
        if self._grained is None:
            self._grained = self._sized.texture(self.output.size, 4)
        return self._grained

    def begin_frame(self, scale: int, *, many_objects: bool) -> FrameBuffers:
        """Invalidate the last frame, and return buffers that suit the next."""
        self.latest = None
        old = self._pipeline and self._pipeline.buffers
        if old and old.scale == scale and many_objects <= old.guides.many_objects:
            return old
        self._drop_pipeline()
        buffers = FrameBuffers(
            self.device, self.uploads, self.output, scale, many_objects=many_objects
        )
        self._pipeline = Pipeline(buffers)
        return buffers

    def draw(self, frame: FrameInputs, *, resume: bool = False) -> Pipeline:
        """Run the passes in the buffers of `begin_frame`."""
        assert self._pipeline is not None
        self.latest = None
        self._pipeline.run(frame, resume=resume)
        self.latest = frame
        return self._pipeline

    def release(self) -> None:
        if self._released:
            return
        self._release_objects()
        self._released = True
        if self._headless is not None:
            self._headless.close()

    def _free_all_but_outputs(self) -> None:
        """Free a renderer that was never released. An output lives while the program holds it."""
        outputs = [*filter(None, (vars(self).pop("output", None), self._grained))]
        self._grained = None
        self._sized.hand_over()
        names = [texture.mglo for texture in outputs]
        self._release_objects()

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

    def _release_objects(self) -> None:
        if self.guard.reachable:  # A closed window has taken its objects with it.
            with self.working():
                self._drop_pipeline()
                self.device.release()

    def _drop_pipeline(self) -> None:
        if self._pipeline is not None:
            self._pipeline.buffers.release()
        self._pipeline = self.latest = None

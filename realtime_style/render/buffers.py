"""The textures that the passes of a frame share."""

from collections.abc import Callable
from typing import cast

import moderngl

from realtime_style.core.arrays import Rect, Size
from realtime_style.gpu.device import Depth, Device
from realtime_style.gpu.objects import Kept, Owner, Releasable
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.guides.buffers import GuideBuffers


class FrameBuffers(Owner):
    """The guides, the field and the colour, for frames of one size.

    Passes draw on a grid of `size` cells, each `scale` pixels of `output` wide. `scale` is above 1
    only for pixel art; otherwise `colour` is `output` itself.
    """

    def __init__(
        self,
        device: Device,
        uploads: Uploads,
        output: moderngl.Texture,
        scale: int,
        *,
        many_objects: bool,
    ) -> None:
        super().__init__(device.ctx)
        self.device, self.uploads, self.output, self.scale = device, uploads, output, scale
        self.size: Size = (-(-output.width // scale), -(-output.height // scale))
        self.overhang = self.size[1] * scale - output.height  # how far the grid ends below `output`
        self._parts: dict[object, Releasable] = {}
        with self.building():
            self.guides = self.keep(GuideBuffers(device, self.size, many_objects=many_objects))
            self.field = self.texture(self.size, 1, "u4")
            self.field_target = self.framebuffer(self.field, depth=self.guides.depth)
            self.colour = output if scale == 1 else self.texture(self.size, 4)
            self.colour_target = self.framebuffer(self.colour, depth=self.guides.depth)
            self.scratch_target = self.framebuffer(self.guides.scratch)
            self._copy_target = self.framebuffer(self.guides.scratch, depth=self.guides.depth)

    def copy_colour(self, name: str, region: Rect) -> moderngl.Texture:
        """Pack the model's colours into `guides.scratch`, for the pass `name` to read.

        A shader may not read the texture that it writes.
        """
        self.device.begin_pass(name, self._copy_target, depth=Depth.COVERED, region=region)
        self.device.shader("render/passes/pack_colour.frag").draw(picture=self.colour)
        return self.guides.scratch

    def part(self, build: Callable[["FrameBuffers"], Kept]) -> Kept:
        """The one instance of a class, such as a pass, which is built on first use."""
        if build not in self._parts:
            self._parts[build] = self.keep(build(self))
        return cast(Kept, self._parts[build])

    def release(self) -> None:
        self._parts.clear()  # They refer back to this, and the cycle would keep `output` alive.
        super().release()


class FramePart(Owner):
    """A pass or a helper that lasts as long as `buffers`. `FrameBuffers.part` builds it."""

    def __init__(self, buffers: FrameBuffers) -> None:
        super().__init__(buffers.ctx)
        self.buffers, self.guides, self.device = buffers, buffers.guides, buffers.device
        with self.building():
            self.allocate()

    def allocate(self) -> None:
        """Make this part's own GL objects, with `self.texture` and `self.framebuffer`."""

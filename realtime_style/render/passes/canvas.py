"""The colour target that a stylizer paints on."""

import moderngl

from realtime_style.files.images.background import parse_colour, picture_version, read_picture
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.buffers import GuideBuffers


class Canvas(Owner):
    """Paints into `output`, or for pixel art into a smaller texture that is then enlarged."""

    def __init__(
        self, device: Device, guides: GuideBuffers, output: moderngl.Texture, scale: int
    ) -> None:
        super().__init__(device.ctx)
        self._device, self.output, self.scale = device, output, scale
        self.overhang = guides.size[1] * scale - output.height  # rows of the grid below the output
        self.colour = output if scale == 1 else self.texture(guides.size, 4)
        self.target = self.framebuffer(self.colour, depth=guides.depth)
        self._output_target = self.framebuffer(output) if scale > 1 else None
        self._backdrop = self.keep(Owner(self.ctx))
        self._picture: tuple[object, moderngl.Texture] | None = None

    def fill(self, background: str | None) -> None:
        colour = parse_colour(background)
        picture = self._load(background) if background is not None and colour is None else None
        self._device.begin_pass("background", self.target, clear=colour)
        if picture is not None:
            self._device.shader("render/passes/copy.frag").draw(picture=picture)

    def enlarge(self) -> None:
        if self._output_target is None:
            return
        self._device.begin_pass("enlarge", self._output_target)
        self._device.shader("render/passes/enlarge.frag").draw(
            picture=self.colour, scale=self.scale, overhang=self.overhang
        )

    def _load(self, background: str) -> moderngl.Texture:
        version = picture_version(background)
        if self._picture is None or self._picture[0] != version:
            pixels = read_picture(background, self.colour.size)
            self._backdrop.release()
            self._picture = version, self._backdrop.picture(pixels)
        return self._picture[1]

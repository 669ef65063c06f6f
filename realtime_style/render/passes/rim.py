"""Which part of a sphere's rim draws the lines of each direction."""

import moderngl

from realtime_style.gpu.device import Device
from realtime_style.render.passes.studies import Study, tile_columns
from realtime_style.render.styles.guidance import Paint

SECTORS = 16


class Pens(Study):
    """A texel for each sector of each sphere; see shaders/render/passes/outline/choose_rim.frag."""

    def __init__(self, device: Device) -> None:
        super().__init__(device.ctx)
        self._device = device

    def of(self, paint: Paint, *, exact: bool) -> moderngl.Texture:
        return self.result((paint, exact), lambda: self._choose(paint, exact))

    def _choose(self, paint: Paint, exact: bool) -> moderngl.Texture:
        device, columns = self._device, tile_columns(paint)
        bands, pens = (self.texture((SECTORS * columns, columns), 4, "f4") for _ in range(2))
        device.begin_pass("rim", self.framebuffer(bands))
        device.shader(
            "render/passes/outline/measure_rim.frag", SECTORS=SECTORS, **paint.defines
        ).draw(paint.inputs, radius=paint.size[0] / 2)
        device.begin_pass("rim", self.framebuffer(pens))
        device.shader(
            "render/passes/outline/choose_rim.frag", SECTORS=SECTORS, **paint.defines
        ).draw(bands=bands, exact=exact)
        return pens

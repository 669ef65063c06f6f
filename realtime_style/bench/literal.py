"""The baseline: Algorithm 1 and the vote without any of this renderer's shortcuts."""

import numpy as np

from realtime_style.core.arrays import Floats, Mask, Pixels
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.render.frame import Frame, state_of
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.limits import MARGIN
from realtime_style.styles.spheres.baking import resample
from realtime_style.styles.spheres.style import Sphere, disc_mask


class LiteralBlit(Owner):
    """The baseline's two passes, on the normals of `frame`. Rasterizing those is not timed."""

    def __init__(self, device: Device, frame: Frame, style: Sphere, settings: BlitSettings) -> None:
        super().__init__(device.ctx)
        self._device = device
        diameter = state_of(frame).inputs.guidance.exemplar.size[0]
        sphere = resample(style, diameter, pixel_art=False)[MARGIN:-MARGIN, MARGIN:-MARGIN]
        sources = self.texture(frame.texture.size, 2, "i2")
        self.colour = self.texture(frame.texture.size, 4)
        self._passes = (
            ("literal_chunks", self.framebuffer(sources)),
            ("literal_vote", self.framebuffer(self.colour)),
        )
        jitter = np.random.default_rng(0).integers(256, size=(256, 256, 4))
        target = _encoded(frame.read_guide("normal"), frame.read_guide("mask"))
        self._inputs = {
            "target_guide": self.picture(target),
            "source_guide": self.picture(_encoded(_sphere_normals(diameter), disc_mask(diameter))),
            "jitter_table": self.picture(jitter),
            "paint": self.picture(np.pad(sphere, ((0, 0), (0, 0), (0, 1)))),
            "sources": sources,
            "levels": settings.levels,
            "threshold": settings.threshold,
        }

    def render(self) -> None:
        for name, target in self._passes:
            self._device.begin_pass(name, target)
            self._device.shader(f"bench/{name}.frag").draw(self._inputs)


def _sphere_normals(diameter: int) -> Floats:
    across = (np.arange(diameter) + 0.5) / diameter * 2 - 1
    x, y = np.meshgrid(across, -across)
    return np.dstack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])


def _encoded(normals: Floats, mask: Mask) -> Pixels:
    rgba = np.dstack([normals * 127.5 + 127.5, np.full(mask.shape, 255, np.float32)])
    pixels: Pixels = np.rint(rgba * mask[..., None]).astype(np.uint8)
    return pixels

"""What a frame of the 3D mode depends on, and how its settings follow a change of size."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from realtime_style.core.arrays import Size
from realtime_style.core.declarations import clamped
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Viewpoint, optics_of, pixels_per_unit
from realtime_style.scene.scene import Scene
from realtime_style.styles.style import Style

_ZOOM_LIMITS = (0.05, 100.0)


@dataclass(frozen=True, kw_only=True)
class Orbit(Viewpoint):
    """A viewpoint that the mouse moves. `offset` is the pan from the centre, in model radii."""

    offset: tuple[float, float, float] = (0, 0, 0)

    def center(self, scene: Scene) -> tuple[float, float, float]:
        x, y, z = np.add(scene.center, np.multiply(self.offset, scene.radius)).tolist()
        return x, y, z

    def turned(self, right: float, down: float) -> Self:
        """Turn the model's near side by these degrees, stopping at the poles."""
        yaw = math.remainder(self.yaw - right, 360)
        return replace(self, yaw=yaw, pitch=min(max(self.pitch + down, -90), 90))

    def panned(self, right: float, down: float, scene: Scene, size: Size) -> Self:
        """Move the model by these pixels of a frame of `size`."""
        camera = self.camera(scene)
        across, upward = optics_of(camera).view[:2, :3]
        radius = pixels_per_unit(camera, size) * scene.radius
        x, y, z = (self.offset + (down * upward - right * across) / radius).tolist()
        return replace(self, offset=(x, y, z))

    def zoomed(self, octaves: float) -> Self:
        low, high = _ZOOM_LIMITS
        return replace(self, zoom=min(max(self.zoom * 2 ** min(octaves, 20), low), high))

    def framed(self) -> Self:
        return replace(self, zoom=1, offset=(0, 0, 0))


class RenderInputs(NamedTuple):
    """Everything that a frame depends on, except its size."""

    scene: Scene
    orbit: Orbit
    style: Style
    settings: BlitSettings
    time: float

    def with_settings(self, **values: Any) -> Self:
        return self._replace(settings=replace(self.settings, **values))

    def render(self, renderer: Renderer) -> Frame:
        camera = self.orbit.camera(self.scene)
        return renderer.render(self.scene, camera, self.style, self.settings, time=self.time)


def scale_strokes(settings: BlitSettings, scale: float) -> BlitSettings:
    """`settings` for a frame `scale` times as large. Automatic sizes follow the frame anyway."""
    scaled = {
        name: clamped(settings, name, size * scale)
        for name in ("exemplar_size", "pixel_scale", "detail_sigma", "outline", "grain_scale")
        if (size := getattr(settings, name)) is not None
    }
    return replace(settings, **scaled)

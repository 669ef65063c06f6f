"""Where the camera is, and how the mouse moves it."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from realtime_style.core.arrays import Size
from realtime_style.scene.camera import Viewpoint, optics_of, pixels_per_unit
from realtime_style.scene.scene import Scene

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

"""The target of a frame: the thing to be painted, which draws its own guides."""

from abc import ABC, abstractmethod

from realtime_style.core.errors import StyleError
from realtime_style.render.buffers import FrameBuffers
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.guides.raster import NORMALS, MeshShader, draw_meshes
from realtime_style.scene.shot import Shot


class Target(ABC):
    """What a frame paints: a scene, a host's textures or pictures. The defaults suit pictures."""

    geometry: Geometry | None = None  # The meshes, which some passes draw again.
    has_depth = False
    guides_offered = "a frame made from pictures has only the mask and segment guides"

    @abstractmethod
    def draw(self, buffers: FrameBuffers, shot: Shot, cell: float | None) -> None:
        """Call `buffers.guides.begin`, and write each pixel's lookup and segment.

        Given `cell`, the size in pixels of a cell of stable motion, write its anchor too.
        """

    def draw_normals(self, buffers: FrameBuffers, shot: Shot) -> None:
        """Make the guide words hold normals, if `draw` put something else in them."""
        raise StyleError(self.guides_offered)

    def require_geometry(self) -> Geometry:
        if self.geometry is None:
            raise StyleError(self.guides_offered)
        return self.geometry


class MeshTarget(Target):
    """A scene's meshes. `shader` turns a point of their surface into a guide word."""

    has_depth = True

    def __init__(self, geometry: Geometry, shader: MeshShader = NORMALS) -> None:
        self.geometry, self._shader = geometry, shader

    def draw(self, buffers: FrameBuffers, shot: Shot, cell: float | None) -> None:
        draw_meshes(buffers.guides, self.require_geometry(), shot, cell, self._shader)

    def draw_normals(self, buffers: FrameBuffers, shot: Shot) -> None:
        if self._shader is not NORMALS:
            draw_meshes(buffers.guides, self.require_geometry(), shot, None)

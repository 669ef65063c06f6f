"""The guide textures of a frame: drawing them, and reading them back as arrays."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.arrays import Array, Floats, Ints, Size
from realtime_style.gpu.device import Depth, Device, Shader
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.guides.geometry import Geometry
from realtime_style.scene.camera import Shot

TAGS = 255  # object ids that a guide word tells apart; see shaders/lib/words.glsl

_VERTEX = "guides/mesh.vert"
_CLEAR = (0.0, 0.0, 0.0, 0.0)


def unpack_xy(words: Ints) -> Ints:
    """The two 12-bit fields of guide or field words."""
    return np.stack([words >> 8 & 4095, words >> 20], axis=-1).astype(np.int32)


class GuideBuffers(Owner):
    """`words` holds each pixel's normal and object; `depth` lets later passes skip background."""

    def __init__(self, device: Device, size: Size, *, many_objects: bool) -> None:
        super().__init__(device.ctx)
        self._device = device
        self.size = size
        self.many_objects = many_objects
        self.depth = self.keep(self.ctx.depth_renderbuffer(size))
        self.words = self.texture(size, 1, "u4")
        self._groups = self.texture(size, 1, "u2") if many_objects else self.words
        self.inputs: dict[str, Any] = {  # for the shaders that read the guides
            "guide": self.words,
            "groups": self._groups,
            "last_pixel": (size[0] - 1, size[1] - 1),
            "texel": (1 / size[0], 1 / size[1]),
        }
        targets = (self.words, self._groups) if many_objects else (self.words,)
        self._target = self.framebuffer(*targets, depth=self.depth)

    def draw(self, geometry: Geometry, shot: Shot) -> None:
        self._device.begin_pass("guides", self._target, depth=Depth.WRITE, clear=_CLEAR)
        self._rasterize(geometry, shot, "guides/normals.frag", to_viewer=shot.to_viewer)

    def read_mask(self) -> Array:
        return read_texture(self.words)[..., 0].astype(bool)

    def read_normals(self) -> Floats:
        words = read_texture(self.words)[..., 0]
        xy = unpack_xy(words).astype(np.float32) / 2048 - 1
        z = np.sqrt(np.maximum(1 - xy[..., 0] ** 2 - xy[..., 1] ** 2, 0))
        return np.where(words[..., None] != 0, np.dstack([xy, z]), 0)

    def read_segments(self) -> Ints:
        ids = (read_texture(self.words)[..., 0] & TAGS).astype(np.int32) - 1
        if self.many_objects:
            ids += read_texture(self._groups)[..., 0].astype(np.int32) * TAGS
        return ids

    def read_attributes(self, geometry: Geometry, shot: Shot, pair: int) -> Floats:
        """Draw and read one pair of channels of guides/attributes.frag."""
        scratch = Owner(self.ctx)
        try:
            values = scratch.texture(self.size, 2, "f4")
            target = scratch.framebuffer(values, depth=self.depth)
            self._device.begin_pass("attributes", target, depth=Depth.WRITE, clear=_CLEAR)
            self._rasterize(geometry, shot, "guides/attributes.frag", pair=pair)
            return read_texture(values)
        finally:
            scratch.release()

    def _rasterize(self, geometry: Geometry, shot: Shot, fragment: str, **inputs: Any) -> None:
        attributes = "pair" in inputs
        self.ctx.front_face, self.ctx.cull_face = "ccw", "back"
        shaders: dict[bool, Shader] = {}
        for buffers in geometry.meshes:
            normal_map = None if attributes else buffers.mesh.normal_map
            mapped = normal_map is not None
            if mapped not in shaders:
                shaders[mapped] = self._device.shader(
                    fragment,
                    _VERTEX,
                    ATTRIBUTES=attributes,
                    NORMAL_MAP=mapped,
                    MANY_OBJECTS=self.many_objects,
                )
                shaders[mapped].bind(
                    unit_to_clip=_mat4(shot.unit_to_clip),
                    unit_to_view=_mat4(shot.unit_to_view),
                    **inputs,
                )
            if normal_map is not None:
                shaders[mapped].bind(
                    normal_map=buffers.normal_map, map_strength=normal_map.strength
                )
            cull = buffers.cullable and shot.from_outside
            (self.ctx.enable if cull else self.ctx.disable)(moderngl.CULL_FACE)
            geometry.vertex_array(buffers, shaders[mapped]).render(moderngl.TRIANGLES)


def _mat4(matrix: Floats) -> bytes:
    return matrix.astype(np.float32).tobytes(order="F")

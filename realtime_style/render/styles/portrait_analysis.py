"""The passes that turn a picture of a face into guides.

The painting goes through the same passes as a photo, so that their guides can be compared.
"""

import math
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Pixels, Size
from realtime_style.files.images.pictures import size_of
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uniforms import Inputs
from realtime_style.styles.portraits.face import Face
from realtime_style.styles.portraits.parts import INNER_LIPS, STANDARD_POINTS

SHADERS = "render/styles/portraits"
WARP_NODES = 128  # as in warp.glsl
LEVEL_NODES = 12  # as in levels.glsl

# Samples along a face unit (styles/portraits/face.py). They are few, to blur away grain and pores.
_TONE_SAMPLES = 44
_COLOUR_SAMPLES = 20
_GRID_SAMPLES = 56
_WIDEST_STRIDE = 8
_OPEN_MOUTH = 0.08  # face units between the lips


class FaceAnalysis(Owner):
    """Analyses pictures of one size: the warp to the painting's face, and the face's colours."""

    def __init__(self, device: Device, size: Size) -> None:
        super().__init__(device.ctx)
        self._device, self._size = device, size
        self._textures: dict[tuple[str, Size, int], moderngl.Texture] = {}
        with self.building():
            self.warp = filtered(self.texture((WARP_NODES, WARP_NODES), 4, "f4"))
            self.levels = filtered(self.texture((LEVEL_NODES, LEVEL_NODES + 1), 4, "f4"))
            self._warp_target, self._levels_target = map(self.framebuffer, (self.warp, self.levels))
        self._grids: dict[int, tuple[moderngl.Texture, moderngl.Framebuffer]] = {}

    def upload(self, role: str, values: Array, dtype: str = "f1") -> moderngl.Texture:
        """Write the texture of `role`, top row first, because flipping would cost a copy."""
        key = role, size_of(values), values.shape[2]
        if key not in self._textures:
            self._textures[key] = self.texture(*key[1:], dtype)
        self._textures[key].write(np.ascontiguousarray(values))
        return self._textures[key]

    def run(
        self,
        pixels: Pixels,
        face: Face,
        painted: Face,
        painting: Inputs,
        *,
        photo: bool,
        **switches: int,
    ) -> Inputs:
        """Analyse `pixels`, and return the shader inputs that describe it, joined to `painting`.

        `painting` holds the inputs that describe the painting, whose face is `painted`.
        """
        device, radius = self._device, abs(face.unit)
        picture = self.upload("photo", pixels)
        picture.build_mipmaps()
        stride = min(max(round(radius / _GRID_SAMPLES), 1), _WIDEST_STRIDE)
        shades, shades_target = self._grid(stride)
        # Each texel holds a landmark, and its offset to the same landmark in the painting.
        pairs = np.c_[face.points, painted.points - face.points].astype(np.complex64)
        inputs: dict[str, Any] = {
            **painting,
            "picture": picture,
            "warp": self.warp,
            "levels": self.levels,
            "shades": shades,
            "stride": stride,
            "to_shades": (1 / (stride * shades.width), 1 / (stride * shades.height)),
            "texel": (1 / self._size[0], 1 / self._size[1]),
            "landmarks": self.upload("landmarks", pairs.view(np.float32)[None], "f4"),
            "to_face": face.to_face,
            "to_picture": face.to_picture,
            "face_to_painting": painted.to_picture,
            "painted_blur": _blur(abs(painted.unit), _COLOUR_SAMPLES),
            "tone_blur": _blur(radius, _TONE_SAMPLES),
            "colour_blur": _blur(radius, _COLOUR_SAMPLES),
        }
        if len(face.points) == STANDARD_POINTS:
            lips = face.points[INNER_LIPS]
            reaches = np.abs(lips - lips[2])
            inputs["lips"] = lips.astype(np.complex64).tobytes()
            inputs["mouth_reach"] = float(reaches.max()) if reaches[6] > _OPEN_MOUTH else 0
        for name, target, defines in (
            ("warp", self._warp_target, {}),
            ("levels", self._levels_target, {"PHOTO": photo}),
            ("colours", shades_target, {"PHOTO": photo, **switches}),
        ):
            device.begin_pass(name, target)
            device.shader(f"{SHADERS}/{name}.frag", **defines).draw(inputs)
        return inputs

    def _grid(self, stride: int) -> tuple[moderngl.Texture, moderngl.Framebuffer]:
        if stride not in self._grids:
            size = -(-self._size[0] // stride), -(-self._size[1] // stride)
            shades = filtered(self.texture(size, 4))
            self._grids[stride] = shades, self.framebuffer(shades)
        return self._grids[stride]


def _blur(radius: float, samples: int) -> float:
    """The mipmap level that has `samples` texels to a face unit of `radius` pixels."""
    return max(0, math.log2(radius / samples))


def filtered(texture: moderngl.Texture) -> moderngl.Texture:
    texture.filter = moderngl.LINEAR, moderngl.LINEAR
    return texture

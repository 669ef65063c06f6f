"""Textures that a shader reads as one long list, with shaders/lib/table.glsl."""

import moderngl
import numpy as np

from realtime_style.core.arrays import Array
from realtime_style.core.errors import DriverError
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.objects import Owner

_ROW = 4096  # texels; TABLE_ROW in the shader


def new_table(owner: Owner, texels: int, components: int, dtype: str) -> moderngl.Texture:
    size = min(texels, _ROW), -(-texels // _ROW)
    if max(size) > max_frame_side(owner.ctx):
        raise DriverError("a mesh has more skin, morph or instance data than a texture holds")
    return owner.texture(size, components, dtype)


def fill_table(table: moderngl.Texture, values: Array) -> moderngl.Texture:
    texels = np.zeros(table.width * table.height * table.components, table.dtype)
    texels[: values.size] = values.ravel()
    table.write(texels)
    return table

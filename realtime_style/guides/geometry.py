"""A scene's meshes on the GPU."""

from dataclasses import dataclass, field
from typing import Any

import moderngl
import numpy as np

from realtime_style.arrays import Floats, Pixels
from realtime_style.errors import DriverError
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.device import Shader
from realtime_style.gpu.objects import Owner
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.scene import Scene

_INSTANCE = np.dtype([("to_unit", "f4", (4, 3)), ("normal_to_unit", "f4", (3, 3)), ("id", "u4")])


@dataclass
class MeshBuffers:
    """One mesh with all its instances: one draw call."""

    mesh: Mesh
    indices: moderngl.Buffer
    content: list[tuple[Any, ...]]  # moderngl's buffer, format, attribute names
    normal_map: moderngl.Texture | None
    cullable: bool
    vertex_arrays: dict[int, moderngl.VertexArray] = field(default_factory=dict)


class Geometry(Owner):
    """Objects are numbered mesh by mesh, each mesh's instances in a row."""

    def __init__(self, ctx: moderngl.Context, scene: Scene) -> None:
        super().__init__(ctx)
        self._maps: dict[int, moderngl.Texture] = {}
        to_unit = np.column_stack([np.eye(3), np.negative(scene.center)]) / scene.radius
        self.meshes = []
        first_id = 0
        for mesh in scene._meshes:
            self.meshes.append(self._upload(mesh, to_unit @ mesh.transforms, first_id))
            first_id += len(mesh.transforms)

    def vertex_array(self, buffers: MeshBuffers, shader: Shader) -> moderngl.VertexArray:
        array = buffers.vertex_arrays.get(shader.program.glo)
        if array is None:
            content = buffers.content
            if shader.program.get("uv", None) is not None:
                uvs = buffers.mesh.uvs
                uvs = np.zeros((len(buffers.mesh.positions), 2)) if uvs is None else uvs
                content = [*content, (self.buffer(uvs), "2f", "uv")]
            array = self.ctx.vertex_array(
                shader.program, content, buffers.indices, skip_errors=True
            )
            array.instances = len(buffers.mesh.transforms)
            buffers.vertex_arrays[shader.program.glo] = self.keep(array)
        return array

    def _upload(self, mesh: Mesh, to_unit: Floats, first_id: int) -> MeshBuffers:
        columns = to_unit.transpose(0, 2, 1)
        # Cofactors carry normals along with the winding, under any scale and through a mirror.
        cofactors = np.cross(columns[:, [1, 2, 0]], columns[:, [2, 0, 1]])
        largest = np.abs(cofactors).max(axis=(1, 2), keepdims=True)
        instances = np.empty(len(to_unit), _INSTANCE)
        instances["to_unit"] = columns
        instances["normal_to_unit"] = cofactors / np.maximum(largest, 1e-300)
        instances["id"] = first_id + np.arange(len(to_unit))
        instance_buffer = self.keep(self.ctx.buffer(instances.tobytes()))
        content: list[tuple[Any, ...]] = [
            (self.buffer(np.hstack([mesh.positions, mesh.normals])), "3f 3f", "position", "normal"),
            (instance_buffer, "12f 9f 1u/i", "to_unit", "normal_to_unit", "object_id"),
        ]
        texture = None
        if (normal_map := mesh.normal_map) is not None:
            assert normal_map.tangents is not None
            frames = self.buffer(np.hstack([normal_map.tangents, normal_map.uvs]))
            content.append((frames, "4f 2f", "tangent", "map_uv"))
            texture = self._map_texture(normal_map.pixels)
        cullable = mesh.solid and bool((np.linalg.det(columns[:, :3]) > 0).all())
        return MeshBuffers(mesh, self.buffer(mesh.faces, "u4"), content, texture, cullable)

    def _map_texture(self, pixels: Pixels) -> moderngl.Texture:
        if id(pixels) not in self._maps:
            if max(pixels.shape) > (limit := max_frame_side(self.ctx)):
                raise DriverError(f"a normal map is larger than the driver's {limit} pixels a side")
            texture = self._maps[id(pixels)] = self.picture(pixels)
            texture.repeat_x = texture.repeat_y = True
            texture.build_mipmaps()
        return self._maps[id(pixels)]

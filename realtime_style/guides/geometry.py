"""A scene's meshes on the GPU."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.arrays import Floats, Ints, Pixels, lengths
from realtime_style.errors import DriverError
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.device import Shader
from realtime_style.gpu.objects import Owner
from realtime_style.guides.deformer import Deformer
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.normals import area_vectors
from realtime_style.scene.scene import Scene
from realtime_style.scene.shot import UnitSpace

_INSTANCE = np.dtype([("to_unit", "f4", (4, 3)), ("normal_to_unit", "f4", (3, 3)), ("id", "u4")])
_LOW_POLY = 0.06  # faces of this size are about half as wide as a cell of stable motion usually is


class MeshBuffers(Owner):
    """One mesh with all its instances: one draw call."""

    def __init__(
        self, ctx: moderngl.Context, mesh: Mesh, normal_map: moderngl.Texture | None
    ) -> None:
        super().__init__(ctx)
        self.mesh = mesh
        self.count = 0  # of instances
        self.cullable = False
        self.at_rest = False  # the instances are the mesh's own
        self.inputs: dict[str, Any] = {}
        self.defines = {"SKINNED": 0, "MORPHED": 0, "LOW_POLY": 0}
        self._arrays: dict[Shader, moderngl.VertexArray] = {}
        self._indices = self.buffer(mesh.faces, "u4")
        self._instances = self.keep(ctx.buffer(reserve=_INSTANCE.itemsize, dynamic=True))
        self._content: list[tuple[Any, ...]] = [  # moderngl's buffer, format, attribute names
            (self.buffer(np.hstack([mesh.positions, mesh.normals])), "3f 3f", "position", "normal"),
            (self._instances, "12f 9f 1u/i", "to_unit", "normal_to_unit", "object_id"),
        ]
        if mesh.normal_map is not None:
            assert mesh.normal_map.tangents is not None
            frames = self.buffer(np.hstack([mesh.normal_map.tangents, mesh.normal_map.uvs]))
            self._content.append((frames, "4f 2f", "tangent", "map_uv"))
            self.inputs.update(normal_map=normal_map, map_strength=mesh.normal_map.strength)
        self.deformer = self.keep(Deformer(ctx, mesh)) if mesh.deforms else None
        if self.deformer is not None:
            self.inputs.update(self.deformer.inputs)
            self.defines = {**self.deformer.defines, "LOW_POLY": _face_size(mesh) > _LOW_POLY}

    def vertex_array(self, shader: Shader) -> moderngl.VertexArray:
        if shader not in self._arrays:
            content = self._content
            if shader.program.get("uv", None) is not None:
                uvs = self.mesh.uvs
                uvs = np.zeros((len(self.mesh.positions), 2)) if uvs is None else uvs
                content = [*content, (self.buffer(uvs), "2f", "uv")]
            self._arrays[shader] = self.keep(
                self.ctx.vertex_array(shader.program, content, self._indices, skip_errors=True)
            )
        return self._arrays[shader]

    def place(self, to_unit: Floats, ids: Ints) -> None:
        """Set the instances, from a 3x4 matrix and an object id each."""
        self.count = len(ids)
        if not self.count:
            return
        columns = to_unit.transpose(0, 2, 1)
        # Cofactors carry normals along with the winding, under any scale and through a mirror.
        cofactors = np.cross(columns[:, [1, 2, 0]], columns[:, [2, 0, 1]])
        largest = np.abs(cofactors).max(axis=(1, 2), keepdims=True)
        instances = np.empty(self.count, _INSTANCE)
        instances["to_unit"] = columns
        instances["normal_to_unit"] = cofactors / np.maximum(largest, 1e-300)
        instances["id"] = ids
        self._instances.orphan(instances.nbytes)  # so that no draw still under way is waited for
        self._instances.write(instances.tobytes())
        determinants = (cofactors[:, 0] * columns[:, 0]).sum(axis=1)
        self.cullable = self.mesh.solid and bool((determinants >= 0).all())


class Geometry(Owner):
    """Objects are numbered mesh by mesh, each mesh's instances in a row, and copy by copy."""

    def __init__(self, ctx: moderngl.Context, scene: Scene) -> None:
        super().__init__(ctx)
        self._maps: dict[int, moderngl.Texture] = {}
        self._space: UnitSpace | None = None  # of the instances
        self.meshes = []
        with self.building():
            for mesh in scene._meshes:
                texture = self._map_texture(mesh.normal_map.pixels) if mesh.normal_map else None
                self.meshes.append(self.keep(MeshBuffers(ctx, mesh, texture)))

    def place(self, scene: Scene, space: UnitSpace, copies: Floats | None, time: float) -> None:
        """Pose the scene for a frame. Meshes that stand as they did cost nothing."""
        same_space = self._space == space
        self._space = space
        to_unit = np.column_stack([np.eye(3), np.negative(space.center)]) / space.radius
        pose, first = scene._pose(time), 0
        for index, buffers in enumerate(self.meshes):
            if pose is not None and buffers.deformer is not None:
                buffers.deformer.update(pose, index)
            posed = None if pose is None else pose.transforms[index]
            world = buffers.mesh.transforms if posed is None else posed
            at_rest = copies is None and posed is None
            objects = slice(first, first + len(world))
            first = objects.stop
            if at_rest and buffers.at_rest and same_space:
                continue
            ids = np.arange(objects.start, objects.stop)
            if copies is not None:
                world = (copies if copies.shape[1] == 1 else copies[:, objects]) @ world
                ids = np.add.outer(np.arange(len(copies)) * scene.object_count, ids).ravel()
            buffers.place(to_unit @ world.reshape(-1, 4, 4), ids)
            buffers.at_rest = at_rest

    def _map_texture(self, pixels: Pixels) -> moderngl.Texture:
        if id(pixels) not in self._maps:
            if max(pixels.shape) > (limit := max_frame_side(self.ctx)):
                raise DriverError(f"a normal map is larger than the driver's {limit} pixels a side")
            texture = self._maps[id(pixels)] = self.picture(pixels)
            texture.repeat_x = texture.repeat_y = True
            texture.build_mipmaps()
        return self._maps[id(pixels)]


def _face_size(mesh: Mesh) -> float:
    """The root of the area of the face that a point of the surface typically lies in."""
    areas = lengths(area_vectors(mesh.positions, mesh.faces))
    return float(np.sqrt((areas**2).sum() / (areas.sum() or 1)))

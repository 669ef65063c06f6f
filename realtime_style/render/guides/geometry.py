"""A scene's meshes on the GPU."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Pixels, lengths
from realtime_style.core.errors import DriverError
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.device import Shader
from realtime_style.gpu.objects import Owner
from realtime_style.render.guides.deformer import Deformer
from realtime_style.scene.mesh import Mesh, warn_of_absence
from realtime_style.scene.normals import area_vectors
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.segments import Segmentation
from realtime_style.scene.shot import UnitSpace

_INSTANCE = np.dtype([("to_unit", "f4", (4, 3)), ("normal_to_unit", "f4", (3, 3)), ("id", "u4")])
_UNUSED = -2  # the location for an attribute that the shader does not read
_WHITE = np.full((1, 1, 4), 255, np.uint8)
_LOW_POLY = 0.06  # Faces over this size, about half a usual anchor cell, use lib/low_poly.glsl.


class MeshBuffers(Owner):
    """One mesh with all its instances: one draw call."""

    def __init__(
        self, ctx: moderngl.Context, mesh: Mesh, normal_map: moderngl.Texture | None
    ) -> None:
        super().__init__(ctx)
        self.mesh = mesh
        self.count = 0  # of instances
        self.cullable = False
        self.at_rest = False  # The instances are as the file placed them.
        self.inputs: dict[str, Any] = {}
        self.defines = {"SKINNED": 0, "MORPHED": 0, "LOW_POLY": 0, "PARTS": 0}
        self._arrays: dict[Shader, moderngl.VertexArray] = {}
        self._indices = self.buffer(mesh.faces, "u4")
        self._instances = self.keep(ctx.buffer(reserve=_INSTANCE.itemsize, dynamic=True))
        self._content: list[tuple[Any, ...]] = [  # moderngl's buffer, format, attribute names
            (self.buffer(np.hstack([mesh.positions, mesh.normals])), "3f 3f", "position", "normal"),
            (self._instances, "12f 9f 1u/i", "to_unit", "normal_to_unit", "first_segment"),
        ]
        if mesh.normal_map is not None:
            assert mesh.normal_map.tangents is not None
            frames = self.buffer(np.hstack([mesh.normal_map.tangents, mesh.normal_map.uvs]))
            self._content.append((frames, "4f 2f", "tangent", "map_uv"))
            self.inputs.update(normal_map=normal_map, map_strength=mesh.normal_map.strength)
        self.deformer = self.keep(Deformer(ctx, mesh)) if mesh.deforms else None
        if self.deformer is not None:
            self.inputs.update(self.deformer.inputs)
            self.defines |= {**self.deformer.defines, "LOW_POLY": _face_size(mesh) > _LOW_POLY}

    def vertex_array(self, shader: Shader) -> moderngl.VertexArray:
        if shader not in self._arrays:
            mesh, count, program = self.mesh, len(self.mesh.positions), shader.program
            optional = {
                "uv": (mesh.uvs, 2),
                "material_uv": (mesh.material.uvs, 2),
                "vertex_colour": (mesh.colours, 3),
            }
            for name, (values, width) in optional.items():
                if program.get(name, None) is not None:
                    blank = np.full((count, width), name == "vertex_colour")
                    self.provide(name, blank if values is None else values)
            # Attributes go by location: by name, an unused one would get -1, as gl_InstanceID has.
            content = []
            for buffer, layout, *names in self._content:
                places = [getattr(program.get(name, None), "location", _UNUSED) for name in names]
                content.append((buffer, layout, *places))
            self._arrays[shader] = self.keep(
                self.ctx.vertex_array(program, content, self._indices, skip_errors=True)
            )
        return self._arrays[shader]

    def provide(self, name: str, values: Array) -> None:
        """Upload, once, a vertex attribute that only some passes read: floats, or flat ids."""
        if all(name not in entry[2:] for entry in self._content):
            dtype, layout = ("u4", "1u") if values.ndim == 1 else ("f4", f"{values.shape[1]}f")
            self._content.append((self.buffer(values, dtype), layout, name))

    def place(self, to_unit: Floats, ids: Ints) -> None:
        """Set the instances, from a 3x4 matrix and a segment id each."""
        self.count = len(ids)
        if not self.count:
            return
        columns = to_unit.transpose(0, 2, 1)
        # The cofactor matrix transforms normals under any scale, and mirrors them with the winding.
        cofactors = np.cross(columns[:, [1, 2, 0]], columns[:, [2, 0, 1]])
        largest = np.abs(cofactors).max(axis=(1, 2), keepdims=True)
        instances = np.empty(self.count, _INSTANCE)
        instances["to_unit"] = columns
        instances["normal_to_unit"] = cofactors / np.maximum(largest, 1e-300)
        instances["id"] = ids
        self._instances.orphan(instances.nbytes)  # The write then waits for no earlier draw.
        self._instances.write(instances.tobytes())
        determinants = (cofactors[:, 0] * columns[:, 0]).sum(axis=1)
        self.cullable = self.mesh.solid and bool((determinants >= 0).all())


class Geometry(Owner):
    """A scene's meshes and textures on the GPU.

    Each copy of the scene takes the segment ids after those of the copy before it.
    """

    def __init__(self, ctx: moderngl.Context, scene: Scene) -> None:
        super().__init__(ctx)
        self._maps: dict[int, moderngl.Texture] = {}
        self._space: UnitSpace | None = None  # The instances were last placed in this space.
        self._segmentation: Segmentation | None = None
        self._label_map = self.keep(Owner(ctx))
        self.labels: moderngl.Texture | None = None
        self.meshes = []
        self._name, self._colours_checked = contents_of(scene).name, False
        with self.building():
            for mesh in contents_of(scene).meshes:
                texture = self._map_texture(mesh.normal_map.pixels) if mesh.normal_map else None
                self.meshes.append(self.keep(MeshBuffers(ctx, mesh, texture)))

    def place(self, scene: Scene, space: UnitSpace, copies: Floats | None, time: float) -> None:
        """Pose the scene for a frame. Meshes that have not moved cost nothing."""
        segmentation = contents_of(scene).segmentation
        unchanged = self._space == space and segmentation is self._segmentation
        self._space = space
        if segmentation is not self._segmentation:
            self._set_segments(segmentation)
        to_unit = np.column_stack([np.eye(3), np.negative(space.center)]) / space.radius
        pose, first = contents_of(scene).pose(time), 0
        for index, buffers in enumerate(self.meshes):
            if pose is not None and buffers.deformer is not None:
                buffers.deformer.update(pose, index)
            posed = None if pose is None else pose.transforms[index]
            world = buffers.mesh.transforms if posed is None else posed
            at_rest = copies is None and posed is None
            objects = slice(first, first + len(world))
            first = objects.stop
            if at_rest and buffers.at_rest and unchanged:
                continue
            ids = segmentation.firsts[index]
            if copies is not None:
                world = (copies if copies.shape[1] == 1 else copies[:, objects]) @ world
                ids = np.add.outer(np.arange(len(copies)) * len(scene.segments), ids).ravel()
            buffers.place(to_unit @ world.reshape(-1, 4, 4), ids)
            buffers.at_rest = at_rest

    def colour_map(self, mesh: Mesh) -> moderngl.Texture:
        """The material's texture, or a white one."""
        if not self._colours_checked:
            self._colours_checked = True
            warn_of_absence(self._name, (buffers.mesh for buffers in self.meshes))
        texture = mesh.material.texture
        return self._map_texture(_WHITE if texture is None else texture)

    def _set_segments(self, segmentation: Segmentation) -> None:
        self._label_map.release()
        labels = segmentation.labels
        self.labels = None if labels is None else self._label_map.picture(labels[..., None], "u2")
        for buffers, parts in zip(self.meshes, segmentation.local, strict=True):
            buffers.defines["PARTS"] = parts is not None
            if parts is not None:
                buffers.provide("part", parts)
        self._segmentation = segmentation

    def _map_texture(self, pixels: Pixels) -> moderngl.Texture:
        if id(pixels) not in self._maps:
            if max(pixels.shape) > (limit := max_frame_side(self.ctx)):
                raise DriverError(f"a texture is larger than the driver's {limit} pixels a side")
            texture = self._maps[id(pixels)] = self.picture(pixels)
            texture.repeat_x = texture.repeat_y = True
            texture.build_mipmaps()
        return self._maps[id(pixels)]


def _face_size(mesh: Mesh) -> float:
    """The width of a typical face: the root of the mean area, with each weighted by its area."""
    areas = lengths(area_vectors(mesh.positions, mesh.faces))
    return float(np.sqrt((areas**2).sum() / (areas.sum() or 1)))

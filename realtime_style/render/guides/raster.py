"""Drawing a scene's meshes into guides."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Floats, mat4_bytes
from realtime_style.gpu.device import Depth, Shader
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.gpu.shaders import Defines
from realtime_style.render.guides.buffers import NORMAL_EDGES, EdgeRule, GuideBuffers
from realtime_style.render.guides.geometry import Geometry
from realtime_style.scene.shot import Shot

_SWITCHES_OFF = dict.fromkeys(("ATTRIBUTES", "ANCHORS", "MAPPING", "NORMAL_MAP", "TINT"), 0)
_PAIRS = ("uv", "xy", "depth")  # attributes.frag has the same order.


@dataclass(frozen=True)
class MeshShader:
    """A fragment shader for mesh.vert, with shared `inputs` and those of `each_mesh`."""

    fragment: str
    defines: Defines = field(default_factory=dict)
    inputs: Mapping[str, Any] = field(default_factory=dict)
    each_mesh: Sequence[Mapping[str, Any]] = ()
    edges: EdgeRule = NORMAL_EDGES  # This finds edges in the guide words that it writes.


NORMALS = MeshShader("render/guides/normals.frag", {"NORMAL_MAP": 1})


def draw_meshes(
    guides: GuideBuffers,
    geometry: Geometry,
    shot: Shot,
    cell: float | None,
    mesh_shader: MeshShader = NORMALS,
) -> None:
    """Draw the guides. Given `cell`, the pixels across an anchor's cell, draw anchors too."""
    guides.begin(anchored=cell is not None, edges=mesh_shader.edges)
    inputs = {**mesh_shader.inputs, "to_viewer": shot.to_viewer}
    if cell is not None:
        inputs.update(unit_density=shot.unit_pixels / cell, frame_size=guides.size)
    defines = {**mesh_shader.defines, "ANCHORS": cell is not None}
    rasterize(guides, geometry, shot, replace(mesh_shader, defines=defines, inputs=inputs))


@contextmanager
def drawn_attributes(
    guides: GuideBuffers, geometry: Geometry, shot: Shot, pair: str
) -> Iterator[moderngl.Texture]:
    """Draw two values a pixel into a temporary texture: "uv", "xy", or "depth" (z and depth)."""
    with Owner(guides.ctx).scope() as scratch:
        values = scratch.texture(guides.size, 2, "f4")
        target = scratch.framebuffer(values, depth=guides.depth)
        guides.device.begin_pass("attributes", target, depth=Depth.WRITE, clear=(0, 0, 0, 0))
        inputs = {"pair": _PAIRS.index(pair)}
        mesh_shader = MeshShader("render/guides/attributes.frag", {"ATTRIBUTES": 1}, inputs)
        rasterize(guides, geometry, shot, mesh_shader)
        yield values


def read_positions(guides: GuideBuffers, geometry: Geometry, shot: Shot) -> tuple[Floats, Floats]:
    """Each pixel's position and its depth, both in unit space."""
    xy, z_and_depth = (read_attributes(guides, geometry, shot, pair) for pair in ("xy", "depth"))
    return np.dstack([xy, z_and_depth[..., 0]]), z_and_depth[..., 1]


def read_attributes(guides: GuideBuffers, geometry: Geometry, shot: Shot, pair: str) -> Floats:
    with drawn_attributes(guides, geometry, shot, pair) as values:
        return read_texture(values)


def rasterize(
    guides: GuideBuffers, geometry: Geometry, shot: Shot, mesh_shader: MeshShader
) -> None:
    """Draw the meshes into the pass that has begun."""
    ctx = guides.ctx
    ctx.front_face, ctx.cull_face = "cw" if shot.mirrored else "ccw", "back"
    defines = {**_SWITCHES_OFF, **mesh_shader.defines, "LABELS": geometry.labels is not None}
    shared = {
        "unit_to_clip": mat4_bytes(shot.unit_to_clip),
        "unit_to_view": mat4_bytes(shot.unit_to_view),
        "labels": geometry.labels,
        **mesh_shader.inputs,
    }
    bound: Shader | None = None
    for index, buffers in enumerate(geometry.meshes):
        if not buffers.count:
            continue
        bumpy = defines["NORMAL_MAP"] and buffers.mesh.normal_map is not None
        shader = guides.shader(
            mesh_shader.fragment,
            "render/guides/mesh.vert",
            **{**defines, **buffers.defines, "NORMAL_MAP": bumpy},
        )
        if shader is not bound:
            bound, free_unit = shader, shader.bind(shared)
        shader.bind(
            buffers.inputs,
            mesh_shader.each_mesh[index] if mesh_shader.each_mesh else {},
            unit=free_unit,
        )
        cull = buffers.cullable and shot.from_outside
        (ctx.enable if cull else ctx.disable)(moderngl.CULL_FACE)
        buffers.vertex_array(shader).render(moderngl.TRIANGLES, -1, 0, buffers.count)

"""Drawing a scene's meshes into guides."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import moderngl

from realtime_style.core.arrays import mat4_bytes
from realtime_style.gpu.device import Depth, Shader
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import Defines
from realtime_style.render.guides.buffers import NORMAL_EDGES, Edges, GuideBuffers
from realtime_style.render.guides.geometry import Geometry
from realtime_style.scene.shot import Shot

_SWITCHES_OFF = dict.fromkeys(("ATTRIBUTES", "ANCHORS", "MAPPING", "NORMAL_MAP", "TINT"), 0)


@dataclass(frozen=True)
class MeshPass:
    """A fragment shader for mesh.vert. `each_mesh` holds further inputs, if any differ."""

    fragment: str
    defines: Defines = field(default_factory=dict)
    inputs: Mapping[str, Any] = field(default_factory=dict)
    each_mesh: Sequence[Mapping[str, Any]] = ()
    edges: Edges = NORMAL_EDGES  # in the guide words that it writes


NORMALS = MeshPass("render/guides/normals.frag", {"NORMAL_MAP": 1})


def draw_meshes(
    guides: GuideBuffers,
    geometry: Geometry,
    shot: Shot,
    cell: float | None,
    how: MeshPass = NORMALS,
) -> None:
    """With a `cell` size in pixels, anchors are drawn too."""
    guides.begin(anchored=cell is not None, edges=how.edges)
    inputs = {**how.inputs, "to_viewer": shot.to_viewer}
    if cell is not None:
        inputs.update(unit_density=shot.unit_pixels / cell, frame_size=guides.size)
    defines = {**how.defines, "ANCHORS": cell is not None}
    rasterize(guides, geometry, shot, MeshPass(how.fragment, defines, inputs, how.each_mesh))


@contextmanager
def drawn_attributes(
    guides: GuideBuffers, geometry: Geometry, shot: Shot, pair: int
) -> Iterator[moderngl.Texture]:
    """A short-lived texture with one pair of channels of render/guides/attributes.frag."""
    scratch = Owner(guides.ctx)
    try:
        values = scratch.texture(guides.size, 2, "f4")
        target = scratch.framebuffer(values, depth=guides.depth)
        guides.device.begin_pass("attributes", target, depth=Depth.WRITE, clear=(0, 0, 0, 0))
        how = MeshPass("render/guides/attributes.frag", {"ATTRIBUTES": 1}, {"pair": pair})
        rasterize(guides, geometry, shot, how)
        yield values
    finally:
        scratch.release()


def rasterize(guides: GuideBuffers, geometry: Geometry, shot: Shot, how: MeshPass) -> None:
    """Draw the meshes into the pass that has begun."""
    ctx = guides.ctx
    ctx.front_face, ctx.cull_face = "cw" if shot.mirrored else "ccw", "back"
    defines = {
        **_SWITCHES_OFF,
        **how.defines,
        "MANY_OBJECTS": guides.many_objects,
        "LABELS": geometry.labels is not None,
    }
    shared = {
        "unit_to_clip": mat4_bytes(shot.unit_to_clip),
        "unit_to_view": mat4_bytes(shot.unit_to_view),
        "labels": geometry.labels,
        **how.inputs,
    }
    bound: Shader | None = None
    for index, buffers in enumerate(geometry.meshes):
        if not buffers.count:
            continue
        bumpy = defines["NORMAL_MAP"] and buffers.mesh.normal_map is not None
        shader = guides.device.shader(
            how.fragment,
            "render/guides/mesh.vert",
            **{**defines, **buffers.defines, "NORMAL_MAP": bumpy},
        )
        if shader is not bound:
            bound, free_unit = shader, shader.bind(shared)
        shader.bind(buffers.inputs, how.each_mesh[index] if how.each_mesh else {}, unit=free_unit)
        cull = buffers.cullable and shot.from_outside
        (ctx.enable if cull else ctx.disable)(moderngl.CULL_FACE)
        buffers.vertex_array(shader).render(moderngl.TRIANGLES, -1, 0, buffers.count)

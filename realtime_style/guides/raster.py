"""Drawing a scene's meshes into guides."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl

from realtime_style.arrays import mat4_bytes
from realtime_style.gpu.device import Depth, Shader
from realtime_style.gpu.objects import Owner
from realtime_style.guides.buffers import GuideBuffers
from realtime_style.guides.geometry import Geometry
from realtime_style.scene.shot import Shot


def draw_meshes(guides: GuideBuffers, geometry: Geometry, shot: Shot, cell: float | None) -> None:
    """With a `cell` size in pixels, anchors are drawn too."""
    guides.begin(anchored=cell is not None)
    inputs: dict[str, Any] = {"to_viewer": shot.to_viewer}
    if cell is not None:
        inputs.update(unit_density=shot.unit_pixels / cell, frame_size=guides.size)
    _rasterize(guides, geometry, shot, "guides/normals.frag", inputs)


@contextmanager
def drawn_attributes(
    guides: GuideBuffers, geometry: Geometry, shot: Shot, pair: int
) -> Iterator[moderngl.Texture]:
    """A short-lived texture with one pair of channels of guides/attributes.frag."""
    scratch = Owner(guides.ctx)
    try:
        values = scratch.texture(guides.size, 2, "f4")
        target = scratch.framebuffer(values, depth=guides.depth)
        guides.device.begin_pass("attributes", target, depth=Depth.WRITE, clear=(0, 0, 0, 0))
        _rasterize(guides, geometry, shot, "guides/attributes.frag", {"pair": pair})
        yield values
    finally:
        scratch.release()


def _rasterize(
    guides: GuideBuffers, geometry: Geometry, shot: Shot, fragment: str, inputs: dict[str, Any]
) -> None:
    ctx, attributes = guides.ctx, "pair" in inputs
    ctx.front_face, ctx.cull_face = "cw" if shot.mirrored else "ccw", "back"
    ready: set[Shader] = set()
    for buffers in geometry.meshes:
        if not buffers.count:
            continue
        shader = guides.device.shader(
            fragment,
            "guides/mesh.vert",
            ATTRIBUTES=attributes,
            ANCHORS="unit_density" in inputs,
            MANY_OBJECTS=guides.many_objects,
            NORMAL_MAP=not attributes and buffers.mesh.normal_map is not None,
            **buffers.defines,
        )
        if shader not in ready:
            ready.add(shader)
            shader.bind(
                unit_to_clip=mat4_bytes(shot.unit_to_clip),
                unit_to_view=mat4_bytes(shot.unit_to_view),
                **inputs,
            )
        shader.bind(**buffers.inputs)
        cull = buffers.cullable and shot.from_outside
        (ctx.enable if cull else ctx.disable)(moderngl.CULL_FACE)
        buffers.vertex_array(shader).render(moderngl.TRIANGLES, -1, 0, buffers.count)

"""The guides and the field in false colour, for seeing why a picture looks as it does."""

import moderngl

from realtime_style.gpu.device import Depth
from realtime_style.render.guides.buffers import GuideBuffers
from realtime_style.scene.shot import Shot

VIEWS = (
    "normal",
    "segment",
    "depth",
    "uv",
    "chunks",
    "levels",
)  # as in shaders/render/passes/views.frag


def draw_view(
    name: str,
    guides: GuideBuffers,
    target: moderngl.Framebuffer,
    shot: Shot,
    field: moderngl.Texture,
    attributes: moderngl.Texture,
) -> None:
    """Only the depth and UV views read `attributes`; for the others, any float texture will do."""
    depth = -shot.unit_to_view[2, 3]
    guides.device.begin_pass("view", target, depth=Depth.COVERED, region=shot.region)
    guides.device.shader("render/passes/views.frag", MANY_OBJECTS=guides.many_objects).draw(
        guides.inputs,
        field=field,
        attributes=attributes,
        depth_range=(depth - 1, depth + 1),
        view=VIEWS.index(name),
    )

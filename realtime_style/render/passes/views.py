"""The guides and the field in false colour, for seeing why a picture looks as it does."""

import moderngl

from realtime_style.gpu.device import Depth
from realtime_style.render.buffers import FrameBuffers
from realtime_style.scene.shot import Shot

VIEWS = ("normal", "segment", "depth", "uv", "chunks", "levels")  # views.frag has the same order.


def draw_view(name: str, buffers: FrameBuffers, shot: Shot, attributes: moderngl.Texture) -> None:
    """Only the depth and UV views read `attributes`; for the others, any float texture will do."""
    depth, target = -shot.unit_to_view[2, 3], buffers.colour_target
    buffers.device.begin_pass("view", target, depth=Depth.COVERED, region=shot.region)
    buffers.guides.shader("render/passes/views.frag").draw(
        buffers.guides.inputs,
        field=buffers.field,
        attributes=attributes,
        depth_range=(depth - 1, depth + 1),
        view=VIEWS.index(name),
    )

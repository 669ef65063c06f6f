"""The guides and the field in false colour, for seeing why a picture looks as it does."""

import moderngl

from realtime_style.gpu.device import Depth
from realtime_style.guides.buffers import GuideBuffers
from realtime_style.scene.shot import Shot

VIEWS = ("normal", "segment", "depth", "uv", "chunks", "levels")  # as in shaders/guides/show.frag


def draw_view(
    name: str,
    guides: GuideBuffers,
    target: moderngl.Framebuffer,
    shot: Shot,
    **textures: moderngl.Texture,
) -> None:
    """`textures` is the `field` or the `attributes`, where the view needs one."""
    depth = -shot.unit_to_view[2, 3]
    guides.device.begin_pass("view", target, depth=Depth.COVERED, region=shot.region)
    guides.device.shader("guides/show.frag", MANY_OBJECTS=guides.many_objects).draw(
        **guides.inputs,
        **{"field": guides.words, "attributes": guides.depth, **textures},
        depth_range=(depth - 1, depth + 1),
        view=VIEWS.index(name),
    )

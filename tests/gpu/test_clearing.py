"""The specification leaves glClear undefined on an integer attachment, though Mesa clears it."""

import moderngl
import pytest

from realtime_style.gpu.device import Depth, Device
from realtime_style.gpu.objects import read_texture


@pytest.fixture(autouse=True)
def no_gl_clear(monkeypatch):
    monkeypatch.setattr(moderngl.Framebuffer, "clear", lambda *_, **__: pytest.fail("glClear"))


@pytest.mark.parametrize(("depth", "left"), [(Depth.WRITE, 1), (Depth.COVERED, 0)])
def test_each_attachment_is_cleared_by_its_own_type(ctx, depth, left):
    with Device(ctx).scope() as device:
        textures = [device.texture((4, 4), 1, dtype) for dtype in ("u4", "f4", "u2", "i2", "f1")]
        depths = device.depth_texture((4, 4))
        for texture in (*textures, depths):
            texture.write(bytes(len(texture.read())))
        target = device.framebuffer(*textures, depth=depths)
        device.begin_pass("test", target, depth=depth, region=(1, 1, 1, 1), clear=(1, 0, 0, 0))
        values = [set(read_texture(made).flat) for made in textures if made.dtype != "i2"]
        assert values == [{1}, {1}, {1}, {255}]
        assert textures[3].read() == b"\1\0" * 16
        assert set(read_texture(depths).flat) == {left}
        assert ctx.error == "GL_NO_ERROR"


def test_a_frame_with_every_integer_target_leaves_nothing_of_the_last(draw, teapot, ball):
    look = {"align": 2, "outline": 2, "size": (96, 96)}
    first = draw(ball, camera={"zoom": 0.5}, **look).read()
    draw(teapot, camera={"zoom": 3}, **look)
    assert (draw(ball, camera={"zoom": 0.5}, **look).read() == first).all()

"""One guard round several calls."""

import sys
from contextlib import nullcontext

import moderngl
import numpy as np
import pytest

import realtime_style as rs
from realtime_style.gpu import state
from realtime_style.gpu.current import current_context
from tests import shapes
from tests.gpu import hosting, raw
from tests.gpu.hosting import SIZE, small_picture
from tests.gpu.raw import GL

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use EGL and Mesa")


def test_every_call_gives_the_same_inside_a_block(ctx, tmp_path):
    hosting.check_every_call_in_one_block(ctx, tmp_path)


@pytest.mark.parametrize("second", ["the same", "another renderer", "another moderngl context"])
def test_draw_goes_where_the_host_was_drawing_when_the_block_began(ctx, second):
    wrapper = ctx
    if second == "another moderngl context":
        wrapper = moderngl.create_context(context=ctx.mglo._context)
    scene, style = hosting.balls(), shapes.noise_style()
    camera, moved = rs.Camera.orbit(scene), np.eye(4) + np.eye(4, k=3) * 0.6

    def drawn(block):
        target, aside = ctx.simple_framebuffer((60, 50)), ctx.simple_framebuffer(SIZE)
        target.clear()
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target.glo)
        GL.glViewport(7, 9, *SIZE)
        with block:
            small_picture(first).draw()
            small_picture(first).draw(aside)
            other.render(scene, camera, shapes.flat_style(90), transforms=moved).draw()
            first.render(scene, camera, style, transforms=np.linalg.inv(moved)).draw()
        assert list(GL.glGetIntegerv(GL.GL_VIEWPORT)) == [7, 9, *SIZE]
        return np.frombuffer(target.read(components=4), np.uint8).reshape(50, 60, 4)

    with rs.Renderer(SIZE, ctx=ctx) as first, rs.Renderer(SIZE, ctx=wrapper) as other:
        other = first if second == "the same" else other
        expected = drawn(nullcontext())
        assert (expected[9:39, 7:47] == (90, 90, 90, 255)).all(axis=2).sum() > 20
        assert np.array_equal(drawn(first.guard_host()), expected)
    assert raw.errors() == []


def test_a_block_reads_the_hosts_state_once(ctx, monkeypatch):
    readings = []
    monkeypatch.setattr(
        "realtime_style.gpu.host.neutral", lambda items: readings.append(1) or state.neutral(items)
    )
    ctx.simple_framebuffer(SIZE).use()
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        readings.clear()
        with renderer.guard_host():
            small_picture(renderer).draw()
            with renderer.guard_host():
                small_picture(renderer).draw()
            small_picture(renderer).read()
        assert len(readings) == 1
        small_picture(renderer)
        assert len(readings) == 2


def test_an_error_or_a_release_inside_a_block_restores_the_state(ctx):
    renderer = rs.Renderer(SIZE, ctx=ctx)
    raw.spoil(ctx)
    inspector = raw.Inspector(ctx)
    before = inspector.snapshot()
    with pytest.raises(KeyboardInterrupt), renderer.guard_host():
        small_picture(renderer).draw()
        raise KeyboardInterrupt
    assert raw.changes(before, inspector.snapshot()) == {}
    with renderer.guard_host():
        small_picture(renderer)
        renderer.release()
    assert raw.changes(before, inspector.snapshot()) == {}
    assert raw.errors() == []
    with pytest.raises(rs.StyleError, match="released"), renderer.guard_host():
        pass


def test_a_headless_block_leaves_the_hosts_context_current(ctx):
    host = current_context()
    with rs.Renderer(SIZE) as renderer:
        expected = small_picture(renderer).read()
        with renderer.guard_host():
            assert np.array_equal(small_picture(renderer).read(), expected)
            assert current_context() == host
            renderer.release()
    assert current_context() == host

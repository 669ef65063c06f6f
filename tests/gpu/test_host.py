"""A renderer in a host's context, or beside it."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import moderngl
import numpy as np
import pytest

import realtime_style as rs
from realtime_style.gpu.host import HostGuard
from realtime_style.gpu.switch import return_to
from tests import shapes
from tests.display import virtual_display
from tests.gpu import hosting, raw
from tests.gpu.hosting import SIZE, small_picture
from tests.gpu.raw import GL

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use EGL, GLX and Mesa")

LATER_THAN_3_3 = (
    "viewport_array draw_buffers_blend clip_control transform_feedback2 sample_shading "
    "ES3_compatibility"
)


def check_in_a_process(kind, environment):
    command = [sys.executable, "-m", "tests.gpu.hosting", kind]
    root = Path(__file__).parents[2]
    result = subprocess.run(command, env=environment, cwd=root, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_no_call_changes_the_hosts_state_or_is_changed_by_it(ctx, tmp_path):
    hosting.check_every_call(ctx, tmp_path)


def test_that_holds_on_opengl_3_3():
    old = {
        "MESA_GL_VERSION_OVERRIDE": "3.3",
        "MESA_GLSL_VERSION_OVERRIDE": "330",
        "MESA_EXTENSION_OVERRIDE": " ".join(f"-GL_ARB_{name}" for name in LATER_THAN_3_3.split()),
    }
    version = check_in_a_process("windowless", {**os.environ, **old})
    if "Mesa" not in version:
        pytest.skip("only Mesa can pretend to be older")
    assert version.startswith("3.3 (Core Profile)")


@pytest.mark.parametrize("attach", ["get_context", "detect"])
def test_that_holds_in_a_window_with_a_compatibility_profile(attach):
    with virtual_display() as display:
        check_in_a_process(attach, display.environment)


def test_headless_work_leaves_a_hosts_context_current(ctx, tmp_path):
    hosting.check_headless_work_beside(ctx, tmp_path)


def test_without_a_host_the_last_renderer_used_stays_current():
    return_to(None)
    with rs.Renderer(SIZE) as first, rs.Renderer((9, 9)) as second:
        for renderer in (first, second, first):
            frame = small_picture(renderer)
            rs.describe_driver()
            assert frame.texture.read() == frame.read()[::-1].tobytes()


def test_a_hosts_error_is_left_for_the_host(ctx):
    GL.glEnable(1)
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        small_picture(renderer).read()
    assert raw.errors() == [GL.GL_INVALID_ENUM]


def test_draw_finds_a_framebuffer_that_moderngl_does_not_know_is_bound(ctx):
    colours = [ctx.texture((60, 50), 4, bytes([7]) * 12000) for _ in range(2)]
    target = ctx.framebuffer(colours, ctx.depth_renderbuffer((60, 50)))
    target.clear(*[7 / 255] * 4)
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        frame = small_picture(renderer)
        raw.spoil(ctx)  # its viewport is SIZE at (2, 3)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target.glo)
        inspector = raw.Inspector(ctx)
        before = inspector.snapshot()
        frame.draw()
        assert raw.changes(before, inspector.snapshot()) == {}
        pixels = frame.read()[::-1]
    raw.allow_reading()
    first, second = (np.frombuffer(tex.read(), np.uint8).reshape(50, 60, 4) for tex in colours)
    solid = pixels[..., 3] == 255
    assert solid.sum() > 100
    assert np.array_equal(first[3:33, 2:42][solid], pixels[solid])
    assert (second == 7).all()


def test_what_is_deleted_while_bound_raises_no_error(ctx):
    program = ctx.program(vertex_shader="#version 330\nvoid main() { gl_Position = vec4(0); }")
    target = ctx.simple_framebuffer((1, 1))
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        GL.glUseProgram(program.glo)
        target.use()
        program.release()
        target.release()
        small_picture(renderer).texture.use(0)
        renderer.resize((9, 9))
        assert small_picture(renderer).read().any()
    assert raw.errors() == []


def test_a_hosts_transform_feedback_records_nothing_of_ours(ctx):
    source = "#version 330\nout float id;\nvoid main() { id = gl_VertexID + 1; }"
    program, record = ctx.program(vertex_shader=source, varyings=["id"]), ctx.buffer(bytes(64))
    vertices = ctx.vertex_array(program, [])
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        expected = small_picture(renderer).read()
        ctx.simple_framebuffer((1, 1)).use()
        GL.glUseProgram(program.glo)
        GL.glBindVertexArray(vertices.glo)
        GL.glBindBufferBase(GL.GL_TRANSFORM_FEEDBACK_BUFFER, 0, record.glo)
        GL.glBeginTransformFeedback(GL.GL_POINTS)
        GL.glDrawArrays(GL.GL_POINTS, 0, 2)
        assert np.array_equal(small_picture(renderer).read(), expected)
        GL.glDrawArrays(GL.GL_POINTS, 2, 1)
        GL.glEndTransformFeedback()
    assert np.frombuffer(record.read(), "f4")[:4].tolist() == [1, 2, 3, 0]
    assert raw.errors() == []


def test_only_the_outermost_block_restores(ctx):
    guard = HostGuard(ctx)
    GL.glViewport(1, 2, 3, 4)
    with guard.protect() as outer:
        ctx.enable(moderngl.DEPTH_TEST)
        with guard.protect() as inner:
            guard.bind_target(0, (5, 6, 7, 8))
        assert GL.glIsEnabled(GL.GL_DEPTH_TEST)
        assert list(GL.glGetIntegerv(GL.GL_VIEWPORT)) == [5, 6, 7, 8]
    assert (
        inner.viewport == outer.viewport == tuple(GL.glGetIntegerv(GL.GL_VIEWPORT)) == (1, 2, 3, 4)
    )


@pytest.mark.parametrize("contexts", [1, 2])
def test_two_renderers_coexist(host_context, contexts):
    made = [host_context() for _ in range(contexts)]
    marker = made[-1].buffer(b"current")
    looks = [(hosting.balls(), shapes.noise_style()), (shapes.tiles(2), shapes.noise_style(32))]

    def paint(renderer, scene, style):
        return renderer.render(scene, rs.Camera.orbit(scene), style)

    with rs.Renderer(SIZE) as alone:
        expected = [paint(alone, *look).read() for look in looks]
    with rs.Renderer(SIZE, ctx=made[0]) as first:
        with rs.Renderer(SIZE, ctx=made[-1]) as second:
            frames = [paint(first, *looks[0]), paint(second, *looks[1])]
            assert np.array_equal([frame.read() for frame in frames], expected)
        assert np.array_equal(paint(first, *looks[1]).read(), expected[1])
    assert marker.read() == b"current"


def test_use_after_release_is_named(ctx):
    normals = ctx.texture(SIZE, 4)
    for renderer in (rs.Renderer(SIZE, ctx=ctx), rs.Renderer(SIZE)):
        frame = small_picture(renderer)
        renderer.release()
        renderer.release()
        for call, *arguments in (
            (small_picture, renderer),
            (renderer.resize, SIZE),
            (renderer.stylize, normals, shapes.noise_style()),
            (frame.read,),
            (frame.draw,),
            (frame.read_guide, "mask"),
            (frame.read_source_coords,),
        ):
            with pytest.raises(rs.StyleError, match="the renderer has been released"):
                call(*arguments)


def test_a_context_released_too_early_is_named(ctx):
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        ctx.release()
        for call in (lambda: small_picture(renderer), lambda: rs.Renderer(SIZE, ctx=ctx)):
            with pytest.raises(rs.StyleError, match="the context has been released"):
                call()


def test_use_from_another_thread_is_named():
    return_to(None)
    messages = []

    def work():
        try:
            small_picture(renderer)
        except rs.StyleError as error:
            messages.append(str(error))

    with rs.Renderer(SIZE) as renderer:
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
        assert small_picture(renderer).read().any()
    assert "another thread" in messages[0]

"""Renderers that are dropped without a release."""

import gc
import threading

import moderngl
import pytest

import realtime_style as rs
from realtime_style.gpu.current import current_context
from realtime_style.gpu.switch import return_to
from realtime_style.render.renderer import workspace_of
from tests.gpu import raw
from tests.gpu.hosting import small_picture

dropping = lambda: pytest.warns(ResourceWarning, match=r"dropped without release\(\)")  # noqa: E731


@pytest.fixture(autouse=True)
def no_host():
    gc.collect()
    return_to(None)


def is_destroyed(ctx):
    return isinstance(ctx.mglo, moderngl.InvalidObject)


def test_a_headless_one_is_freed_at_once_with_a_warning():
    renderer = rs.Renderer((8, 8))
    ctx = small_picture(renderer).texture.ctx
    with dropping():
        del renderer
    assert is_destroyed(ctx)


def test_a_released_one_gives_no_warning(recwarn):
    rs.Renderer((8, 8)).release()
    with pytest.raises(rs.DriverError):
        rs.Renderer((8, 8), device=99)
    gc.collect()
    assert not recwarn.list


def test_its_frame_and_then_the_frames_texture_stay_usable():
    frame = small_picture(rs.Renderer((8, 8)))
    pixels, texture, ctx = frame.read(), frame.texture, frame.texture.ctx
    with dropping():
        del frame
    assert texture.read() == pixels[::-1].tobytes()
    del texture
    assert is_destroyed(ctx)


def test_the_context_of_another_renderer_stays_current():
    dropped = rs.Renderer((8, 8))
    with rs.Renderer((8, 8)) as kept:
        frame = small_picture(kept)
        pixels, before = frame.read(), current_context()
        with dropping():
            del dropped
        assert current_context() == before
        assert frame.texture.read() == pixels[::-1].tobytes()


def test_one_that_is_collected_during_other_work_waits_for_its_end():
    dropped = rs.Renderer((8, 8))
    ctx = workspace_of(dropped).device.ctx
    with rs.Renderer((8, 8)) as kept:
        with kept._workspace.working():
            with dropping():
                del dropped
            small_picture(kept)
            assert not is_destroyed(ctx)
        small_picture(kept)
        assert is_destroyed(ctx)


def test_one_that_is_collected_on_another_thread_waits_for_its_own():
    held = [rs.Renderer((8, 8))]
    ctx, thread = workspace_of(held[0]).device.ctx, threading.Thread(target=held.clear)
    with dropping():
        thread.start()
        thread.join()
    assert not is_destroyed(ctx)
    rs.Renderer((8, 8)).release()
    assert is_destroyed(ctx)


def test_a_texture_that_the_program_has_released_is_no_obstacle():
    renderer = rs.Renderer((8, 8))
    ctx = workspace_of(renderer).device.ctx
    small_picture(renderer).texture.release()
    with dropping():
        del renderer
    assert is_destroyed(ctx)


def test_a_host_whose_objects_release_themselves_is_no_obstacle(ctx):
    ctx.gc_mode = "auto"
    with rs.Renderer((8, 8), ctx=ctx) as kept:
        pixels, dropped = small_picture(kept).read(), rs.Renderer((8, 8), ctx=ctx)
        dropped.cycle = small_picture(dropped), dropped
        with dropping():
            del dropped
            gc.collect()
        assert (small_picture(kept).read() == pixels).all()
    ctx.gc_mode = None
    assert raw.errors() == []


def test_in_a_hosts_context_it_is_freed_by_the_next_renderer_there(ctx):
    renderer = rs.Renderer((8, 8), ctx=ctx)
    texture = small_picture(renderer).texture
    pixels, made = texture.read(), raw.living_names(1000)
    with dropping():
        del renderer
    assert raw.living_names(1000) == made
    rs.Renderer((8, 8), ctx=ctx).release()
    assert raw.living_names(1000) == {("Texture", texture.glo)}
    assert texture.read() == pixels
    del texture
    rs.Renderer((8, 8), ctx=ctx).release()
    assert raw.living_names(1000) == set()
    assert raw.errors() == []

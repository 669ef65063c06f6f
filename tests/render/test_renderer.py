import dataclasses
import subprocess
import sys
from contextlib import ExitStack
from unittest import mock

import moderngl
import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.gpu.context import create_context
from tests import shapes

MAKERS = ("texture", "depth_texture", "buffer", "framebuffer", "vertex_array", "program")
LOOKS = [
    {},
    {"motion": "screen", "exemplar_rotation": 30},
    {"motion": "boil", "blend_radius": 3, "detail_sigma": 2},
    {"method": "matcap", "background": "grey"},
    {"pixel_art": True, "pixel_scale": 3},
]


@pytest.fixture
def made(monkeypatch):
    """A function that lists the GL objects made since the test began, or the living ones."""
    objects = []

    def recording(original):
        def make(*arguments, **options):
            objects.append(original(*arguments, **options))
            return objects[-1]

        return make

    for name in MAKERS:
        monkeypatch.setattr(moderngl.Context, name, recording(getattr(moderngl.Context, name)))
    return lambda alive=False: [
        item for item in objects if not (alive and isinstance(item.mglo, moderngl.InvalidObject))
    ]


def gpu_bytes(objects):
    def size(item):
        if isinstance(item, moderngl.Texture):
            return item.width * item.height * item.components * int(item.dtype[1])
        return item.size if isinstance(item, moderngl.Buffer) else 0

    return sum(map(size, objects))


@pytest.mark.parametrize("look", LOOKS, ids=str)
def test_a_steady_frame_allocates_compiles_uploads_and_reads_nothing(made, teapot, oil, look):
    settings = rs.BlitSettings(**look)
    with rs.Renderer((160, 120)) as renderer, ExitStack() as stack:
        renderer.render(teapot, rs.Camera.orbit(teapot), oil, settings)
        count = len(made())
        for kind in (moderngl.Texture, moderngl.Buffer, moderngl.Framebuffer, moderngl.Context):
            for name in {"read", "read_into", "write", "finish"} & set(dir(kind)):
                stack.enter_context(mock.patch.object(kind, name, side_effect=AssertionError))
        for step in range(1, 4):
            if look == {}:  # the light may move too
                settings = rs.BlitSettings(exemplar_rotation=step)
            renderer.render(teapot, rs.Camera.orbit(teapot, yaw=step), oil, settings, time=step)
        assert len(made()) == count > 0


def test_a_4k_turntable_holds_at_most_32_bytes_a_pixel(made, oil, tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "page.png")
    held = []
    rs.render_turntable(
        shapes.tiles(17),  # more than 255 objects and a background image: the most there can be
        oil,
        tmp_path / "frames",
        settings=rs.BlitSettings(background=tmp_path / "page.png", exemplar_size=540),
        size=(3840, 2160),
        frames=2,
        on_frame=lambda _: held.append(gpu_bytes(made(alive=True))),
    )
    assert 20 < held[0] / (3840 * 2160) <= 32


def test_release_frees_every_object_and_spares_a_hosts_context(made, draw, teapot, oil):
    expected = draw(teapot, oil).read()
    known = len(made(alive=True))
    ctx = create_context()
    with rs.Renderer((160, 120), ctx=ctx) as renderer:
        for look in [*LOOKS, {}]:
            frame = renderer.render(teapot, rs.Camera.orbit(teapot), oil, rs.BlitSettings(**look))
            frame.read_guide("uv")
        assert frame.texture.ctx is ctx
        assert np.array_equal(frame.read(), expected)
    assert len(made(alive=True)) == known
    target = ctx.simple_framebuffer((1, 1))
    target.clear(1, 0, 1)
    assert target.read() == b"\xff\x00\xff"
    assert ctx.error == "GL_NO_ERROR"
    ctx.release()


@pytest.mark.parametrize("granted", [0, 2])
def test_a_frame_that_the_driver_refuses_says_so_and_leaks_nothing(made, ball, oil, granted):
    with rs.Renderer((16, 16)) as renderer:
        known, make = len(made(alive=True)), moderngl.Context.framebuffer
        answers = iter([make] * granted + [mock.Mock(side_effect=moderngl.Error("no memory"))])
        with (
            mock.patch.object(moderngl.Context, "framebuffer", lambda *args: next(answers)(*args)),
            pytest.raises(rs.DriverError, match="may be out of memory"),
        ):
            renderer.render(ball, rs.Camera.orbit(ball), oil)
        assert len(made(alive=True)) == known
        assert renderer.render(ball, rs.Camera.orbit(ball), oil).read().any()


def test_a_hosts_framebuffer_stays_bound(ball, oil):
    ctx = create_context()
    target = ctx.simple_framebuffer((4, 4))
    target.use()
    with rs.Renderer((16, 16), ctx=ctx) as renderer:
        renderer.render(ball, rs.Camera.orbit(ball), oil).read_guide("depth")
        assert ctx.fbo is target
    assert ctx.fbo is target
    ctx.release()


def test_dropped_scenes_and_old_exemplars_leave_the_gpu(made):
    counts = []
    with rs.Renderer((64, 64)) as renderer:
        for diameter in range(20, 36):
            scene = rs.load_scene(shapes.square())
            settings = rs.BlitSettings(exemplar_size=diameter)
            renderer.render(scene, rs.Camera.orbit(scene), shapes.noise_style(), settings)
            counts.append(len(made(alive=True)))
    assert counts[-1] == counts[9]


def test_a_frame_does_not_depend_on_those_before_it(draw, octopus, teapot, oil):
    with rs.Renderer((160, 120)) as fresh:
        expected = fresh.render(teapot, rs.Camera.orbit(teapot, zoom=0.7), oil).read()
    for scene in (octopus, shapes.tiles(17)):
        for look in LOOKS:
            draw(scene, camera={"zoom": 3}, **look).read_guide("depth")
            assert np.array_equal(draw(teapot, oil, camera={"zoom": 0.7}).read(), expected)


def test_two_renderers_take_turns(draw, octopus, ball, oil):
    expected = draw(octopus, oil).read()
    with rs.Renderer((160, 120)) as first:
        frame = first.render(octopus, rs.Camera.orbit(octopus), oil)
        with rs.Renderer((50, 50)) as second:
            other = second.render(ball, rs.Camera.orbit(ball), oil)
            assert np.array_equal(frame.read(), expected)
            assert other.read_guide("mask")[25, 25]
        assert np.array_equal(frame.read(), expected)


def test_the_texture_holds_the_picture_bottom_row_first(draw, octopus):
    frame = draw(octopus)
    assert frame.texture.read() == frame.read()[::-1].tobytes()


@pytest.mark.parametrize("size", [(1, 1), (1, 33), (5000, 3)])
def test_odd_sizes_render(ball, size):
    with rs.Renderer(size) as renderer:
        frame = renderer.render(ball, rs.Camera.orbit(ball), shapes.flat_style((1, 2, 3)))
        assert tuple(frame.read()[size[1] // 2, size[0] // 2, :3]) == (1, 2, 3)


def test_a_stale_frame_says_so(ball, oil):
    with rs.Renderer((16, 16)) as renderer:
        first, second = (renderer.render(ball, rs.Camera.orbit(ball), oil) for _ in range(2))
        with pytest.raises(rs.StyleError, match="frame is gone"):
            first.read()
    with pytest.raises(rs.StyleError, match="released"):
        second.read()


@pytest.mark.parametrize(
    ("size", "message"), [((0, 5), "width"), (7, "width, height"), ((10**6, 5), "too large")]
)
def test_bad_sizes_are_refused(size, message):
    with pytest.raises(rs.StyleError, match=message):
        rs.Renderer(size)


def test_swapped_arguments_are_named(ball, oil):
    with rs.Renderer((8, 8)) as renderer, pytest.raises(rs.SettingsError, match="camera must"):
        renderer.render(ball, oil, rs.Camera.orbit(ball))


@pytest.mark.parametrize(
    "look",
    [
        {"threshold": -1},
        {"threshold": np.nan},
        {"levels": 9},
        {"blend_radius": 9},
        {"blend_radius": 1.5},
        {"exemplar_size": 0},
        {"exemplar_rotation": np.inf},
        {"detail_sigma": -1},
        {"antialias": "no"},
        {"motion": "swim"},
        {"boil_rate": 0},
        {"method": "other"},
        {"pixel_scale": 0},
        {"background": (1, 1, 1)},
    ],
    ids=str,
)
def test_bad_settings_name_the_field(look):
    with pytest.raises(rs.SettingsError, match=f"^{next(iter(look))} must"):
        rs.BlitSettings(**look)


def test_settings_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        rs.BlitSettings().levels = 3


def test_importing_loads_no_video_window_or_photo_library():
    code = "import sys; from realtime_style import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "moderngl" in loaded
    assert not {"av", "glfw", "imgui_bundle", "cv2", "skimage", "cyclopts"} & set(loaded)
    slow = {"trimesh", "matplotlib", "scipy.ndimage", "scipy.sparse", "scipy.spatial"}
    assert not slow & set(loaded)


def test_a_resized_renderer_draws_as_a_new_one_does(made, draw, octopus, oil):
    expected = draw(octopus, oil).read()
    camera = rs.Camera.orbit(octopus)
    with rs.Renderer((50, 70)) as renderer:
        old = renderer.render(octopus, camera, oil)
        with pytest.raises(rs.DriverError, match="too large"):
            renderer.resize((10**6, 5))
        assert old.read().shape == (70, 50, 4)
        buffers = sum(isinstance(item, moderngl.Buffer) for item in made())
        renderer.resize((160, 120))
        with pytest.raises(rs.StyleError, match="frame is gone"):
            old.read()
        assert np.array_equal(renderer.render(octopus, camera, oil).read(), expected)
        assert sum(isinstance(item, moderngl.Buffer) for item in made()) == buffers

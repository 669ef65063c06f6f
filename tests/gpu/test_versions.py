"""Mesa gives its highest OpenGL version whatever is asked. Other drivers give just that."""

import subprocess
import sys
from pathlib import Path

import glcontext
import moderngl
import pytest

import realtime_style as rs
from tests import shapes
from tests.display import virtual_display

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it stands in for EGL and X11")

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def driver(monkeypatch):
    """Makes the driver act like NVIDIA's with the version `highest`. Returns what it is asked."""
    egl, create = glcontext.get_backend_by_name("egl"), moderngl.create_context

    def install(highest, *, exact=True):
        asked = []

        def backend(*, glversion, **options):
            asked.append(glversion)
            if exact and glversion > highest:
                raise Exception("eglCreateContext failed (0x3009)")
            return egl(glversion=glversion, **options)

        def create_context(*, require, **options):
            ctx = create(require=require, **options)
            ctx.version_code = asked[-1] if exact else highest
            assert ctx.version_code >= require
            return ctx

        monkeypatch.setattr(glcontext, "get_backend_by_name", lambda _: backend)
        monkeypatch.setattr(moderngl, "create_context", create_context)
        return asked

    return install


def draw(ball, **look):
    with rs.Renderer((32, 32)) as renderer:
        camera, settings = rs.Camera.orbit(ball), rs.BlitSettings(**look)
        return renderer.render(ball, camera, shapes.noise_style(), settings).read()


def test_a_driver_that_gives_exactly_what_is_asked_has_compute_shaders(driver, ball):
    expected = draw(ball, grain="film")
    asked = driver(460)
    assert (draw(ball, grain="film") == expected).all()
    assert asked == [430]
    assert rs.describe_driver().compute


@pytest.mark.parametrize(
    ("highest", "exact", "requests"), [(420, True, [430, 330]), (410, False, [430])]
)
def test_an_older_driver_or_macos_still_draws(driver, ball, highest, exact, requests):
    expected = draw(ball)
    asked = driver(highest, exact=exact)
    assert (draw(ball) == expected).all()
    assert asked == requests
    with pytest.raises(rs.DriverError, match=r"grain needs .* 4\.3.*has to ask for 4\.3"):
        draw(ball, grain="film")


def test_a_driver_older_than_3_3_is_refused(driver):
    driver(320)
    with pytest.raises(rs.DriverError, match=r"no usable OpenGL 3\.3 \(eglCreateContext"):
        rs.Renderer((8, 8))


# Each opens its window, and prints the version that it last asked for and the one that it got.
WINDOWS = {
    "viewer": """
import imgui_bundle, glfw
from realtime_style.viewer.ui.window import open_window
hints, hint = {}, glfw.window_hint
glfw.window_hint = lambda name, value: (hints.update({name: value}), hint(name, value))
with open_window(None) as window:
    asked = hints[glfw.CONTEXT_VERSION_MAJOR], hints[glfw.CONTEXT_VERSION_MINOR]
    print(*asked, window.ctx.version_code)
""",
    "game": f"""
import runpy, sys, pygame
hints, hint = {{}}, pygame.display.gl_set_attribute
pygame.display.gl_set_attribute = lambda k, value: (hints.update({{k: value}}), hint(k, value))
main = runpy.run_path({str(EXAMPLES / "game.py")!r})["main"]
main.__globals__["play"] = lambda painter, _: print(
    hints[pygame.GL_CONTEXT_MAJOR_VERSION], hints[pygame.GL_CONTEXT_MINOR_VERSION],
    painter.ctx.version_code)
main()
""",
    "post-process": f"""
import runpy, moderngl_window
def report(config):
    print(*config.wnd.gl_version, config.ctx.version_code)
    config.on_close()
moderngl_window.run_window_config_instance = report
runpy.run_path({str(EXAMPLES / "post_process.py")!r}, run_name="__main__")
""",
}


@pytest.fixture(scope="module")
def display():
    with virtual_display() as screen:
        yield screen


@pytest.mark.parametrize("program", WINDOWS)
@pytest.mark.parametrize(("highest", "expected"), [("4.5", "4 3 450"), ("4.1", "3 3 410")])
def test_a_window_asks_for_4_3_and_falls_back(display, program, highest, expected):
    if "Mesa" not in rs.describe_driver().version:
        pytest.skip("only Mesa can pretend to be older")
    environment = {**display.environment, "MESA_GL_VERSION_OVERRIDE": highest}
    command = sys.executable, "-c", WINDOWS[program]
    output = subprocess.check_output(command, env=environment, text=True, timeout=60)
    assert output.splitlines()[-1] == expected

"""Loading shaders, and setting their inputs."""

import shutil

import pytest

import realtime_style as rs
from realtime_style.core.resources import resource_path
from realtime_style.gpu import shaders
from realtime_style.gpu.device import FULLSCREEN, Device
from realtime_style.gpu.uniforms import ShaderError

ROOT = resource_path("shaders")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a shader's files into a folder that stands for shaders/."""
    (tmp_path / "gpu").mkdir()
    shutil.copy(ROOT / FULLSCREEN, tmp_path / FULLSCREEN)
    monkeypatch.setattr(shaders, "resource_path", lambda _, name: tmp_path / name)
    return lambda name, *lines: (tmp_path / name).write_text("\n".join(lines))


def test_a_compiler_error_names_the_included_file(write, ctx):
    write("a.frag", "#version 330", '#include "b.glsl"', "void main() {}")
    write("b.glsl", '#include "c.glsl"', '#include "c.glsl"')
    write("c.glsl", "const int fine = 1;", "const int broken = nothing;")
    with pytest.raises(rs.DriverError, match=r"c\.glsl:2"):
        shaders.compile_program(ctx, FULLSCREEN, "a.frag", {"UNUSED": 1})


@pytest.mark.parametrize(
    "lines",
    [
        ["#if ABSENT"],
        ["  #  if GIVEN && !ABSENT"],
        ["#if GIVEN", "#elif ABSENT == 2"],
        ["#if 0", "#if ABSENT", "#endif"],
        ["#if defined(OTHER) || ABSENT"],
        ["#if ABSENT", "#define ABSENT 1"],
    ],
)
def test_an_undefined_name_in_a_condition_is_refused(write, lines):
    write("a.frag", "#version 330", '#include "b.glsl"')
    write("b.glsl", *lines, "#endif")
    with pytest.raises(ShaderError, match=r"b\.glsl:\d: tests ABSENT, .* not defined for a\.frag"):
        shaders.load_source("a.frag", {"GIVEN": 0})


@pytest.mark.parametrize(
    "lines",
    [
        ["#if GIVEN > 0x1F  // ABSENT"],
        ["#define OWN 1", "#if OWN"],
        ["#if defined(ABSENT) || defined ABSENT"],
        ["#ifdef ABSENT"],
        ["#if __VERSION__ >= 330"],
    ],
)
def test_what_every_compiler_takes_is_allowed(write, lines):
    write("a.frag", "#version 330", *lines, "#endif")
    assert "#define GIVEN 0\n" in shaders.load_source("a.frag", {"GIVEN": False}).text


@pytest.fixture
def shader(write, ctx):
    """Draws `red` into the first channel of the pixel that it returns."""
    write(
        "a.frag",
        "#version 330",
        "uniform float red, unread[2 * 3];  // uniform float remark;",
        "#if OFF",
        "uniform sampler2D skipped;",
        "#endif",
        "out vec4 colour;",
        "void main() { colour = vec4(red); }",
    )
    with Device(ctx).scope() as device:
        target = device.framebuffer(device.texture((1, 1), 4))

        def draw(*shared, **own):
            device.begin_pass("test", target)
            device.shader("a.frag", OFF=False).draw(*shared, **own)
            return target.read()[0]

        yield draw


def test_a_uniform_that_the_compiler_removed_is_allowed(shader):
    assert shader(red=0.2, unread=bytes(24), skipped=None) == 51


def test_shared_inputs_may_hold_those_of_other_shaders(shader):
    assert shader({"red": 1, "threshold": 3}, {"red": 0.4}) == 102


@pytest.mark.parametrize("name", ["rde", "remark", "threshold", "colour"])
def test_a_misspelt_uniform_is_an_error(shader, name):
    with pytest.raises(ShaderError, match=rf"a\.frag has no uniform {name}$"):
        shader(**{name: 1})


def test_a_misspelt_shared_input_is_an_error(shader):
    with pytest.raises(ShaderError, match="no uniform treshold"):
        shader({"red": 1, "treshold": 3})


def test_a_misspelt_uniform_of_a_compute_shader_is_an_error(kernels):
    total = kernels.texture((1, 1), 4, "f4")
    with pytest.raises(ShaderError, match=r"sum\.comp has no uniform term_size"):
        kernels.get("synthesis/patchmatch/sum.comp").run((1, 1), [total], term_size=(1, 1))

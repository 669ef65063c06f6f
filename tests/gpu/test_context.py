"""Drivers are chosen through the environment, so most of these start a process."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.gpu import egl
from tests.commands import command

linux = pytest.mark.skipif(sys.platform != "linux", reason="EGL and Mesa's switches are Linux's")


def test_there_is_opengl():
    assert rs.describe_driver().max_size >= 4096


@linux
def test_the_main_job_runs_on_opengl_3_3(draw, teapot, oil, tmp_path):
    old = {"MESA_GL_VERSION_OVERRIDE": "3.3", "MESA_GLSL_VERSION_OVERRIDE": "330"}
    report = command("info", **old).stdout
    if "Mesa" not in report:
        pytest.skip("only Mesa can pretend to be older")
    assert "3.3 (Core Profile)" in report
    assert "Compute shaders: no" in report
    job = ("turntable", "teapot", "-o", tmp_path, "--size", "160x120", "--frames", "2")
    assert command(*job, **old).returncode == 0
    assert np.array_equal(Image.open(tmp_path / "frame_0000.png"), draw(teapot, oil).read())


@linux
def test_without_a_driver_the_message_says_what_to_install(tmp_path):
    result = command("render", "-o", tmp_path / "a.png", __EGL_VENDOR_LIBRARY_FILENAMES="")
    assert result.returncode == 2
    assert result.stderr.count("\n") == 1
    assert "sudo apt-get install libegl1" in result.stderr
    assert not list(tmp_path.iterdir())


@linux
def test_without_a_driver_the_suite_fails():
    test = f"{__file__}::test_there_is_opengl"
    environment = {**os.environ, "__EGL_VENDOR_LIBRARY_FILENAMES": ""}
    arguments = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", test]
    result = subprocess.run(arguments, env=environment, capture_output=True, text=True)
    assert "1 failed" in result.stdout


@linux
def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setattr(egl, "EGL_LIBRARY", "libAbsent.so.1")
    with pytest.raises(rs.DriverError, match=r"libEGL is missing.*install"):
        rs.Renderer((8, 8))


@linux
def test_devices_are_chosen_by_index():
    devices = rs.describe_driver().devices
    assert rs.describe_driver(device=len(devices) - 1).renderer == devices[-1]
    with pytest.raises(rs.DriverError, match=f"this machine has {len(devices)}"):
        rs.Renderer((8, 8), device=len(devices))


@linux
def test_the_standalone_context_of_other_platforms_renders(tmp_path):
    """Windows and macOS take this path; here it leads to GLX on a virtual screen."""
    code = (
        "import sys, numpy as np, realtime_style as rs\n"
        "rs.gpu.context.uses_egl = lambda: False\n"
        "style = rs.load_style(np.full((8, 8, 3), 0.2))\n"
        "rs.render_still(rs.load_scene('shell'), style, sys.argv[1], size=(64, 64))\n"
    )
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as screen:
        try:
            environment = {**os.environ, "DISPLAY": f":{screen.stdout.readline().strip()}"}
            subprocess.check_call([sys.executable, "-c", code, tmp_path / "a.png"], env=environment)
        finally:
            screen.terminate()
    assert Image.open(tmp_path / "a.png").getpixel((32, 32)) == (51, 51, 51, 255)

"""The stored pictures on Mesa's other software drivers, which forgive other things."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.commands import command
from tests.gpu.test_check import FEATURES, table

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the drivers are Mesa's")

ROOT = Path(__file__).parents[2]
MESA_EGL = "/usr/share/glvnd/egl_vendor.d/50_mesa.json"


def environment_for(driver, folder):
    """Mesa's software device is the last, and with only Mesa's library nothing follows it."""
    variables = {"GALLIUM_DRIVER": driver, "LIBGL_ALWAYS_SOFTWARE": "1"}
    variables |= {"__EGL_VENDOR_LIBRARY_FILENAMES": MESA_EGL, "XDG_RUNTIME_DIR": str(folder)}
    if not Path(MESA_EGL).exists():
        pytest.skip("Mesa's EGL is not installed")
    report = command("info", **variables)
    assert f"Driver:          {driver}" in report.stdout, (
        f"{report.stderr}\nzink needs lavapipe (Debian, Ubuntu: mesa-vulkan-drivers)"
    )
    return variables


def assert_tests_pass(variables, *selection):
    run = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *selection]
    result = subprocess.run(
        run, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout


@pytest.fixture(scope="module")
def zink(tmp_path_factory):
    return environment_for("zink", tmp_path_factory.mktemp("zink"))


def test_the_picture_tests_pass_on_zink(zink):
    folders = "passes/test_outline.py", "spheres/test_alignment.py", "guide_images", "portraits"
    paths = ["tests/test_pictures.py", *(f"tests/render/{name}" for name in folders)]
    assert_tests_pass(zink, *paths, "-k", "as_stored or saved_guides_paint")


def test_the_check_passes_on_zink(zink):
    result = command("info", "--check", **zink)
    assert table(result.stdout) == {feature.name: "pass" for feature in FEATURES}, result.stdout


def test_outlines_are_right_on_softpipe(tmp_path):
    """It misreads an array that a loop indexes after a discard."""
    softpipe = environment_for("softpipe", tmp_path)
    assert_tests_pass(
        softpipe, "tests/render/passes/test_outline.py", "-k", "as_stored or nearer_side"
    )

"""What only a process of its own can show."""

import signal
import subprocess
import sys

import pytest
from PIL import Image

from tests.commands import command
from tests.render.guide_images.generated import noise

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use Mesa and signals")

SYNTH, TRANSFER = "synth --style a.png --guide a.png a.png", "transfer a.png --style a.png"
AUGMENT, RENDER = "augment a.png --texture a.png", "render --size 32x32"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(noise((64, 64))).save("a.png")
    (tmp_path / "out.png").write_text("earlier")
    yield
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "out.png"]
    assert (tmp_path / "out.png").read_text() == "earlier"


@pytest.mark.parametrize(
    "line", [SYNTH, TRANSFER, AUGMENT, f"{RENDER} --method patchmatch", f"{RENDER} --grain film"]
)
def test_without_compute_shaders_the_message_says_what_is_missing(line):
    old = {"MESA_GL_VERSION_OVERRIDE": "4.1", "MESA_GLSL_VERSION_OVERRIDE": "410"}
    result = command(*line.split(), "-o", "out.png", **old)
    assert result.returncode == 2
    assert "needs the compute shaders of OpenGL 4.3" in result.stderr
    assert "offers 4.1" in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_long_run_shows_progress_and_stops_on_ctrl_c():
    line = f"{SYNTH} --iterations 1000000 -o out.png"
    with subprocess.Popen(
        [sys.executable, "-m", "realtime_style", *line.split()],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a runner may ignore it
    ) as process:
        try:
            assert process.stderr.readline() == "0%\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert process.stderr.read() == "realtime-style: interrupted\n"
        finally:
            process.kill()

"""The same frames give the same bytes."""

import os
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs glibc and CPU affinity")

ENCODE = """
import os, sys
from pathlib import Path
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[3])])
import numpy as np
from realtime_style.files.video import encoding, writing
frames, folder = np.load(sys.argv[1]), Path(sys.argv[2])
encoding.write_mp4(frames, 30, folder / "a.mp4")
encoding.write_webm(frames, 30, folder / "a.webm")
encoding.write_gif(frames, 30, folder / "a.gif", frames[0], True)
writing.write_webp(frames, 30, folder / "a.webp")
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory, draw, octopus, oil):
    """Folders of videos, by the cores that made them and by what malloc filled new memory with."""
    # x264's AVX-512 code reads uninitialized memory unless a row is a multiple of 8 macroblocks.
    frames = [draw(octopus, oil, size=(322, 270), camera={"yaw": 3 * n}).read() for n in range(12)]
    source = tmp_path_factory.mktemp("frames") / "frames.npy"
    np.save(source, frames)
    folders = {}
    for cores, fill in [(64, 0x55), (64, 0xFF), (1, 0xFF)]:
        folder = folders[cores, fill] = tmp_path_factory.mktemp("videos")
        command = [sys.executable, "-c", ENCODE, source, folder, str(cores)]
        subprocess.check_call(command, env=os.environ | {"MALLOC_PERTURB_": str(fill)})
    return folders


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.gif", "a.webp"])
@pytest.mark.parametrize("other", [(64, 0x55), (1, 0xFF)], ids=["memory", "cores"])
def test_the_bytes_depend_on_the_frames_alone(runs, other, name):
    if name == "a.mp4" and other[0] == 1:
        pytest.skip("x264 has a slice for each core; a fixed count would change users' pictures")
    usual = (runs[64, 0xFF] / name).read_bytes()
    assert len(usual) > 10_000
    assert (runs[other] / name).read_bytes() == usual

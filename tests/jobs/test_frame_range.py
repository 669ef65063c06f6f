from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.cli.rendering import parse_frame_range
from tests import shapes
from tests.gltf_files import moving_ball

TURN = "turntable ball.glb --size 48x32 --frames 6 --fps 6 --motion boil --quiet"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    moving_ball("translation", [0, 1], [(0, 0, 0), (1, 0, 0)]).save(tmp_path / "ball.glb")


def pictures(folder):
    return {file.name: np.asarray(Image.open(file)).tobytes() for file in Path(folder).iterdir()}


def test_ranges_add_up_to_the_whole_turn():
    assert main([*TURN.split(), "-o", "whole"]) == 0
    assert main([*TURN.split(), "-o", "parts", "--frame-range", "1-5x2"]) == 0
    assert sorted(pictures("parts")) == ["frame_0001.png", "frame_0003.png", "frame_0005.png"]
    assert main([*TURN.split(), "-o", "parts/frame_####.png", "--frame-range", "0-4x2"]) == 0
    assert pictures("parts") == pictures("whole")
    assert len(set(pictures("whole").values())) == 6


def test_guides_carry_the_numbers_of_their_frames(ball):
    turn = {"size": (16, 16), "frames": 9, "frame_range": range(7, 8), "save_guides": "guides"}
    rs.render_turntable(ball, shapes.noise_style(), "t_%d.webp", **turn)
    assert Path("t_7.webp").exists()
    assert {file.stem[-5:] for file in Path("guides").iterdir()} == {"_0007"}


def test_a_range_includes_its_last_frame():
    assert [list(parse_frame_range(text)) for text in ("0", "2-4", "1-8x3")] == [
        [0],
        [2, 3, 4],
        [1, 4, 7],
    ]


@pytest.mark.parametrize(
    ("output", "numbers", "cause"),
    [
        ("out", "1-6", "numbered from 0 to 5"),
        ("out", "4-2", "FIRST-LAST"),
        ("out", "0-4x0", "FIRST-LAST"),
        ("out.mp4", "0-2", "name a folder, or a pattern"),
    ],
)
def test_a_bad_range_is_refused(output, numbers, cause, capsys):
    assert main([*TURN.split(), "-o", output, "--frame-range", numbers]) == 2
    assert cause in capsys.readouterr().err
    assert not Path(output).exists()

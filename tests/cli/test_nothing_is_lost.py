from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from tests import shapes
from tests.render.portraits.sitters import bands, photo, write_pts

SYNTH = "synth --method blit --style a.png --guide b.png"
PORTRAIT = "portrait --style a.png --style-landmarks all.pts --landmarks all.pts"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    pixels, points = photo()
    for name in ("a", "b", "c", "in/frame_0001", "in/frame_0002"):
        Image.fromarray(pixels).save(f"{name}.png")
    Image.fromarray(bands((50, 100))).save("parts.png")
    write_pts(tmp_path / "all.pts", points)
    shapes.square().export("square.glb")


@pytest.mark.parametrize(
    "line",
    [
        "render square.glb --style a.png --template unwrap -o in/../a.png",
        "render square.glb --style a.png -o a.png",
        "turntable square.glb --segment-style 0=in/frame_0001.png -o in/",
        "render square.glb --segments parts.png -o parts.png",
        *(f"{SYNTH} c.png -o {name}.png" for name in "abc"),
        f"{SYNTH} in -o in/frame_####.png",
        *(f"{PORTRAIT} b.png -o {name}.png" for name in "ab"),
        f"{PORTRAIT} b.png --style-segments parts.png -o parts.png",
        f"{PORTRAIT} in -o in/",
    ],
)
def test_an_input_is_refused_as_the_output(line, capsys):
    before = {file: file.read_bytes() for file in Path().rglob("*.png")}
    assert main(line.split()) == 2
    assert "is one of the inputs" in capsys.readouterr().err
    assert {file: file.read_bytes() for file in Path().rglob("*.png")} == before


def test_frames_may_be_written_beside_their_inputs():
    assert main(f"{SYNTH} in -o in/painted_#.png --quiet".split()) == 0
    assert np.array_equal(np.asarray(Image.open("in/painted_2.png"))[..., :3], photo()[0])


def test_guides_left_from_a_longer_turn_are_reported(ball):
    turn = {"size": (16, 16), "save_guides": "guides"}
    rs.render_turntable(ball, shapes.noise_style(), "long", frames=3, **turn)
    with pytest.warns(rs.StyleWarning, match=r"normal_0002\.exr and the frames after it"):
        rs.render_turntable(ball, shapes.noise_style(), "short", frames=2, **turn)


COMMANDS = [
    f"{SYNTH} {{}}",
    "synth --style a.png --guide b.png {}",
    f"{PORTRAIT} {{}}",
    "transfer {} --style a.png",
    "augment {} --texture paper",
    "paint {} --style a.png",
    "strokes {} --style a.png",
]


@pytest.fixture
def no_work(monkeypatch):
    for name in ("gpu.context.Headless", "photo.brushwork.plan.BrushworkPlan"):
        monkeypatch.setattr(f"realtime_style.{name}.__init__", lambda *_: pytest.fail("work began"))


@pytest.mark.parametrize("line", [*COMMANDS, "render square.glb", "template square.glb"])
def test_an_unwritable_output_is_reported_before_the_work(line, no_work, capsys):
    assert main([*line.format("c.png").split(), "-o", "all.pts/out.png"]) == 2
    assert "all.pts/out.png: cannot write" in capsys.readouterr().err


@pytest.mark.parametrize("line", COMMANDS)
def test_a_size_beyond_the_format_is_reported_before_the_work(line, no_work, capsys):
    Image.new("RGB", (16384, 8), "grey").save("wide.png")
    assert main([*line.format("wide.png").split(), "-o", "out.webp"]) == 2
    assert "WebP holds up to 16383" in capsys.readouterr().err

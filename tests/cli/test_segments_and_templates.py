import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from tests.viewer.models import save_sphere

RED, GREEN, BLUE = (200, 0, 0), (0, 200, 0), (0, 0, 200)


@pytest.fixture(autouse=True)
def beside_three_spheres(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, colour in {"r": RED, "g": GREEN, "b": BLUE}.items():
        save_sphere(f"{name}.png", colour)


def rendered(flags):
    assert main(["render", *flags.split(), "--size", "160x120", "-o", "a.png"]) == 0
    return np.array(Image.open("a.png"))


def colours(flags, draw, scene):
    """The strongest channel of each segment, where that is not red."""
    pixels, ids = rendered(flags), draw(scene).read_guide("segment")
    found = {
        scene.segments[index]: "rgb"[pixels[ids == index, :3].mean(axis=0).argmax()]
        for index in np.unique(ids[ids >= 0])
    }
    return {name: channel for name, channel in found.items() if channel != "r"}


def test_segments_get_their_own_styles(draw, teapot):
    flags = "--style r.png --segment-style s*=g.png --segment-style saucer=b.png teapot"
    found = colours(f"{flags} --segments material", draw, teapot.with_segments("material"))
    assert found == {"spout": "g", "saucer": "b"}


@pytest.mark.parametrize(
    ("flags", "kind", "expected"),
    [
        ("", "material", {"cup": "g", "body": "b"}),
        ("--segment-style cup=b.png", "material", {"cup": "b", "body": "b"}),
        ("--segment-style none --segment-style lid=g.png", "material", {"lid": "g"}),
        ("--segments object", "object", {}),
    ],
)
def test_flags_add_to_a_presets_segment_styles(draw, teapot, flags, kind, expected):
    styles = {"cup": "g.png", "bod[=y]": "b.png"}
    rs.Preset(style="r.png", segments="material", segment_styles=styles).save("look.toml")
    scene = teapot.with_segments(kind)
    assert colours(f"teapot --preset look.toml {flags}", draw, scene) == expected


def test_segments_are_listed(capsys, teapot):
    assert main(["segments", "teapot", "--by", "part"]) == 0
    listed = [line.split() for line in capsys.readouterr().out.splitlines()]
    names = teapot.with_segments("part").segments
    assert listed == [[str(index), name] for index, name in enumerate(names)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("teapot --segment-style ink", "must be NAME=STYLE"),
        ("teapot --segment-style lip=ink", "teapot has no segment 'lip'"),
        ("teapot --segment-style lid=gone.png", "gone.png: no such file"),
        ("teapot --segments parts", "object, material, part or a label map"),
        ("octopus --segments r.png", "r.png: a label map is painted on the unwrap, but octopus"),
    ],
)
def test_bad_segments_are_refused(capsys, flags, message):
    assert main(["render", *flags.split(), "--size", "16x16", "-o", "a.png"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("a.png").exists()


def test_guides_are_saved():
    rendered("teapot --save-guides still")
    flags = "turntable teapot --size 16x16 --frames 2 --quiet -o turn/ --save-guides guides"
    assert main(flags.split()) == 0
    assert {"normal", "uv", "segment"} <= {file.stem for file in Path("still").iterdir()}
    assert len(list(Path("guides").glob("normal_*"))) == 2


@pytest.mark.parametrize(
    ("flags", "kind"), [("", None), ("teapot", "view"), ("teapot --kind unwrap", "unwrap")]
)
def test_a_template_is_written_once(capsys, flags, kind):
    command = ["template", *flags.split(), "--size", "64", "-o", "t.png"]
    assert main(command) == 0
    assert Image.open("t.png").size == (64, 64)
    notes = Path("t.template.toml")
    assert (tomllib.loads(notes.read_text())["kind"] if notes.exists() else None) == kind
    assert main(command) == 2
    assert "t.png: exists" in capsys.readouterr().err
    assert main([*command, "--overwrite"]) == 0


def test_a_painting_is_named_by_flag_or_preset(draw, teapot):
    assert main(["template", "teapot", "--yaw", "40", "--size", "160x120", "-o", "t.png"]) == 0
    mask = draw(teapot, camera={"yaw": 40}).read_guide("mask")
    assert ((np.array(Image.open("t.png"))[..., 3] > 127) == mask).mean() > 0.99
    Path("t.png").rename("mine.png")
    expected = draw(teapot, rs.load_style("mine.png", template="t.template.toml")).read()
    assert np.array_equal(rendered("teapot --style mine.png --template t.template.toml"), expected)
    rs.Preset(style="mine.png", template="t.template.toml").save("look.toml")
    assert np.array_equal(rendered("teapot --preset look.toml"), expected)
    assert np.array_equal(
        rendered("teapot --preset look.toml --style g.png"), rendered("teapot --style g.png")
    )

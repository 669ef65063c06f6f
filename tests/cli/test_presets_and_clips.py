import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style import viewer
from realtime_style.cli import main
from realtime_style.jobs.presets import Preset
from tests.viewer.models import save_slider

SETTINGS = {
    **{"threshold": 50.5, "levels": 4, "exemplar_size": 70, "exemplar_rotation": -30},
    **{"antialias": False, "seed": -2, "motion": "screen", "background": "#123456"},
}
CIRCLE = (380, 380, 300.5)


@pytest.fixture(autouse=True)
def beside_a_preset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Preset(style="ink", circle=CIRCLE, settings=rs.BlitSettings(**SETTINGS)).save("look.toml")


def rendered(flags):
    assert main(["render", *flags.split(), "--size", "160x120", "-o", "a.png"]) == 0
    return np.array(Image.open("a.png"))


def test_render_and_turntable_take_a_preset(draw, teapot):
    expected = draw(teapot, rs.load_style("ink", circle=CIRCLE), **SETTINGS).read()
    assert np.array_equal(rendered("teapot --preset look.toml"), expected)
    flags = "turntable teapot --preset look.toml --size 160x120 --frames 1 --quiet -o turn/"
    assert main(flags.split()) == 0
    assert np.array_equal(Image.open("turn/frame_0000.png"), expected)


def test_flags_win_even_when_they_repeat_the_default(draw, teapot, oil):
    flags = "--threshold 24 --preset look.toml --antialias --style oil --exemplar-size none"
    changed = {**SETTINGS, "threshold": 24, "antialias": True, "exemplar_size": None}
    assert np.array_equal(rendered(f"teapot {flags}"), draw(teapot, oil, **changed).read())


def test_none_makes_the_background_and_the_circle_automatic(draw, teapot):
    expected = draw(teapot, rs.load_style("ink"), **{**SETTINGS, "background": None}).read()
    flags = "teapot --preset look.toml --background none --circle none"
    assert np.array_equal(rendered(flags), expected)


def test_view_hands_everything_on(monkeypatch):
    calls = []
    monkeypatch.setattr(viewer, "view", lambda *given, **named: calls.append((given, named)))
    flags = "view shell --preset look.toml --levels 7 --clip none --size 900x700 --yaw 5 --up z"
    flags += " --segments part --segment-style a=clay --photo p.jpg --painting a --painting b"
    flags += " --allow-outside"
    assert main([*flags.split(), "--circle", "1,2,3", "--style-folder", "mine"]) == 0
    [(given, named)] = calls
    assert given == ("shell", "ink")
    assert named == {
        **{"circle": (1, 2, 3), "settings": rs.BlitSettings(**{**SETTINGS, "levels": 7})},
        **{"clip": None, "up": "z", "crease_angle": 60, "style_folder": "mine", "size": (900, 700)},
        "allow_outside": True,
        **{"template": None, "segments": "part", "segment_styles": {"a": "clay"}},
        **{"yaw": 5, "pitch": 0, "zoom": 1, "orthographic": False},
        **{"photo": "p.jpg", "paintings": ("a", "b")},
    }


@pytest.mark.parametrize(
    ("flags", "clip"),
    [("", "Slide"), ("--clip Rise", "Rise"), ("--clip 1", "Rise"), ("--clip none", None)],
)
def test_a_clip_is_chosen_by_name_or_index(tmp_path, draw, oil, flags, clip):
    scene = rs.load_scene(save_slider(tmp_path / "ball.glb"), clip=clip)
    expected = draw(scene, oil, time=0.25).read()
    assert np.array_equal(rendered(f"ball.glb --time 0.25 {flags}"), expected)

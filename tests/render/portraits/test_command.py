import json

import av
import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.files.video.encoding import write_mp4
from realtime_style.files.video.reading import Footage
from realtime_style.styles.portraits import networks
from tests.render.portraits.sitters import SIZE, bands, painting, photo, write_pts

SHOTS = [photo(tilt=tilt) for tilt in (-8, 0, 60)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    pictures = {
        "oil": painting(),
        "me": photo(),
        **{f"in/{7 + n}": shot for n, shot in enumerate(SHOTS)},
    }
    for name, (pixels, points) in pictures.items():
        Image.fromarray(pixels).save(f"{name}.png")
        write_pts(tmp_path / f"{name}.pts", points)
    (tmp_path / "all.json").write_text(json.dumps([points.tolist() for _, points in SHOTS]))
    return tmp_path


def run(line):
    return main(["portrait", "--style", "oil.png", "--quiet", *line.split()])


def test_a_sequence_finds_its_landmarks_and_keeps_its_numbers(renderer, style):
    assert run("in/%d.png -o out/ --appearance 2") == 0
    for number, shot in enumerate(SHOTS, 7):
        expected = renderer.portrait(*shot, style, rs.BlitSettings(appearance=2)).read()
        assert np.array_equal(np.asarray(Image.open(f"out/frame_{number:04}.png")), expected)


def test_a_still_with_segments_at_another_scale():
    Image.fromarray(bands((50, 100))).save("parts.png")
    flags = "--landmarks me.pts --segments parts.png --style-segments parts.png"
    assert run(f"me.png -o out.png --style-landmarks oil.pts --scale 1.5 {flags}") == 0
    assert Image.open("out.png").size == (192, 240)


def test_a_video_is_read_in_its_own_colour_space(folder):
    write_mp4([np.full((32, 32, 4), (250, 200, 20, 255), np.uint8)], 12, folder / "me.mp4")
    footage = Footage("me.mp4", "photo")
    assert np.abs(footage.frame(0)[..., :3] - np.array([250, 200, 20])).max() < 4
    footage.close()


def test_a_video_keeps_its_rate_and_order(folder):
    write_mp4(
        [np.asarray(Image.fromarray(shot).convert("RGBA")) for shot, _ in SHOTS],
        12,
        folder / "me.mp4",
    )
    footage = Footage("me.mp4", "photo")
    for index in (2, 1):
        assert np.abs(footage.frame(index) - SHOTS[index][0].astype(int)).mean() < 4
    footage.close()
    assert run("me.mp4 --landmarks all.json -o out.mp4") == 0
    with av.open("out.mp4") as video:
        assert (video.streams.video[0].average_rate, video.streams.video[0].frames) == (12, 3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("me.png --landmarks five.pts", "landmark counts differ: 5 in five.pts, 68 in "),
        ("me.png --landmarks far.pts", "but me.png is 128x160; were they made for another size?"),
        ("me.png --landmarks all.json", "all.json holds 3 sets of landmarks, but me.png is one"),
        ("me.png --style-landmarks all.json", "all.json: holds 3 sets"),
        ("me.png --style-segments small.png", "small.png is 8x8, but oil.png is 128x160"),
        ("me.png --style-segments oil.png --segments small.png", "small.png is 8x8, but me.png is"),
        ("me.png --segments me.png", "me.png: oil.png needs a label image too"),
        ("me.png --landmarks none.csv", "none.csv: cannot read the landmarks"),
        ("in", "out.png: one picture cannot hold a sequence"),
        ("bad.mp4", "bad.mp4: cannot read the video"),
        (
            "small.png",
            'or have them detected: run pip install ".[faces]"',
        ),
    ],
)
def test_errors_name_the_files_and_keep_the_output(folder, capsys, monkeypatch, line, message):
    monkeypatch.setattr(networks, "find_spec", lambda _: None)
    write_pts(folder / "five.pts", photo()[1][:5])
    write_pts(folder / "far.pts", photo()[1] * 4)
    Image.new("L", (8, 8)).save("small.png")
    for name in ("out.png", "bad.mp4"):
        (folder / name).write_text("earlier")
    assert run(f"{line} -o out.png") == 2
    assert message in capsys.readouterr().err
    assert (folder / "out.png").read_text() == "earlier"


def test_a_renderer_of_another_size_is_an_error(renderer, style):
    with pytest.raises(rs.InputError, match="the photo is 128x100, but the renderer is 128x160"):
        renderer.portrait(photo()[0][:100], photo()[1], style)


def test_fractions_of_the_picture_are_landmarks_too(renderer, style):
    pixels, points = photo()
    expected = renderer.portrait(pixels, points, style).read()
    assert np.array_equal(renderer.portrait(pixels, (points + 0.5) / SIZE, style).read(), expected)

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main
from tests.photo.brushwork.pictures import INK, PHOTO, STREAKS, halves, streaks


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pictures = {"photo": PHOTO, "oil": STREAKS, "a:b@c": streaks(70, contrast=40), "ink": INK}
    for name, pixels in pictures.items():
        Image.fromarray(pixels).save(f"{name}.png")
    return lambda name, *more: main([name, "photo.png", "--style", "oil.png", *more])


def written(name="out.png"):
    return np.asarray(Image.open(name).convert("RGBA"))


def test_flags_are_the_functions_arguments(run, method):
    flags = ["--sample", "0,0,60,50@5,6@100,7", "--sample", "a:b@c.png:all+colour", "-o", "out.png"]
    assert run(method.name, *flags, "--direction", "-30", "--seed", "2") == 0
    samples = [
        rs.PaintSample((0, 0, 60, 50), at=[(5, 6), (100, 7)]),
        rs.PaintSample(painting="a:b@c.png", keep_colour=True),
    ]
    assert np.array_equal(written(), method(PHOTO, samples=samples, direction=-30, seed=2))


def test_outlines_regions_fields_and_several_styles(run, strokes):
    np.save("field.npy", np.full((16, 16), 50.0))
    np.save("labels.npy", np.indices((128, 128))[0] // 50)
    flags = ["--style", "a:b@c.png", "--outline-sample", "ink.png:0,8,64,16", "-o", "out.png"]
    assert run("strokes", *flags, "--field", "field.npy", "--regions", "labels.npy") == 0
    more = {"field": "field.npy", "regions": "labels.npy"}
    outlines = rs.PaintSample((0, 8, 64, 16), painting=INK)
    expected = strokes(PHOTO, [STREAKS, "a:b@c.png"], outlines=outlines, **more)
    assert np.array_equal(written(), expected)


def test_stages_are_saved_and_never_over_an_input(run, method, tmp_path, capsys):
    flags = ["-o", "out.png", "--direction", "main", "--save-stages", "steps"]
    assert run(method.name, *flags) == 0
    own = "cells" if method.name == "paint" else "strokes"
    names = {path.stem for path in (tmp_path / "steps").iterdir()}
    assert names == {"samples", "regions", "assigned", "direction", "brushwork", own}
    Image.fromarray(halves()).resize((128, 128)).save("steps/regions.png")
    retouched = written("steps/regions.png")
    assert run(method.name, *flags, "--regions", "steps/regions.png") == 0
    assert np.array_equal(written("steps/regions.png"), retouched)
    assert run(method.name, *flags, "--field", "steps/direction.png") == 2
    assert "direction.png: is one of the inputs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--sample", "1,2,3"], "such as 40,60,120,90 or knit.png:all, not '1,2,3'"),
        (["--sample", "-5,0,40,40"], "oil.png: the sample -5,0,40,40 reaches outside the 96x96"),
        (["--sample", "0,0,9,9"], "at least 24x24 pixels"),
        (["--sample", "gone.png:0,0,40,40"], "gone.png: cannot read"),
        (["--sample", "out.png:all"], "out.png"),
        (["--direction", "up"], "up"),
    ],
)
def test_a_mistake_is_one_line_and_keeps_the_output(run, method, flags, message, capsys):
    Image.fromarray(STREAKS).save("out.png")
    assert run(method.name, "-o", "out.png", *flags) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert np.array_equal(written()[..., :3], STREAKS)

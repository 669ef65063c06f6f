import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from tests import shapes


def over(pixels, behind):
    alpha = pixels[..., 3:] / 255
    return pixels[..., :3] * alpha + np.asarray(behind) * (1 - alpha)


@pytest.mark.parametrize(("name", "rgb"), [("white", (255, 255, 255)), ("#102030", (16, 32, 48))])
def test_a_colour_gives_what_compositing_would(draw, octopus, name, rgb):
    expected = over(draw(octopus).read(), rgb)
    pixels = draw(octopus, background=name).read()
    assert np.abs(pixels[..., :3] - expected).max() <= 1.5
    assert (pixels[..., 3] == 255).all()


def test_an_image_covers_the_frame_upright(draw, octopus, tmp_path):
    wide = np.zeros((120, 200, 3), np.uint8)
    wide[..., 0], wide[..., 1] = np.arange(200), np.arange(120)[:, None]
    Image.fromarray(wide).save(tmp_path / "wide.png")
    expected = over(draw(octopus).read(), wide[:, 20:180])
    pixels = draw(octopus, background=tmp_path / "wide.png").read()
    assert np.abs(pixels[..., :3] - expected).max() <= 2


def test_a_changed_image_is_read_again(draw, ball, tmp_path):
    for side, colour in ((8, (9, 9, 9)), (80, (90, 0, 0))):
        Image.new("RGB", (side, side), colour).save(tmp_path / "a.png")
        assert tuple(draw(ball, background=tmp_path / "a.png").read()[0, 0, :3]) == colour


def test_the_background_never_enters_the_paint(draw, octopus):
    style = shapes.flat_style((0, 0, 255))
    frame = draw(octopus, style, background="red", blend_radius=8, antialias=False)
    assert (frame.read()[frame.read_guide("mask")] == (0, 0, 255, 255)).all()


def test_an_unknown_background_says_what_is_allowed(draw, ball):
    with pytest.raises(rs.InputError, match=r"whit: .*no such colour or file"):
        draw(ball, background="whit")

import numpy as np
import pytest

import realtime_style as rs
from tests import shapes
from tests.reference import styleblit


@pytest.mark.parametrize("look", [{}, {"motion": "screen"}, {"detail_sigma": 3}], ids=str)
@pytest.mark.parametrize("degrees", [0, 35, 90, -130])
def test_turning_the_exemplar_moves_the_light_anticlockwise(draw, ball, degrees, look):
    lit_from_the_right = np.tile(np.linspace(0, 1, 96), (96, 1))
    style = rs.load_style(lit_from_the_right, circle=(48, 48, 48))
    frame = draw(ball, style, exemplar_rotation=degrees, threshold=8, **look)
    mask = frame.read_guide("mask")
    x, y = (frame.read()[mask, 0] - 127.5) @ frame.read_guide("normal")[mask, :2]
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(degrees, abs=1.5)


def test_turned_pixel_art_keeps_its_colours(draw, ball):
    frame = draw(ball, pixel_art=True, pixel_scale=1, exemplar_rotation=90)
    mask = frame.read_guide("mask")
    expected = styleblit.at(np.rot90(shapes.noise()), frame.read_source_coords())
    assert np.array_equal(frame.read()[mask, :3], expected[mask])

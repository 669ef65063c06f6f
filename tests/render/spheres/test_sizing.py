import numpy as np
import pytest

import realtime_style as rs
from realtime_style.core.resources import find_input
from realtime_style.files.images.stills import read_image
from realtime_style.styles.style import Framing
from tests import shapes


def diameter(scene, style, size, **camera):
    framing = Framing(scene, rs.Camera.orbit(scene, **camera), size, None)
    return style.exemplar_size(framing, rs.BlitSettings())


def test_a_sphere_gets_an_exemplar_as_large_as_itself(ball, oil):
    assert diameter(ball, oil, (1000, 768), orthographic=True) == 768


def test_strokes_keep_their_share_of_the_model_at_any_resolution(octopus, oil):
    assert diameter(octopus, oil, (3840, 2160)) == pytest.approx(
        2 * diameter(octopus, oil, (1920, 1080)), abs=1
    )


def test_the_size_holds_still_round_a_turntable(octopus, oil):
    assert len({diameter(octopus, oil, (1920, 1080), yaw=yaw) for yaw in range(0, 360, 7)}) == 1


def test_a_close_up_does_not_enlarge_the_paint_into_a_blur(octopus, oil):
    assert diameter(octopus, oil, (3840, 2160), zoom=50) == 2 * 768


@pytest.mark.parametrize("zoom", [0.001, 1000])
@pytest.mark.parametrize("pixel_art", [False, True])
def test_extreme_zooms_render(draw, ball, zoom, pixel_art):
    frame = draw(ball, camera={"zoom": zoom}, pixel_art=pixel_art)
    assert frame.read_guide("mask").mean() == pytest.approx(float(zoom > 1), abs=0.01)


def colours(pixels):
    return set(map(tuple, pixels[pixels[..., 3] > 0].tolist()))


@pytest.mark.parametrize(
    "settings",
    [{}, {"pixel_scale": 7}, {"exemplar_size": 40}, {"method": "matcap"}, {"detail_sigma": 3}],
    ids=str,
)
def test_pixel_art_has_only_the_exemplars_colours(draw, octopus, settings):
    palette = colours(read_image(find_input("pixel", "styles")))
    used = colours(draw(octopus, rs.load_style("pixel"), size=(640, 480), **settings).read())
    assert used <= palette
    assert len(used) > len(palette) / 2


def test_pixel_art_is_an_integer_enlargement(draw, octopus):
    frame = draw(octopus, size=(301, 203), pixel_art=True, pixel_scale=4)
    for image in (frame.read(), frame.read_guide("normal"), frame.read_source_coords()):
        assert np.array_equal(image, image[::4, ::4].repeat(4, 0).repeat(4, 1)[:203, :301])
    mask = frame.read_guide("mask")
    sources = frame.read_source_coords()[mask]
    assert np.array_equal(frame.read()[mask, :3], shapes.noise()[sources[:, 1], sources[:, 0]])

"""A frame of one model keeps its guidance, even where its style switches a setting off."""

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.bench.subjects import lumpy_knot
from realtime_style.render.frame import state_of


@pytest.fixture(scope="module")
def draw():
    knot = lumpy_knot(2000, unwrapped=True)
    with rs.Renderer((200, 200)) as renderer:
        yield lambda style, **settings: state_of(
            renderer.render(knot, rs.Camera.orbit(knot), style, rs.BlitSettings(**settings))
        )


def test_a_smooth_matcap_as_a_material_reports_its_exemplar_size(draw):
    shades = np.broadcast_to(np.arange(200, dtype=np.uint8)[:, None, None], (200, 200, 3))
    smooth = rs.load_style(shades.copy(), circle=(100, 100, 100))
    state = draw(smooth, method="material", exemplar_size=120)
    assert state.inputs.guidance.exemplar.size == (120, 120)


def test_patchmatch_goes_on_beside_a_setting_that_a_painting_ignores(draw):
    painting = rs.load_style(rs.load_style("oil").picture().resize((96, 96)), template="unwrap")
    first = draw(painting, method="patchmatch", refine=0, spread=0.5)
    before = first.energy()
    assert state_of(first.refined()).energy() < before

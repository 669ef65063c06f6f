import numpy as np
import pytest

import realtime_style as rs
from tests.reference import styleblit
from tools import repetition


@pytest.mark.parametrize("motion", ["screen", "stable"])
def test_every_source_stays_within_the_threshold(draw, teapot, motion):
    look = {"motion": motion, "exemplar_size": 300, "camera": {"zoom": 3}}
    plain = draw(teapot, **look).read_source_coords()
    frame = draw(teapot, spread=1, **look)
    sources, normals = frame.read_source_coords(), frame.read_guide("normal")
    error = styleblit.guide_error(styleblit.source_guide(sources, 300)[0], normals)
    inner = normals[..., 2] > 0.2  # at the rim, one pixel of the sphere spans more
    assert error[inner].max() < 24.1
    assert (sources != plain).any(axis=-1)[inner].mean() > 0.8


def test_strokes_repeat_less_than_half_as_often_as_in_the_plain_algorithm():
    ink = rs.load_style(rs.load_style("ink").picture().resize((400, 400)), circle=(200, 200, 200))
    with rs.Renderer((560, 560)) as renderer:
        plain = repetition.copies(repetition.face(repetition.plain_picture(renderer, ink)), 30)
        assert plain > 10
        for motion in ("screen", "stable"):
            detail = repetition.measure(renderer, ink, spread=1, motion=motion)
            assert repetition.copies(detail, 30) < plain / 2


def test_the_measure_counts_copies():
    tile = np.random.default_rng(0).normal(size=(60, 60))
    assert repetition.copies(tile, 5) == 0
    assert 3 <= repetition.copies(np.tile(tile, (3, 3)), 5) <= 8


def test_chunks_carry_no_slope_of_shading_onto_a_flat_face():
    ramp = np.zeros((256, 256, 3), np.uint8) + np.arange(256, dtype=np.uint8)[:, None]
    style = rs.load_style(ramp, circle=(128, 128, 128))
    with rs.Renderer((200, 200)) as renderer:
        scales, level = (
            repetition.cube_frame(renderer, style, spread=spread).read()[40:160, 40:160, 0].std()
            for spread in (0, 1)
        )
    assert scales > 4
    assert level < 1

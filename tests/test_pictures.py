"""Whole frames against stored ones. `--accept-pictures` stores new ones: look at them first."""

from pathlib import Path

import pytest

import realtime_style as rs
from realtime_style.testing import assert_matches, compare

STORED = Path(__file__).parent / "pictures"
FAILURES = Path(__file__).parent.parent / "test-failures"

STABLE = {"motion": "stable"}
PAGE = {"background": "#f4efe4"}
CASES = {
    "oil": ("octopus", "oil", {"yaw": 15, "pitch": 10}, {}),
    "ink": ("shell", "ink", {"orthographic": True}, PAGE),
    "watercolour_layered": ("teapot", "watercolour", {"pitch": 20}, {"detail_sigma": 3, **PAGE}),
    "pencil_close_up": ("octopus", "pencil", {"zoom": 3}, {"blend_radius": 3}),
    "clay_matcap": ("shell", "clay", {}, {"method": "matcap"}),
    "pixel": ("teapot", "pixel", {"pitch": 20}, {"pixel_scale": 2, "background": "#223"}),
    "stable_oil": ("octopus", "oil", {"yaw": 15, "pitch": 10}, STABLE),
    "stable_ink_close_up": ("shell", "ink", {"yaw": 20, "zoom": 2.5}, {**STABLE, **PAGE}),
    "stable_pencil_turned": (
        "teapot",
        "pencil",
        {"pitch": 20, "zoom": 1.4, "orthographic": True},
        {"exemplar_rotation": 90, **STABLE, **PAGE},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_picture_is_as_stored(draw, request, name):
    mesh, style, camera, look = CASES[name]
    scene, look = rs.load_scene(mesh), {"motion": "screen", **look}
    frame = draw(scene, rs.load_style(style), size=(256, 256), camera=camera, **look)
    accept = request.config.getoption("--accept-pictures")
    assert_matches(frame, STORED / f"{name}.png", failures=FAILURES, accept=accept)


@pytest.mark.parametrize(("name", "motion"), [("oil", "screen"), ("stable_oil", "stable")])
def test_the_tolerance_tells_one_seed_from_another(draw, octopus, oil, name, motion):
    frame = draw(octopus, oil, size=(256, 256), camera=CASES[name][2], motion=motion, seed=1)
    assert not compare(frame, STORED / f"{name}.png")

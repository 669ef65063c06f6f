"""Whole frames against stored ones. `--accept-pictures` stores new ones: look at them first."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs

STORED = Path(__file__).parent / "pictures"
FAILURES = Path(__file__).parent.parent / "test-failures"

# Drivers round normals differently, which moves the odd chunk border.
TOLERANCE = 8  # of 255, in any channel
OUTLIERS = 0.01  # share of the pixels that may exceed it

PAGE = {"background": "#f4efe4"}
CASES = {
    "oil": ("octopus", "oil", {"yaw": 15, "pitch": 10}, {}),
    "ink": ("shell", "ink", {"orthographic": True}, PAGE),
    "watercolour_layered": ("teapot", "watercolour", {"pitch": 20}, {"detail_sigma": 3, **PAGE}),
    "pencil_close_up": ("octopus", "pencil", {"zoom": 3}, {"blend_radius": 3}),
    "clay_matcap": ("shell", "clay", {}, {"method": "matcap"}),
    "pixel": ("teapot", "pixel", {"pitch": 20}, {"pixel_scale": 2, "background": "#223"}),
}


def assert_matches(pixels, name, failures=FAILURES):
    expected = np.array(Image.open(STORED / f"{name}.png"))
    difference = np.abs(pixels.astype(int) - expected).max(axis=-1)
    share = (difference > TOLERANCE).mean()
    if share > OUTLIERS:
        amplified = Image.fromarray((difference * 8).clip(0, 255).astype(np.uint8)).convert("RGBA")
        failures.mkdir(exist_ok=True)
        Image.fromarray(np.hstack([expected, pixels, amplified])).save(failures / f"{name}.png")
        pytest.fail(f"{share:.1%} differ; stored, new and difference: {failures / name}.png")


@pytest.mark.parametrize("name", CASES)
def test_the_picture_is_as_stored(draw, request, name):
    mesh, style, camera, look = CASES[name]
    scene = rs.load_scene(mesh)
    frame = draw(
        scene, rs.load_style(style), size=(256, 256), camera=camera, motion="screen", **look
    )
    if request.config.getoption("--accept-pictures"):
        frame.save(STORED / f"{name}.png")
    assert_matches(frame.read(), name)


def test_another_seed_fails_and_leaves_a_diff(draw, octopus, oil, tmp_path):
    frame = draw(octopus, oil, size=(256, 256), camera=CASES["oil"][2], seed=1)
    with pytest.raises(pytest.fail.Exception, match="differ"):
        assert_matches(frame.read(), "oil", tmp_path)
    assert np.array(Image.open(tmp_path / "oil.png"))[:, 512:, 0].max() == 255

"""Pixel-diff tests of a project's own look. Run them with pytest.

After an intended change, run them with REALTIME_STYLE_ACCEPT=1 and look at the new baselines.
"""

from collections.abc import Iterator
from pathlib import Path

import pytest

import realtime_style as rs
from realtime_style.testing import assert_matches

BASELINES = Path(__file__).parent / "baselines"
LOOK = rs.BlitSettings(threshold=32, background="#f4efe4")


@pytest.fixture(scope="module")
def renderer() -> Iterator[rs.Renderer]:
    with rs.Renderer((240, 180)) as headless:
        yield headless


@pytest.mark.parametrize(("model", "style"), [("teapot", "watercolour"), ("shell", "oil")])
def test_the_look_has_not_changed(renderer: rs.Renderer, model: str, style: str) -> None:
    scene = rs.load_scene(model)  # or the path of your own model
    camera = rs.Camera.orbit(scene, yaw=20, pitch=15)
    frame = renderer.render(scene, camera, rs.load_style(style), LOOK)
    assert_matches(frame, BASELINES / f"{model}_{style}.png")

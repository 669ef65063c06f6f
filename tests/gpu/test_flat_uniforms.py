"""Handing uniforms to a fragment shader as flat inputs changes no result."""

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.gpu import shaders
from realtime_style.gpu.flat_uniforms import with_flat_uniforms


@pytest.mark.parametrize(
    "options", [{"outline": 2, "spread": 1}, {"motion": "screen", "align": 1}], ids=str
)
def test_a_frame_is_the_same_with_and_without(monkeypatch, octopus, oil, options):
    def picture(rewritten):
        monkeypatch.setattr(shaders, "is_llvmpipe", lambda _: rewritten)
        with rs.Renderer((200, 160)) as renderer:
            camera = rs.Camera.orbit(octopus)
            return renderer.render(octopus, camera, oil, rs.BlitSettings(**options)).read()

    assert np.array_equal(picture(True), picture(False))


def test_only_what_can_be_a_varying_is_moved():
    vertex = "uniform mat4 shared;\nconst int taken = 1;\nvoid main() {}\n"
    kept = [
        "uniform mat4 shared;",
        "uniform int taken;",
        "uniform bool soft;",
        "uniform vec2 many[8];",
        "uniform sampler2D paint;",
        "uniform int either;",
        "uniform uint either;",
    ]
    new_vertex, fragment = with_flat_uniforms(vertex, "\n".join([*kept, "uniform mat3x2 turn;"]))
    assert fragment.splitlines() == [*kept, "flat in mat3x2 turn;"]
    assert new_vertex.count("flat out") == 1

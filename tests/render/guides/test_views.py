import numpy as np
import pytest

from realtime_style.render.frame import state_of
from tests.reference.styleblit import pixel_grid

CLOSE = {"pitch": 20, "zoom": 1.5}


@pytest.mark.parametrize("motion", ["stable", "screen"])
def test_false_colours_show_what_the_guides_hold(draw, teapot, motion):
    frame = draw(teapot, camera=CLOSE, motion=motion)
    mask = frame.read_guide("mask")
    guides = {name: frame.read_guide(name)[mask] for name in ("normal", "uv", "depth", "segment")}
    offsets = (frame.read_source_coords() - pixel_grid(mask.shape))[mask]

    def shown(view):
        state_of(frame).show(view)
        assert np.array_equal(frame.read()[..., 3] > 0, mask)
        return frame.read()[mask, :3].astype(int)

    def kinds(*columns):
        return len(np.unique(np.column_stack(columns), axis=0))

    assert np.abs(shown("normal") - (guides["normal"] * 127.5 + 127.5)).max() <= 1
    assert np.abs(shown("uv")[:, :2] - guides["uv"] * 255).max() <= 1
    assert np.corrcoef(shown("depth")[:, 0], guides["depth"])[0, 1] < -0.999
    assert kinds(shown("segment")) == kinds(shown("segment"), guides["segment"]) > 2
    chunks = kinds(offsets, guides["segment"])
    assert kinds(shown("chunks"), offsets, guides["segment"]) == chunks
    assert kinds(shown("chunks")) > 0.9 * chunks
    assert 2 < kinds(shown("levels")) <= 8

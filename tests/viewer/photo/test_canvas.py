"""The panes' shader, against known answers."""

from contextlib import closing

import numpy as np
import pytest

from realtime_style.gpu.context import Headless
from realtime_style.gpu.objects import read_texture
from realtime_style.viewer.photo.canvas import PaneCanvas, RegionMarks
from realtime_style.viewer.photo.geometry import PaneTransform
from tests.viewer.photo.pictures import BANDS, PHOTO

NOISE = np.random.default_rng(0).integers(256, size=(2, 64, 96, 4), dtype=np.uint8)
NOISE[..., 3] = 255


@pytest.fixture(scope="module")
def headless():
    with closing(Headless()) as headless:
        yield headless


@pytest.fixture
def show(headless):
    """The part of a pane that holds the picture, which lies 10 and 8 pixels from its corner."""

    def show(zoom, before, *more):
        height, width = (round(side * zoom) for side in before.shape[:2])
        size = before.shape[1::-1]
        transform = PaneTransform(size, (width + 20, height + 16), zoom, (size[0] / 2, size[1] / 2))
        canvas.show(transform, before, *more)
        return read_texture(canvas.image)[8:-8, 10:-10, :3].astype(int)

    with headless.current(), PaneCanvas(headless.ctx).scope() as canvas:
        yield show


def test_at_its_own_size_each_side_of_the_divider_has_its_very_pixels(show):
    before, after = NOISE
    expected = np.hstack([before[:, :30], after[:, 30:]])[..., :3]
    assert np.array_equal(show(1, before, after, 40), expected)
    assert np.array_equal(show(1, before, after, 0), after[..., :3])
    assert np.array_equal(show(1, after), after[..., :3])


def test_enlarged_pixels_are_squares(show):
    assert np.array_equal(show(4, NOISE[0]), NOISE[0, ..., :3].repeat(4, 0).repeat(4, 1))


@pytest.mark.parametrize("factor", [2, 4, 8])
def test_a_shrunk_picture_is_the_mean_of_its_pixels(show, factor):
    blocks = NOISE[0, ..., :3].reshape(64 // factor, factor, 96 // factor, factor, 3)
    assert np.abs(show(1 / factor, NOISE[0]) - blocks.mean(axis=(1, 3))).max() <= 2


def test_what_is_clear_shows_a_checkerboard_and_lends_no_colour(show):
    pixels = np.zeros((64, 96, 4), np.uint8)
    pixels[..., 0], pixels[:, ::2] = 255, (0, 0, 0, 255)
    shown = show(0.25, pixels)
    assert np.ptp(shown, axis=-1).max() == 0
    assert shown[0, [0, 12], 0] == pytest.approx([0.6 * 127.5, 0.75 * 127.5], abs=2)


def test_regions_get_borders_a_tint_and_a_highlight(show):
    labels = np.array([0, 300, 70_000])[BANDS]
    marks = RegionMarks(((300, 0xFF0000),), hovered=70_000, highlight=0x0000FF)
    row = show(1, PHOTO.pixels, None, 0, labels, marks)[20]
    expected = np.empty((96, 3))
    expected[:32], expected[31] = 60, 60 + 0.45 * 195
    expected[32:64], expected[[32, 63]] = 0.58 * 130 + 0.42 * np.array([255, 0, 0]), (255, 0, 0)
    expected[64:], expected[64:66] = 0.7 * 190 + 0.3 * np.array([0, 0, 255]), (0, 0, 255)
    assert np.abs(row - expected).max() <= 1


def test_a_picture_wider_than_any_texture_is_shown(show, headless):
    width = 2 * headless.ctx.info["GL_MAX_TEXTURE_SIZE"]
    pixels = np.full((512, width, 4), 255, np.uint8)
    pixels[:, : width // 2, :3] = 0
    shown = show(64 / width, pixels)
    assert (shown[0, :30].max(), shown[0, 34:].min()) == (0, 255)

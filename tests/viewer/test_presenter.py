"""What the window is given to show, drawn in a headless context."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.gpu.objects import read_texture
from realtime_style.viewer.drafts import NO_DRAFT, Draft, DraftChooser
from realtime_style.viewer.inputs import Orbit, RenderInputs
from realtime_style.viewer.presenter import Inspection

SIZE = (240, 192)


def inputs(scene, style, **settings):
    return RenderInputs(scene, Orbit(), style, rs.BlitSettings(**settings), 0)


def shown(presenter):
    return read_texture(presenter.painted.image)[..., :3]


def test_transparency_lies_over_a_chequerboard(presenter, draw, teapot, oil):
    presenter.show(inputs(teapot, oil, background="transparent"), SIZE, Inspection())
    result = shown(presenter)
    frame = draw(teapot, oil, size=SIZE).read()
    rows, columns = np.mgrid[: SIZE[1], : SIZE[0]]
    board = np.where((rows[::-1] // 4 + columns // 4) % 2, 0.75, 0.6)[..., None] * 255
    alpha = frame[..., 3:] / 255
    assert np.abs(result - (frame[..., :3] * alpha + board * (1 - alpha))).max() <= 1


@pytest.mark.parametrize("pixel_scale", [1, 5])
def test_a_selection_is_outlined_where_it_is_picked(presenter, teapot, oil, pixel_scale):
    look = {"pixel_art": pixel_scale > 1, "pixel_scale": pixel_scale}
    presenter.show(inputs(teapot, oil, **look), SIZE, Inspection())
    plain = shown(presenter)
    presenter.show(inputs(teapot, oil, **look), SIZE, Inspection(selected=frozenset(["body"])))
    body = presenter._frame.read_guide("segment") == 0
    assert body.mean() > 0.02
    line = (shown(presenter) == (255, 161, 41)).all(axis=-1)
    assert np.array_equal(line, body & ~ndimage.binary_erosion(body))
    assert np.array_equal(shown(presenter)[~body], plain[~body])
    for row, column in np.argwhere(line)[::40]:
        assert presenter.segment_at(teapot, (column + 0.5) / SIZE[0], (row + 0.5) / SIZE[1]) == 0
    assert presenter.segment_at(teapot, 0, 1) is None


def test_nothing_is_drawn_twice_but_a_draft(presenter, teapot, oil):
    def show(seed, budget):
        drew = presenter.show(inputs(teapot, oil, seed=seed), SIZE, Inspection(), budget)
        return drew and presenter.painted.image.width

    steps = [(0, None), (0, None), (0, 0), (1, 0), (1, 0), (1, None)]
    assert [show(*step) for step in steps] == [240, False, False, 60, False, 240]


def test_a_draft_keeps_the_strokes_the_same_size(presenter, ball):
    stripes = np.tile(np.where(np.arange(512) // 32 % 2, 250, 0).astype(np.uint8), (512, 1))
    style = rs.load_style(stripes, circle=(256, 256, 256))
    counts = []
    for seed, budget in ((0, None), (1, 0)):
        close_up = inputs(ball, style, seed=seed)._replace(orbit=Orbit(zoom=4))
        presenter.show(close_up, (640, 480), Inspection(), budget)
        bright = shown(presenter)[..., 0] > 125
        counts.append((bright[:, 1:] != bright[:, :-1]).sum(axis=1).mean())
    assert presenter.draft.scale == 1 / 4
    assert counts[1] == pytest.approx(counts[0], rel=0.2)


def drag(presenter, shown_inputs, inspection=None):
    """Show a frame on a driver on which a whole one takes a fifth more than the budget."""
    presenter._drafts = DraftChooser()
    presenter._drafts.record(1.2, NO_DRAFT)
    presenter.show(shown_inputs, SIZE, inspection or Inspection(), 1)
    return presenter.draft


@pytest.mark.parametrize("method", ["blit", "patchmatch"])
def test_a_drag_is_a_material_at_full_size_until_it_rests(
    presenter, editor, draw, teapot, oil, method
):
    dragged = inputs(teapot, oil, background="white", method=method)
    assert drag(presenter, dragged) == Draft(1, material=True)
    presenter.refine(editor)
    moving = shown(presenter)
    assert presenter.segment_at(teapot, 0.5, 0.5) is not None
    assert presenter.show(dragged, SIZE, Inspection())
    resting = shown(presenter)
    for picture, look in ((moving, {"method": "material", "antialias": False}), (resting, {})):
        expected = draw(teapot, oil, size=SIZE, background="white", **look).read()
        assert np.array_equal(picture, expected[..., :3])


@pytest.mark.parametrize(
    ("look", "guide"),
    [
        ({"motion": "screen"}, None),
        ({"align": 1}, None),
        ({"blend_radius": 3}, None),
        ({"method": "matcap"}, None),
        ({}, "chunks"),
    ],
)
def test_what_a_material_would_change_is_drawn_smaller_instead(presenter, teapot, oil, look, guide):
    assert drag(presenter, inputs(teapot, oil, **look), Inspection(guide=guide)) == Draft(2 / 3)


def test_the_model_still_moves_when_its_grain_is_gone(presenter, teapot, oil):
    with pytest.raises(rs.InputError, match=r"gone\.png"):
        presenter.show(inputs(teapot, oil, grain="gone.png"), SIZE, Inspection())
    result = shown(presenter)
    presenter.show(inputs(teapot, oil), SIZE, Inspection())
    assert np.array_equal(result, shown(presenter))


def test_the_model_still_moves_when_its_background_is_gone(presenter, tmp_path, teapot, oil):
    Image.new("RGB", (8, 8), "red").save(tmp_path / "a.png")
    first = inputs(teapot, oil, background=tmp_path / "a.png")
    presenter.show(first, SIZE, Inspection())
    assert tuple(shown(presenter)[0, 0]) == (255, 0, 0)
    (tmp_path / "a.png").unlink()
    with pytest.raises(rs.InputError, match=r"a\.png"):
        presenter.show(first._replace(orbit=Orbit(yaw=90)), SIZE, Inspection())
    result = shown(presenter)
    presenter.show(inputs(teapot, oil)._replace(orbit=Orbit(yaw=90)), SIZE, Inspection())
    assert np.array_equal(result, shown(presenter))


def test_a_picture_at_rest_is_refined_a_step_at_a_time(presenter, editor, draw, teapot, oil):
    look = {"method": "patchmatch", "refine": 2, "background": "white"}
    presenter.show(inputs(teapot, oil, **look), SIZE, Inspection())
    plain = shown(presenter)
    for _ in range(5):
        presenter.refine(editor)
    refined = shown(presenter)
    first, second, third = presenter.refining.energies
    assert first > second > third
    assert str(presenter.refining).startswith(f"refined: energy {first:,.0f} to {third:,.0f} in")
    assert presenter.segment_at(teapot, 0.5, 0.5) is not None
    for picture, settings in ((plain, {"background": "white"}), (refined, look)):
        assert np.array_equal(picture, draw(teapot, oil, size=SIZE, **settings).read()[..., :3])

"""The parts of the viewer that need neither a window nor a file."""

import math
import subprocess
import sys

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.viewer.drafts import NO_DRAFT, Draft, DraftChooser
from realtime_style.viewer.inputs import Orbit
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.timing import TOOLTIP_DELAY, Pacer, Playback


@pytest.mark.parametrize("orthographic", [False, True])
def test_the_model_follows_a_pan_pixel_for_pixel(ball, oil, orthographic):
    orbit = Orbit(yaw=50, pitch=35, zoom=0.4, orthographic=orthographic)
    orbit = orbit.panned(30, -12, ball, (160, 120))
    with rs.Renderer((160, 120)) as renderer:
        mask = renderer.render(ball, orbit.camera(ball), oil).read_guide("mask")
    slack = 0.5 if orthographic else 3  # perspective stretches an outline away from the middle
    assert np.argwhere(mask).mean(axis=0) + 0.5 == pytest.approx((60 - 12, 80 + 30), abs=slack)
    assert orbit.framed() == Orbit(yaw=50, pitch=35, orthographic=orthographic)


def test_the_camera_stops_at_the_poles_and_the_ends_of_zoom():
    assert Orbit().turned(200, 500) == Orbit(yaw=160, pitch=90)
    assert (Orbit().zoomed(1e6).zoom, Orbit().zoomed(-1e6).zoom) == (100, 0.05)


def test_a_fast_driver_never_gets_a_draft():
    chooser = DraftChooser()
    for seconds in (2.0, 0.004):  # the first frame compiles
        chooser.record(seconds, NO_DRAFT)
    assert chooser.choose(0.05, material=True) == NO_DRAFT


def test_a_slow_driver_gets_a_steady_draft():
    chooser, scales = DraftChooser(), []
    for whole in [0.19, 0.21, 0.21, 0.21] + [0.19] * 4 + [0.01]:
        chooser.record(whole, NO_DRAFT)
        scales.append(chooser.choose(0.05, material=False).scale)
    assert scales == [1 / 2] * 3 + [1 / 3] * 5 + [1]


@pytest.mark.parametrize(
    ("whole", "share", "expected"),
    [
        (0.04, 0.6, NO_DRAFT),
        (0.06, 0.4, Draft(1, True)),
        (0.08, 0.6, Draft(1, True)),
        (0.08, 0.9, Draft(2 / 3, True)),
        (0.25, 0.6, Draft(1 / 2, True)),
    ],
)
def test_a_material_is_kept_at_full_resolution_if_it_is_fast_enough(whole, share, expected):
    """`share` is the material's true time over StyleBlit's, which the chooser has to find out."""
    chooser, drafts = DraftChooser(), [NO_DRAFT]
    for _ in range(20):
        draft = drafts[-1]
        true_share = (share * (1.25 if draft.antialiased else 1)) if draft.material else 1
        chooser.record(whole * true_share * draft.scale**2, draft)
        drafts.append(chooser.choose(0.05, material=True))
    assert set(drafts[6:]) == {expected}


def test_a_draft_halves_whatever_is_measured_in_pixels():
    draft = Draft(0.5).applied_to(rs.BlitSettings(levels=6, blend_radius=4, detail_sigma=3), 500)
    halved = {"levels": 5, "blend_radius": 2, "detail_sigma": 1.5, "grain_scale": 0.5}
    assert draft == rs.BlitSettings(exemplar_size=250, **halved)


def test_boil_needs_a_frame_only_on_each_beat(ball):
    playback, boil = Playback(), rs.BlitSettings(motion="boil", boil_rate=4)
    assert playback.wait(ball, rs.BlitSettings()) == math.inf
    first = playback.moment(ball, boil)
    playback.advance(0.2, ball, boil)
    assert playback.moment(ball, boil) == first
    assert playback.wait(ball, boil) == pytest.approx(0.05)
    playback.advance(0.1, ball, boil)
    assert playback.moment(ball, boil) == first + 0.25
    playback.playing = False
    playback.advance(5, ball, boil)
    assert (playback.moment(ball, boil), playback.wait(ball, boil)) == (first + 0.25, math.inf)


def test_only_a_moving_grain_keeps_a_still_model_playing(ball):
    for grain, moves, wait in [
        ("film", None, 1 / 24),
        ("film", False, math.inf),
        ("paper", None, math.inf),
        ("paper", True, 1 / 24),
        (None, True, math.inf),
    ]:
        assert Playback().wait(ball, rs.BlitSettings(grain=grain, grain_moves=moves)) == wait


def test_input_causes_a_few_frames_and_a_tooltip_and_then_none():
    pacer, now, frames = Pacer(), 0, []
    pacer.touched(now)
    while (wait := pacer.wait(now)) < math.inf:
        now += wait
        pacer.begin_frame(now)
        frames.append(now)
    assert len(frames) < 10
    assert frames[0] == 0
    assert TOOLTIP_DELAY < frames[-1] < 1


def test_only_errors_stay_for_a_minute():
    notices = Notices()
    notices.post("a", "info", "saved")
    notices.post("b", "error", "old")
    notices.post("b", "error", "new")
    soon = notices.showing(0)["a"].until - 1
    assert [notice.text for notice in notices.showing(soon).values()] == ["saved", "new"]
    assert list(notices.showing(soon + 60)) == ["b"]


def test_a_name_to_save_under_gains_a_suffix_unless_it_has_a_known_one():
    code = """
from pathlib import Path
from realtime_style.viewer.ui.picker import PathRequest
for suggested, typed in ["a.png", "b 1.5"], ["a.png", "b"], ["a.png", "b.JPG"], ["a.v2", "b.v3"]:
    print(PathRequest("", "save", print, (".png", ".jpg"), suggested).completed(Path(typed)))
"""
    names = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert names == ["b 1.5.png", "b.png", "b.JPG", "b.v3"]

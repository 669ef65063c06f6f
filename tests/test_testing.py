import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.testing import assert_matches, compare

GREY = np.full((10, 20, 3), 100, np.uint8)


def changed(count, by):
    pixels = GREY.copy()
    pixels[0, :count, 1] += by
    return pixels


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("REALTIME_STYLE_ACCEPT", raising=False)
    (tmp_path / "stored").mkdir()
    Image.fromarray(GREY).save("stored/grey.png")


@pytest.mark.parametrize(
    ("count", "by", "limits", "matches"),
    [
        (20, 8, {}, True),
        (2, 150, {}, True),
        (3, 9, {}, False),
        (20, 30, {"tolerance": 30}, True),
        (20, 30, {"outliers": 0.1}, True),
        (1, 1, {"tolerance": 0, "outliers": 0}, False),
    ],
)
def test_both_limits_are_inclusive(count, by, limits, matches):
    assert bool(compare(changed(count, by), GREY, **limits)) is matches
    assert compare(GREY, changed(count, by), **limits).matches is matches


def test_the_comparison_says_where_and_how_much():
    found = compare(changed(5, 40), GREY)
    assert (found.share, found.largest) == (5 / 200, 40)
    assert np.array_equal(found.difference, changed(5, 40)[..., 1] - 100)


def test_colour_counts_as_much_as_it_shows():
    def pixel(*values):
        return np.array([[values]], np.uint8)

    assert compare(pixel(255, 0, 0, 0), pixel(0, 9, 0, 0)).largest == 0
    assert compare(pixel(255, 0, 0, 51), pixel(0, 0, 0, 51)).largest == 51
    assert compare(pixel(0, 0, 0, 255), pixel(0, 0, 0, 0)).largest == 255


def test_every_kind_of_picture_is_taken(draw, ball, tmp_path):
    frame = draw(ball)
    frame.save("ball.png")
    pixels = frame.read()
    for same in (pixels, pixels / 255, Image.fromarray(pixels), "ball.png", tmp_path / "ball.png"):
        assert compare(frame, same).largest == 0
    assert compare(np.eye(3, dtype=bool), np.eye(3)).largest == 0


def test_a_match_writes_nothing(tmp_path):
    assert_matches(changed(20, 8), "stored/grey.png")
    assert [file.name for file in tmp_path.iterdir()] == ["stored"]


def test_a_failure_leaves_the_picture_and_an_amplified_difference():
    new = changed(10, 20)
    new[5, 0] += 3
    with pytest.raises(AssertionError, match=r"5% of the pixels(?s:.*)stored.grey.diff.png"):
        assert_matches(new, "stored/grey.png")
    assert compare("test-failures/stored.grey.new.png", new).largest == 0
    before, after, diff = np.hsplit(np.array(Image.open("test-failures/stored.grey.diff.png")), 3)
    assert compare(before, GREY).largest == compare(after, new).largest == 0
    assert diff[[0, 5, 9], 0, :3].tolist() == [[160, 0, 0], [24, 24, 24], [0, 0, 0]]
    assert compare("stored/grey.png", GREY).largest == 0


@pytest.mark.parametrize(
    ("baseline", "message"),
    [("new/one.png", "no such baseline"), ("stored/grey.png", "is 20x10 and the new picture 20x4")],
)
def test_a_baseline_is_written_only_when_accepted(monkeypatch, baseline, message):
    with pytest.raises(AssertionError, match=f"{message}(?s:.*)REALTIME_STYLE_ACCEPT=1"):
        assert_matches(GREY[:4], baseline)
    monkeypatch.setenv("REALTIME_STYLE_ACCEPT", "1")
    with pytest.raises(AssertionError, match=message):
        assert_matches(GREY[:4], baseline, accept=False)
    assert_matches(GREY[:4], baseline)
    assert compare(baseline, GREY[:4]).largest == 0


def test_accepting_spares_a_baseline_that_matches():
    assert_matches(changed(20, 8), "stored/grey.png", accept=True)
    assert compare("stored/grey.png", GREY).largest == 0
    assert_matches(changed(20, 9), "stored/grey.png", accept=True)
    assert compare("stored/grey.png", GREY).largest == 9


def test_an_unwritable_folder_does_not_hide_the_failure():
    with pytest.raises(AssertionError, match=r"10% of the pixels(?s:.*)cannot write"):
        assert_matches(changed(20, 9), "stored/grey.png", failures="stored/grey.png")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compare(GREY, GREY[:4]), "20x10 with one of 20x4"),
        (lambda: compare(GREY, b"bytes"), "not a bytes"),
        (lambda: compare(GREY, "absent.png"), "absent.png"),
        (lambda: compare(GREY, GREY, outliers=5), "outliers must"),
        (lambda: assert_matches(GREY, "a.png", tolerance=-1, accept=True), "tolerance must"),
        (lambda: assert_matches(GREY, "a.jpg"), "must end in .png"),
        (lambda: assert_matches(GREY, GREY), "compare"),
    ],
)
def test_misuse_is_named(call, message):
    with pytest.raises(rs.StyleError, match=message):
        call()


def test_it_needs_no_test_runner():
    code = "import sys, realtime_style.testing; sys.exit('pytest' in sys.modules)"
    subprocess.check_call([sys.executable, "-c", code])

"""Calls keep the pictures that a release gave. Nothing here can accept a new picture."""

import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.testing import assert_matches
from tests.release.pictures import CASES, HERE, SIZE

FAILURES = HERE.parent.parent / "test-failures"
STORED = sorted(HERE.glob("*/*.webp"))


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


def test_every_case_has_a_stored_picture():
    assert {path.stem for path in STORED} == set(CASES)


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_picture_is_as_released(renderer, path, tmp_path):
    baseline = tmp_path / f"{path.stem}.png"
    with Image.open(path) as stored:
        stored.save(baseline)
    pixels = CASES[path.stem](renderer)
    try:
        assert_matches(pixels, baseline, failures=FAILURES, accept=False)
    except AssertionError as error:
        # The message ends by advising to accept the picture, which is wrong here.
        found = str(error).partition("If the new picture is right")[0]
        pytest.fail(f"{found}A released picture must not change.", pytrace=False)

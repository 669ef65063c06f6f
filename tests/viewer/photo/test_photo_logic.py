"""Rectangles, zoom and pan, a document's edits and the controls, with nothing drawn or run."""

import dataclasses

import pytest

from realtime_style.viewer.photo.document import InputPicture, PhotoDocument, UndoHistory, owners
from realtime_style.viewer.photo.geometry import INSIDE, PaneTransform, dragged, grip_at, spanned
from tests.viewer.photo.pictures import (
    BANDS,
    BLUE_PART,
    LEFT,
    MIDDLE,
    PAINTING,
    PHOTO,
    RED_PART,
    RIGHT,
    save,
)

TWO = (
    PhotoDocument(PHOTO, (PAINTING,))
    .with_sample(PAINTING, RED_PART)
    .with_sample(PAINTING, BLUE_PART)
)


def numbers(document, labels=BANDS):
    return {region: owner.number for region, owner in owners(document.samples, labels).items()}


@pytest.mark.parametrize(
    ("point", "grip"),
    [
        ((30, 35), INSIDE),
        ((8, 35), (-1, 0)),
        ((51, 49), (1, 1)),
        ((30, 21), (0, -1)),
        ((6, 35), None),
    ],
)
def test_a_rectangle_is_dragged_by_its_sides_corners_and_inside(point, grip):
    assert grip_at((10, 20, 40, 30), point, 3) == grip


def test_a_tiny_rectangle_can_still_be_moved():
    assert grip_at((10, 10, 8, 8), (14, 14), 20) == INSIDE


@pytest.mark.parametrize(
    ("grip", "offset", "expected"),
    [
        (INSIDE, (5, -4), (15, 16, 40, 30)),
        (INSIDE, (500, -500), (60, 0, 40, 30)),
        ((1, 0), (10, 99), (10, 20, 50, 30)),
        ((-1, -1), (-50, 5), (0, 25, 50, 25)),
        ((-1, 0), (60, 0), (50, 20, 20, 30)),  # past the other side
        ((0, 1), (0, -29), (10, 20, 40, 8)),
    ],
)
def test_a_dragged_rectangle_stays_whole_and_in_the_picture(grip, offset, expected):
    assert dragged((10, 20, 40, 30), grip, offset, (100, 80)) == expected


def test_a_rectangle_is_drawn_from_any_corner_and_from_outside():
    assert spanned((70.2, 200), (-9, 30), (100, 80)) == (0, 30, 70, 50)
    assert spanned((99, 2), (140, 3), (100, 5)) == (92, 0, 8, 5)


def test_a_pane_zooms_about_the_pointer_and_follows_a_pan():
    transform = PaneTransform((4000, 2000), (500, 400))
    assert (transform.zoom, transform.corner) == (pytest.approx(0.12), (10, 80))
    close = transform.at_zoom(1, (130, 210))
    assert close.to_picture((130, 210)) == pytest.approx(transform.to_picture((130, 210)), abs=0.5)
    assert close.panned(30, -7).corner == (close.corner[0] + 30, close.corner[1] - 7)
    assert close.at_zoom(0.01).corner == transform.corner


def test_the_picture_cannot_be_panned_out_of_sight():
    lost = PaneTransform((4000, 2000), (500, 400)).at_zoom(1).panned(1e6, -1e6)
    assert lost.corner == (10, 400 - 2000 - 8)
    assert lost.panned(-5, 0).corner[0] == 5  # with no slack to take up first
    assert (lost.pixel_at((9, 50)), lost.pixel_at((10, 391))) == (None, (0, 1999))


def test_a_small_picture_can_be_shown_at_its_own_size():
    assert PaneTransform((50, 50), (500, 400)).at_zoom(1).corner == (225, 175)


def test_a_region_belongs_to_the_sample_that_was_given_it_last():
    document = TWO.assigned(TWO.sample(2), [LEFT, (17, 5), MIDDLE], BANDS)
    assert len(document.sample(2).points) == 2
    assert document.assigned(document.sample(2), [(3, 3)], BANDS).sample(2).points[-1] == MIDDLE
    document = document.assigned(document.sample(1), [(40, 1), RIGHT], BANDS)
    assert numbers(document) == {0: 2, 1: 1, 2: 1}
    assert numbers(document.released([(95, 63)], BANDS, outlines=False)) == {0: 2, 1: 1}
    assert numbers(document, BANDS.clip(0, 1)) == {0: 2, 1: 1}  # divided another way


def test_a_region_keeps_its_fill_when_it_is_given_an_outline():
    document = TWO.changed(1, points=(LEFT,)).changed(2, outline=True)
    document = document.assigned(document.sample(2), [LEFT], BANDS)
    assert [sample.points for sample in document.samples] == [(LEFT,), (LEFT,)]


def test_marks_outlast_a_new_version_of_a_file_but_not_another_photo(tmp_path):
    photo, painting = save(PHOTO, tmp_path), save(PAINTING, tmp_path)
    document = PhotoDocument.read(photo, painting)
    document = document.with_sample(document.paintings[0], RED_PART).changed(1, points=(LEFT,))
    again = document.with_photo(InputPicture.read(photo)).with_painting(
        new := InputPicture.read(painting)
    )
    assert again.paintings == (new,)
    assert (again.samples[0].painting, again.samples[0].points) == (new, (LEFT,))
    assert document.with_photo(new).samples[0].points == ()
    assert again.without_painting(new).samples == ()


def test_a_drag_is_undone_in_one_step():
    history, drag = UndoHistory(TWO), object()
    for x in range(5):
        history.record(history.document.changed(1, rectangle=(x, 0, 9, 9)), drag)
    moved = history.document
    history.record(moved.without_sample(2))
    history.undo()
    assert history.document == moved
    history.undo()
    assert (history.document, history.past) == (TWO, [])
    history.redo()
    assert history.document == moved
    history.record(moved.without_sample(1))
    assert history.future == []


def test_history_drops_old_photos():
    history = UndoHistory(PhotoDocument())
    for _ in range(20):
        history.record(history.document.with_photo(dataclasses.replace(PHOTO)))
    assert len(history.past) == 4

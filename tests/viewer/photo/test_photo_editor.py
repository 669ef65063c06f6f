"""The photo editor's actions. Work runs on threads, unless a test is about the child process."""

import threading
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.viewer import tasks as tasks_module
from realtime_style.viewer import view
from realtime_style.viewer.exports import Export, start_frame_as_photo
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.photo import editor as editor_module
from realtime_style.viewer.photo.document import PhotoDocument
from realtime_style.viewer.photo.editor import RUN, PhotoEditor
from realtime_style.viewer.tasks import TaskRunner, in_process
from tests.viewer.desktop import until
from tests.viewer.photo.pictures import LEFT, PAINTING, PHOTO, RED_PART, save


@pytest.fixture
def editor(tmp_path, monkeypatch):
    for module in (editor_module, tasks_module):
        monkeypatch.setattr(module, "in_process", lambda work, _: work(lambda share: None))
    document, notices = (
        PhotoDocument.read(save(PHOTO, tmp_path), [save(PAINTING, tmp_path)]),
        Notices(),
    )
    with (
        closing(TaskRunner(notices)) as tasks,
        closing(PhotoEditor(document, tasks)) as editor,
    ):
        yield editor


def finish(editor):
    def done():
        editor.tasks.poll()
        editor.poll()
        return not (editor.tasks.running or editor.previewing)

    until(done)
    return " ".join(notice.text for notice in editor.notices.showing(0).values())


def result_of(editor):
    editor.run()
    assert finish(editor) == ""
    return editor.result.pixels


def test_adopting_the_automatic_samples_changes_nothing_in_the_result(editor):
    editor.method = "strokes"
    automatic, shown = result_of(editor), editor.automatic
    assert {outline for *_, outline in shown} == {False, True}
    editor.adopt(shown[0][1])
    assert [
        (sample.painting, sample.rectangle, sample.outline) for sample in editor.document.samples
    ] == shown
    assert (editor.selected.rectangle, editor.automatic) == (shown[0][1], [])
    assert np.array_equal(result_of(editor), automatic)


def test_outlines_stay_automatic_beside_ones_own_fills(editor):
    editor.method = "strokes"
    editor.add_sample(RED_PART)
    finish(editor)
    assert [outline for *_, outline in editor.automatic] == [True]
    editor.change(outline_width=0)
    finish(editor)
    assert editor.automatic == []


def test_regions_are_found_again_only_for_settings_that_change_them(editor):
    finish(editor)
    labels = editor.labels
    editor.change(kappa=2, seed=4)
    assert (editor.poll(), editor.labels is labels) == (False, True)
    editor.change(min_region=3000)
    finish(editor)
    assert len(np.unique(editor.labels)) < len(np.unique(labels))


def test_a_failure_loses_nothing(editor, tmp_path):
    editor.add_sample(RED_PART)
    pixels, document = result_of(editor), editor.document
    (tmp_path / "broken.png").write_text("not a picture")
    editor.open_photo(tmp_path / "broken.png")
    editor.change(kappa=-1)
    editor.add_sample((0, 0, 8, 8))
    editor.run()
    said = finish(editor)
    assert all(words in said for words in ("broken.png: not a known", "kappa must", "Sample 2 of"))
    editor.history.undo()
    assert (editor.document, editor.result.call) == (document, editor.call)
    assert editor.result.pixels is pixels


def test_undo_brings_back_a_photo_with_its_regions_and_result(editor):
    editor.add_sample(RED_PART)
    finish(editor)
    editor.assign([LEFT], give=True)
    pixels = result_of(editor)
    editor.set_photo(PAINTING)
    assert (editor.result, editor.view, editor.document.samples[0].points) == (None, "regions", ())
    editor.history.undo()
    assert (editor.view, editor.document.samples[0].points) == ("after", (LEFT,))
    assert editor.result.pixels is pixels


def test_a_result_goes_to_the_method_and_photo_that_it_was_started_for(editor):
    editor.run()
    editor.method = "transfer"
    assert "Paint of bands.png is done" in finish(editor)
    assert editor.result is None
    editor.method = "paint"
    assert editor.result.call == editor.call


def test_saving_replaces_no_input(editor, tmp_path):
    pixels, other = result_of(editor), save(PHOTO, tmp_path).rename(tmp_path / "sphere.png")
    photo, painting = save(PHOTO, tmp_path), editor.painting.path
    (tmp_path / "link.png").symlink_to(photo)
    editor.remove_painting(editor.painting)  # the result was made from it all the same
    for path in (photo, painting, tmp_path / "link.png", other):
        before = path.read_bytes()
        editor.save(editor.result, path, [other])
        assert "is one of the inputs" in finish(editor)
        assert path.read_bytes() == before
    editor.save(editor.result, tmp_path / "out.png")
    assert finish(editor) == f"Saved {tmp_path / 'out.png'}"
    assert np.array_equal(Image.open(tmp_path / "out.png"), pixels[..., :3])


def test_a_cancelled_save_leaves_the_old_file(editor, tmp_path, monkeypatch):
    result_of(editor)
    cancelled, encode = threading.Event(), editor_module.encode_photo
    monkeypatch.setattr(
        editor_module, "encode_photo", lambda *args: cancelled.wait() and encode(*args)
    )
    (tmp_path / "out.png").write_text("old")
    editor.save(editor.result, tmp_path / "out.png")
    editor.tasks.cancel(editor_module.SAVE)
    cancelled.set()
    editor.tasks.close()
    assert (tmp_path / "out.png").read_text() == "old"
    assert not list(tmp_path.glob(".partial*"))


def test_where_files_fall_decides_what_they_are(editor, tmp_path):
    photo, painting, mesh = editor.document.photo.path, editor.painting.path, tmp_path / "pot.OBJ"
    assert editor.open_dropped([mesh, painting, photo], on_photo=True) == [mesh]
    finish(editor)
    assert (editor.document.photo.path, editor.painting.path) == (painting, photo)
    editor.open_dropped([photo], on_photo=False)
    finish(editor)
    assert editor.document.paths == [painting, painting, photo]


def test_a_frame_brings_its_segments_as_the_regions(editor, scene_editor, draw):
    start_frame_as_photo(editor, scene_editor, (80, 60), Export(False, (160, 120), ".png"))
    finish(editor)
    frame = draw(scene_editor.scene, scene_editor.style)
    assert np.array_equal(editor.document.photo.pixels, frame.read())
    seen = frame.read_guide("mask")
    pairs = set(zip(frame.read_guide("segment")[seen], editor.labels[seen], strict=True))
    assert len(pairs) == len(dict(pairs)) == len({label for _, label in pairs}) > 4
    assert "min_region" in editor.unused_settings


def test_without_the_extra_it_says_what_to_install(editor, tmp_path, monkeypatch):
    (tmp_path / "cv2.py").write_text("raise ImportError('no OpenCV here')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(editor_module, "in_process", in_process)
    editor.run()
    finish(editor)
    assert 'pip install ".[photo]"' in editor.notices.showing(0)[RUN].text


def test_python_takes_paths_only(monkeypatch):
    monkeypatch.setenv("DISPLAY", "nonsense")
    with pytest.raises(rs.InputError, match="takes pictures as paths, not a ndarray"):
        view(photo=PHOTO.pixels)

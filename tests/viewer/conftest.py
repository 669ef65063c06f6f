from contextlib import closing

import pytest

from realtime_style.gpu.context import Headless
from realtime_style.jobs.presets import Preset
from realtime_style.viewer.editor import MeshFile, SceneEditor
from realtime_style.viewer.library import StyleLibrary
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.presenter import Presenter


@pytest.fixture
def scene_editor(tmp_path):
    editor = SceneEditor(
        MeshFile("teapot"), 0, Preset(style="pixel"), StyleLibrary(tmp_path), Notices()
    )
    yield editor
    editor.tasks.close()


@pytest.fixture
def editor(scene_editor):
    """Photo mode's tests replace this with a photo editor."""
    return scene_editor


@pytest.fixture
def presenter():
    with closing(Headless()) as headless, headless.current():
        presenter = Presenter(headless.ctx)
        yield presenter
        presenter.release()

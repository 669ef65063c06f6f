import pytest

from realtime_style.presets import Preset
from realtime_style.viewer.library import Library
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.session import Model, Session


@pytest.fixture
def session(tmp_path):
    session = Session(Model("teapot"), 0, Preset(style="pixel"), Library(tmp_path), Notices())
    yield session
    session.close()

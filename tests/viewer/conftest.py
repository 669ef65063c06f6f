from contextlib import closing

import pytest

from realtime_style.gpu.context import Headless
from realtime_style.jobs.presets import Preset
from realtime_style.viewer.library import Library
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.stage import Stage
from realtime_style.viewer.studio import Model, Studio


@pytest.fixture
def studio(tmp_path):
    studio = Studio(Model("teapot"), 0, Preset(style="pixel"), Library(tmp_path), Notices())
    yield studio
    studio.close()


@pytest.fixture
def stage():
    with closing(Headless()) as headless, headless.current():
        stage = Stage(headless.ctx)
        yield stage
        stage.release()

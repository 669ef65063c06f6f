import pytest

import realtime_style as rs
from tests.photo.brushwork.pictures import STREAKS

_ARGUMENTS = "samples", "outlines", "regions", "field", "on_progress"


class Method:
    """`rs.paint` or `rs.strokes`, with settings as keywords. It keeps its last run's stages."""

    def __init__(self, name):
        self.name = name
        self.settings = rs.PaintSettings if name == "paint" else rs.StrokeSettings

    def __call__(self, photo, style=STREAKS, **settings):
        self.stages = {}
        more = {name: settings.pop(name) for name in _ARGUMENTS if name in settings}
        run = getattr(rs, self.name)
        return run(
            photo, style, self.settings(**settings), on_stage=self.stages.__setitem__, **more
        )


@pytest.fixture(params=["paint", "strokes"])
def method(request):
    return Method(request.param)


@pytest.fixture
def paint():
    return Method("paint")


@pytest.fixture
def strokes():
    return Method("strokes")

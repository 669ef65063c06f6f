import pytest

import realtime_style as rs
from tests.render.portraits import sitters


@pytest.fixture(scope="package")
def renderer():
    with rs.Renderer(sitters.SIZE) as renderer:
        yield renderer


@pytest.fixture(scope="package")
def style():
    return rs.load_portrait_style(*sitters.painting())

import pytest

import realtime_style as rs


@pytest.fixture(scope="package")
def renderer():
    with rs.Renderer((8, 8)) as renderer:
        yield renderer


@pytest.fixture
def synthesize(renderer):
    """Paints arrays, all on one renderer, so that each shader is compiled once."""

    def synthesize(style, targets, time=0.0, **settings):
        first = targets[0] if isinstance(targets, list) else targets
        renderer.resize(first.shape[1::-1])
        return renderer.synthesize(style, targets, rs.BlitSettings(**settings), time=time)

    return synthesize

from contextlib import closing

import pytest

import realtime_style as rs
from realtime_style.gpu.context import Headless
from tools.plain_host import PlainHost


@pytest.fixture(scope="package")
def shared_host():
    with closing(Headless()) as headless:
        with headless.current():
            host = PlainHost(headless.ctx, (320, 240))
        yield headless, host


@pytest.fixture(scope="package")
def bundle(oil):
    return rs.bake_style(oil, rs.BlitSettings(exemplar_size=200))


@pytest.fixture
def host(shared_host, bundle):
    """320x240, current, and set up to paint in oil."""
    headless, host = shared_host
    with headless.current():
        host.set_bundle(bundle)
        yield host

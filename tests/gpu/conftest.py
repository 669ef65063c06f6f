import pytest

from realtime_style.gpu.context import create_context
from realtime_style.gpu.switch import return_to


@pytest.fixture
def host_context():
    """Makes contexts without a window, as a host would."""
    made = []

    def make():
        made.append(create_context())
        return made[-1]

    yield make
    return_to(None)
    for ctx in made:
        ctx.release()


@pytest.fixture
def ctx(host_context):
    return host_context()

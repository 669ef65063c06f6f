from contextlib import closing, nullcontext

import pytest

from realtime_style.gpu.compute import Kernels
from realtime_style.gpu.context import Headless
from realtime_style.patchmatch import engine


@pytest.fixture(scope="package")
def shared():
    with closing(Headless()) as headless:
        yield headless, Kernels(headless.ctx)


@pytest.fixture
def kernels(shared, monkeypatch):
    """One engine, which the public functions use too, so that each shader is compiled once."""
    headless, kernels = shared
    monkeypatch.setattr(engine, "Headless", lambda _: headless)
    monkeypatch.setattr(engine, "closing", nullcontext)
    monkeypatch.setattr(engine, "Kernels", lambda _: kernels)
    monkeypatch.setattr(kernels, "scope", lambda: nullcontext(kernels))
    with headless.current():
        yield kernels

"""A context to run compute shaders in, for work that has no renderer."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from realtime_style.gpu.compute import Kernels, require_compute
from realtime_style.gpu.context import Headless


@contextmanager
def open_engine(purpose: str, device: int | None) -> Iterator[Kernels]:
    """`purpose` is what an error calls the work."""
    with closing(Headless(device)) as headless, headless.current():
        require_compute(headless.ctx, purpose)
        with Kernels(headless.ctx).scope() as kernels:
            yield kernels

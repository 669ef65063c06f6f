"""Reading a run of frames back while the GPU works on the next."""

from collections.abc import Generator, Iterable

import moderngl
import numpy as np

from realtime_style.core.arrays import Pixels
from realtime_style.gpu.switch import Switch


def read_overlapped(textures: Iterable[moderngl.Texture]) -> Generator[Pixels, None, None]:
    """The pixels of each RGBA8 texture of one size, top row first.

    Each is yielded only after the next has been issued and its transfer queued, so the GPU draws
    and copies while the caller encodes. One pixel buffer is enough for that.
    """
    remaining = iter(textures)
    first = next(remaining, None)
    if first is None:
        return
    shape = (first.height, first.width, 4)
    current = Switch(first.ctx).current  # between frames the caller's own context may be current

    def collect() -> Pixels:
        pixels = np.empty(shape, np.uint8)
        with current():
            buffer.read_into(pixels)
        return pixels[::-1]

    with current():
        buffer = first.ctx.buffer(reserve=int(np.prod(shape)), dynamic=True)
        first.read_into(buffer)
    try:
        for texture in remaining:
            previous = collect()
            with current():
                texture.read_into(buffer)
            yield previous
        yield collect()
    finally:
        with current():
            buffer.release()

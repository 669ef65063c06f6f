"""Reading a run of frames back while the GPU works on the next."""

from collections.abc import Generator, Iterable

import moderngl
import numpy as np

from realtime_style.arrays import Pixels


def read_overlapped(textures: Iterable[moderngl.Texture]) -> Generator[Pixels, None, None]:
    """The pixels of each RGBA8 texture of one size, top row first.

    Each is yielded only after the next has been issued and its transfer queued, so the GPU draws
    and copies while the caller encodes. One pixel buffer is enough for that.
    """
    buffer, shape = None, (0, 0, 4)

    def collect(source: moderngl.Buffer) -> Pixels:
        pixels = np.empty(shape, np.uint8)
        source.read_into(pixels)
        return pixels[::-1]

    try:
        for texture in textures:
            previous = None if buffer is None else collect(buffer)
            if buffer is None:
                shape = (texture.height, texture.width, 4)
                buffer = texture.ctx.buffer(reserve=int(np.prod(shape)), dynamic=True)
            texture.read_into(buffer)
            if previous is not None:
                yield previous
        if buffer is not None:
            yield collect(buffer)
    finally:
        if buffer is not None:
            buffer.release()

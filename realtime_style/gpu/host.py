"""Leaving a context usable by whoever else draws in it."""

from collections.abc import Iterator
from contextlib import contextmanager

import moderngl


@contextmanager
def keeping_framebuffer(ctx: moderngl.Context) -> Iterator[None]:
    """Bind again afterwards the framebuffer that was bound before.

    moderngl returns to the last one used after many calls, so that must never be a released one.
    """
    before: moderngl.Framebuffer | None = ctx.fbo
    if before is None or isinstance(before.mglo, moderngl.InvalidObject):
        before = ctx.detect_framebuffer(0)
    try:
        yield
    finally:
        before.use()

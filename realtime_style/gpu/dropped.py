"""Freeing the GL objects of an owner that was dropped without being released.

The garbage collector may find one on any thread, and in the middle of any GL call. So the work
waits here until it is safe: at once for a context of our own if this thread is not using OpenGL,
and otherwise until a renderer is next used.
"""

import os
import threading
from collections.abc import Callable
from typing import NamedTuple

import moderngl

from realtime_style.gpu.current import current_binding, current_context
from realtime_style.gpu.switch import (
    HEADLESS_CONTEXTS,
    is_needed,
    is_switching,
    return_to,
    switching,
)


class Origin(NamedTuple):
    """Where objects were made, and so where they can be freed."""

    ctx: moderngl.Context
    headless: bool  # The context is our own, and not a host's.
    thread: threading.Thread
    process: int  # A forked child must leave its parent's driver alone.


_waiting: list[tuple[Origin, Callable[[], None]]] = []


def free_when_safe(origin: Origin, free: Callable[[], None]) -> None:
    """Call `free` now if that is safe, and otherwise later. A finalizer may call this."""
    _waiting.append((origin, free))
    if not is_switching() and not is_needed(current_binding()):  # This thread is not using OpenGL.
        free_dropped(None)


def free_dropped(host: moderngl.Context | None) -> None:
    """Free the dropped objects of this thread's headless contexts, and those of `host`."""
    if not _waiting or is_switching():
        return
    with switching():
        # Freeing one thing may drop another, which joins the list.
        while due := next((entry for entry in _waiting if _is_due(entry[0], host)), None):
            _waiting.remove(due)
            before = current_binding()
            headless = set(HEADLESS_CONTEXTS)
            due[1]()
            destroyed = headless - HEADLESS_CONTEXTS
            if before is not None and before.context not in {*destroyed, current_context()}:
                return_to(before)


def _is_due(origin: Origin, host: moderngl.Context | None) -> bool:
    if origin.thread is not threading.current_thread() or origin.process != os.getpid():
        return False
    # A host's context is known to exist only when the caller passes that same object. Its window
    # may have closed, and another context may have taken over its handle.
    return (
        origin.headless or origin.ctx is host or isinstance(origin.ctx.mglo, moderngl.InvalidObject)
    )

"""Working in one context while the caller has another current."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import moderngl

from realtime_style.core.errors import StyleError
from realtime_style.gpu.current import Binding, current_binding, current_context

# Our headless contexts. They stay current after a call unless that would displace a host's.
OURS: set[int | None] = set()
_BUSY: list[int | None] = []  # inside a block of `Switch.current`, which a callback may interrupt
_SWITCHING: list[int] = []  # the threads that are inside a block of `switching`


@contextmanager
def switching() -> Iterator[None]:
    """Marks a block that holds on to a binding, whose context must not be destroyed meanwhile."""
    _SWITCHING.append(thread := threading.get_ident())
    try:
        yield
    finally:
        _SWITCHING.remove(thread)


class Switch:
    """Makes `ctx` current for a block, and the caller's context afterwards.

    That is for contexts without a window. A window may be closed without our knowing, and binding
    its context then ends the process, so that one has to be current already.
    """

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._windowed = ctx.screen is not None
        self._handle = current_context() if self._windowed else None

    @property
    def reachable(self) -> bool:
        return self._obstacle() is None

    @contextmanager
    def current(self) -> Iterator[None]:
        with switching(), self._current():
            yield

    @contextmanager
    def _current(self) -> Iterator[None]:
        if obstacle := self._obstacle():
            raise StyleError(obstacle)
        if self._windowed or (self._handle is not None and self._handle == current_context()):
            with self._busy():
                yield
            return
        before = current_binding()
        try:
            self._enter(before)
            with self._busy():
                yield
        finally:
            if self._handle not in OURS or is_needed(before):
                return_to(before)

    @contextmanager
    def _busy(self) -> Iterator[None]:
        _BUSY.append(handle := self._handle)
        try:
            yield
        finally:
            _BUSY.remove(handle)

    def _enter(self, before: Binding | None) -> None:
        if before is not None:
            before.unbind()
        self._ctx.__enter__()  # type: ignore[no-untyped-call]
        if current_context() is None and self._handle is not None:
            raise StyleError("the context is in use on another thread: keep a renderer on one")
        self._handle = current_context()

    def _obstacle(self) -> str | None:
        if isinstance(self._ctx.mglo, moderngl.InvalidObject):
            return "the context has been released"
        if self._windowed and (self._handle in OURS or self._handle != current_context()):
            return "the renderer's context is not current: make its window's context current first"
        return None


def is_needed(binding: Binding | None) -> bool:
    """Whether it is a host's context, or one of ours that is in the middle of its work."""
    return binding is not None and (binding.context not in OURS or binding.context in _BUSY)


def is_switching() -> bool:
    return threading.get_ident() in _SWITCHING


def is_idle() -> bool:
    """Whether neither we nor a host are using OpenGL on this thread."""
    return not is_switching() and not is_needed(current_binding())


def return_to(binding: Binding | None) -> None:
    """Make `binding` current again, or no context at all."""
    if binding is not None:
        binding.bind()
    elif now := current_binding():
        now.unbind()

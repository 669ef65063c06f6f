"""Making a context current for a while, and then returning to the caller's."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import moderngl

from realtime_style.core.errors import StyleError
from realtime_style.gpu.current import ContextBinding, current_binding, current_context

# Our headless contexts' handles. One stays current after a call, unless it displaced a host's.
HEADLESS_CONTEXTS: set[int | None] = set()
_BUSY: list[int | None] = []  # contexts inside `Switch.current`, which a callback may interrupt
_SWITCHING: list[int | None] = []  # threads inside `switching`


@contextmanager
def _listed(entries: list[int | None], entry: int | None) -> Iterator[None]:
    entries.append(entry)
    try:
        yield
    finally:
        entries.remove(entry)


@contextmanager
def switching() -> Iterator[None]:
    """Mark a block that will restore a context later, so that none is destroyed meanwhile."""
    with _listed(_SWITCHING, threading.get_ident()):
        yield


class Switch:
    """Makes `ctx` current for a block, and the caller's context afterwards.

    A window's context is never switched to, and has to be current already. The window may have
    been closed without our knowing, and binding its context would then end the process.
    """

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._windowed = ctx.screen is not None
        self._handle = current_context() if self._windowed else None

    @property
    def reachable(self) -> bool:
        return self._why_unreachable() is None

    @contextmanager
    def current(self) -> Iterator[None]:
        with switching():
            if obstacle := self._why_unreachable():
                raise StyleError(obstacle)
            if self._windowed or (self._handle is not None and self._handle == current_context()):
                with _listed(_BUSY, self._handle):
                    yield
                return
            before = current_binding()
            try:
                self._enter(before)
                with _listed(_BUSY, self._handle):
                    yield
            finally:
                if self._handle not in HEADLESS_CONTEXTS or is_needed(before):
                    return_to(before)

    def _enter(self, before: ContextBinding | None) -> None:
        if before is not None:
            before.unbind()
        self._ctx.__enter__()  # type: ignore[no-untyped-call]
        if current_context() is None and self._handle is not None:
            raise StyleError("the context is in use on another thread: keep a renderer on one")
        self._handle = current_context()

    def _why_unreachable(self) -> str | None:
        if isinstance(self._ctx.mglo, moderngl.InvalidObject):
            return "the context has been released"
        if self._windowed and (
            self._handle in HEADLESS_CONTEXTS or self._handle != current_context()
        ):
            return "the renderer's context is not current: make its window's context current first"
        return None


def is_needed(binding: ContextBinding | None) -> bool:
    """Whether `binding` must be restored: it is a host's context, or one of ours in use."""
    return binding is not None and (
        binding.context not in HEADLESS_CONTEXTS or binding.context in _BUSY
    )


def is_switching() -> bool:
    return threading.get_ident() in _SWITCHING


def return_to(binding: ContextBinding | None) -> None:
    """Make `binding` current again, or no context at all."""
    if binding is not None:
        binding.bind()
    elif now := current_binding():
        now.unbind()

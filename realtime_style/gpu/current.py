"""Which context is current on this thread, as EGL, GLX, WGL or CGL knows it."""

import ctypes
import sys
from functools import cache
from typing import Any, NamedTuple

from realtime_style.gpu import egl

_EGL_DRAW, _EGL_READ = 0x3059, 0x305A
_GLX_LIBRARIES = ("libGLX.so.0", "libGL.so.1")
_CGL_LIBRARY = "/System/Library/Frameworks/OpenGL.framework/OpenGL"


class _WindowSystem:
    """The calls of EGL, GLX, WGL or CGL that get and set the current context.

    `setter` takes the results of `getters`, of which the context is last.
    """

    def __init__(self, library: ctypes.CDLL, setter: str, *getters: tuple[Any, ...]) -> None:
        self.set = library[setter]
        self.set.argtypes = [ctypes.c_void_p] * len(getters)
        self._getters = [(library[name], arguments) for name, *arguments in getters]
        for function, _ in self._getters:
            function.restype = ctypes.c_void_p

    def context(self) -> int | None:
        handle: int | None = self._getters[-1][0]()
        return handle

    def handles(self) -> tuple[int | None, ...]:
        return tuple(function(*arguments) for function, arguments in self._getters)


class ContextBinding(NamedTuple):
    """A context with the display and surfaces that it was current on."""

    system: _WindowSystem
    handles: tuple[int | None, ...]

    @property
    def context(self) -> int | None:
        return self.handles[-1]

    def bind(self) -> None:
        """Make this context current. If EGL has destroyed it since, the current one stays."""
        now = current_binding()
        if now is not None and now.system is not self.system:
            now.unbind()  # EGL and GLX each refuse while the other has a context current
        self.system.set(*self.handles)

    def unbind(self) -> None:
        display = self.handles[:1] if len(self.handles) > 1 else ()
        self.system.set(*display, *[None] * (len(self.handles) - len(display)))


def current_binding() -> ContextBinding | None:
    for system in _systems():
        if system.context():
            return ContextBinding(system, system.handles())
    return None


def current_context() -> int | None:
    """The handle of the current context, which no other living context shares."""
    return next(filter(None, (system.context() for system in _systems())), None)


@cache
def _systems() -> list[_WindowSystem]:
    systems = []
    if sys.platform == "win32":
        wgl = ("wglMakeCurrent", ("wglGetCurrentDC",), ("wglGetCurrentContext",))
        systems.append(_WindowSystem(ctypes.WinDLL("opengl32"), *wgl))
    elif sys.platform == "darwin":
        cgl = ("CGLSetCurrentContext", ("CGLGetCurrentContext",))
        systems.append(_WindowSystem(ctypes.CDLL(_CGL_LIBRARY), *cgl))
    else:
        if egl.can_load(egl.EGL_LIBRARY):
            surfaces = [("eglGetCurrentSurface", role) for role in (_EGL_DRAW, _EGL_READ)]
            getters = [("eglGetCurrentDisplay",), *surfaces, ("eglGetCurrentContext",)]
            systems.append(_WindowSystem(ctypes.CDLL(egl.EGL_LIBRARY), "eglMakeCurrent", *getters))
        if glx := next(filter(egl.can_load, _GLX_LIBRARIES), None):
            parts = "Display", "Drawable", "ReadDrawable", "Context"
            getters = [(f"glXGetCurrent{part}",) for part in parts]
            systems.append(_WindowSystem(ctypes.CDLL(glx), "glXMakeContextCurrent", *getters))
    return systems

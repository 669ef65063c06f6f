"""A GLFW window with an OpenGL context and Dear ImGui in it."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from string import ascii_uppercase, digits
from typing import Any

import glfw
import moderngl
from imgui_bundle import imgui

from realtime_style.core.arrays import Size
from realtime_style.core.errors import DriverError
from realtime_style.gpu.context import RASTER_VERSION, VERSIONS
from realtime_style.gpu.current import current_binding
from realtime_style.gpu.switch import return_to
from realtime_style.viewer import no_window
from realtime_style.viewer.ui.widgets import printable

NAME = "realtime-style"

_DEFAULT_SIZE = (1280, 860)
_SMALLEST = (680, 440)
_HINTS = {
    glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
    glfw.OPENGL_FORWARD_COMPAT: True,  # macOS offers nothing else
    glfw.SCALE_TO_MONITOR: True,
    glfw.DEPTH_BITS: 0,
    glfw.STENCIL_BITS: 0,
    glfw.VISIBLE: False,
}
_EVENTS = (
    glfw.set_char_callback,
    glfw.set_cursor_enter_callback,
    glfw.set_cursor_pos_callback,
    glfw.set_framebuffer_size_callback,
    glfw.set_mouse_button_callback,
    glfw.set_scroll_callback,
    glfw.set_window_content_scale_callback,
    glfw.set_window_focus_callback,
    glfw.set_window_iconify_callback,
    glfw.set_window_refresh_callback,
)
_CONTROL = glfw.MOD_SUPER if sys.platform == "darwin" else glfw.MOD_CONTROL
_MODIFIERS = {"Ctrl": _CONTROL, "Alt": glfw.MOD_ALT, "Shift": glfw.MOD_SHIFT}
_WORD_KEYS = "Space", "Tab", "Enter", "Up", "Down", "Left", "Right", "Escape", "Delete", "F1"
_KEY_NAMES = {
    **{ord(key): key for key in f"{digits}{ascii_uppercase}[]"},  # GLFW's codes are ASCII's.
    **{getattr(glfw, f"KEY_{key.upper()}"): key for key in _WORD_KEYS},
    **{getattr(glfw, f"KEY_KP_{key.upper()}"): key for key in (*digits, "Enter")},
    glfw.KEY_BACKSPACE: "Delete",  # as a Mac's is labelled
}


def _key_name(key: int, scancode: int, modifiers: int) -> str:
    """Name a key press, such as "Ctrl+O".

    Latin letters follow the keyboard's layout; other keys are where a US keyboard has them.
    """
    printed = glfw.get_key_name(key, scancode) or ""
    name = printed.upper() if printed.isascii() and printed.isalpha() else _KEY_NAMES.get(key, "?")
    return "+".join([*(held for held, bit in _MODIFIERS.items() if modifiers & bit), name])


class _GlfwLoader:
    """Gives moderngl the functions of GLFW's context, whichever library made it."""

    def load_opengl_function(self, name: str) -> int:
        return glfw.get_proc_address(name) or 0

    def release(self) -> None:
        pass


class Window:
    """An open window, with the keys and the dropped files that have not been handled yet.

    Keys are read from GLFW, because Dear ImGui misses a quick shortcut between slow frames.
    """

    def __init__(self, handle: Any, ctx: moderngl.Context) -> None:
        self._handle, self.ctx = handle, ctx
        self.dropped: list[Path] = []
        self.pressed: list[str] = []
        self._had_event = False
        self._title = NAME
        for listen in _EVENTS:  # Dear ImGui's own callbacks, set later, pass events on to these
            listen(handle, self._note_event)
        glfw.set_key_callback(handle, self._key)
        glfw.set_drop_callback(handle, lambda _, paths: self.dropped.extend(map(Path, paths)))

    @property
    def pointer(self) -> tuple[float, float]:
        x, y = glfw.get_cursor_pos(self._handle)
        return x, y

    @property
    def closing(self) -> bool:
        return bool(glfw.window_should_close(self._handle))

    @property
    def hidden(self) -> bool:
        minimised = glfw.get_window_attrib(self._handle, glfw.ICONIFIED)
        return bool(minimised) or 0 in glfw.get_framebuffer_size(self._handle)

    @property
    def scale(self) -> float:
        """How much to enlarge the panels. macOS enlarges the framebuffer instead."""
        width = glfw.get_window_size(self._handle)[0]
        density = glfw.get_framebuffer_size(self._handle)[0] / max(width, 1)
        return float(glfw.get_window_content_scale(self._handle)[0] / (density or 1))

    def wait(self, seconds: float) -> bool:
        """Sleep until an event comes, for at most `seconds`. True if one came."""
        try:
            if seconds > 0:
                glfw.wait_events_timeout(seconds)
            else:
                glfw.poll_events()
        except UnicodeDecodeError as error:  # pyGLFW's, for a dropped name that is not UTF-8
            self.dropped.append(Path(os.fsdecode(error.object)))
        touched, self._had_event = self._had_event, False
        return touched

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._title = title
            glfw.set_window_title(self._handle, printable(title))

    @contextmanager
    def frame(self) -> Iterator[None]:
        imgui.backends.opengl3_new_frame()
        imgui.backends.glfw_new_frame()
        imgui.new_frame()
        yield
        imgui.render()
        screen = self.ctx.screen
        width, height = glfw.get_framebuffer_size(self._handle)
        screen.viewport = screen.scissor = (0, 0, width, height)
        screen.use()
        screen.clear(0, 0, 0, 1)
        imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())
        glfw.swap_buffers(self._handle)

    def _key(self, _: object, key: int, scancode: int, action: int, modifiers: int) -> None:
        self._note_event()
        if action == glfw.PRESS:
            self.pressed.append(_key_name(key, scancode, modifiers))

    def _note_event(self, *_: object) -> None:
        self._had_event = True


@contextmanager
def open_window(size: Size | None) -> Iterator[Window]:
    library = glfw._glfw._name  # noqa: SLF001
    if library != os.environ.get("PYGLFW_LIBRARY", library):
        raise DriverError("two GLFW libraries are loaded: import imgui_bundle before glfw")
    errors = ["GLFW gave no reason"]
    with ExitStack() as cleanup:
        before = glfw.set_error_callback(
            lambda _, text: errors.append(text.decode(errors="replace"))
        )
        cleanup.callback(glfw.set_error_callback, before)
        glfw.init_hint(glfw.COCOA_CHDIR_RESOURCES, False)
        # GLX cannot take a thread on which a headless renderer's context is current.
        cleanup.callback(return_to, current_binding())
        return_to(None)
        if not glfw.init():
            raise no_window(f"there is no display ({errors[-1]})")
        cleanup.callback(glfw.terminate)
        handle = _create_window(size or _DEFAULT_SIZE)
        if not handle:
            raise no_window(f"the display has no OpenGL 3.3 ({errors[-1]})")
        glfw.make_context_current(handle)
        glfw.swap_interval(1)
        loader: dict[str, Any] = {"context": _GlfwLoader()}
        window = Window(handle, moderngl.create_context(require=RASTER_VERSION, **loader))
        cleanup.callback(window.ctx.release)
        _place(handle, window.scale)

        cleanup.callback(imgui.destroy_context, imgui.create_context())
        imgui.get_io().set_ini_filename(None)
        imgui.backends.glfw_init_for_opengl(ctypes.addressof(handle.contents), True)
        cleanup.callback(imgui.backends.glfw_shutdown)
        imgui.backends.opengl3_init("#version 330")
        cleanup.callback(imgui.backends.opengl3_shutdown)
        glfw.show_window(handle)
        yield window


def _create_window(size: Size) -> Any:
    """Create a window with the first of VERSIONS that the driver has, or return a null handle."""
    for hint, value in _HINTS.items():
        glfw.window_hint(hint, value)
    glfw.window_hint_string(glfw.X11_CLASS_NAME, NAME)
    for version in VERSIONS:
        major, minor = divmod(version // 10, 10)
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, major)
        glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, minor)
        if handle := glfw.create_window(*size, NAME, None, None):
            break
    return handle


def _place(handle: Any, scale: float) -> None:
    """Keep the window on the screen, and large enough for its panels."""
    width, height = (round(side * scale) for side in _SMALLEST)
    glfw.set_window_size_limits(handle, width, height, glfw.DONT_CARE, glfw.DONT_CARE)
    if monitor := glfw.get_primary_monitor():
        _, _, room_x, room_y = glfw.get_monitor_workarea(monitor)
        wanted = glfw.get_window_size(handle)
        title_bar = round(40 * scale)
        x, y = min(wanted[0], room_x), min(wanted[1], room_y - title_bar)
        glfw.set_window_size(handle, max(x, width), max(y, height))

"""Asking for a path: the system's dialog where there is one, and otherwise a box to type in."""

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from imgui_bundle import imgui
from imgui_bundle import portable_file_dialogs as native

from realtime_style.files.images.stills import INPUT_SUFFIXES
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import begin_dialog, end_dialog, printable

OnPath = Callable[[Path], object]

_LINUX_HELPERS = ("zenity", "kdialog", "matedialog", "qarma")


@dataclass(frozen=True)
class PathRequest:
    """What to ask the user for. `then` is called with the answer."""

    title: str
    kind: Literal["open", "save", "folder"]
    then: OnPath
    suffixes: tuple[str, ...] = ()
    name: str = ""  # the suggested one, when saving

    def completed(self, path: Path) -> Path:
        """Add the suggested suffix unless `path` has a known one: "take 1.5" has none."""
        suffix = Path(self.name).suffix
        if not path.name or suffix not in self.suffixes or path.suffix.lower() in self.suffixes:
            return path
        return path.with_name(path.name + suffix)


class PathPicker:
    """Asks for one path at a time. The window goes on drawing while it waits."""

    def __init__(self) -> None:
        self._request: PathRequest | None = None
        self._dialog: Any = None
        self._typed = ""
        self._to_replace: Path | None = None
        self._folder = Path.cwd()

    @property
    def waiting(self) -> bool:
        return self._dialog is not None

    def open(self, title: str, then: OnPath, suffixes: tuple[str, ...] = INPUT_SUFFIXES) -> None:
        self.ask(PathRequest(title, "open", then, suffixes))

    def save(self, title: str, then: OnPath, suffixes: tuple[str, ...], name: str) -> None:
        self.ask(PathRequest(title, "save", then, suffixes, name))

    def ask(self, request: PathRequest) -> None:
        if self._request is not None:
            return
        self._request = request
        self._typed = start = printable(f"{self._folder}{os.sep}{request.name}")
        if sys.platform.startswith("linux") and not any(map(shutil.which, _LINUX_HELPERS)):
            return
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in request.suffixes)
        filters = [" ".join(request.suffixes), patterns, "All files", "*"]
        if request.kind == "folder":
            self._dialog = native.select_folder(request.title, start)
        else:
            dialog = native.open_file if request.kind == "open" else native.save_file
            self._dialog = dialog(request.title, start, filters)

    def poll(self) -> bool:
        """True if the system's dialog has just closed."""
        if self._dialog is None or not self._dialog.ready(0):
            return False
        answer, self._dialog = self._dialog.result(), None
        self._answer(next(iter(answer), "") if isinstance(answer, list) else answer, confirmed=True)
        return True

    def draw(self) -> None:
        if self._request is None or self._dialog is not None:
            return
        if self._to_replace is not None:
            self._draw_confirmation(self._to_replace)
        elif begin_dialog(self._request.title):
            imgui.text_disabled("Type a path. Install zenity or kdialog to browse instead.")
            if imgui.is_window_appearing():
                imgui.set_keyboard_focus_here()
            imgui.set_next_item_width(em(30))
            _, self._typed = imgui.input_text("##path", self._typed)
            accepted = end_dialog("Save" if self._request.kind == "save" else "Open")
            if accepted is not None:
                self._answer(self._typed.strip() if accepted else "", confirmed=False)

    def close(self) -> None:
        if self._dialog is not None:
            self._dialog.kill()

    def _draw_confirmation(self, path: Path) -> None:
        if begin_dialog("Replace the file?"):
            imgui.text_unformatted(printable(f"{path} exists already."))
            if (accepted := end_dialog("Replace")) is not None:
                self._finish(path if accepted else None)

    def _answer(self, text: str, *, confirmed: bool) -> None:
        """Take a path, or "" to cancel. If `confirmed`, the user has agreed to replace it."""
        assert self._request is not None
        if not text:
            self._finish(None)
            return
        path = Path(os.path.abspath(os.path.expanduser(text)))  # noqa: PTH100, PTH111
        if self._request.kind == "save" and (whole := self._request.completed(path)) != path:
            path, confirmed = whole, False
        if self._request.kind == "save" and not confirmed and os.path.isfile(path):  # noqa: PTH113
            self._to_replace = path
        else:
            self._finish(path)

    def _finish(self, path: Path | None) -> None:
        request, self._request, self._to_replace = self._request, None, None
        if request is not None and path is not None:
            self._folder = path.parent
            request.then(path)

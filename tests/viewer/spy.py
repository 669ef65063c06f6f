"""`realtime-style`, reporting where its widgets are so that a test can point the mouse at them.

python -m tests.viewer.spy REPORT.json ARGUMENTS. It changes nothing that the viewer does.
"""

import json
import sys
from pathlib import Path

from imgui_bundle import imgui

from realtime_style.cli import main
from realtime_style.viewer.editor import WATCH_PERIOD, SceneEditor
from realtime_style.viewer.photo.editor import LOAD, PhotoEditor
from realtime_style.viewer.ui.window import Window, glfw

WIDGETS = [
    *("begin_menu", "button", "checkbox", "drag_int", "input_int", "input_int2", "input_text"),
    *("invisible_button", "menu_item", "selectable", "slider_float", "slider_int"),
]


class Spy:
    def __init__(self, path):
        self._path = path
        self._boxes, self._texts = {}, []
        self._report = {"frames": 0, "waits": 0, "boxes": {}, "texts": [], "keys": 0, "opened": 0}
        self._keys_sent = self._keys_read = 0
        for name in WIDGETS:
            self._wrap(imgui, name, after=self._note_box)
        self._wrap(imgui, "begin_combo", before=self._note_combo)
        for name in ("text_unformatted", "text_disabled"):
            self._wrap(imgui, name, after=lambda text: self._texts.append(text))
        self._wrap(imgui, "render", after=self._note_frame)
        self._wrap(Window, "wait", before=self._note_wait)
        self._wrap(Window, "_key", after=self._note_key)
        for owner, name in (
            (SceneEditor, "open"),
            (PhotoEditor, "open_photo"),
            (PhotoEditor, "open_painting"),
        ):
            self._wrap(owner, name, after=self._note_open)
        self._wrap(SceneEditor, "poll", after=self._note_work)

    def _wrap(self, owner, name, *, before=None, after=None):
        original = getattr(owner, name)

        def wrapper(*arguments, **keywords):
            if before:
                before(*arguments)
            result = original(*arguments, **keywords)
            if after:
                after(*arguments)
            return result

        setattr(owner, name, wrapper)

    def _note_box(self, label, *_):
        self._boxes[label.split("#")[-1]] = [*imgui.get_item_rect_min(), *imgui.get_item_rect_max()]

    def _note_combo(self, label, *_):
        x, y = imgui.get_cursor_screen_pos()
        corner = x + imgui.calc_item_width(), y + imgui.get_frame_height()
        self._boxes[label.split("#")[-1]] = [x, y, *corner]

    def _note_frame(self):
        report = self._report
        steady = self._boxes == report["boxes"]
        report.update(frames=report["frames"] + 1, waits=0, steady=steady)
        report.update(boxes=self._boxes, texts=self._texts, mouse=[*imgui.get_mouse_pos()])
        report.update(held=imgui.is_any_mouse_down(), typing=imgui.get_io().want_text_input)
        self._boxes, self._texts = {}, []
        report["keys"] = self._keys_read  # a frame late, when the focus has followed them too
        if not imgui.get_current_context().input_events_queue.size():
            self._keys_read = self._keys_sent

    def _note_key(self, window, handle, key, scancode, action, modifiers):
        self._keys_sent += (key, action) == (glfw.KEY_PAUSE, glfw.RELEASE)  # ends a test's keys

    def _note_open(self, *_):
        self._report["opened"] += 1

    def _note_work(self, editor, _):
        self._report["loading"] = any(
            topic in ("mesh", "style") or topic.startswith(LOAD) for topic in editor.tasks.running
        )

    def _note_wait(self, _, seconds):
        self._report["waits"] += seconds == WATCH_PERIOD  # with nothing to do, since the last frame
        partial = self._path.with_suffix(".partial")
        partial.write_text(json.dumps(self._report))
        partial.replace(self._path)


if __name__ == "__main__":
    Spy(Path(sys.argv[1]))
    sys.exit(main(sys.argv[2:]))

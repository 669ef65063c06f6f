"""The window shows the 3D view or photo mode. Keys and dropped files go to the one in placed."""

from pathlib import Path

from imgui_bundle import imgui

from realtime_style.viewer.photo.editor import RUN, PhotoEditor, open_dropped
from realtime_style.viewer.ui.commands import MENUS, Command, Menus
from realtime_style.viewer.ui.photo.commands import PHOTO_MENUS
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.widgets import Point


def menus_of(state: WindowState) -> Menus:
    return PHOTO_MENUS if state.photo_mode else MENUS


def commands_of(state: WindowState) -> list[Command]:
    return [command for groups in menus_of(state).values() for group in groups for command in group]


def title_of(state: WindowState) -> str:
    if state.photo_mode:
        sources = state.photo_editor.document.photo, state.photo_editor.painting
        return ", ".join(it.name for it in sources if it) or "Photo"
    return ", ".join(
        Path(it).name for it in (state.scene_editor.model.source, state.scene_editor.style_source)
    )


def run_key(state: WindowState, keys: str) -> None:
    if imgui.get_io().want_text_input:
        return
    if imgui.is_popup_open("", imgui.PopupFlags_.any_popup):
        if keys == "Escape":
            imgui.internal.close_popups_except_modals()
    elif keys == "Escape":
        state.scene_editor.notices.clear()
        (state.photo_editor if state.photo_mode else state.scene_editor).select(None)
    else:
        for command in commands_of(state):
            if command.keys == keys and command.enabled(state):
                command.run(state)


def open_files(state: WindowState, paths: list[Path], pointer: Point) -> None:
    if state.photo_mode:
        paths = open_dropped(
            state.photo_editor, paths, on_photo=state.panes.photo_box.holds(*pointer)
        )
        state.photo_mode = not paths
    box = state.segments_box
    for path in paths:
        state.scene_editor.open(path, box is not None and box.holds(*pointer))


_MOVING = "Scroll to zoom  ·  Right-drag to pan"


def photo_status(editor: PhotoEditor) -> tuple[list[str], str]:
    """Hints, of which the first that fits is shown, and facts."""
    photo, result, facts = editor.document.photo, editor.result, []
    if result and result.call != editor.call and RUN not in editor.tasks.running:
        facts.append("changed since the last run")
    if photo:
        facts.append("{} \u00d7 {}".format(*photo.size))
    step = _next_step(editor)
    return [f"{step}  ·  {_MOVING}", step] if photo else [step], "  ·  ".join(facts)


def _next_step(editor: PhotoEditor) -> str:
    if editor.call is None:
        return "Drop a photo on the photo's pane, and paintings anywhere else"
    if editor.brush:
        number = editor.brush.number
        return f"Click regions of the photo to give them sample {number}  ·  Escape to let go"
    if editor.document.samples and editor.labels is not None:
        return "Select a sample to give it regions  ·  Enter to run"
    return "Drag on the painting to take a sample  ·  Enter to run"

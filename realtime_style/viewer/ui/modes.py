"""What differs between the two modes: menus, title, status, and where keys and files go."""

from pathlib import Path

from imgui_bundle import imgui

from realtime_style.viewer.photo.editor import RUN, PhotoEditor
from realtime_style.viewer.photo.geometry import Position
from realtime_style.viewer.ui.commands import Command, Menu, scene_menus, setter
from realtime_style.viewer.ui.photo.commands import photo_menus
from realtime_style.viewer.ui.state import WindowState

_HINT = "Drag to orbit  ·  Right-drag to pan  ·  Scroll to zoom  ·  Drop a mesh or a painted sphere"
_SEGMENTS_HINT = "Click a segment to give it a style of its own"
_SELECTION_HINT = "Click a style for it  ·  Shift-click to select more  ·  Escape to let go"
_PHOTO_HINT = "Scroll to zoom  ·  Right-drag to pan"


def menus_of(state: WindowState) -> dict[str, Menu]:
    menus = photo_menus(state) if state.photo_mode else scene_menus(state)
    menus["File"].append([Command("Quit", "Ctrl+Q", setter(state, "quitting", True))])
    menus["Help"] = [[Command("Mouse and keys", "F1", setter(state, "showing_keys", True))]]
    return menus


def commands_of(state: WindowState) -> list[Command]:
    return [command for groups in menus_of(state).values() for group in groups for command in group]


def title_of(state: WindowState) -> str:
    if state.photo_mode:
        sources = state.photo_editor.document.photo, state.photo_editor.painting
        return ", ".join(source.name for source in sources if source) or "Photo"
    editor = state.scene_editor
    return f"{Path(editor.model.source).name}, {Path(editor.style_source).name}"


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
            if command.keys == keys and command.enabled:
                command.run()


def open_files(state: WindowState, paths: list[Path], pointer: Position) -> None:
    if state.photo_mode:
        on_photo = state.panes.photo_box.holds(*pointer)
        paths = state.photo_editor.open_dropped(paths, on_photo=on_photo)
        state.photo_mode = not paths
    box = state.segments_box
    for path in paths:
        state.scene_editor.open(path, box is not None and box.holds(*pointer))


def status_of(state: WindowState) -> tuple[list[str], str]:
    """The status line: hints, of which the first that fits is shown, and facts."""
    return _photo_status(state.photo_editor) if state.photo_mode else _scene_status(state)


def _scene_status(state: WindowState) -> tuple[list[str], str]:
    editor, presenter = state.scene_editor, state.presenter
    draft = f" at {presenter.scale:.0%}" if presenter.scale < 1 else ""
    size = "{} \u00d7 {}".format(*state.viewport)
    facts = f"{editor.scene.triangle_count:,} triangles  ·  {size}{draft}"
    if presenter.refining:
        facts = f"{presenter.refining}  ·  {facts}"
    if editor.selected:
        return [_SELECTION_HINT], facts
    return [f"{_HINT}  ·  {_SEGMENTS_HINT}", _HINT] if editor.can_select else [_HINT], facts


def _photo_status(editor: PhotoEditor) -> tuple[list[str], str]:
    photo, result, facts = editor.document.photo, editor.result, []
    if result and result.call != editor.call and RUN not in editor.tasks.running:
        facts.append("changed since the last run")
    if photo:
        facts.append("{} \u00d7 {}".format(*photo.size))
    step = _next_step(editor)
    return [f"{step}  ·  {_PHOTO_HINT}", step] if photo else [step], "  ·  ".join(facts)


def _next_step(editor: PhotoEditor) -> str:
    if editor.call is None:
        return "Drop a photo on the photo's pane, and paintings anywhere else"
    if editor.assignable:
        number = editor.assignable.number
        return f"Click regions of the photo to give them sample {number}  ·  Escape to let go"
    if editor.document.samples and editor.labels is not None:
        return "Select a sample to give it regions  ·  Enter to run"
    return "Drag on the painting to take a sample  ·  Enter to run"

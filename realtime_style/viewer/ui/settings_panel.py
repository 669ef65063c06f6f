"""The settings of the 3D view."""

from pathlib import Path
from typing import Any

from imgui_bundle import imgui

from realtime_style.core.declarations import Setting, without_effect
from realtime_style.core.resources import builtin_names
from realtime_style.files.images.background import parse_colour
from realtime_style.styles.style import model_style
from realtime_style.viewer.ui.setting_rows import AUTOMATIC, draw_rows, edit_value
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.widgets import choose

_BESIDE_THE_STYLE = ("tint", "outline")  # They change the picture most, and the list is long.
_GRAINS = builtin_names("grains")
_PAPER = "#f4efe4"


def draw_settings(state: WindowState, *, beside_style: bool) -> None:
    """Draw the few rows that go under the gallery of styles, or else all the others."""
    editor = state.scene_editor
    idle = without_effect(editor.settings, model_style(editor.loaded.style).situation(editor.scene))

    def edit(setting: Setting, value: Any, width: float) -> Any:
        if setting.name == "background":
            return _edit_background(state, value, width)
        if setting.name == "grain":
            return _edit_grain(state, value)
        return edit_value(setting, value, width, state.presenter.automatic.get(setting.name, 0))

    def shows(name: str) -> bool:
        return (name in _BESIDE_THE_STYLE) == beside_style

    if edited := draw_rows(editor.settings, idle, edit, shows):
        editor.change(**edited)


def _edit_background(state: WindowState, value: str | None, width: float) -> str | None:
    colour = parse_colour(value)
    if value is None:
        kind = AUTOMATIC
    else:
        kind = "image…" if colour is None else "colour" if colour[3] else "transparent"
    if kind == "colour":
        imgui.set_next_item_width(
            width - imgui.get_frame_height() - imgui.get_style().item_spacing.x
        )
    picked = choose("background", kind, [AUTOMATIC, "transparent", "colour", "image…"])
    if colour is not None and kind == "colour":
        imgui.same_line()
        changed, rgb = imgui.color_edit3(
            "##colour", list(colour[:3]), imgui.ColorEditFlags_.no_inputs
        )
        if changed:
            return "#" + bytes(round(min(max(part, 0), 1) * 255) for part in rgb).hex()
    if picked == 3:
        then = state.scene_editor.open_background
        state.picker.open("Choose a background", then)
    elif picked is not None:
        return [None, "transparent", value if kind == "colour" else _PAPER][picked]
    return value


def _edit_grain(state: WindowState, value: str | None) -> str | None:
    picked = choose("grain", Path(value or "none").name, ["none", *_GRAINS, "image…"])
    if picked == len(_GRAINS) + 1:
        then = state.scene_editor.open_grain
        state.picker.open("Choose a grain", then)
    elif picked is not None:
        return [None, *_GRAINS][picked]
    return value

"""The panel beside the picture."""

from pathlib import Path
from typing import get_args

from imgui_bundle import imgui

from realtime_style.core.resources import builtin_names
from realtime_style.scene.scene import UpAxis
from realtime_style.viewer.ui.commands import MESH_SUFFIXES
from realtime_style.viewer.ui.dial import draw_dial
from realtime_style.viewer.ui.gallery import Gallery
from realtime_style.viewer.ui.segments_panel import draw_segments
from realtime_style.viewer.ui.settings_panel import draw_settings
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import UiBox, choose, panel, section, shortened, tooltip

_MESHES = builtin_names("meshes")
_AXES = get_args(UpAxis)


def draw_sidebar(state: WindowState, box: UiBox, gallery: Gallery) -> None:
    with panel("sidebar", box):
        if section(state.folded, "Model"):
            _draw_model(state)
        top = imgui.get_cursor_screen_pos().y
        if section(state.folded, "Segments"):
            draw_segments(state)
        state.segments_box = UiBox(box.left, top, box.right, imgui.get_cursor_screen_pos().y)
        if section(state.folded, "Style", _style_title(state)):
            gallery.draw(state)
            draw_dial(state)
            draw_settings(state, beside_style=True)
        if section(state.folded, "Settings"):
            draw_settings(state, beside_style=False)


def _style_title(state: WindowState) -> str:
    selected = state.scene_editor.selected
    if not selected:
        return ""
    whose = min(selected).replace("##", "#") if len(selected) == 1 else f"{len(selected)} segments"
    return shortened(f"Style of {whose}", em(17))


def _draw_model(state: WindowState) -> None:
    editor = state.scene_editor
    imgui.set_next_item_width(-em(6.4))
    picked = choose("mesh", Path(editor.model.source).name, [*_MESHES, "Open…"])
    tooltip("A built-in mesh, or one of your own. You can also drop a file on the window.")
    if picked == len(_MESHES):
        state.picker.open("Open a mesh", editor.open, MESH_SUFFIXES)
    elif picked is not None:
        editor.open_mesh(_MESHES[picked])
    imgui.same_line()
    imgui.set_next_item_width(-1)
    picked = choose("up", _up(editor.model.up or "y"), [_up(axis) for axis in _AXES])
    tooltip("The model's axis that points up. CAD and print files mostly need Z.")
    if picked is not None:
        editor.set_up_axis(_AXES[picked])


def _up(axis: str) -> str:
    return f"{axis.upper()} up"

"""The choice of how the model is divided, and the list of its segments."""

import re
from pathlib import Path

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.scene.segments import SEGMENT_KINDS
from realtime_style.viewer.editor import SceneEditor
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.commands import ask_for_labels
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import choose, coloured, colours, shortened, tooltip

_KINDS = [f"By {kind}" for kind in SEGMENT_KINDS]
_MOST_ROWS = 4.5  # the cut row shows that there are more


def draw_segments(state: WindowState) -> None:
    editor = state.scene_editor
    source = str(editor.loaded.preset.segments)
    current = f"By {source if source in SEGMENT_KINDS else Path(source).name}"
    imgui.set_next_item_width(-1)
    picked = choose("segments", current, _KINDS + ["By a label map…"] * editor.has_uvs)
    tooltip(
        "No stroke crosses from one segment to another, and each can have a style of its own.",
        "A label map is painted on the unwrap in flat colours. You can drop one here.",
    )
    if picked == len(_KINDS):
        ask_for_labels(state)
    elif picked is not None:
        editor.loader.choose_segments(SEGMENT_KINDS[picked])
    if len(editor.scene.segments) == 1:
        return
    if editor.can_select:
        _draw_list(state)
    else:
        coloured("Choose a sphere to give segments styles", theme.MUTED)


def _draw_list(state: WindowState) -> None:
    names, step = state.scene_editor.scene.segments, imgui.get_text_line_height_with_spacing()
    if imgui.begin_child("segment list", (0, round(min(len(names), _MOST_ROWS) * step))):
        if state.revealed is not None:
            imgui.set_scroll_y((state.revealed + (1 - _MOST_ROWS) / 2) * step)
            state.revealed = None
        rows = imgui.ListClipper()
        rows.begin(len(names), step)
        while rows.step():
            for index in range(rows.display_start, rows.display_end):
                _draw_row(state.scene_editor, index)
    imgui.end_child()


def _draw_row(editor: SceneEditor, index: int) -> None:
    name, io, canvas = editor.scene.segments[index], imgui.get_io(), imgui.get_window_draw_list()
    own = editor.loaded.assigned.get(name)
    (left, top), width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    right, button = left + width, em(1.6)
    selected = name in editor.selected
    hovered = {"header_hovered": theme.ACCENT} if selected else {}
    with colours(header=theme.SELECTED, **hovered):
        if imgui.selectable(f"##segment {index}", selected, 0, (width - button, 0))[0]:
            editor.select(index, adding=io.key_ctrl or io.key_shift)

    left += em(0.5)
    if re.fullmatch("#[0-9a-f]{6}", name):
        red, green, blue = (level / 255 for level in bytes.fromhex(name[1:]))
        swatch = packed((red, green, blue, 1))
        canvas.add_rect_filled((left, top), (left + em(1), top + em(1)), swatch, em(0.2))
        left += em(1.4)
    style = shortened(Path(own).stem, width / 3) if own else ""
    column = right - button - imgui.calc_text_size(style).x - em(0.3)
    shown = shortened(name, column - left - em(0.5))
    canvas.add_text((left, top), packed(theme.TEXT), shown)
    if shown != name:
        tooltip(name)
    if own:
        canvas.add_text((column, top), packed(theme.TEXT), style)
        imgui.same_line()
        imgui.push_style_var(imgui.StyleVar_.frame_padding, (0, 0))
        with colours(button=theme.CLEAR):
            if imgui.button(f"{icons.ICON_FA_XMARK}##clear {index}", (-1, 0)):
                editor.loader.unassign([name])
        imgui.pop_style_var()
        tooltip("Back to the model's style")

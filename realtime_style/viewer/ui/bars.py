"""The menus and toolbar above the picture, and the status line below it."""

from imgui_bundle import imgui

from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.commands import GUIDES, Menu
from realtime_style.viewer.ui.modes import commands_of, menus_of, status_of
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import (
    Option,
    UiBox,
    align_right,
    choose,
    for_display,
    icon_button,
    strip,
    switcher,
    tooltip,
)


def draw_menu_bar(state: WindowState) -> float:
    """Draw the menus, the mode switch and the toolbar, and return the bar's height."""
    margin = em(0.27)
    padding = imgui.get_style().frame_padding.y + margin
    imgui.push_style_var_y(imgui.StyleVar_.frame_padding, padding)
    visible, height = imgui.begin_main_menu_bar(), imgui.get_frame_height()
    imgui.pop_style_var()
    if not visible:
        return height
    imgui.push_style_var(imgui.StyleVar_.item_spacing, (em(0.8), em(0.55)))
    for title, groups in menus_of(state).items():
        if imgui.begin_menu(title):
            _draw_menu(groups)
            imgui.end_menu()
    imgui.pop_style_var()
    _draw_modes(state, margin)
    _draw_toolbar(state, margin)
    imgui.end_main_menu_bar()
    return height


def _draw_menu(groups: Menu) -> None:
    for index, group in enumerate(groups):
        if index:
            imgui.separator()
        for command in group:
            keys = for_display(command.keys)
            if imgui.menu_item(command.label, keys, command.checked, command.enabled)[0]:
                command.run()


def _draw_modes(state: WindowState, top: float) -> None:
    # The switch lies beyond the menus of either mode, so that it stays under the pointer.
    imgui.set_cursor_pos((max(imgui.get_cursor_pos_x(), em(18.6)), top))
    tips = ["Paint a model in real time", "Repaint a photo with the strokes of a painting"]
    options = [Option(name, tip, "Tab") for name, tip in zip(("3D", "Photo"), tips, strict=True)]
    if (picked := switcher("mode", options, state.photo_mode)) is not None:
        state.photo_mode = bool(picked)


def _draw_toolbar(state: WindowState, top: float) -> None:
    tools = [command for command in commands_of(state) if command.icon]
    step, guides = em(1.8) + imgui.get_style().item_spacing.x, 0 if state.photo_mode else em(8)
    room = imgui.get_content_region_avail().x - guides
    tools = tools[max(len(tools) - int(room // step), 0) :]  # the menus have them all
    align_right(len(tools) * step + guides)
    for command in tools:
        imgui.set_cursor_pos_y(top)
        imgui.begin_disabled(not command.enabled)
        if icon_button(command.icon, command.label, lit=command.checked, flat=True):
            command.run()
        imgui.end_disabled()
        tooltip(command.label, for_display(command.keys))
    if not guides:
        return
    imgui.set_cursor_pos_y(top)
    imgui.set_next_item_width(guides)
    picked = choose("show", GUIDES[state.guide], list(GUIDES.values()))
    tooltip("Show the paint, a guide, the chunks, or the level of each chunk's seed", "G")
    if picked is not None:
        state.guide = list(GUIDES)[picked]


def draw_status_bar(state: WindowState, box: UiBox) -> None:
    with strip("status", box, theme.BAR, em(1)):
        hints, facts = status_of(state)
        width = imgui.calc_text_size(facts).x
        for hint in hints:
            if imgui.calc_text_size(hint).x + width + em(5) < box.width:
                imgui.text_disabled(hint)
                imgui.same_line()
                break
        align_right(width)
        imgui.text_disabled(facts)

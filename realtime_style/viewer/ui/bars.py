"""The menus and toolbar above the picture, and the status line below it."""

from imgui_bundle import imgui

from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.commands import GUIDES, Command
from realtime_style.viewer.ui.modes import commands_of, menus_of, photo_status
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import (
    NO_SCROLLING,
    Box,
    Option,
    align_right,
    choose,
    for_display,
    icon_button,
    panel,
    switcher,
    tooltip,
)

_HINT = "Drag to orbit  ·  Right-drag to pan  ·  Scroll to zoom  ·  Drop a mesh or a painted sphere"
_SEGMENTS_HINT = "Click a segment to give it a style of its own"
_SELECTION_HINT = "Click a style for it  ·  Shift-click to select more  ·  Escape to let go"


def draw_menu_bar(state: WindowState) -> float:
    """Returns its height."""
    margin = em(0.27)
    imgui.push_style_var_y(
        imgui.StyleVar_.frame_padding, imgui.get_style().frame_padding.y + margin
    )
    visible, height = imgui.begin_main_menu_bar(), imgui.get_frame_height()
    imgui.pop_style_var()
    if not visible:
        return height
    imgui.push_style_var(imgui.StyleVar_.item_spacing, (em(0.8), em(0.55)))
    for title, groups in menus_of(state).items():
        if imgui.begin_menu(title):
            _draw_menu(state, groups)
            imgui.end_menu()
    imgui.pop_style_var()
    _draw_modes(state, margin)
    _draw_toolbar(state, margin)
    imgui.end_main_menu_bar()
    return height


def _draw_menu(state: WindowState, groups: list[list[Command]]) -> None:
    for index, group in enumerate(groups):
        if index:
            imgui.separator()
        for it in group:
            if imgui.menu_item(
                it.label, for_display(it.keys), it.checked(state), it.enabled(state)
            )[0]:
                it.run(state)


def _draw_modes(state: WindowState, top: float) -> None:
    # Beyond either mode's menus, so that it stays under the pointer.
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
        imgui.begin_disabled(not command.enabled(state))
        if icon_button(command.icon, command.label, lit=command.checked(state), flat=True):
            command.run(state)
        imgui.end_disabled()
        tooltip(command.label, for_display(command.keys))
    if not guides:
        return
    imgui.set_cursor_pos_y(top)
    imgui.set_next_item_width(guides)
    picked = choose("show", GUIDES[state.inspection.guide], list(GUIDES.values()))
    tooltip("Show the paint, a guide, the chunks, or the level of each chunk's seed", "G")
    if picked is not None:
        state.inspect(guide=list(GUIDES)[picked])


def draw_status_bar(state: WindowState, box: Box) -> None:
    imgui.push_style_color(imgui.Col_.window_bg, theme.BAR)
    imgui.push_style_var_y(imgui.StyleVar_.window_padding, (box.height - em(1)) // 2)
    with panel("status", box, NO_SCROLLING):
        hints, facts = photo_status(state.photo_editor) if state.photo_mode else _status(state)
        width = imgui.calc_text_size(facts).x
        for hint in hints:
            if imgui.calc_text_size(hint).x + width + em(5) < box.width:
                imgui.text_disabled(hint)
                imgui.same_line()
                break
        align_right(width)
        imgui.text_disabled(facts)
    imgui.pop_style_var()
    imgui.pop_style_color()


def _status(state: WindowState) -> tuple[list[str], str]:
    """Hints, of which the first that fits is shown, and facts."""
    draft = f" at {state.presenter.scale:.0%}" if state.presenter.scale < 1 else ""
    size = "{} \u00d7 {}".format(*state.viewport)
    facts = f"{state.scene_editor.scene.triangle_count:,} triangles  ·  {size}{draft}"
    if state.presenter.refining:
        facts = f"{state.presenter.refining}  ·  {facts}"
    hints = [_SELECTION_HINT if state.scene_editor.selected else _HINT]
    if state.scene_editor.can_select and not state.scene_editor.selected:
        hints = [f"{_HINT}  ·  {_SEGMENTS_HINT}", *hints]
    return hints, facts

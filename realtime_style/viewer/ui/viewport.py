"""The picture, and what the mouse does on it."""

import math
import time

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.commands import GUIDES
from realtime_style.viewer.ui.state import State
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import NO_SCROLLING, Box, draw_texture, panel

REST = 0.25  # seconds after the wheel or a resize until the picture is drawn whole

_DRAGGING_BUDGET = 1 / 20  # seconds a frame, above which the resolution drops
_PLAYING_BUDGET = 1 / 10
_DEGREES_AN_EM = 6
_OCTAVES_AN_EM = 0.1
_OCTAVES_A_NOTCH = 0.25
_CLICK_SLACK = 0.25  # ems that the pointer may slip
_METHODS = {"blit": "StyleBlit", "matcap": "MatCap", "patchmatch": "PatchMatch"}
_ANY_BUTTON = (
    imgui.ButtonFlags_.mouse_button_left
    | imgui.ButtonFlags_.mouse_button_middle
    | imgui.ButtonFlags_.mouse_button_right
)


def draw_viewport(state: State, box: Box) -> None:
    density = imgui.get_io().display_framebuffer_scale
    size = max(round(box.width * density.x), 1), max(round(box.height * density.y), 1)
    if size != state.viewport and state.viewport != (1, 1):
        state.moved_at = time.monotonic()
    state.viewport = size
    with panel("viewport", box, NO_SCROLLING | imgui.WindowFlags_.no_background):
        imgui.push_clip_rect(box[:2], box[2:], False)
        if state.inspection.split:
            _drag_divider(state, box)
        _navigate(state, box)
        before = state.stage.refining
        state.stage.present(state.studio, state.viewport, state.inspection, _budget(state))
        if state.stage.refining is before and _rests(state):  # nothing new waits to be seen
            state.stage.refine(state.studio)
        draw_texture(state.stage.painted.image, box)
        if state.inspection.split:
            _draw_split(state, box)
        imgui.pop_clip_rect()


def _navigate(state: State, box: Box) -> None:
    io, studio = imgui.get_io(), state.studio
    imgui.set_cursor_screen_pos(box[:2])
    imgui.invisible_button("##picture", (max(box.width, 1), max(box.height, 1)), _ANY_BUTTON)
    if imgui.is_item_hovered() and io.mouse_wheel:
        studio.orbit = studio.orbit.zoomed(io.mouse_wheel * _OCTAVES_A_NOTCH)
        state.moved_at = time.monotonic()
    # On a slow driver a drag's last move and its release arrive in one frame.
    held = imgui.is_item_active() or imgui.is_item_deactivated()
    right, down = io.mouse_delta.x, io.mouse_delta.y
    state.dragged = 0 if imgui.is_item_activated() else state.dragged + math.hypot(right, down)
    if imgui.is_item_deactivated() and imgui.is_mouse_released(0):
        _select_if_clicked(state, box)
    if not held or imgui.is_item_activated() or not (right or down):
        return
    if io.key_ctrl:
        studio.orbit = studio.orbit.zoomed(-down / em(1) * _OCTAVES_AN_EM)
    elif io.key_shift or imgui.is_mouse_down(1) or imgui.is_mouse_released(1):
        density = state.viewport[0] / box.width
        moved = right * density, down * density
        studio.orbit = studio.orbit.panned(*moved, studio.scene, state.viewport)
    else:
        speed = _DEGREES_AN_EM / em(1)
        studio.orbit = studio.orbit.turned(right * speed, down * speed)


def _select_if_clicked(state: State, box: Box) -> None:
    io, studio = imgui.get_io(), state.studio
    if state.dragged <= em(_CLICK_SLACK) and studio.can_select:
        across, down = (
            (io.mouse_pos.x - box.left) / box.width,
            (io.mouse_pos.y - box.top) / box.height,
        )
        index = state.stage.segment_at(studio.scene, across, down)
        studio.select(index, adding=io.key_ctrl or io.key_shift)
        state.revealed = index


def _rests(state: State) -> bool:
    return time.monotonic() >= state.moved_at + REST and not imgui.is_any_mouse_down()


def _budget(state: State) -> float | None:
    studio = state.studio
    if not state.drafts:
        return None
    if imgui.is_any_mouse_down() or time.monotonic() < state.moved_at + REST:
        return _DRAGGING_BUDGET
    playing = studio.playback.playing and studio.scene._clip_seconds
    return _PLAYING_BUDGET if playing or studio.spinning else None


def _divider_x(state: State, box: Box) -> float:
    return round(box.left + state.divider * box.width)


def _drag_divider(state: State, box: Box) -> None:
    imgui.set_cursor_screen_pos((_divider_x(state, box) - em(0.8), box.top))
    imgui.invisible_button("##divider", (2 * em(0.8), max(box.height, 1)))
    if imgui.is_item_hovered() or imgui.is_item_active():
        imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
    if imgui.is_item_active() or imgui.is_item_deactivated():
        share = (imgui.get_mouse_pos().x - box.left) / box.width
        state.divider = min(max(share, 0.02), 0.98)


def _draw_split(state: State, box: Box) -> None:
    canvas, x = imgui.get_window_draw_list(), _divider_x(state, box)
    canvas.push_clip_rect(box[:2], (x, box.bottom), True)
    draw_texture(state.stage.plain.image, box)
    canvas.pop_clip_rect()
    middle, half = (box.top + box.bottom) / 2, max(em(0.07), 1)
    canvas.add_rect_filled((x - half, box.top), (x + half, box.bottom), packed(theme.TEXT))
    canvas.add_circle_filled((x, middle), em(0.8), packed(theme.TEXT))
    arrows = imgui.calc_text_size(icons.ICON_FA_LEFT_RIGHT)
    corner = x - arrows.x / 2, middle - arrows.y / 2
    canvas.add_text(corner, packed(theme.BAR), icons.ICON_FA_LEFT_RIGHT)

    guide, method = state.inspection.guide, state.studio.settings.method
    shown = GUIDES[guide] if guide else _METHODS[method]
    pad, top = em(0.5), box.top + em(0.7)
    for text, side in (("MatCap", -1), (shown, 1)):
        width = imgui.calc_text_size(text).x + 2 * pad
        left = x + side * (pad + width / 2) - width / 2
        canvas.add_rect_filled(
            (left, top), (left + width, top + em(1.6)), packed(theme.CARD), pad / 2
        )
        canvas.add_text((left + pad, top + em(0.3)), packed(theme.TEXT), text)

"""The picture, and what the mouse does on it."""

import math
import time

from imgui_bundle import imgui

from realtime_style.scene.scene import contents_of
from realtime_style.viewer.ui.commands import GUIDES
from realtime_style.viewer.ui.panes import divider_x, drag_divider, draw_divider
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import (
    ANY_BUTTON,
    CLICK_SLACK,
    NO_SCROLLING,
    OCTAVES_A_NOTCH,
    Box,
    draw_texture,
    panel,
    pixels_in,
)

REST = 0.25  # seconds after the wheel or a resize until the picture is drawn whole

_DRAGGING_BUDGET = 1 / 20  # seconds a frame, above which the resolution drops
_PLAYING_BUDGET = 1 / 10
_DEGREES_AN_EM = 6
_OCTAVES_AN_EM = 0.1
_METHODS = {"blit": "StyleBlit", "matcap": "MatCap", "patchmatch": "PatchMatch"}


def draw_viewport(state: WindowState, box: Box) -> None:
    if (size := pixels_in(box)) != state.viewport:
        state.moved_at = time.monotonic()
    state.viewport = size
    with panel("viewport", box, NO_SCROLLING | imgui.WindowFlags_.no_background):
        imgui.push_clip_rect(box[:2], box[2:], False)
        if state.inspection.split:
            state.divider = drag_divider(state.divider, box)
        _navigate(state, box)
        before = state.presenter.refining
        state.presenter.present(
            state.scene_editor, state.viewport, state.inspection, _budget(state)
        )
        if state.presenter.refining is before and _rests(state):  # nothing new waits to be seen
            state.presenter.refine(state.scene_editor)
        draw_texture(state.presenter.painted.image, box)
        if state.inspection.split:
            _draw_split(state, box)
        imgui.pop_clip_rect()


def _navigate(state: WindowState, box: Box) -> None:
    io, editor = imgui.get_io(), state.scene_editor
    imgui.set_cursor_screen_pos(box[:2])
    imgui.invisible_button("##picture", (max(box.width, 1), max(box.height, 1)), ANY_BUTTON)
    if imgui.is_item_hovered() and io.mouse_wheel:
        editor.orbit = editor.orbit.zoomed(io.mouse_wheel * OCTAVES_A_NOTCH)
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
        editor.orbit = editor.orbit.zoomed(-down / em(1) * _OCTAVES_AN_EM)
    elif io.key_shift or imgui.is_mouse_down(1) or imgui.is_mouse_released(1):
        density = state.viewport[0] / box.width
        moved = right * density, down * density
        editor.orbit = editor.orbit.panned(*moved, editor.scene, state.viewport)
    else:
        speed = _DEGREES_AN_EM / em(1)
        editor.orbit = editor.orbit.turned(right * speed, down * speed)


def _select_if_clicked(state: WindowState, box: Box) -> None:
    io, editor = imgui.get_io(), state.scene_editor
    if state.dragged <= em(CLICK_SLACK) and editor.can_select:
        across, down = (
            (io.mouse_pos.x - box.left) / box.width,
            (io.mouse_pos.y - box.top) / box.height,
        )
        index = state.presenter.segment_at(editor.scene, across, down)
        editor.select(index, adding=io.key_ctrl or io.key_shift)
        state.revealed = index


def _rests(state: WindowState) -> bool:
    return time.monotonic() >= state.moved_at + REST and not imgui.is_any_mouse_down()


def _budget(state: WindowState) -> float | None:
    editor = state.scene_editor
    if not state.drafts:
        return None
    if imgui.is_any_mouse_down() or time.monotonic() < state.moved_at + REST:
        return _DRAGGING_BUDGET
    playing = editor.playback.playing and contents_of(editor.scene).clip_seconds
    return _PLAYING_BUDGET if playing or editor.spinning else None


def _draw_split(state: WindowState, box: Box) -> None:
    canvas, x = imgui.get_window_draw_list(), divider_x(state.divider, box)
    canvas.push_clip_rect(box[:2], (x, box.bottom), True)
    draw_texture(state.presenter.plain.image, box)
    canvas.pop_clip_rect()
    guide, method = state.inspection.guide, state.scene_editor.settings.method
    draw_divider(state.divider, box, "MatCap", GUIDES[guide] if guide else _METHODS[method])

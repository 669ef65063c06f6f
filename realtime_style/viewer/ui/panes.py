"""The line between the two sides of a split view. `share` is of the box's width."""

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import Box


def divider_x(share: float, box: Box) -> float:
    return round(box.left + share * box.width)


def drag_divider(share: float, box: Box) -> float:
    imgui.set_cursor_screen_pos((divider_x(share, box) - em(0.8), box.top))
    imgui.invisible_button("##divider", (2 * em(0.8), max(box.height, 1)))
    if imgui.is_item_hovered() or imgui.is_item_active():
        imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
    if imgui.is_item_active() or imgui.is_item_deactivated():
        return min(max((imgui.get_mouse_pos().x - box.left) / box.width, 0.02), 0.98)
    return share


def draw_divider(share: float, box: Box, left_name: str, right_name: str) -> None:
    canvas, x = imgui.get_window_draw_list(), divider_x(share, box)
    middle, half = (box.top + box.bottom) / 2, max(em(0.07), 1)
    canvas.add_rect_filled((x - half, box.top), (x + half, box.bottom), packed(theme.TEXT))
    canvas.add_circle_filled((x, middle), em(0.8), packed(theme.TEXT))
    arrows = imgui.calc_text_size(icons.ICON_FA_LEFT_RIGHT)
    corner = x - arrows.x / 2, middle - arrows.y / 2
    canvas.add_text(corner, packed(theme.BAR), icons.ICON_FA_LEFT_RIGHT)

    pad, top = em(0.5), box.top + em(0.7)
    for text, side in ((left_name, -1), (right_name, 1)):
        width = imgui.calc_text_size(text).x + 2 * pad
        left = x + side * (pad + width / 2) - width / 2
        canvas.add_rect_filled(
            (left, top), (left + width, top + em(1.6)), packed(theme.CARD), pad / 2
        )
        canvas.add_text((left + pad, top + em(0.3)), packed(theme.TEXT), text)

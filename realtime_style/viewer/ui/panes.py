"""What the pictures of both modes share: their panel, mouse input, and the split view's divider."""

from collections.abc import Iterator
from contextlib import contextmanager

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import (
    NO_SCROLLING,
    UiBox,
    clipped,
    draw_box,
    draw_disc,
    draw_text,
    panel,
)

OCTAVES_PER_NOTCH = 0.25  # of zoom, by the mouse wheel
CLICK_SLACK = 0.25  # how many ems the pointer may move during a click

_ANY_BUTTON = (
    imgui.ButtonFlags_.mouse_button_left
    | imgui.ButtonFlags_.mouse_button_middle
    | imgui.ButtonFlags_.mouse_button_right
)


@contextmanager
def picture_panel(name: str, box: UiBox) -> Iterator[None]:
    """A panel with no background, in which a picture can be drawn up to the edges."""
    flags = NO_SCROLLING | imgui.WindowFlags_.no_background
    with panel(f"{name} pane", box, flags), clipped(box, intersect=False):
        yield


def mouse_area(name: str, box: UiBox, buttons: int = _ANY_BUTTON) -> bool:
    """Cover `box` with an invisible item that takes the mouse. True if it was clicked."""
    imgui.set_cursor_screen_pos(box[:2])
    return imgui.invisible_button(f"##{name}", (max(box.width, 1), max(box.height, 1)), buttons)


def held() -> bool:
    """Whether the last item is dragged, or just released: a slow frame gets the last move then."""
    return imgui.is_item_active() or imgui.is_item_deactivated()


def divider_x(share: float, box: UiBox) -> float:
    """Where a divider lies that is at `share` of the box's width."""
    return round(box.left + share * box.width)


def drag_divider(share: float, box: UiBox) -> float:
    x = divider_x(share, box)
    mouse_area("divider", box._replace(left=x - em(0.8), right=x + em(0.8)), buttons=0)
    if imgui.is_item_hovered() or imgui.is_item_active():
        imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
    if held():
        return min(max((imgui.get_mouse_pos().x - box.left) / box.width, 0.02), 0.98)
    return share


def draw_divider(share: float, box: UiBox, left_name: str, right_name: str) -> None:
    x = divider_x(share, box)
    middle, half = (box.top + box.bottom) / 2, max(em(0.07), 1)
    draw_box(box._replace(left=x - half, right=x + half), theme.TEXT)
    draw_disc((x, middle), em(0.8), theme.TEXT, icons.ICON_FA_LEFT_RIGHT, theme.BAR)

    pad, top = em(0.5), box.top + em(0.7)
    for text, side in ((left_name, -1), (right_name, 1)):
        width = imgui.calc_text_size(text).x + 2 * pad
        left = x + side * (pad + width / 2) - width / 2
        draw_box(UiBox(left, top, left + width, top + em(1.6)), theme.CARD, pad / 2)
        draw_text(text, (left + pad, top + em(0.3)))

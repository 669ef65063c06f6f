"""What the photo's pane and the painting's have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

from imgui_bundle import imgui

from realtime_style.viewer.photo.canvas import PaneCanvas
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.geometry import PaneTransform, Pixel, Position, Rectangle
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.panes import OCTAVES_PER_NOTCH, held, mouse_area, picture_panel
from realtime_style.viewer.ui.state import PaneState, WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    UiBox,
    align_right,
    button,
    draw_box,
    draw_centred,
    font_scale,
    pixels_in,
    shortened,
    strip,
    tooltip,
)


@dataclass(frozen=True)
class PlacedPicture:
    """A picture in a box of the window, whose units may be larger than pixels."""

    transform: PaneTransform
    box: UiBox

    @property
    def density(self) -> float:
        return self.transform.pane[0] / max(self.box.width, 1)

    @property
    def pointer(self) -> Position:
        """The pointer's position, in the pane's pixels."""
        x, y = imgui.get_mouse_pos()
        return (x - self.box.left + 0.5) * self.density, (y - self.box.top + 0.5) * self.density

    @property
    def pixel(self) -> Pixel | None:
        """The picture's pixel under the pointer."""
        return self.transform.pixel_at(self.pointer)

    def in_picture(self, length: float) -> float:
        return length * self.density / self.transform.zoom

    def box_of(self, rectangle: Rectangle) -> UiBox:
        x, y, width, height = rectangle
        corners = *self.transform.to_pane((x, y)), *self.transform.to_pane((x + width, y + height))
        origin = self.box[:2] * 2
        return UiBox(*(round(a / self.density + b) for a, b in zip(corners, origin, strict=True)))


class PicturePane(ABC):
    """A header above a picture that can be zoomed and panned, or above a prompt to open one."""

    name: ClassVar[str]
    icon: ClassVar[str]
    prompt: ClassVar[str]

    def __init__(self, canvas: PaneCanvas) -> None:
        self._canvas = canvas

    def draw(self, state: WindowState, box: UiBox, picture: InputPicture | None, note: str) -> bool:
        """Show `note`, if any, instead of the picture's name. True if the prompt was clicked."""
        (top, box), clicked = split_header(box), False
        with picture_panel(self.name, box):
            if picture is None:
                clicked = _draw_placeholder(self.name, box, self.icon, self.prompt)
            else:
                self._draw_picture(state, picture, box)
        with strip(f"{self.name} header", top, theme.HEADER, imgui.get_frame_height()):
            if picture is None:
                imgui.align_text_to_frame_padding()
                imgui.text_disabled(self.name.capitalize())
            else:
                self._draw_header(state, picture, note)
        return clicked

    @abstractmethod
    def _draw_picture(self, state: WindowState, picture: InputPicture, box: UiBox) -> None: ...

    def _draw_header(self, state: WindowState, picture: InputPicture, note: str) -> None:
        imgui.align_text_to_frame_padding()
        if (room := imgui.get_content_region_avail().x - em(4.2)) > em(2):
            imgui.text_disabled(shortened(note or picture.name, room))
            tooltip(str(picture.path or picture.name), "{} \u00d7 {}".format(*picture.size))
            imgui.same_line()
        transform = state.panes.transform(picture)
        fitted = transform.chosen_zoom is None
        align_right(em(3.6))
        if button(f"{transform.zoom:.0%}###{self.name} zoom", (em(3.6), 0)):
            state.panes.transforms[picture] = transform.at_zoom(1) if fitted else transform.fitted()
        tooltip("Show its pixels 1:1" if fitted else "Fit it in the pane", "1, F")

    def _navigate(
        self, panes: PaneState, picture: InputPicture, box: UiBox, *, dragging_pans: bool = False
    ) -> PlacedPicture:
        """Take the mouse in `box`, and zoom and pan by it."""
        io, transform = imgui.get_io(), replace(panes.transform(picture), pane=pixels_in(box))
        mouse_area(self.name, box)
        placed = PlacedPicture(transform, box)
        if imgui.is_item_hovered() and io.mouse_wheel:
            zoom = transform.zoom * 2 ** (io.mouse_wheel * OCTAVES_PER_NOTCH)
            transform = transform.at_zoom(zoom, placed.pointer)
        if held() and not imgui.is_item_activated() and (dragging_pans or panning()):
            right, down = io.mouse_delta
            transform = transform.panned(right * placed.density, down * placed.density)
        panes.transforms[picture] = transform
        return PlacedPicture(transform, box)


def split_header(box: UiBox) -> tuple[UiBox, UiBox]:
    edge = min(box.top + em(2.1), box.bottom - 1)
    return box._replace(bottom=edge), box._replace(top=edge)


def panning() -> bool:
    """Whether a drag pans: with Shift, or with the right or middle button."""
    others = (imgui.is_mouse_down(other) or imgui.is_mouse_released(other) for other in (1, 2))
    return imgui.get_io().key_shift or any(others)


def _draw_placeholder(name: str, box: UiBox, icon: str, prompt: str) -> bool:
    """Draw an empty pane, and return True if it was clicked."""
    clicked, canvas = mouse_area(name, box), imgui.get_window_draw_list()
    colour = theme.TEXT if imgui.is_item_hovered() else theme.MUTED
    draw_box(box, theme.BACKDROP)
    inner = box.inset(em(0.9))
    canvas.add_rect(inner[:2], inner[2:], packed((*colour[:3], 0.35)), em(0.6))
    middle = (box.top + box.bottom) / 2

    def line(offset: float) -> UiBox:
        return box._replace(top=middle + em(offset), bottom=middle + em(offset))

    above = line(-1.8)  # measured before the font, and so the em, grows
    with font_scale(2.6):
        draw_centred(icon, above, colour)
    draw_centred(shortened(prompt, inner.width), line(0.8), theme.TEXT)
    draw_centred(shortened("or click to open one", inner.width), line(2.2), theme.MUTED)
    return clicked

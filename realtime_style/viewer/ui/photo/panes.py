"""What the photo's pane and the painting's have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

from imgui_bundle import imgui

from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.geometry import PaneTransform, Rectangle
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    ANY_BUTTON,
    NO_SCROLLING,
    OCTAVES_A_NOTCH,
    Box,
    Point,
    align_right,
    draw_centred,
    panel,
    pixels_in,
    shortened,
    tooltip,
)

_NOWHERE = Box(0, 0, 0, 0)


@dataclass
class PaneState:
    """The choices of photo mode that belong to the window alone."""

    transforms: WeakKeyDictionary[InputPicture, PaneTransform] = field(
        default_factory=WeakKeyDictionary
    )
    share: float = 0.62  # of the room, for the photo
    divider: float = 0.5
    listed: int | None = None  # the sample that its list last scrolled to
    photo_box: Box = _NOWHERE  # a picture that is dropped here is the photo
    painting_box: Box = _NOWHERE

    def transform(self, source: InputPicture) -> PaneTransform:
        return self.transforms.get(source) or PaneTransform(source.size)


@dataclass(frozen=True)
class PlacedPicture:
    """A picture in a box of the window, whose units may be larger than pixels."""

    transform: PaneTransform
    box: Box

    @property
    def density(self) -> float:
        return self.transform.pane[0] / max(self.box.width, 1)

    @property
    def pointer(self) -> Point:
        """In the pane's pixels."""
        x, y = imgui.get_mouse_pos()
        return (x - self.box.left + 0.5) * self.density, (y - self.box.top + 0.5) * self.density

    def in_picture(self, length: float) -> float:
        return length * self.density / self.transform.zoom

    def box_of(self, rectangle: Rectangle) -> Box:
        x, y, width, height = rectangle
        corners = *self.transform.to_pane((x, y)), *self.transform.to_pane((x + width, y + height))
        origin = self.box[:2] * 2
        return Box(*(round(a / self.density + b) for a, b in zip(corners, origin, strict=True)))


def split_header(box: Box) -> tuple[Box, Box]:
    edge = min(box.top + em(2.1), box.bottom - 1)
    return box._replace(bottom=edge), box._replace(top=edge)


@contextmanager
def header(name: str, box: Box) -> Iterator[None]:
    imgui.push_style_color(imgui.Col_.window_bg, theme.HEADER)
    spare = (box.height - imgui.get_frame_height()) // 2
    imgui.push_style_var_y(imgui.StyleVar_.window_padding, spare)
    with panel(f"{name} header", box, NO_SCROLLING):
        imgui.pop_style_var()
        yield
    imgui.pop_style_color()


def draw_title(panes: PaneState, name: str, source: InputPicture | None, note: str = "") -> None:
    """The rest of a header: what the pane holds, and a button for its zoom."""
    imgui.align_text_to_frame_padding()
    room = imgui.get_content_region_avail().x - em(4.2)
    if source is None:
        imgui.text_disabled(name.capitalize())
        return
    if room > em(2):
        imgui.text_disabled(shortened(note or source.name, room))
        tooltip(str(source.path or source.name), "{} \u00d7 {}".format(*source.size))
        imgui.same_line()
    transform = panes.transform(source)
    align_right(em(3.6))
    imgui.push_style_var_x(imgui.StyleVar_.frame_padding, 0)
    if imgui.button(f"{transform.zoom:.0%}###{name} zoom", (em(3.6), 0)):
        panes.transforms[source] = (
            transform.at_zoom(1) if transform.chosen_zoom is None else transform.fitted()
        )
    imgui.pop_style_var()
    tooltip(
        "Show its pixels 1:1" if transform.chosen_zoom is None else "Fit it in the pane", "1, F"
    )


@contextmanager
def picture_panel(name: str, box: Box) -> Iterator[None]:
    with panel(f"{name} pane", box, NO_SCROLLING | imgui.WindowFlags_.no_background):
        imgui.push_clip_rect(box[:2], box[2:], False)
        yield
        imgui.pop_clip_rect()


def navigate(
    panes: PaneState, name: str, source: InputPicture, box: Box, *, dragging_pans: bool = False
) -> PlacedPicture:
    """Cover the box with an item, and zoom and pan by it."""
    io, transform = imgui.get_io(), replace(panes.transform(source), pane=pixels_in(box))
    _cover(name, box)
    placed = PlacedPicture(transform, box)
    if imgui.is_item_hovered() and io.mouse_wheel:
        transform = transform.at_zoom(
            transform.zoom * 2 ** (io.mouse_wheel * OCTAVES_A_NOTCH), placed.pointer
        )
    if held() and not imgui.is_item_activated() and (dragging_pans or panning()):
        transform = transform.panned(
            io.mouse_delta.x * placed.density, io.mouse_delta.y * placed.density
        )
    panes.transforms[source] = transform
    return PlacedPicture(transform, box)


def held() -> bool:
    """On a slow driver a drag's last move and its release arrive in one frame."""
    return imgui.is_item_active() or imgui.is_item_deactivated()


def panning() -> bool:
    others = (imgui.is_mouse_down(it) or imgui.is_mouse_released(it) for it in (1, 2))
    return imgui.get_io().key_shift or any(others)


def draw_invitation(name: str, box: Box, icon: str, lines: tuple[str, str]) -> bool:
    """An empty pane. True if it was clicked."""
    clicked, canvas, gap = _cover(name, box), imgui.get_window_draw_list(), em(0.9)
    colour = theme.TEXT if imgui.is_item_hovered() else theme.MUTED
    canvas.add_rect_filled(box[:2], box[2:], packed(theme.BACKDROP))
    inner = Box(box.left + gap, box.top + gap, box.right - gap, box.bottom - gap)
    canvas.add_rect(inner[:2], inner[2:], packed((*colour[:3], 0.35)), em(0.6))
    middle = (box.top + box.bottom) / 2

    def line(offset: float) -> Box:
        return box._replace(top=middle + em(offset), bottom=middle + em(offset))

    above, below = line(-1.8), (line(0.8), line(2.2))
    imgui.push_font(None, imgui.get_style().font_size_base * 2.6)
    draw_centred(icon, above, colour)
    imgui.pop_font()
    for text, place, shade in zip(lines, below, (theme.TEXT, theme.MUTED), strict=True):
        draw_centred(shortened(text, inner.width), place, shade)
    return clicked


def _cover(name: str, box: Box) -> bool:
    imgui.set_cursor_screen_pos(box[:2])
    return imgui.invisible_button(f"##{name}", (max(box.width, 1), max(box.height, 1)), ANY_BUTTON)

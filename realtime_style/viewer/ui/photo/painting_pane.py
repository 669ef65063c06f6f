"""The painting, and the rectangles of its samples."""

import math
from dataclasses import dataclass
from itertools import pairwise, product

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.photo.document import InputPicture, MarkedSample
from realtime_style.viewer.photo.editor import PhotoEditor
from realtime_style.viewer.photo.geometry import INSIDE, Grip, Position, dragged, grip_at, spanned
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.panes import CLICK_SLACK, held
from realtime_style.viewer.ui.photo.panes import PicturePane, PlacedPicture, panning
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import UiBox, draw_badge, draw_box, draw_texture, tooltip

_REACH = 0.4  # ems from an edge within which a press takes that edge
_SHADOW = (0, 0, 0, 0.7)


@dataclass
class _SampleDrag:
    """A drag that moves or resizes `sample`, as it was at the press, or else draws a new one."""

    start: Position
    sample: MarkedSample | None
    grip: Grip
    begun: bool = False  # the pointer has gone further than in a click


class PaintingPane(PicturePane):
    """The pane in which samples are drawn, moved and resized."""

    name, icon, prompt = "painting", icons.ICON_FA_PALETTE, "Drop paintings here"
    _drag: _SampleDrag | None = None

    def _draw_picture(self, state: WindowState, picture: InputPicture, box: UiBox) -> None:
        placed = self._navigate(state.panes, picture, box)
        self._interact(state.photo_editor, picture, placed)
        self._canvas.show(placed.transform, picture.pixels)
        draw_texture(self._canvas.image, box)
        _draw_samples(state.photo_editor, picture, placed)

    def _interact(self, editor: PhotoEditor, painting: InputPicture, placed: PlacedPicture) -> None:
        at = placed.transform.to_picture(placed.pointer)
        sample, grip = _hit_test(editor, painting, at, placed.in_picture(em(_REACH)))
        automatic = [rectangle for source, rectangle, _ in editor.automatic if source is painting]
        picks = [rectangle for rectangle in automatic if grip_at(rectangle, at, 0)]
        if not held() or panning():
            self._drag = None
        elif imgui.is_item_activated():
            self._drag = _SampleDrag(at, sample, grip)
            editor.select(sample.number if sample else None)
        if drag := self._drag:
            sample, grip = drag.sample, drag.grip
            if drag.begun or math.dist(at, drag.start) > placed.in_picture(em(CLICK_SLACK)):
                _apply_drag(editor, painting, drag, at)
            elif imgui.is_item_deactivated() and picks and not sample:
                editor.adopt(picks[-1])
        elif picks and not sample:
            tooltip("Picked automatically. Click to make these samples your own.")
        if sample and (drag or imgui.is_item_hovered()):
            imgui.set_mouse_cursor(_cursor(grip))


def _hit_test(
    editor: PhotoEditor, painting: InputPicture, at: Position, reach: float
) -> tuple[MarkedSample | None, Grip]:
    """Find the selected sample's edge, or else the smallest sample, under the pointer."""
    found = [
        (sample, grip)
        for sample in editor.document.samples
        if sample.painting is painting and (grip := grip_at(sample.rectangle, at, reach))
    ]

    def rank(pair: tuple[MarkedSample, Grip]) -> tuple[bool, int]:
        return pair[0] != editor.selected or pair[1] == INSIDE, math.prod(pair[0].rectangle[2:])

    return min(found, key=rank) if found else (None, INSIDE)


def _apply_drag(
    editor: PhotoEditor, painting: InputPicture, drag: _SampleDrag, at: Position
) -> None:
    if drag.sample:
        offset = at[0] - drag.start[0], at[1] - drag.start[1]
        rectangle = dragged(drag.sample.rectangle, drag.grip, offset, painting.size)
    else:
        rectangle = spanned(drag.start, at, painting.size)
    if not (drag.sample or drag.begun):
        editor.add_sample(rectangle, drag)
    elif editor.selected:
        editor.change_sample(editor.selected.number, drag, rectangle=rectangle)
    drag.begun = True


def _cursor(grip: Grip) -> int:
    cursors, (across, down) = imgui.MouseCursor_, grip
    if across and down:
        return cursors.resize_nwse if across == down else cursors.resize_nesw
    return cursors.resize_ew if across else cursors.resize_ns if down else cursors.resize_all


def _draw_samples(editor: PhotoEditor, painting: InputPicture, placed: PlacedPicture) -> None:
    for source, rectangle, outline in editor.automatic:
        if source is painting:
            box = placed.box_of(rectangle)
            _draw_dashed(box, placed.box)
            _draw_tag(box, placed.box, icons.ICON_FA_PEN_NIB if outline else "A", theme.TEXT)
    used = [sample for sample, _ in editor.roles]
    for sample in sorted(editor.document.samples, key=lambda other: other == editor.selected):
        if sample.painting is painting:
            chosen, box = sample == editor.selected, placed.box_of(sample.rectangle)
            colour = theme.rgb(sample.colour, 1 if chosen or sample in used else 0.55)
            pen = f" {icons.ICON_FA_PEN_NIB}" * sample.outline
            beside_handle = box._replace(left=box.left + em(0.4) * chosen)
            _draw_tag(beside_handle, placed.box, f"{sample.number}{pen}", colour)
            _draw_border(box, colour, handles=chosen)


def _draw_shadow(box: UiBox, line: float) -> None:
    """Darken both sides of a border, so that it shows on paint of its own colour."""
    corners = (box.left - 1, box.top - 1), (box.right + 1, box.bottom + 1)
    imgui.get_window_draw_list().add_rect(*corners, packed(_SHADOW), thickness=line + 2)


def _draw_border(box: UiBox, colour: theme.UiColour, *, handles: bool) -> None:
    canvas, line = imgui.get_window_draw_list(), max(em(0.12), 1)
    _draw_shadow(box, line)
    canvas.add_rect(box[:2], box[2:], packed(colour), thickness=line)
    reach = min(em(0.25), box.width // 6, box.height // 6)
    for x, y in product(box[::2], box[1::2]) if handles else ():
        for half, shade in ((reach + 1, _SHADOW), (reach, theme.TEXT)):
            draw_box(UiBox(x, y, x, y).inset(-half), shade)


def _draw_dashed(box: UiBox, pane: UiBox) -> None:
    canvas, line, dash = imgui.get_window_draw_list(), max(em(0.12), 1), int(em(0.25))
    _draw_shadow(box, line)
    for axis in (0, 1):
        low, high = max(box[axis], pane[axis]), min(box[axis + 2], pane[axis + 2])
        marks = [*range(int(low), int(high), dash), high]
        for ends, side in product(list(pairwise(marks))[::2], (box[1 - axis], box[3 - axis] - 1)):
            first, last = ((side, end) if axis else (end, side) for end in ends)
            canvas.add_line(first, last, packed(theme.TEXT), line)


def _draw_tag(box: UiBox, pane: UiBox, text: str, colour: theme.UiColour) -> None:
    """Draw a label above the rectangle if there is room, so that it hides none of the sample."""
    height = em(1.15)
    top = box.top - height - 1 if box.top - height > pane.top else box.top
    width = max(imgui.calc_text_size(text).x + em(0.4), height)
    left = min(box.left - 1, max(pane.right, box.right) - width)
    draw_badge(text, UiBox(left, top, left + width, top + height), colour)

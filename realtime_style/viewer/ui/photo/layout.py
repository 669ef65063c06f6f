"""The layout of photo mode."""

import moderngl
from imgui_bundle import imgui

from realtime_style.core.arrays import Size
from realtime_style.gpu.objects import Owner
from realtime_style.viewer.photo.canvas import PaneCanvas
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.panes import held, mouse_area, picture_panel
from realtime_style.viewer.ui.photo.commands import ask_for_painting, ask_for_photo
from realtime_style.viewer.ui.photo.painting_pane import PaintingPane
from realtime_style.viewer.ui.photo.photo_pane import PhotoPane
from realtime_style.viewer.ui.photo.sidebar import draw_photo_sidebar
from realtime_style.viewer.ui.state import PaneState, WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import UiBox, draw_box


class PhotoLayout(Owner):
    """Places and draws the photo's pane, the painting's, and the sidebar."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._photo = PhotoPane(self.keep(PaneCanvas(ctx)))
        self._painting = PaintingPane(self.keep(PaneCanvas(ctx)))

    def draw(self, state: WindowState, box: UiBox, beside: UiBox) -> None:
        panes, editor, photo = state.panes, state.photo_editor, state.photo_editor.document.photo
        if state.sidebar:
            draw_photo_sidebar(state, beside)
            _divide(panes, box, stacked=photo is not None and _stacks(photo.size, box))
            note = "Picking samples…" if editor.picks.busy else ""
            if self._painting.draw(state, panes.painting_box, editor.painting, note):
                ask_for_painting(state)
        else:
            panes.photo_box, panes.painting_box = box, box._replace(left=box.right)
        note = "Finding regions…" if editor.regions.busy else ""
        if self._photo.draw(state, panes.photo_box, photo, note):
            ask_for_photo(state)


def _stacks(size: Size, box: UiBox) -> bool:
    """Whether the photo would be larger above the painting than beside it."""
    across, down = box.width / size[0], (box.height - em(2.1)) / size[1]
    return min(across, down * PaneState.share) > min(across * PaneState.share, down)


def _divide(panes: PaneState, box: UiBox, *, stacked: bool) -> None:
    """Place both panes, with a bar between them that can be dragged."""
    start, length = (box.top, box.height) if stacked else (box.left, box.width)
    near = round(start + panes.share * length)
    far = near + em(0.35)
    if stacked:
        panes.photo_box, panes.painting_box = box._replace(bottom=near), box._replace(top=far)
        bar = box._replace(top=near, bottom=far)
    else:
        panes.photo_box, panes.painting_box = box._replace(right=near), box._replace(left=far)
        bar = box._replace(left=near, right=far)
    with picture_panel("splitter", bar):
        mouse_area("splitter", bar, buttons=0)
        lit = imgui.is_item_hovered() or imgui.is_item_active()
        draw_box(bar, theme.ACCENT if lit else theme.BAR)
        if lit:
            cursors = imgui.MouseCursor_
            imgui.set_mouse_cursor(cursors.resize_ns if stacked else cursors.resize_ew)
        if held():
            share = (imgui.get_mouse_pos()[int(stacked)] - start - (far - near) / 2) / length
            panes.share = min(max(share, 0.25), 0.85)

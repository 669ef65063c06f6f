"""The photo's pane, in which a click assigns a region to the selected sample."""

import math
from dataclasses import dataclass

import numpy as np
from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.photo.canvas import RegionMarks
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.editor import PhotoEditor, PhotoView
from realtime_style.viewer.photo.geometry import Position
from realtime_style.viewer.ui.panes import CLICK_SLACK, divider_x, drag_divider, draw_divider, held
from realtime_style.viewer.ui.photo.panes import PicturePane, PlacedPicture, panning
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import Option, UiBox, choose, draw_texture, switcher

_VIEWS: dict[PhotoView, Option] = {
    "regions": Option("Regions", "The photo's regions, tinted by the sample they were given", "R"),
    "before": Option("Before", "The photo", "B"),
    "split": Option("Split", "The photo and the result, with a divider to drag", "C"),
    "after": Option("After", "The result", "B"),
}


@dataclass
class _RegionDrag:
    """A drag that gives the regions it crosses to the selected sample, or frees them."""

    give: bool
    last: Position


class PhotoPane(PicturePane):
    """The pane that shows the photo, its regions and the result."""

    name, icon, prompt = "photo", icons.ICON_FA_IMAGE, "Drop a photo here"
    _drag: _RegionDrag | None = None

    def _draw_header(self, state: WindowState, picture: InputPicture, note: str) -> None:
        _draw_views(state.photo_editor)
        super()._draw_header(state, picture, note)

    def _draw_picture(self, state: WindowState, picture: InputPicture, box: UiBox) -> None:
        editor, panes = state.photo_editor, state.panes
        view, result = editor.view, editor.result
        if view == "split":
            panes.divider = drag_divider(panes.divider, box)
        assigning = editor.assignable or self._drag
        placed = self._navigate(panes, picture, box, dragging_pans=not assigning)
        self._assign(editor, placed)
        pointed = (imgui.is_item_hovered() or self._drag) and placed.pixel
        labels = editor.labels if view == "regions" or (editor.assignable and pointed) else None
        marks = RegionMarks()
        if labels is not None:
            owners = editor.owners(outlines=editor.outlining)
            marks = RegionMarks(
                tuple((region, sample.colour) for region, sample in owners.items()),
                int(labels[pointed[::-1]]) if pointed else None,
                editor.assignable.colour if editor.assignable else marks.highlight,
                max(round(em(1) * placed.density / 20), 1),
            )
        divider = (divider_x(panes.divider, box) - box.left) * placed.density
        cut = {"split": round(divider), "after": 0}.get(view, placed.transform.pane[0])
        after = result.pixels if result else None
        self._canvas.show(placed.transform, picture.pixels, after, cut, labels, marks)
        draw_texture(self._canvas.image, box)
        if view == "split":
            draw_divider(panes.divider, box, "Photo", editor.method.title())

    def _assign(self, editor: PhotoEditor, placed: PlacedPicture) -> None:
        labels, sample, io = editor.labels, editor.assignable, imgui.get_io()
        if labels is None or not held() or panning():
            self._drag = None
            return
        pixel, owners = placed.pixel, editor.owners(outlines=editor.outlining)
        owner = owners.get(int(labels[pixel[::-1]])) if pixel else None
        if imgui.is_item_activated() and (sample or io.key_ctrl):
            self._drag = _RegionDrag(not io.key_ctrl and owner != sample, placed.pointer)
        if drag := self._drag:
            steps = math.ceil(math.dist(drag.last, placed.pointer) / 2) + 1
            path = np.linspace(placed.pointer, drag.last, steps).tolist()
            points = list(filter(None, (placed.transform.pixel_at((x, y)) for x, y in path)))
            editor.assign(points, give=drag.give, gesture=drag)
            drag.last = placed.pointer
        elif pixel and editor.view == "regions" and _clicked():
            editor.select(owner.number if owner else None)
            if owner is None:
                text = "To give a region a sample, first drag or select one on the painting."
                editor.notices.post("regions", "info", text)


def _clicked() -> bool:
    slip = imgui.get_mouse_drag_delta(0, em(CLICK_SLACK))
    return imgui.is_item_deactivated() and not (slip.x or slip.y)


def _draw_views(editor: PhotoEditor) -> None:
    views = editor.views
    if imgui.get_content_region_avail().x > em(19):
        options = {view: option._replace(enabled=view in views) for view, option in _VIEWS.items()}
        if picked := switcher("view", options, editor.view):
            editor.show(picked)
    else:
        labels = [_VIEWS[view].label for view in views]
        if (index := choose("view", _VIEWS[editor.view].label, labels, em(5.8))) is not None:
            editor.show(views[index])
    imgui.same_line(0, em(0.7))

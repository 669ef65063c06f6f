"""The photo: its regions, which take samples by a click, and the result beside or over it."""

import math
from dataclasses import dataclass

import numpy as np
from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.photo.canvas import PaneCanvas, RegionMarks
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.editor import PhotoEditor, PhotoView
from realtime_style.viewer.ui.panes import divider_x, drag_divider, draw_divider
from realtime_style.viewer.ui.photo.commands import ask_for_photo
from realtime_style.viewer.ui.photo.panes import (
    PlacedPicture,
    draw_invitation,
    draw_title,
    header,
    held,
    navigate,
    panning,
    picture_panel,
    split_header,
)
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import (
    CLICK_SLACK,
    Box,
    Option,
    Point,
    choose,
    draw_texture,
    switcher,
)

_VIEWS: dict[PhotoView, Option] = {
    "regions": Option("Regions", "The photo's regions, tinted by the sample they were given", "R"),
    "before": Option("Before", "The photo", "B"),
    "split": Option("Split", "The photo and the result, with a divider to drag", "C"),
    "after": Option("After", "The result", "B"),
}


@dataclass
class _Sweep:
    """A drag that gives the regions it crosses to the selected sample, or frees them."""

    give: bool
    last: Point


@dataclass
class PhotoPane:
    _canvas: PaneCanvas
    _sweep: _Sweep | None = None

    def draw(self, state: WindowState, box: Box) -> None:
        editor, (top, box) = state.photo_editor, split_header(box)
        with picture_panel("photo", box):
            lines = "Drop a photo here", "or click to open one"
            if editor.document.photo is not None:
                self._draw_photo(state, editor.document.photo, box)
            elif draw_invitation("photo", box, icons.ICON_FA_IMAGE, lines):
                ask_for_photo(state)
        with header("photo", top):
            if editor.document.photo is not None:
                _draw_views(editor)
            note = "Finding regions…" if editor.regions.busy else ""
            draw_title(state.panes, "photo", editor.document.photo, note)

    def _draw_photo(self, state: WindowState, photo: InputPicture, box: Box) -> None:
        editor, panes = state.photo_editor, state.panes
        view, result = editor.view, editor.result
        if view == "split":
            panes.divider = drag_divider(panes.divider, box)
        placed = navigate(
            panes, "photo", photo, box, dragging_pans=not (editor.brush or self._sweep)
        )
        self._assign(editor, placed)
        pointed = (imgui.is_item_hovered() or self._sweep) and placed.transform.pixel_at(
            placed.pointer
        )
        labels = editor.labels if view == "regions" or (editor.brush and pointed) else None
        marks = RegionMarks()
        if labels is not None:
            owners = editor.owners(outlines=editor.outlining)
            marks = RegionMarks(
                tuple((region, it.colour) for region, it in owners.items()),
                int(labels[pointed[::-1]]) if pointed else None,
                editor.brush.colour if editor.brush else marks.brush,
                max(round(em(1) * placed.density / 20), 1),
            )
        divider = (divider_x(panes.divider, box) - box.left) * placed.density
        self._canvas.show(
            placed.transform,
            photo.pixels,
            result.pixels if result else None,
            {"split": round(divider), "after": 0}.get(view, placed.transform.pane[0]),
            labels,
            marks,
        )
        draw_texture(self._canvas.image, box)
        if view == "split":
            draw_divider(panes.divider, box, "Photo", editor.method.title())

    def _assign(self, editor: PhotoEditor, placed: PlacedPicture) -> None:
        transform, labels, brush, io = placed.transform, editor.labels, editor.brush, imgui.get_io()
        if labels is None or not held() or panning():
            self._sweep = None
            return
        pixel = transform.pixel_at(placed.pointer)
        owner = (
            editor.owners(outlines=editor.outlining).get(int(labels[pixel[::-1]]))
            if pixel
            else None
        )
        if imgui.is_item_activated() and (brush or io.key_ctrl):
            self._sweep = _Sweep(not io.key_ctrl and owner != brush, placed.pointer)
        if sweep := self._sweep:
            steps = math.ceil(math.dist(sweep.last, placed.pointer) / 2) + 1
            path = np.linspace(placed.pointer, sweep.last, steps).tolist()
            points = list(filter(None, (transform.pixel_at((x, y)) for x, y in path)))
            editor.assign(points, give=sweep.give, gesture=sweep)
            sweep.last = placed.pointer
        elif pixel and editor.view == "regions" and _clicked():
            editor.select(owner.number if owner else None)
            if owner is None:
                text = "To give a region a sample, first drag or select one on the painting."
                editor.notices.post("regions", "info", text)


def _clicked() -> bool:
    slip = imgui.get_mouse_drag_delta(0, em(CLICK_SLACK))
    return imgui.is_item_deactivated() and not (slip.x or slip.y)


def _draw_views(editor: PhotoEditor) -> None:
    if imgui.get_content_region_avail().x > em(19):
        views = list(_VIEWS)
        options = [it._replace(enabled=view in editor.views) for view, it in _VIEWS.items()]
        picked = switcher("view", options, views.index(editor.view))
    else:
        views = editor.views
        imgui.set_next_item_width(em(5.8))
        picked = choose("view", _VIEWS[editor.view].label, [_VIEWS[it].label for it in views])
    if picked is not None:
        editor.show(views[picked])
    imgui.same_line(0, em(0.7))

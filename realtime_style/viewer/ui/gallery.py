"""The gallery of styles in the sidebar."""

from functools import partial

import moderngl
from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.styles.loading import OWN_TEXTURES
from realtime_style.viewer.editor import SceneEditor
from realtime_style.viewer.library import LibraryEntry, texture_thumbnail, thumbnail
from realtime_style.viewer.photo.geometry import Position
from realtime_style.viewer.tasks import BackgroundTask
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    Icon,
    UiBox,
    draw_texture,
    printable,
    shortened,
    tooltip,
)

_COLUMNS = 4
_MOST_ROWS = 3.4  # the cut row shows that there are more


class Gallery:
    """A grid of styles. Thumbnails are made one at a time on a thread, as they come into view."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._thumbnails: dict[LibraryEntry, Icon | None] = {}  # None: the file cannot be read
        self._making: tuple[LibraryEntry, BackgroundTask] | None = None

    @property
    def waiting(self) -> bool:
        return self._making is not None

    def poll(self) -> bool:
        """True if a thumbnail has arrived."""
        if self._making is None or not self._making[1].outcome.done():
            return False
        (entry, task), self._making = self._making, None
        self._forget([old for old in self._thumbnails if old.source == entry.source])
        failed = task.outcome.exception() is not None
        self._thumbnails[entry] = None if failed else Icon(self._ctx, task.outcome.result())
        return True

    def draw(self, state: WindowState) -> None:
        library, spacing = state.scene_editor.library, imgui.get_style().item_spacing
        entries = library.builtin + _texture_entry(state.scene_editor) + library.own
        rows = min(len(entries) // _COLUMNS + 1, _MOST_ROWS)
        height = (imgui.get_content_region_avail().x + spacing.x) // _COLUMNS + em(0.6)
        if imgui.begin_child("gallery", (0, rows * (height + spacing.y) - spacing.y + 1)):
            width = (imgui.get_content_region_avail().x + spacing.x) // _COLUMNS - spacing.x
            for index, entry in enumerate([*entries, None]):
                if index % _COLUMNS:
                    imgui.same_line()
                if entry is None:
                    _draw_open_tile(state, (width, height))
                else:
                    self._draw_entry(state.scene_editor, entry, (width, height))
        imgui.end_child()

    def release(self) -> None:
        self._forget(list(self._thumbnails))

    def _forget(self, entries: list[LibraryEntry]) -> None:
        for entry in entries:
            if image := self._thumbnails.pop(entry):
                image.release()

    def _draw_entry(self, editor: SceneEditor, entry: LibraryEntry, size: Position) -> None:
        if imgui.invisible_button(f"##{printable(entry.source)}", size):
            editor.open_style(entry.source)
        if not imgui.is_item_visible():
            return
        disc = _draw_tile(entry.name, selected=entry.source in editor.chosen_styles)
        if entry not in self._thumbnails and self._making is None:
            make = partial(thumbnail, entry.source, painting=entry.painting)
            if entry.source == OWN_TEXTURES:
                make = partial(texture_thumbnail, editor.scene)
            self._making = entry, BackgroundTask("", lambda _: make())
        if image := self._thumbnails.get(entry):
            rounding = em(0.3) if entry.painting else disc.width / 2
            draw_texture(image.at(disc.width), disc, rounding=rounding)
        else:
            failed = entry in self._thumbnails
            _draw_blank(disc, icons.ICON_FA_TRIANGLE_EXCLAMATION if failed else "")
        if entry.source == OWN_TEXTURES:
            tooltip("The model's own colour texture, as the painting")
        else:
            tooltip(entry.source if entry.version else f"{entry.name}, built in")


def _texture_entry(editor: SceneEditor) -> list[LibraryEntry]:
    version = (editor.models_opened,)
    return [LibraryEntry(OWN_TEXTURES, version, painting=True)] if editor.has_texture else []


def _draw_open_tile(state: WindowState, size: Position) -> None:
    if imgui.invisible_button("##add", size):
        state.picker.open("Open a painting", state.scene_editor.open)
    _draw_blank(_draw_tile("Open…", selected=False), icons.ICON_FA_PLUS)
    tooltip(
        "Open a painted sphere, view or unwrap. The gallery also shows the images in",
        str(state.scene_editor.library.folder),
    )


def _draw_tile(label: str, *, selected: bool) -> UiBox:
    """Draw the last item's background and label, and return the box for its thumbnail."""
    canvas = imgui.get_window_draw_list()
    low, high = imgui.get_item_rect_min(), imgui.get_item_rect_max()
    if selected or imgui.is_item_hovered():
        colour = theme.SELECTED if selected else theme.FIELD
        canvas.add_rect_filled(low, high, packed(colour), em(0.4))
    imgui.push_font(None, imgui.get_style().font_size_base * 0.87)
    label = shortened(label, high.x - low.x)
    corner = (low.x + high.x - imgui.calc_text_size(label).x) // 2, high.y - em(1.3)
    canvas.add_text(corner, packed(theme.TEXT if selected else theme.MUTED), label)
    imgui.pop_font()
    pad = em(0.4)
    return UiBox(low.x + pad, low.y + pad, high.x - pad, low.y + high.x - low.x - pad)


def _draw_blank(disc: UiBox, icon: str) -> None:
    canvas, size = imgui.get_window_draw_list(), imgui.calc_text_size(icon)
    x, y = disc.left + disc.width / 2, disc.top + disc.height / 2
    canvas.add_circle_filled((x, y), disc.width / 2, packed(theme.BAR))
    canvas.add_text((x - size.x / 2, y - size.y / 2), packed(theme.MUTED), icon)

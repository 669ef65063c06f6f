"""The panel beside the panes: the method, the paintings, their samples, and the settings."""

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui
from PIL import Image, ImageOps

from realtime_style.files.images.stills import on_white
from realtime_style.viewer.library import THUMBNAIL_SIDE
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.editor import RUN, PhotoEditor
from realtime_style.viewer.photo.methods import SUMMARIES
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.photo.commands import METHOD_KEYS, ask_for_painting, save_command
from realtime_style.viewer.ui.photo.sample_list import draw_samples
from realtime_style.viewer.ui.setting_rows import draw_rows
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    Icon,
    Option,
    UiBox,
    colours,
    draw_centred,
    draw_texture,
    for_display,
    item_box,
    panel,
    section,
    switcher,
    tooltip,
)

_COLUMNS = 5


def draw_photo_sidebar(state: WindowState, box: UiBox) -> None:
    editor = state.photo_editor
    with panel("photo sidebar", box):
        _draw_methods(editor)
        _draw_actions(state)
        imgui.spacing()
        if section(state.folded, "Paintings"):
            _draw_paintings(state)
        if section(state.folded, "Samples"):
            draw_samples(editor, state.panes)
        if section(state.folded, "Method", "Settings"):
            imgui.push_id(editor.method)
            if edited := draw_rows(editor.settings, editor.unused_settings):
                editor.change(**edited)
            imgui.pop_id()


def _draw_paintings(state: WindowState) -> None:
    editor, gap = state.photo_editor, imgui.get_style().item_spacing.x
    side = (imgui.get_content_region_avail().x + gap) // _COLUMNS - gap
    for index, painting in enumerate([*editor.document.paintings, None]):
        if index % _COLUMNS:
            imgui.same_line()
        if painting is not None:
            _draw_painting(state, painting, index, side)
            continue
        if imgui.button(f"{icons.ICON_FA_PLUS}###add painting", (side, side)):
            ask_for_painting(state)
        tooltip("Add a painting. You can also drop them here.", for_display("Ctrl+Shift+O"))


def _draw_painting(state: WindowState, painting: InputPicture, index: int, side: float) -> None:
    editor = state.photo_editor
    clicked = imgui.invisible_button(f"##painting {index}", (side, side))
    tile = item_box()
    cross = tile._replace(left=tile.right - em(1.2), bottom=tile.top + em(1.2))
    canvas, closing = imgui.get_window_draw_list(), cross.holds(*imgui.get_mouse_pos())
    icon = state.icons.get(painting, None, lambda: Icon(state.icons.ctx, _thumbnail(painting)))
    draw_texture(icon.at(side), tile, rounding=em(0.3))
    if painting is editor.painting:
        canvas.add_rect(tile[:2], tile[2:], packed(theme.ACCENT), em(0.3), thickness=em(0.19))
    if imgui.is_item_hovered():
        canvas.add_rect_filled(cross[:2], cross[2:], packed(theme.CARD), em(0.3))
        draw_centred(icons.ICON_FA_XMARK, cross, theme.TEXT if closing else theme.MUTED)
    tooltip(f"Remove {painting.name} and its samples" if closing else painting.name)
    if clicked:
        (editor.remove_painting if closing else editor.show_painting)(painting)


def _thumbnail(painting: InputPicture) -> Image.Image:
    step = max(min(painting.size) // (3 * THUMBNAIL_SIDE), 1)  # a large scan must not stall a frame
    return ImageOps.fit(on_white(painting.pixels[::step, ::step]), (THUMBNAIL_SIDE,) * 2)


def _draw_methods(editor: PhotoEditor) -> None:
    methods, width = list(SUMMARIES), imgui.get_content_region_avail().x
    options = [
        Option(name.title(), SUMMARIES[name], for_display(METHOD_KEYS[name])) for name in methods
    ]
    if (picked := switcher("method", options, methods.index(editor.method), width)) is not None:
        editor.method = methods[picked]


def _draw_actions(state: WindowState) -> None:
    editor, height = state.photo_editor, em(2)
    call, result = editor.call, editor.result
    width = imgui.get_content_region_avail().x - em(6) - imgui.get_style().item_spacing.x
    due = call is not None and not (result and result.call == call)
    imgui.begin_disabled(call is None)
    label = "Start again" if RUN in editor.tasks.running else "Run"
    with colours(button=theme.ACCENT if due else theme.FIELD):
        if imgui.button(f"{icons.ICON_FA_PLAY}  {label}###run", (width, height)):
            editor.run()
    imgui.end_disabled()
    tooltip(SUMMARIES[editor.method] if call else "Open a photo and a painting first.", "Enter")
    imgui.same_line()
    save = save_command(state)
    imgui.begin_disabled(not save.enabled)
    if imgui.button("Save…###save", (-1, height)):
        save.run()
    imgui.end_disabled()
    tooltip("Save the result at its full size", for_display(save.keys))

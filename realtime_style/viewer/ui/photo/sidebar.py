"""The panel beside the panes: the method, the paintings, their samples, and the settings."""

from collections import Counter

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui, imgui_ctx
from PIL import Image, ImageOps

from realtime_style.files.images.stills import on_white
from realtime_style.viewer.library import THUMBNAIL_SIDE
from realtime_style.viewer.photo.document import InputPicture, MarkedSample
from realtime_style.viewer.photo.editor import RUN, PhotoEditor
from realtime_style.viewer.photo.methods import SUMMARIES, PhotoMethod, SampleRole
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.photo.commands import METHOD_KEYS, ask_for_painting, save_command
from realtime_style.viewer.ui.setting_rows import draw_rows
from realtime_style.viewer.ui.state import PaneState, WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    Option,
    UiBox,
    button,
    colours,
    draw_badge,
    draw_box,
    draw_centred,
    draw_text,
    draw_texture,
    for_display,
    icon_button,
    item_box,
    panel,
    section,
    shortened,
    switcher,
    tooltip,
)

_COLUMNS = 5
_MOST_ROWS = 4.5  # the cut row shows that there are more
_ROLES: dict[SampleRole | None, str] = {
    "fill": "regions of like tone",
    "outline": "contours",
    "style": "the style",
    "regions": "its regions",
    "rest": "all the rest",
    "isotropic": "where no direction",
    None: "not used",
}
_PICKED = "Samples are picked for you. Drag on the painting to choose your own."
_WITHOUT_SAMPLES: dict[PhotoMethod, str] = {
    "paint": _PICKED,
    "strokes": _PICKED,
    "transfer": "The whole painting is the style. Drag on it to use only a part.",
    "augment": "The whole painting is the texture. Drag on it to use only a part.",
}


def draw_photo_sidebar(state: WindowState, box: UiBox) -> None:
    editor = state.photo_editor
    with panel("photo sidebar", box):
        _draw_methods(editor)
        _draw_actions(state)
        imgui.spacing()
        if section(state.folded, "Paintings"):
            _draw_paintings(state)
        if section(state.folded, "Samples"):
            _draw_samples(editor, state.panes)
        if section(state.folded, "Method", "Settings"):
            with imgui_ctx.push_id(editor.method):
                if edited := draw_rows(editor.settings, editor.unused_settings):
                    editor.change(**edited)


def _draw_paintings(state: WindowState) -> None:
    editor, gap = state.photo_editor, imgui.get_style().item_spacing.x
    side = (imgui.get_content_region_avail().x + gap) // _COLUMNS - gap
    for index, painting in enumerate(editor.document.paintings):
        _draw_painting(state, painting, index, side)
        if (index + 1) % _COLUMNS:
            imgui.same_line()
    if imgui.button(f"{icons.ICON_FA_PLUS}###add painting", (side, side)):
        ask_for_painting(state)
    tooltip("Add a painting. You can also drop them here.", for_display("Ctrl+Shift+O"))


def _draw_painting(state: WindowState, painting: InputPicture, index: int, side: float) -> None:
    editor = state.photo_editor
    clicked = imgui.invisible_button(f"##painting {index}", (side, side))
    tile = item_box()
    cross = tile._replace(left=tile.right - em(1.2), bottom=tile.top + em(1.2))
    canvas, closing = imgui.get_window_draw_list(), cross.holds(*imgui.get_mouse_pos())
    draw_texture(state.icon(painting, side, lambda: _thumbnail(painting)), tile, rounding=em(0.3))
    if painting is editor.painting:
        canvas.add_rect(tile[:2], tile[2:], packed(theme.ACCENT), em(0.3), thickness=em(0.19))
    if imgui.is_item_hovered():
        draw_box(cross, theme.CARD, em(0.3))
        draw_centred(icons.ICON_FA_XMARK, cross, theme.TEXT if closing else theme.MUTED)
    tooltip(f"Remove {painting.name} and its samples" if closing else painting.name)
    if clicked:
        (editor.remove_painting if closing else editor.show_painting)(painting)


def _thumbnail(painting: InputPicture) -> Image.Image:
    step = max(min(painting.size) // (3 * THUMBNAIL_SIDE), 1)  # a large scan must not stall a frame
    return ImageOps.fit(on_white(painting.pixels[::step, ::step]), (THUMBNAIL_SIDE,) * 2)


def _draw_methods(editor: PhotoEditor) -> None:
    options = {
        name: Option(name.title(), SUMMARIES[name], for_display(keys))
        for name, keys in METHOD_KEYS.items()
    }
    width = imgui.get_content_region_avail().x
    editor.method = switcher("method", options, editor.method, width) or editor.method


def _draw_actions(state: WindowState) -> None:
    editor, height = state.photo_editor, em(2)
    call, result = editor.call, editor.result
    width = imgui.get_content_region_avail().x - em(6) - imgui.get_style().item_spacing.x
    colour = theme.ACCENT if call and not (result and result.call == call) else theme.FIELD
    label = "Start again" if RUN in editor.tasks.running else "Run"
    if button(f"{icons.ICON_FA_PLAY}  {label}###run", (width, height), colour, enabled=bool(call)):
        editor.run()
    tooltip(SUMMARIES[editor.method] if call else "Open a photo and a painting first.", "Enter")
    imgui.same_line()
    save = save_command(state)
    if button("Save…###save", (-1, height), enabled=save.enabled):
        save.run()
    tooltip("Save the result at its full size", for_display(save.keys))


def _draw_samples(editor: PhotoEditor, panes: PaneState) -> None:
    samples, step = editor.document.samples, imgui.get_frame_height_with_spacing()
    if samples:
        height = min(len(samples), _MOST_ROWS) * step - imgui.get_style().item_spacing.y
        if imgui.begin_child("sample list", (0, round(height))):
            owners = *editor.owners(outlines=False).values(), *editor.owners(outlines=True).values()
            roles, counts = dict(editor.roles), Counter(owner.number for owner in owners)
            for sample in samples:
                _draw_sample(editor, sample, roles.get(sample), counts[sample.number])
                if sample == editor.selected and sample.number != panes.listed:
                    panes.listed = sample.number
                    imgui.internal.scroll_to_item(imgui.internal.ScrollFlags_.no_scroll_parent)
        imgui.end_child()
    if not editor.roles:
        with imgui_ctx.push_text_wrap_pos(0):
            imgui.text_disabled(_WITHOUT_SAMPLES[editor.method])
    if editor.automatic:
        only_outlines = all(outline for *_, outline in editor.automatic)
        what = "outlines" if only_outlines else "samples"
        if imgui.button(f"Adopt the automatic {what}###adopt", (-1, 0)):
            editor.adopt()
        tooltip("Make the dashed rectangles your own, to move them and give them regions.", "A")


def _draw_sample(
    editor: PhotoEditor, sample: MarkedSample, role: SampleRole | None, regions: int
) -> None:
    number, chosen = sample.number, sample == editor.selected
    (left, top), height = imgui.get_cursor_screen_pos(), imgui.get_frame_height()
    width = imgui.get_content_region_avail().x - 3 * em(1.8) - em(0.3)
    rest, hovered = (theme.SELECTED, theme.ACCENT) if chosen else (theme.CLEAR, theme.FIELD)
    with colours(button=rest, button_hovered=hovered):
        if imgui.button(f"##sample {number}", (width, 0)):
            editor.select(None if chosen else number)
    tooltip(sample.painting.name, "{2} \u00d7 {3} at {0}, {1}".format(*sample.rectangle))

    pad = em(0.2)
    badge = UiBox(left + pad, top + pad, left + pad + em(1.4), top + height - pad)
    draw_badge(str(number), badge, theme.rgb(sample.colour, 1 if role else 0.55))
    text = _ROLES[role]
    if role in ("fill", "regions", "outline") and sample.points:
        own = "its regions" if editor.labels is None else f"{regions} region{'s' * (regions != 1)}"
        text = f"{text} of {own}" if role == "outline" else own
    corner = badge.right + em(0.5), top + imgui.get_style().frame_padding.y
    shown = shortened(text, left + width - corner[0])
    draw_text(shown, corner, theme.TEXT if role else theme.MUTED)

    imgui.same_line(0, em(0.3))
    # An outline can be made a fill again under any method, so that the method can use it.
    tip = "Draw contours with this sample, and fill nothing. Choose a clear line. For Strokes."
    can = editor.method == "strokes" or sample.outline
    _draw_switch(editor, sample, "outline", icons.ICON_FA_PEN_NIB, tip, enabled=can)
    tip = "Paint in this sample's own colours, not the photo's. For Paint and Strokes."
    can = role in ("fill", "outline")
    _draw_switch(editor, sample, "keep_colour", icons.ICON_FA_PALETTE, tip, enabled=can)
    if icon_button(icons.ICON_FA_XMARK, f"delete {number}"):
        editor.remove_sample(number)
    tooltip("Delete the sample", "Delete")


def _draw_switch(
    editor: PhotoEditor, sample: MarkedSample, name: str, icon: str, tip: str, *, enabled: bool
) -> None:
    on = getattr(sample, name)
    if icon_button(icon, f"{name} {sample.number}", lit=on, enabled=enabled):
        editor.change_sample(sample.number, None, **{name: not on})
    tooltip(tip)
    imgui.same_line(0, 0)

"""A row for each sample, which says what the method does with it."""

from collections import Counter

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.viewer.photo.calls import SampleRole
from realtime_style.viewer.photo.document import MarkedSample
from realtime_style.viewer.photo.editor import PhotoEditor
from realtime_style.viewer.photo.methods import PhotoMethod
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.state import PaneState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    UiBox,
    colours,
    draw_centred,
    icon_button,
    shortened,
    tooltip,
)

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


def colour_of(sample: MarkedSample) -> theme.UiColour:
    red, green, blue = (level / 255 for level in sample.colour)
    return red, green, blue, 1


def draw_badge(box: UiBox, text: str, colour: theme.UiColour) -> None:
    imgui.get_window_draw_list().add_rect_filled(box[:2], box[2:], packed(colour), em(0.2))
    draw_centred(text, box, theme.BAR)


def draw_samples(editor: PhotoEditor, panes: PaneState) -> None:
    samples, step = editor.document.samples, imgui.get_frame_height_with_spacing()
    if samples:
        height = min(len(samples), _MOST_ROWS) * step - imgui.get_style().item_spacing.y
        if imgui.begin_child("sample list", (0, round(height))):
            owners = *editor.owners(outlines=False).values(), *editor.owners(outlines=True).values()
            roles, counts = dict(editor.roles), Counter(owner.number for owner in owners)
            for sample in samples:
                _draw_row(editor, sample, roles.get(sample), counts[sample.number])
                if sample == editor.selected and sample.number != panes.listed:
                    panes.listed = sample.number
                    imgui.internal.scroll_to_item(imgui.internal.ScrollFlags_.no_scroll_parent)
        imgui.end_child()
    if not editor.roles:
        imgui.push_text_wrap_pos(0)
        imgui.text_disabled(_WITHOUT_SAMPLES[editor.method])
        imgui.pop_text_wrap_pos()
    if editor.automatic:
        only_outlines = all(outline for *_, outline in editor.automatic)
        what = "outlines" if only_outlines else "samples"
        if imgui.button(f"Adopt the automatic {what}###adopt", (-1, 0)):
            editor.adopt()
        tooltip("Make the dashed rectangles your own, to move them and give them regions.", "A")


def _draw_row(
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
    draw_badge(badge, str(number), (*colour_of(sample)[:3], 1 if role else 0.55))
    text = _ROLES[role]
    if role in ("fill", "regions", "outline") and sample.points:
        own = "its regions" if editor.labels is None else f"{regions} region{'s' * (regions != 1)}"
        text = f"{text} of {own}" if role == "outline" else own
    corner = badge.right + em(0.5), top + imgui.get_style().frame_padding.y
    shown = shortened(text, left + width - corner[0])
    colour = packed(theme.TEXT if role else theme.MUTED)
    imgui.get_window_draw_list().add_text(corner, colour, shown)

    imgui.same_line(0, em(0.3))
    # An outline can be made a fill again under any method, so that the method can use it.
    tip = "Draw contours with this sample, and fill nothing. Choose a clear line. For Strokes."
    can = editor.method == "strokes" or sample.outline
    _draw_switch(editor, sample, "outline", icons.ICON_FA_PEN_NIB, tip, enabled=can)
    tip = "Paint in this sample's own colours, not the photo's. For Paint and Strokes."
    can = role in ("fill", "outline")
    _draw_switch(editor, sample, "keep_colour", icons.ICON_FA_PALETTE, tip, enabled=can)
    if icon_button(icons.ICON_FA_XMARK, f"delete {number}", flat=True):
        editor.remove_sample(number)
    tooltip("Delete the sample", "Delete")


def _draw_switch(
    editor: PhotoEditor, sample: MarkedSample, name: str, icon: str, tip: str, *, enabled: bool
) -> None:
    on = getattr(sample, name)
    imgui.begin_disabled(not enabled)
    if icon_button(icon, f"{name} {sample.number}", lit=on, flat=True):
        editor.change_sample(sample.number, None, **{name: not on})
    imgui.end_disabled()
    tooltip(tip)
    imgui.same_line(0, 0)

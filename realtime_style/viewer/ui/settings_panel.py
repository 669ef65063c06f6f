"""A row for each setting."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.compose.background import parse_colour
from realtime_style.resources import builtin_names
from realtime_style.viewer.controls import Control, derive_controls, without_effect
from realtime_style.viewer.library import IMAGE_SUFFIXES
from realtime_style.viewer.ui.picker import Question
from realtime_style.viewer.ui.state import State
from realtime_style.viewer.ui.theme import em
from realtime_style.viewer.ui.widgets import align_right, choose, filled, icon_button, row, tooltip

_CONTROLS = derive_controls()
_GRAINS = builtin_names("grains")
_AUTOMATIC = "automatic"
_PAPER = "#f4efe4"
_INT_LIMIT = 2**31 - 1


def draw_settings(state: State, names: Collection[str]) -> None:
    studio = state.studio
    pixel_art = bool(state.stage.automatic.get("pixel_art"))
    idle = without_effect(studio.settings, pixel_art=pixel_art, painting=studio.outfit.is_painting)
    width = (
        imgui.get_content_region_avail().x - em(8.4) - em(1.8) - imgui.get_style().item_spacing.x
    )
    for control in (it for it in _CONTROLS if it.name in names):
        value = getattr(studio.settings, control.name)
        imgui.begin_disabled(control.name in idle)
        imgui.begin_group()
        row(control.label, width)
        if control.name == "background":
            edited = _edit_background(state, value, width)
        elif control.name == "grain":
            edited = _edit_grain(state, value)
        else:
            edited = _edit(control, value, state.stage.automatic.get(control.name, 0))
        imgui.end_group()
        tooltip(control.tooltip, "Ctrl-click to type a value." if control.slider else "")
        if value != control.default:
            imgui.same_line()
            align_right(em(1.8))
            if icon_button(icons.ICON_FA_ARROW_ROTATE_LEFT, f"reset {control.name}", flat=True):
                edited = control.default
            tooltip("Back to the default")
        imgui.end_disabled()
        if edited != value:
            studio.change(**{control.name: edited})


def _edit(control: Control, value: Any, automatic: int) -> Any:
    name = f"##{control.name}"
    if control.kind is bool and not control.optional:
        return imgui.checkbox(name, value)[1]
    if control.kind is bool or control.choices:
        options: dict[Any, str] = {it: it for it in control.choices}
        options = options or {None: _AUTOMATIC, True: "on", False: "off"}
        picked = choose(control.name, options[value], list(options.values()))
        return value if picked is None else list(options)[picked]

    number = automatic if value is None else value
    if control.kind is int:
        number = min(max(number, -_INT_LIMIT), _INT_LIMIT)
    slider: Any = imgui.slider_int if control.kind is int else imgui.slider_float
    drag: Any = imgui.drag_int if control.kind is int else imgui.drag_float
    if (ends := control.slider) is None:
        changed, number = drag(name, number, 0.1)
    else:
        text = f"{_AUTOMATIC}, {ends.text}" if value is None else ends.text
        flags = imgui.SliderFlags_.logarithmic if ends.logarithmic else 0
        with filled(ends.share(number), faint=value is None):
            changed, number = slider(name, number, ends.low, ends.high, text, flags)
    return round(number, 4) if changed else value  # a C float's error stays out of presets


def _edit_background(state: State, value: str | None, width: float) -> str | None:
    colour = parse_colour(value)
    if value is None:
        kind = _AUTOMATIC
    else:
        kind = "image…" if colour is None else "colour" if colour[3] else "transparent"
    if kind == "colour":
        imgui.set_next_item_width(
            width - imgui.get_frame_height() - imgui.get_style().item_spacing.x
        )
    picked = choose("background", kind, [_AUTOMATIC, "transparent", "colour", "image…"])
    if colour is not None and kind == "colour":
        imgui.same_line()
        changed, rgb = imgui.color_edit3(
            "##colour", list(colour[:3]), imgui.ColorEditFlags_.no_inputs
        )
        if changed:
            return "#" + bytes(round(min(max(it, 0), 1) * 255) for it in rgb).hex()
    if picked == 3:
        then = state.studio.open_background
        state.picker.ask(Question("Choose a background", "open", then, IMAGE_SUFFIXES))
    elif picked is not None:
        return [None, "transparent", value if kind == "colour" else _PAPER][picked]
    return value


def _edit_grain(state: State, value: str | None) -> str | None:
    picked = choose("grain", Path(value or "none").name, ["none", *_GRAINS, "image…"])
    if picked == len(_GRAINS) + 1:
        then = state.studio.open_grain
        state.picker.ask(Question("Choose a grain", "open", then, IMAGE_SUFFIXES))
    elif picked is not None:
        return [None, *_GRAINS][picked]
    return value

"""A control for each setting. Its name, type, default and tooltip come from `BlitSettings`."""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args, get_origin, get_type_hints

import docstring_parser

from realtime_style.settings import MAX_BLEND_RADIUS, MAX_LEVELS, BlitSettings


@dataclass(frozen=True)
class Slider:
    """The useful part of a setting's range. A typed value may lie outside it."""

    low: float
    high: float
    text: str
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along the slider `value` lies."""
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low, self.high / self.low)
        return (value - self.low) / (self.high - self.low)


# A number that is not here gets a box with no ends.
_SLIDERS = {
    "threshold": Slider(0, 128, "%.0f"),
    "levels": Slider(0, MAX_LEVELS, "%d"),
    "blend_radius": Slider(0, MAX_BLEND_RADIUS, "%d"),
    "exemplar_size": Slider(32, 2000, "%d px", logarithmic=True),
    "exemplar_rotation": Slider(-180, 180, "%.0f°"),
    "detail_sigma": Slider(0, 16, "%.1f px"),
    "spread": Slider(0, 1, "%.2f"),
    "align": Slider(0, 8, "%d"),
    "appearance": Slider(0, 4, "%.2f"),
    "tint": Slider(0, 1, "%.2f"),
    "outline": Slider(0, 8, "%.1f px"),
    "boil_rate": Slider(1, 30, "%.1f a second", logarithmic=True),
    "refine": Slider(0, 16, "%d iterations"),
    "pixel_scale": Slider(1, 16, "%d px"),
    "grain_alpha": Slider(0, 0.2, "%.3f"),
    "grain_scale": Slider(0.5, 4, "%.2fx", logarithmic=True),
}
_CHUNKS = {
    "threshold",
    "levels",
    "blend_radius",
    "detail_sigma",
    "seed",
    "motion",
    "boil_rate",
    "spread",
    "align",
    "appearance",
}
_SPHERES = {"exemplar_rotation", "spread"}
_SMOOTHING = {"blend_radius", "detail_sigma", "antialias", "grain"}


@dataclass(frozen=True)
class Control:
    name: str
    tooltip: str
    default: Any
    kind: type
    optional: bool  # None asks for an automatic value
    choices: tuple[str, ...]
    slider: Slider | None

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


def derive_controls() -> list[Control]:
    documented = docstring_parser.parse(BlitSettings.__doc__ or "").params
    tooltips = {it.arg_name: " ".join((it.description or "").split()) for it in documented}
    hints = get_type_hints(BlitSettings)
    controls = []
    for field in fields(BlitSettings):
        name, hint = field.name, hints[field.name]
        choices = get_args(hint) if get_origin(hint) is Literal else ()
        kinds = (str,) if choices else get_args(hint) or (hint,)
        tooltip, optional = tooltips.get(name, ""), type(None) in kinds
        controls.append(
            Control(name, tooltip, field.default, kinds[0], optional, choices, _SLIDERS.get(name))
        )
    return controls


def without_effect(settings: BlitSettings, *, pixel_art: bool, painting: bool = False) -> set[str]:
    """The settings that the others, or the kind of style, overrule."""
    names = set(_SMOOTHING) if pixel_art else {"pixel_scale"}
    names |= _SPHERES if painting else {"appearance"}
    if settings.method == "matcap":
        names |= _CHUNKS
    if settings.method != "patchmatch":
        names.add("refine")
    if settings.motion != "boil":
        names.add("boil_rate")
    if settings.grain is None or pixel_art:
        names |= {"grain_alpha", "grain_scale", "grain_moves"}
    if settings.grain is not None and not pixel_art:
        names.discard("seed")
    return names

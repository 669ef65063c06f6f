"""A control for each setting. Its name, type, default and tooltip come from its dataclass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import docstring_parser

from realtime_style.render.settings import BlitSettings
from realtime_style.styles.limits import MAX_BLEND_RADIUS
from realtime_style.styles.look import MAX_LEVELS


@dataclass(frozen=True)
class Slider:
    """The useful part of a setting's range. A typed value may lie outside it."""

    low: float
    high: float
    text: str
    logarithmic: bool = False
    step: int = 1  # between whole numbers, from `low` on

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


@dataclass(frozen=True)
class Control:
    name: str
    tooltip: str
    default: Any
    kind: type  # of the values that are not among `choices`; str if there are none
    optional: bool  # None asks for an automatic value
    choices: tuple[str | int, ...]
    slider: Slider | None

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


def derive_controls(
    settings: type = BlitSettings, sliders: Mapping[str, Slider] = _SLIDERS
) -> list[Control]:
    tooltips = {
        it.arg_name: " ".join((it.description or "").split())
        for base in settings.__mro__[:-1]
        for it in docstring_parser.parse(base.__doc__ or "").params
    }
    hints = get_type_hints(settings)
    controls = []
    for field in fields(settings):
        name, hint = field.name, hints[field.name]
        members = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        literals = [it for it in members if get_origin(it) is Literal]
        choices = tuple(choice for it in literals for choice in get_args(it))
        kinds = [get_origin(it) or it for it in members if it not in (*literals, NoneType)]
        tooltip, kind, optional = tooltips.get(name, ""), [*kinds, str][0], NoneType in members
        controls.append(
            Control(name, tooltip, field.default, kind, optional, choices, sliders.get(name))
        )
    return controls

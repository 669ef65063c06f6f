"""When a setting has an effect.

Each setting lists its conditions where it is declared. From those, the renderer switches a setting
off, the viewer dims it, and the command line warns of its flag.
"""

from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, fields, replace
from typing import Any, Literal, NamedTuple, TypeVar, get_args

AnySettings = TypeVar("AnySettings")
StyleKind = Literal["sphere", "painting", "guides", "portrait"]


@dataclass(frozen=True, kw_only=True)
class Situation:
    """The facts about a job's inputs that decide which settings apply."""

    style: StyleKind = "sphere"
    pixel_style: bool = False  # The style is pixel art unless the settings say otherwise.
    white_model: bool = False  # None of the model's materials, textures or vertices has a colour.
    label_map: bool = False  # A photo's regions are given.
    direction_field: bool = False  # The directions of a photo's strokes are given.
    isotropic: bool = False  # `augment` has a second texture.
    only_grains: bool = False  # All the textures of `augment` are built-in grains.


class Condition(NamedTuple):
    """A test of the settings and the situation, which a setting needs in order to apply."""

    holds: Callable[[Any, Situation], object]
    otherwise: str  # The reason, as it follows "has no effect".
    styles: tuple[StyleKind, ...] = get_args(StyleKind)  # It can hold with these alone.


def for_styles(*kinds: StyleKind, otherwise: str) -> Condition:
    """The condition that the style is of one of these kinds."""
    return Condition(lambda _, situation: situation.style in kinds, otherwise, kinds)


def is_on(settings: Any, name: str, situation: Situation) -> bool:
    """Whether `settings` has this setting, and it is set and has an effect."""
    if not getattr(settings, name, None):
        return False
    return not _why_idle(settings.__dataclass_fields__[name], settings, situation)


def without_effect(settings: Any, situation: Situation) -> dict[str, str]:
    """The names of the settings that have no effect, each with the reason."""
    return {
        field.name: reason
        for field in fields(settings)
        if (reason := _why_idle(field, settings, situation))
    }


def in_effect(settings: AnySettings, situation: Situation) -> AnySettings:
    """`settings` with those that do not apply switched off."""
    given: Any = settings
    changes = {
        field.name: off
        for field in fields(given)
        if (off := field.metadata.get("off", MISSING)) is not MISSING
        and getattr(given, field.name) != off
        and _why_idle(field, given, situation)
    }
    return replace(given, **changes) if changes else settings


def _why_idle(field: Field[Any], settings: Any, situation: Situation) -> str | None:
    for condition in field.metadata.get("when", ()):
        if not condition.holds(settings, situation):
            return str(condition.otherwise)
    return None

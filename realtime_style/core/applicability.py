"""When a setting has an effect.

Each setting declares that beside its default, with `setting`. From those declarations the renderer
switches a setting off, the viewer dims it, and the command line warns of its flag.
"""

from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple, TypeVar

Settings = TypeVar("Settings")
StyleKind = Literal["sphere", "painting", "guides", "portrait"]


@dataclass(frozen=True, kw_only=True)
class Situation:
    """The facts about a job's inputs that decide which settings apply."""

    style: StyleKind = "sphere"
    pixel_style: bool = False  # the style is pixel art unless the settings say otherwise
    white_model: bool = False  # none of its materials, textures or vertices has a colour
    label_map: bool = False  # a photo's regions are given
    direction_field: bool = False  # the directions of its strokes are given
    isotropic: bool = False  # `augment` has a second texture
    only_grains: bool = False  # all its textures are built-in grains


class Condition(NamedTuple):
    """A test of the settings and the situation. `otherwise` completes "has no effect"."""

    holds: Callable[[Any, Situation], object]
    otherwise: str


def setting(default: Any, *conditions: Condition, off: Any = MISSING) -> Any:
    """A dataclass field that has an effect only where all `conditions` hold.

    `off` is the value that `in_effect` gives it elsewhere, if the code that reads it needs one.
    """
    return field(default=default, metadata={"conditions": conditions, "off": off})


def first_unmet(conditions: Iterable[Condition], settings: Any, situation: Situation) -> str | None:
    return next(
        (each.otherwise for each in conditions if not each.holds(settings, situation)), None
    )


def is_on(settings: Any, name: str, situation: Situation) -> bool:
    """Whether `settings` has this setting, and it is set and has an effect."""
    return bool(getattr(settings, name, None)) and not first_unmet(
        settings.__dataclass_fields__[name].metadata["conditions"], settings, situation
    )


def without_effect(settings: Any, situation: Situation) -> dict[str, str]:
    """The names of the settings that have no effect, each with the reason."""
    return {
        member.name: reason
        for member in fields(settings)
        if (reason := first_unmet(member.metadata.get("conditions", ()), settings, situation))
    }


def in_effect(settings: Settings, situation: Situation) -> Settings:
    """`settings` with those that do not apply switched off."""
    given: Any = settings
    changes = {
        member.name: off
        for member in fields(given)
        if (off := member.metadata.get("off", MISSING)) is not MISSING
        and getattr(given, member.name) != off
        and first_unmet(member.metadata["conditions"], given, situation)
    }
    return replace(given, **changes) if changes else settings

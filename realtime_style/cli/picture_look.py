"""The look flags that apply where the guides are pictures."""

from collections.abc import Collection
from dataclasses import field, fields, make_dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

from realtime_style.cli.options import idle_fps
from realtime_style.core.applicability import Situation, StyleKind, without_effect
from realtime_style.render.settings import BlitSettings, changes_with_time

_NAMES = (
    "threshold levels blend_radius align antialias seed motion boil_rate background "
    "grain grain_alpha grain_scale grain_moves"
)


def picture_look(*more: str) -> Any:
    """An annotation for those settings and `more`."""
    return flags_of(BlitSettings, [*_NAMES.split(), *more], Group("Look", sort_key=3))


def flags_of(settings: Any, names: Collection[str], group: Group) -> Any:
    """An annotation for some fields of a class, with their own types, defaults and help."""
    chosen = [it for it in fields(settings) if it.name in names]
    look = make_dataclass(
        "Look",
        [(it.name, it.type, field(default=it.default)) for it in chosen],
        namespace={"__doc__": settings.__doc__},
        frozen=True,
        kw_only=True,
    )
    look.__module__ = __name__  # cyclopts does not look inside what seems to be a built-in type
    return Annotated[look | None, Parameter(name="*", group=group)]


def idle_on_pictures(
    settings: BlitSettings | None, kind: StyleKind, output: str, frames: int
) -> dict[str, str]:
    """The flags that have no effect where StyleBlit paints that many pictures."""
    settings, situation = settings or BlitSettings(), Situation(style=kind)
    timed = frames > 1 and changes_with_time(settings, situation)
    return without_effect(settings, situation) | idle_fps(output, timed=timed)


def settings_of(look: object | None) -> BlitSettings | None:
    return None if look is None else BlitSettings(**vars(look))

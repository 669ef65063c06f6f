"""The look flags that apply where the guides are pictures."""

from collections.abc import Collection
from dataclasses import field, fields, make_dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

from realtime_style.settings import BlitSettings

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


def settings_of(look: object | None) -> BlitSettings | None:
    return None if look is None else BlitSettings(**vars(look))

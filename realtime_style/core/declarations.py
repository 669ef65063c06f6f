"""How a setting is declared.

A class of settings is a frozen, keyword-only dataclass that inherits `DeclaredSettings`, and makes
each field with `setting`. The check of its value, its flag, its row in the viewer, its key in
presets and its paragraph in `help()` all come from that call and the field's type.
"""

import inspect
import math
import numbers
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, Field, dataclass, field, fields
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

from realtime_style.core.applicability import Condition
from realtime_style.core.checks import check_choice, check_number, checked_array

SettingsClass = TypeVar("SettingsClass", bound=type)


@dataclass(frozen=True)
class Range:
    """The numbers that a setting accepts, and how the viewer's slider shows them."""

    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    slider: tuple[float, float] | None = None  # The slider's ends, if it covers only a part.
    text: str = ""  # A printf format; the default is "%d" or "%.2f".
    logarithmic: bool = False
    step: int = 1  # The slider moves by this much between whole numbers.

    @property
    def ends(self) -> tuple[float, float] | None:
        """The slider's ends. A number without them gets a box to drag."""
        bounded = math.isfinite(self.low) and math.isfinite(self.high)
        return self.slider or ((self.low, self.high) if bounded else None)


def setting(
    default: Any,
    help: str,
    within: Range | None = None,
    *,
    label: str = "",
    when: Sequence[Condition] = (),
    off: Any = MISSING,
    check: Callable[[str, Any], Any] | None = None,
) -> Any:
    """Declare a setting, as a dataclass field.

    The field's type may be `bool`, `int`, `float`, a pair of floats, `str`, a `Literal` of choices,
    or a union of choices and `float`. With `| None`, None asks for an automatic value.

    Parameters
    ----------
    label
        A painter's name for it in the viewer, if its own name is not one.
    when
        It has an effect only where all of these hold.
    off
        The value that `in_effect` gives it elsewhere, if the code that reads it needs one.
    check
        Takes the name and the value, refuses what the type and range cannot, and returns the value
        to keep. A setting that takes text needs one.
    """
    facts = {"within": within or Range(), "label": label, "when": when, "off": off, "check": check}
    return field(default=default, metadata={"help": help, **facts})  # Cyclopts reads "help" too.


class Setting:
    """One setting's declaration, with its type taken apart."""

    def __init__(self, source: Field[Any]) -> None:
        self.name = source.name
        self.type = source.type
        self.default: Any = source.default
        self.help: str = source.metadata["help"]
        self.label: str = source.metadata["label"] or self.name.replace("_", " ").capitalize()
        self.range: Range = source.metadata["within"]
        self.when: Sequence[Condition] = source.metadata["when"]
        self._check = source.metadata["check"]

        parts = get_args(self.type) if get_origin(self.type) in (Union, UnionType) else [self.type]
        literals = [part for part in parts if get_origin(part) is Literal]
        others = [get_origin(part) or part for part in parts if part not in (*literals, NoneType)]
        self.optional = NoneType in parts
        self.choices = tuple(choice for literal in literals for choice in get_args(literal))
        self.kind = others[0] if others else None  # The type of the values that are not choices.

    def checked(self, value: Any) -> Any:
        """`value` in Python's own types: NumPy's small ints wrap, and 1 is not TOML's true."""
        if value is None and self.optional:
            return None
        if self.kind is bool:
            check_choice(self.name, value, (True, False, None) if self.optional else (True, False))
            value = bool(value)
        elif self.kind is tuple:
            pair = sorted(checked_array(self.name, value, (2,)).tolist())
            value = tuple(self._number(f"each of {self.name}", end, whole=False) for end in pair)
        elif self.kind is None:
            if isinstance(self.choices[0], int):
                check_number(self.name, value, whole=True)
            check_choice(self.name, value, self.choices)
            value = self.choices[self.choices.index(value)]
        elif self.kind is not str and not (self.choices and isinstance(value, str)):
            value = self._number(self.name, value, whole=self.kind is int)
        return self._check(self.name, value) if self._check else value

    def _number(self, name: str, value: Any, *, whole: bool) -> float:
        check_number(name, value, self.range.low, self.range.high, whole=whole)
        return int(value) if isinstance(value, numbers.Integral) else float(value)


class DeclaredSettings:
    """The base of every class of settings. It checks each value against its declaration."""

    def __post_init__(self) -> None:
        for name, declaration in declarations(self).items():
            object.__setattr__(self, name, declaration.checked(getattr(self, name)))


def declarations(settings: object) -> Mapping[str, Setting]:
    """The declarations of a class of settings, or of an instance, in the order of its fields."""
    return _declarations_of(settings if isinstance(settings, type) else settings.__class__)


@cache
def _declarations_of(settings: Any) -> Mapping[str, Setting]:
    # A program's subclass may give a field a plain default. It then keeps its base's declaration.
    found = {
        name: source
        for base in reversed(settings.__mro__)
        for name, source in getattr(base, "__dataclass_fields__", {}).items()
        if "when" in source.metadata
    }
    return {each.name: Setting(found[each.name]) for each in fields(settings) if each.name in found}


def documented(settings: SettingsClass) -> SettingsClass:
    """A decorator that adds each setting's help to the docstring of a public class."""
    lines = [inspect.cleandoc(settings.__doc__ or ""), "", "Attributes", "----------"]
    for name, declaration in declarations(settings).items():
        paragraph = textwrap.fill(declaration.help, 88, break_on_hyphens=False)
        lines += [name, textwrap.indent(paragraph, "    ")]
    settings.__doc__ = "\n".join(lines)
    return settings

"""Checks on option values, with one wording for all of them."""

import math
import numbers
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import SettingsError

Item = TypeVar("Item")
Settings = TypeVar("Settings")

_LONGEST_SHOWN = 120


def check_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf, *, whole: bool = False
) -> None:
    """Raise unless `value` is a finite number from `low` to `high`."""
    kind = numbers.Integral if whole else numbers.Real
    with suppress(OverflowError):  # an int beyond every float
        if isinstance(value, kind) and math.isfinite(value) and low <= float(value) <= high:
            return
    wanted = "a whole number" if whole else "a finite number"
    if math.isfinite(high):
        wanted += f" from {low:.10g} to {high:.10g}"
    elif math.isfinite(low):
        wanted += f" of at least {low:.10g}"
    raise SettingsError(f"{name} must be {wanted}, not {shown(value)}")


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Raise unless `value` is one of `choices`."""
    if isinstance(value, np.ndarray | complex) or value not in tuple(choices):
        listed = ", ".join(map(str, choices))
        raise SettingsError(f"{name} must be one of {listed}, not {shown(value)}")


def shown(value: object) -> str:
    """A wrong value, short enough for a message."""
    try:
        text = repr(value)
    except ValueError:
        return "a number too long to print"
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def make_plain(settings: Any) -> None:
    """Checked settings in Python's own types: NumPy's small ints wrap, and 1 is not TOML's true."""
    for field in fields(settings):
        value = getattr(settings, field.name)
        if value is None or isinstance(value, str | tuple):
            continue
        if field.type in (bool, bool | None):
            value = bool(value)
        elif isinstance(value, numbers.Real):
            value = int(value) if isinstance(value, numbers.Integral) else float(value)
        object.__setattr__(settings, field.name, value)


def check_type(name: str, value: object, kind: type, maker: str) -> None:
    """Raise unless `value` is a `kind`, and say what makes one."""
    if not isinstance(value, kind):
        raise SettingsError(f"{name} must come from {maker}, not be a {type(value).__name__}")


def checked_list(name: str, items: Iterable[Item], kind: type[Item], maker: str) -> list[Item]:
    """Several of `kind`, or one by itself, as a list."""
    found = list(items) if isinstance(items, Iterable) else [items]
    for item in found:
        check_type(name, item, kind, maker)
    return found


def or_default(settings: Settings | None, kind: type[Settings]) -> Settings:
    settings = kind() if settings is None else settings
    check_type("settings", settings, kind, f"{kind.__name__}()")
    return settings


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    """`size` as two positive ints."""
    try:
        width, height = size
    except (TypeError, ValueError):
        raise SettingsError(f"size must be (width, height), not {shown(size)}") from None
    check_number("width", width, 1, whole=True)
    check_number("height", height, 1, whole=True)
    return int(width), int(height)


def checked_array(name: str, values: ArrayLike, *shapes: tuple[int | str, ...]) -> Floats:
    """A copy of `values` as finite floats in one of `shapes`, where a word is any length."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise SettingsError(f"{name} must be an array of numbers") from None
    if not any(_fits(array.shape, shape) for shape in shapes):
        wanted = " or ".join(str(shape).replace("'", "") for shape in shapes)
        raise SettingsError(f"{name} must have the shape {wanted}, not {array.shape}")
    if not np.isfinite(array).all():
        raise SettingsError(f"{name} must be finite, but holds NaN or infinity")
    return array


def _fits(shape: tuple[int, ...], wanted: tuple[int | str, ...]) -> bool:
    return len(shape) == len(wanted) and all(
        isinstance(asked, str) or asked == length
        for length, asked in zip(shape, wanted, strict=True)
    )

"""Checks on the values of arguments, with one wording for all of them."""

import math
import numbers
import os
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import SettingsError

Checked = TypeVar("Checked")

_LONGEST_SHOWN = 120


def check_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf, *, whole: bool = False
) -> None:
    """Raise unless `value` is a finite number from `low` to `high`."""
    kind = numbers.Integral if whole else numbers.Real
    with suppress(OverflowError):  # An int may be too large for a float.
        if isinstance(value, kind) and math.isfinite(value) and low <= float(value) <= high:
            return
    wanted = "a whole number" if whole else "a finite number"
    if math.isfinite(high):
        wanted += f" from {low:.10g} to {high:.10g}"
    elif math.isfinite(low):
        wanted += f" of at least {low:.10g}"
    raise SettingsError(f"{name} must be {wanted}, not {shown(value)}")


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if isinstance(value, np.ndarray | complex) or value not in tuple(choices):
        listed = ", ".join(map(str, choices))
        raise SettingsError(f"{name} must be one of {listed}, not {shown(value)}")


def shown(value: object) -> str:
    """The repr of a wrong value, shortened to fit in an error message."""
    try:
        text = repr(value)
    except ValueError:
        return "a number too long to print"
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def check_source(name: str, source: object, wanted: str) -> None:
    """Raise unless `source` could be a built-in name or a path. `wanted` says what it may be."""
    if not isinstance(source, str | os.PathLike) or not source or "\0" in str(source):
        raise SettingsError(f"{name} must be {wanted}, not {shown(source)}")


def checked_background(name: str, background: object) -> str:
    """Check a background and return it as text. It is parsed as a colour or a file only later."""
    if isinstance(background, os.PathLike):
        return str(os.fspath(background))
    if not isinstance(background, str):
        raise SettingsError(
            f'{name} must be "transparent", a colour such as "#f4efe4" or the path of '
            f"an image, not a {type(background).__name__}"
        )
    if "\0" in background:
        raise SettingsError(f"{name} must be a colour or a path, not {shown(background)}")
    return background


def check_type(name: str, value: object, kind: type, maker: str) -> None:
    """Raise unless `value` is a `kind`. `maker` is the call that makes one, for the message."""
    if not isinstance(value, kind):
        raise SettingsError(f"{name} must come from {maker}, not be a {type(value).__name__}")


def checked_list(
    name: str, items: Iterable[Checked], kind: type[Checked], maker: str
) -> list[Checked]:
    """`items` as a list, each checked by `check_type`. A single item becomes a list of one."""
    found = list(items) if isinstance(items, Iterable) else [items]
    for item in found:
        check_type(name, item, kind, maker)
    return found


def or_default(settings: Checked | None, kind: type[Checked]) -> Checked:
    """`settings`, checked to be a `kind`, or the default `kind()` if they are None."""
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


def size_from_text(text: str) -> tuple[int, int] | None:
    """The two numbers of a text such as 1920x1080, or None if it has another form."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)
    return (int(match[1]), int(match[2])) if match else None


def checked_array(name: str, values: ArrayLike, *shapes: tuple[int | str, ...]) -> Floats:
    """Copy `values` as finite floats of one of `shapes`, in which a string means any length."""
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

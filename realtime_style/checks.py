"""Checks on option values, with one wording for all of them."""

import math
import numbers
from collections.abc import Collection

from realtime_style.errors import SettingsError


def check_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf, *, whole: bool = False
) -> None:
    """Raise unless `value` is a finite number from `low` to `high`."""
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, kind) and math.isfinite(value) and low <= float(value) <= high:
        return
    wanted = "a whole number" if whole else "a finite number"
    if math.isfinite(high):
        wanted += f" from {low:.10g} to {high:.10g}"
    elif math.isfinite(low):
        wanted += f" of at least {low:.10g}"
    raise SettingsError(f"{name} must be {wanted}, not {value!r}")


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Raise unless `value` is one of `choices`."""
    if value not in tuple(choices):
        raise SettingsError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def check_type(name: str, value: object, kind: type, maker: str) -> None:
    """Raise unless `value` is a `kind`, and say what makes one."""
    if not isinstance(value, kind):
        raise SettingsError(f"{name} must come from {maker}, not be a {type(value).__name__}")


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    """`size` as two positive ints."""
    try:
        width, height = size
    except (TypeError, ValueError):
        raise SettingsError(f"size must be (width, height), not {size!r}") from None
    check_number("width", width, 1, whole=True)
    check_number("height", height, 1, whole=True)
    return int(width), int(height)

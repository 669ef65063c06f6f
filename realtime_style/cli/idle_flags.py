"""The warning for a flag that has no effect."""

import warnings
from collections.abc import Mapping
from contextvars import ContextVar

from cyclopts import ArgumentCollection

from realtime_style.core.errors import StyleWarning

_typed: ContextVar[Mapping[str, str]] = ContextVar("typed")  # each flag as typed, by its setting


def note_typed_flags(arguments: ArgumentCollection) -> None:
    """A value from a preset was not typed, and gets no warning."""
    typed = {}
    for argument in arguments:
        for token in argument.tokens:
            if token.source == "cli":
                name = argument.keys[-1] if argument.keys else argument.field_info.name
                typed[name] = token.keyword or token.value
    _typed.set(typed)


def warn_of_idle_flags(*reasons: Mapping[str, str]) -> None:
    """Each of `reasons` says, by a setting's or a parameter's name, why it has no effect."""
    for name, flag in _typed.get({}).items():
        if reason := next(filter(None, (group.get(name) for group in reasons)), None):
            warnings.warn(f"{flag} has no effect {reason}", StyleWarning, stacklevel=2)

"""Expected failures. Each message is one line that names the input and the cause."""


class StyleError(Exception):
    """The base of every failure that bad input or an unsuitable machine can cause."""


class InputError(StyleError):
    """A mesh, style or background cannot be read or used."""


class OutputError(StyleError):
    """A picture or video cannot be written."""


class SettingsError(StyleError, ValueError):
    """An option has a value that is not allowed."""


class DriverError(StyleError):
    """OpenGL is missing, or cannot do what was asked."""


class StyleWarning(UserWarning):
    """The work went on, but the result may not be what was meant."""


def cause_of(error: BaseException) -> str:
    """A library's exception as one line."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return " ".join(text.split())

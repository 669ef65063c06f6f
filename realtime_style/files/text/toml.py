"""Reading the project's TOML formats, with advice on common typing mistakes."""

import os
import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from realtime_style.core.errors import InputError, SettingsError, cause_of
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.text.reading import read_text

MAX_TOML_BYTES = 16 << 20

_BACKSLASHES = "a backslash between double quotes starts an escape; write the path with / instead"
_TOKEN = re.compile(
    r"""#.*|'''[\s\S]*?'''|'.*?'|"{3}(?:\\[\s\S]|[^\\])*?"{3}"""
    r"""|(?P<string>"(?:\\.|[^"\\])*+")(?P<key>[ \t]*[=.])?"""
)


def read_toml(path: FileName, noun: str) -> dict[str, Any]:
    """Parse a TOML file. `noun` says in messages what it should have been."""
    text = read_text(path, noun, MAX_TOML_BYTES)
    if "\0" in text:
        raise InputError(f"{path}: not a {noun}: the file is not text")
    try:
        document = tomllib.loads(text)
        repr(document)  # messages quote values, and a number may be too long for that
    except RecursionError:
        raise InputError(f"{path}: not a {noun}: its brackets are nested too deeply") from None
    except ValueError as error:
        cause = cause_of(error)
        raise InputError(f"{path}: not valid TOML: {cause}{_hint(text, cause)}") from error
    if "\\" in text:
        _check_escapes(text, path)
    return document


def check_version(document: dict[str, Any], noun: str, newest: int) -> None:
    if "version" not in document:
        raise SettingsError(f"not a {noun}: it must start with version = {newest}")
    version = document["version"]
    if type(version) is not int or version < 1:
        raise SettingsError(f"version must be a whole number from 1, not {version!r}")
    if version > newest:
        raise SettingsError(
            f"the {noun} has version {version}, and this release reads up to {newest}; "
            "upgrade realtime-style"
        )


def check_key(key: str, known: tuple[str, ...]) -> None:
    if key not in known:
        close = get_close_matches(key.lower(), known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
        raise SettingsError(f"unknown key {key!r}; {hint}")


def folder_of(file: FileName) -> Path:
    return Path(os.path.realpath(expanded(file))).parent


def absolute_path(stored: str, folder: Path) -> str:
    # A file typed on Windows has backslashes.
    return os.path.normpath(folder / expanded(stored.replace("\\", "/")))


def _hint(text: str, cause: str) -> str:
    if text.startswith("{\\rtf"):
        return "; save it as plain text, not rich text"
    number = re.search(r"at line (\d+)", cause)
    line = text.split("\n")[int(number[1]) - 1 if number else -1]
    if re.search(r'"[^"]*\\', line):
        return f"; {_BACKSLASHES}"
    if re.search("[\u2018\u2019\u201c\u201d\u201e]", line):
        return '; use straight quotes (")'
    if re.search("[\u00a0\u200b\u202f\u3000]", line):
        return "; the line holds a special space, so type it again"
    return ""


def _check_escapes(text: str, path: FileName) -> None:
    r"""Raise for a Windows path such as "C:\temp", in which TOML reads the \t as a tab."""
    for token in _TOKEN.finditer(text):
        string = token["string"]
        if string and not token["key"] and re.search(r"\\[befnrt]", string.replace("\\\\", "")):
            value = tomllib.loads(f"value = {string}")["value"]
            if not os.path.exists(Path(path).parent / value):  # noqa: PTH110 (Path.exists may raise)
                line = text.count("\n", 0, token.start()) + 1
                raise InputError(f"{path}: line {line}: in {string}, {_BACKSLASHES}")

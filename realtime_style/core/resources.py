"""The shaders and assets that ship with the package."""

import os
from pathlib import Path

from realtime_style.core.errors import InputError
from realtime_style.core.paths import FileName, expanded

_PACKAGE = Path(__file__).resolve().parents[1]
_SUFFIXES = {"meshes": ".glb", "styles": ".png", "grains": ".png"}

DEFAULT_MESH = "octopus"
DEFAULT_STYLE = "oil"


def resource_path(*parts: str) -> Path:
    """A path under `shaders` or `assets`: in the package when installed, beside it in a clone."""
    root = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent
    return root.joinpath(*parts)


def builtin_names(kind: str) -> list[str]:
    """The built-in "meshes", "styles" or "grains"."""
    return sorted(path.stem for path in resource_path("assets", kind).glob(f"*{_SUFFIXES[kind]}"))


def find_input(source: FileName, kind: str) -> Path:
    """The file that a path or a built-in name stands for. An existing file wins over a name."""
    path = expanded(source)
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an over-long name)
        return path
    names = builtin_names(kind)
    if source in names:
        return resource_path("assets", kind, f"{source}{_SUFFIXES[kind]}")
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{source}: is a folder, not a file")
    hint = "" if path.suffix else f" (built-in {kind}: {', '.join(names)})"
    raise InputError(f"{source}: no such file{hint}")

"""The files that a job file's names, folders and globs stand for."""

import glob
import os
import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.core.paths import expanded


@dataclass(frozen=True)
class Found:
    """`source` is an absolute path or a built-in name. `label` is a short relative path for it."""

    source: str
    label: PurePosixPath


@dataclass(frozen=True)
class Kind:
    key: str
    builtins: Collection[str]
    suffixes: Collection[str]  # what a folder or a bare * gives
    unread: Collection[str] = ()  # files of this kind that such a search reports and leaves out


class Finder:
    """Searches from `folder`, and never finds what is in `output`."""

    def __init__(self, folder: Path, output: Path) -> None:
        self._folder = folder
        self._output = Path(os.path.realpath(output))

    def find(self, entries: list[str], kind: Kind, exclude: Iterable[str] = ()) -> list[Found]:
        """Each file once, in the order of `entries` and then of names.

        A plain name is kept even if there is no such file, so that only its own jobs fail.
        """
        excluded = {it.source for entry in exclude for it in self._expand(entry, kind.builtins)[0]}
        found: dict[str, Found] = {}
        for entry in entries:
            matches, unsorted = self._expand(entry, kind.builtins)
            matches = [it for it in matches if it.source not in excluded]
            if unsorted:
                _warn_of_unread(entry, [it for it in matches if _ends_in(it, kind.unread)])
                matches = [it for it in matches if _ends_in(it, kind.suffixes)]
            if not matches and len(entries) > 1:
                warnings.warn(f"{kind.key}: {entry} matches no file", StyleWarning, stacklevel=2)
            for match in matches:
                found.setdefault(_place(match.source), match)
        if not found:
            raise InputError(f"{kind.key}: no file in {self._folder} matches {', '.join(entries)}")
        return list(found.values())

    def _expand(self, entry: str, builtins: Collection[str]) -> tuple[list[Found], bool]:
        """The matches, and whether they may be files of any kind."""
        if entry in builtins:
            return [Found(entry, PurePosixPath(entry))], False
        typed = expanded(entry.replace("\\", "/"))
        path = Path(os.path.normpath(self._folder / typed))
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises on an over-long name)
            return self._search(path, "**/*"), True
        if os.path.lexists(path) or not glob.has_magic(str(typed)):
            return [self._found(path, path.parent)], False
        root, parts = self._folder, list(typed.parts)
        while len(parts) > 1 and (not glob.has_magic(parts[0]) or os.path.isdir(root / parts[0])):  # noqa: PTH112
            root /= parts.pop(0)
        pattern = "/".join(parts)
        suffix = re.search(r"\.[A-Za-z0-9]+$", pattern)
        if suffix:
            either_case = "".join(f"[{it.lower()}{it.upper()}]" for it in suffix[0])
            pattern = pattern[: suffix.start()] + either_case
        return self._search(Path(os.path.normpath(root)), pattern), suffix is None

    def _search(self, root: Path, pattern: str) -> list[Found]:
        # Unlike Path.glob, this passes over hidden files, such as macOS's ._model.obj.
        names = glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207
        paths = (Path(os.path.normpath(root / it)) for it in sorted(names, key=_shallow_first))
        return [
            self._found(it, root)
            for it in paths
            if not os.path.isdir(it) and not Path(_place(str(it))).is_relative_to(self._output)  # noqa: PTH112
        ]

    def _found(self, path: Path, root: Path) -> Found:
        """A label does not depend on what else is found, so outputs keep their names."""
        bases = (self._folder, root.parent, Path(path.anchor))
        label = next(path.relative_to(it) for it in bases if path.is_relative_to(it))
        return Found(str(path), PurePosixPath(label.as_posix()))


def _shallow_first(name: str) -> tuple[int, str]:
    return name.count(os.sep), name


def _place(source: str) -> str:
    """The same for a file that linked folders lead to by several ways."""
    path = Path(source)
    return str(Path(os.path.realpath(path.parent), path.name)) if path.is_absolute() else source


def _ends_in(found: Found, suffixes: Collection[str]) -> bool:
    return found.source.lower().endswith(tuple(suffixes))


def _warn_of_unread(entry: str, unread: list[Found]) -> None:
    if unread:
        others = f" and {len(unread) - 1} more" if len(unread) > 1 else ""
        message = f"{entry}: left out for a format that is not read: {unread[0].label}{others}"
        warnings.warn(message, StyleWarning, stacklevel=3)

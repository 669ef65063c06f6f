"""The files that a job file's names, folders and globs stand for."""

import glob
import os
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.core.paths import expanded


@dataclass(frozen=True)
class FoundFile:
    """A model or style that an entry of the job file stands for."""

    source: str  # an absolute path or a built-in name
    label: PurePosixPath  # a short relative path, which its outputs are named after


@dataclass(frozen=True)
class FileKind:
    """What to search for: meshes or styles."""

    key: str  # in the job file
    builtins: Collection[str]
    suffixes: Collection[str]  # what a folder or a bare * gives
    unread: Collection[str] = ()  # files of this kind that such a search reports and leaves out


class Finder:
    """Finds files from the job file's `folder`, leaving out those in the folder `output`."""

    def __init__(self, folder: Path, output: Path) -> None:
        self._folder = folder
        self._output = Path(os.path.realpath(output))

    def find(self, entries: list[str], kind: FileKind, exclude: list[str]) -> list[FoundFile]:
        """Each file once, in the order of `entries` and then of names.

        A plain name is kept even if there is no such file, so that only its own jobs fail.
        """
        excluded = {match.source for entry in exclude for match in self._expand(entry, kind)[0]}
        found: dict[str, FoundFile] = {}
        for entry in entries:
            matches, of_any_kind = self._expand(entry, kind)
            matches = [match for match in matches if match.source not in excluded]
            if of_any_kind:
                _warn_of_unread(entry, [match for match in matches if _ends_in(match, kind.unread)])
                matches = [match for match in matches if _ends_in(match, kind.suffixes)]
            if not matches and len(entries) > 1:
                warnings.warn(f"{kind.key}: {entry} matches no file", StyleWarning, stacklevel=2)
            for match in matches:
                found.setdefault(_canonical(match.source), match)
        if not found:
            raise InputError(f"{kind.key}: no file in {self._folder} matches {', '.join(entries)}")
        return list(found.values())

    def _expand(self, entry: str, kind: FileKind) -> tuple[list[FoundFile], bool]:
        """The matches, and whether they may be files of any kind."""
        if entry in kind.builtins:
            return [FoundFile(entry, PurePosixPath(entry))], False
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
            either_case = "".join(f"[{letter.lower()}{letter.upper()}]" for letter in suffix[0])
            pattern = pattern[: suffix.start()] + either_case
        return self._search(Path(os.path.normpath(root)), pattern), suffix is None

    def _search(self, root: Path, pattern: str) -> list[FoundFile]:
        # Unlike Path.glob, this passes over hidden files, such as macOS's ._model.obj.
        names = glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207
        paths = (Path(os.path.normpath(root / name)) for name in sorted(names, key=_shallow_first))
        files = (path for path in paths if not os.path.isdir(path))  # noqa: PTH112
        return [self._found(file, root) for file in files if not self._is_output(file)]

    def _is_output(self, file: Path) -> bool:
        return Path(_canonical(str(file))).is_relative_to(self._output)

    def _found(self, path: Path, root: Path) -> FoundFile:
        """The label does not depend on what else is found, so that outputs keep their names."""
        bases = (self._folder, root.parent, Path(path.anchor))
        label = next(path.relative_to(base) for base in bases if path.is_relative_to(base))
        return FoundFile(str(path), PurePosixPath(label.as_posix()))


def _shallow_first(name: str) -> tuple[int, str]:
    return name.count(os.sep), name


def _canonical(source: str) -> str:
    """The path with its folder's links resolved, so that a file is found only once."""
    path = Path(source)
    return str(Path(os.path.realpath(path.parent), path.name)) if path.is_absolute() else source


def _ends_in(found: FoundFile, suffixes: Collection[str]) -> bool:
    return found.source.lower().endswith(tuple(suffixes))


def _warn_of_unread(entry: str, unread: list[FoundFile]) -> None:
    if unread:
        others = f" and {len(unread) - 1} more" if len(unread) > 1 else ""
        message = f"{entry}: left out for a format that is not read: {unread[0].label}{others}"
        warnings.warn(message, StyleWarning, stacklevel=3)

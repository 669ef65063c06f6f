"""What a job reads and writes, so that no output replaces an input or another output.

Readers open files with `open_input`, and `outputs.py` calls `claim_output` before every write.
Whichever of the two comes second raises. Outside a `tracking` block, neither checks anything.
"""

import inspect
import os
import stat
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import is_dataclass
from functools import partial, wraps
from pathlib import Path
from typing import Any, BinaryIO, ParamSpec, TypeVar

from realtime_style.core.errors import OutputError
from realtime_style.core.paths import FileName, expanded, folded

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Loaded = TypeVar("Loaded", bound="LoadedFromFiles")
FileIdentity = str | tuple[int, int]  # a resolved path, or a device and an inode

_OUTPUT_PARAMETERS = ("output", "save_guides", "save_stages", "plot")
_IGNORES_CASE = sys.platform in ("darwin", "win32")


class LoadedFromFiles:
    """The base of scenes and styles. A job that is given one does not overwrite its files.

    A subclass sets `_files` itself, or its loader has `remembers_files`. Other code reads them with
    `source_files`, so that a public class gains no public member.
    """

    _files: Sequence[FileName] = ()


def source_files(loaded: LoadedFromFiles) -> Sequence[FileName]:
    return loaded._files  # noqa: SLF001


class Tracker:
    """The inputs and outputs of one `tracking` block."""

    def __init__(self) -> None:
        self.inputs: dict[FileIdentity, Path] = {}
        self.replaced: dict[FileIdentity, FileName] = {}  # the outputs that exist already
        self.files: set[str] = set()  # the resolved paths of the outputs
        self.folders: set[str] = set()  # the folders that the outputs need

    @property
    def input_paths(self) -> tuple[Path, ...]:
        return tuple(dict.fromkeys(self.inputs.values()))


_trackers: ContextVar[tuple[Tracker, ...]] = ContextVar("trackers", default=())


@contextmanager
def tracking(*inputs: object) -> Iterator[Tracker]:
    """Track the files that a block reads and writes. The files of `inputs` count as read.

    Blocks nest. An input counts for every enclosing block, and an output until its block ends.
    """
    tracker = Tracker()
    token = _trackers.set((*_trackers.get(), tracker))
    try:
        record_inputs(inputs)
        yield tracker
    finally:
        _trackers.reset(token)


def tracks_files(job: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Decorates a job. Every argument but those in _OUTPUT_PARAMETERS counts as an input.

    So a file that is named is safe even if the settings leave it unread. Callbacks, whose names
    start with `on_`, are the caller's code, and what they read and write is not tracked.
    """

    @wraps(job)
    def tracked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        given = inspect.signature(job).bind(*args, **kwargs).arguments
        for name, callback in kwargs.items():
            if name.startswith("on_") and callback is not None:
                kwargs[name] = partial(_untracked, callback)
        with tracking([value for name, value in given.items() if name not in _OUTPUT_PARAMETERS]):
            return job(*args, **kwargs)

    return tracked


def remembers_files(load: Callable[Arguments, Loaded]) -> Callable[Arguments, Loaded]:
    """Decorates a loader. Its result keeps the files that were read, for the jobs that use it."""

    @wraps(load)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Loaded:
        with tracking() as tracker:
            loaded = load(*args, **kwargs)
        loaded._files = tracker.input_paths  # noqa: SLF001
        return loaded

    return remembering


def open_input(path: Path) -> BinaryIO:
    record_inputs(path)
    return path.open("rb")


def record_inputs(inputs: object) -> None:
    """Record the files that `inputs` names or came from. What is no file is skipped."""
    trackers = _trackers.get()
    for name in _names_in(inputs) if trackers else ():
        for identity in _identities(name):
            for tracker in trackers:
                if identity in tracker.replaced:
                    raise _overwrite_error(tracker.replaced[identity])
                tracker.inputs[identity] = expanded(name).absolute()


def check_not_input(output: FileName) -> None:
    """Raise if writing or removing `output` would lose a file that has been recorded."""
    for identity in _identities(output):
        for tracker in _trackers.get():
            # A file that was deleted since may have passed its inode on.
            if identity in tracker.inputs and identity in _identities(tracker.inputs[identity]):
                raise _overwrite_error(output)


def claim_output(output: FileName, target: Path, *, folder: bool = False) -> None:
    """Raise unless the resolved path `target`, which the user calls `output`, is free to write."""
    if not (trackers := _trackers.get()):
        return
    check_not_input(output)
    files = set() if folder else {_comparable(target)}
    folders = {_comparable(path) for path in (target, *target.parents)} - files
    for tracker in trackers:
        if (files | folders) & tracker.files or files & tracker.folders:
            raise OutputError(f"{output}: is also the name of another output; name another")
    trackers[-1].files |= files
    trackers[-1].folders |= folders
    trackers[-1].replaced |= dict.fromkeys(_identities(output), output)


def _untracked(callback: Any, *args: object) -> object:
    token = _trackers.set(())
    try:
        return callback(*args)
    finally:
        _trackers.reset(token)


def _names_in(value: object) -> Iterator[FileName]:
    if isinstance(value, str | os.PathLike):
        yield value
    elif isinstance(value, LoadedFromFiles):
        yield from source_files(value)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _names_in(item)
    elif isinstance(value, Mapping):
        yield from _names_in(list(value.values()))
    elif is_dataclass(value) and not isinstance(value, type):
        yield from _names_in(getattr(value, "__dict__", {}))


def _identities(name: FileName) -> list[FileIdentity]:
    """The keys to recognize a file by under any name, or none if it is no existing file.

    The name is resolved first, as `outputs.py` does it: `new/../a.png` is `a.png`, although the
    system finds no such file while the folder `new` is missing.
    """
    with suppress(OSError, TypeError, ValueError):
        path = os.path.realpath(expanded(name))
        status = Path(path).stat()
        if stat.S_ISREG(status.st_mode):
            # Some drives have no inode numbers.
            return [path, (status.st_dev, status.st_ino)] if status.st_ino else [path]
    return []


def _comparable(path: Path) -> str:
    return folded(str(path)) if _IGNORES_CASE else str(path)


def _overwrite_error(output: FileName) -> OutputError:
    return OutputError(f"{output}: is one of the inputs, and would be lost; name another")

"""Writing outputs. Each appears whole or not at all, and never replaces a job's input.

An output is made in a scratch folder and then renamed. The scratch folders that a killed process
left behind are cleared by the next process that writes beside them.
"""

import errno
import os
import platform
import re
import secrets
import shutil
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from realtime_style.core.errors import OutputError, cause_of
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.tracking import check_not_input, claim_output

_SCRATCH_PREFIX = ".partial-"


class ScratchFolder:
    """The folder that `filling` yields. `folder / name` claims an output, and gives its path."""

    def __init__(self, output: FileName, target: Path, scratch: Path) -> None:
        self._output, self._target, self._scratch = output, target, scratch

    def __truediv__(self, name: str) -> Path:
        claim_output(Path(self._output, name), self._target / name)
        return self._scratch / name


def check_writable(output: FileName, *, folder: bool = False) -> None:
    """Raise if the file, or the `folder`, cannot be written. The check leaves nothing behind.

    A name that ends in a slash, or is that of an existing folder, is taken for a folder.
    """
    with _reporting(output):
        path = _resolved(output)
        check_not_input(output)
        if folder or path.is_dir() or os.fspath(output).endswith(("/", os.sep)):
            _check_folder(output, path)
        elif _is_stream(output):
            return
        nearest = next(parent for parent in (path, *path.parents) if parent.is_dir())
        with _scratch_folder(nearest) as scratch:
            (scratch / (path.name or "probe")).write_bytes(b"\0")


@contextmanager
def replacing(output: FileName) -> Iterator[Path]:
    """Yield a scratch path, which replaces the file `output` if the block does not raise."""
    with replacing_all([output]) as (scratch,):
        yield scratch


@contextmanager
def replacing_all(outputs: Sequence[FileName]) -> Iterator[list[Path]]:
    """As `replacing`, for files that belong together: all are replaced, or none."""
    scratches, moves, streams = [], [], []
    with _reporting(outputs[0]), ExitStack() as stack:
        for output in outputs:
            with _reporting(output):
                path, stream = _resolved(output), _is_stream(output)
                if not stream:
                    claim_output(output, path)
                # Beside the output, because a rename is atomic only within one file system.
                parent = Path(tempfile.gettempdir()) if stream else path.parent
                parent.mkdir(parents=True, exist_ok=True)
                folder = stack.enter_context(_scratch_folder(parent))
            scratches.append(scratch := folder / f"partial{Path(output).suffix}")
            if stream:
                streams.append((scratch, expanded(output)))
            else:
                moves.append((scratch, path))
        yield scratches
        for scratch, path in streams:
            with scratch.open("rb") as source, path.open("wb") as target:
                shutil.copyfileobj(source, target)
        _move_all(moves)


@contextmanager
def filling(output: FileName, names: re.Pattern[str] | None = None) -> Iterator[ScratchFolder]:
    """Yield a scratch folder, whose files move into `output` if the block does not raise.

    `names` matches the files that may come, so that an input among them is refused before the work.
    """
    with _reporting(output):
        path = _resolved(output)
        claim_output(output, path, folder=True)
        _check_folder(output, path)
        if names and path.exists():
            for name in filter(names.fullmatch, (file.name for file in path.iterdir())):
                check_not_input(Path(output, name))
        parent = path if path.exists() else path.parent
        parent.mkdir(parents=True, exist_ok=True)
        with _scratch_folder(parent) as private:
            folder = private / "files"
            folder.mkdir()
            yield ScratchFolder(output, path, folder)
            files = sorted(folder.iterdir())
            if not path.exists():
                for file in (*files, folder):
                    _sync(file)
                with suppress(OSError):  # Another process may have made the folder meanwhile.
                    folder.rename(path)
                    _sync(path.parent)
                    return
            path.mkdir(exist_ok=True)
            for file in files:
                if _is_stream(path / file.name):
                    raise OutputError(f"{path / file.name}: is a device or a pipe; move it away")
            _move_all([(file, path / file.name) for file in files])


def remove_output(output: Path) -> None:
    check_not_input(output)
    output.unlink(missing_ok=True)


def _resolved(output: FileName) -> Path:
    """`output` with links resolved, so that writing goes through them as a plain open would."""
    if "\0" in os.fspath(output):
        raise OutputError(f"{output!r}: a name cannot hold a zero byte")
    return Path(os.path.realpath(expanded(output)))


def _is_stream(output: FileName) -> bool:
    """Whether `output` is a pipe or a device such as /dev/null. Raise if it is not writable."""
    path = expanded(output)
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        raise OutputError(f"{output}: is a folder")
    if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode) or stat.S_ISCHR(mode)):
        raise OutputError(f"{output}: is a disk or a socket, not a file")
    if not os.access(path, os.W_OK):
        raise OutputError(f"{output}: cannot write: the file is read-only")
    return not stat.S_ISREG(mode)


def _check_folder(output: FileName, path: Path) -> None:
    with suppress(FileNotFoundError):
        if not stat.S_ISDIR(path.stat().st_mode):
            raise OutputError(f"{output}: is a file, not a folder")


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each scratch file to its target. If that stops halfway, restore the old files."""
    earlier: dict[Path, Path] = {}
    for scratch, target in moves:
        _sync(scratch)  # a network drive may report a full disk only now
        if os.path.lexists(target):
            _copy_permissions(scratch, target)
            if len(moves) > 1:
                earlier[target] = _backup(target, scratch.parent)
    try:
        for scratch, target in moves:
            scratch.replace(target)
    except BaseException:
        for scratch, target in moves:
            with suppress(OSError):
                if len(moves) == 1 or scratch.exists():
                    continue
                if target in earlier:
                    earlier[target].replace(target)
                else:
                    target.unlink()
        raise
    for folder in {target.parent for _, target in moves}:
        _sync(folder)


def _backup(file: Path, scratch: Path) -> Path:
    """A backup of `file` in `scratch`. The file stays in place, so a kill cannot lose it."""
    kept = scratch / ".earlier" / file.name
    kept.parent.mkdir(exist_ok=True)
    if not file.is_symlink():
        with suppress(OSError):  # FAT and some network drives have no hard links
            kept.hardlink_to(file)
            return kept
    shutil.copy2(file, kept, follow_symlinks=False)
    return kept


def _copy_permissions(scratch: Path, earlier: Path) -> None:
    """Give `scratch` the mode and owner of `earlier`, as far as the user and the drive may."""
    if sys.platform != "win32":
        with suppress(OSError):
            status = earlier.stat()
            scratch.chmod(status.st_mode & 0o777)
            os.chown(scratch, -1, status.st_gid)
            os.chown(scratch, status.st_uid, -1)


def _sync(path: Path) -> None:
    is_folder = path.is_dir()
    try:
        descriptor = os.open(path, os.O_RDONLY if is_folder else os.O_WRONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # Some drives cannot sync.
        if not is_folder and error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


@contextmanager
def _reporting(output: FileName) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"{output}: cannot write: {cause_of(error)}") from error


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """A private folder in `parent`, which is removed after the block."""
    token = secrets.token_hex(6)
    names = [parent / f"{_SCRATCH_PREFIX}{token}"]
    with ExitStack() as locks:
        try:
            # On Windows, files would keep a private folder's permissions after they are moved out.
            names[0].mkdir(0o700 if os.name == "posix" else 0o777)
            # Only a locked folder carries the tag, so a tagged one with no lock is abandoned.
            if _lock(names[0], locks):
                tag = f"{_SCRATCH_PREFIX}{_lock_scope(parent)}-"
                _clear_abandoned(parent, tag)
                names.append(parent / f"{tag}{token}")
                names[0].rename(names[1])
            yield names[-1]
        finally:
            for name in names:
                shutil.rmtree(name, ignore_errors=True)


def _lock(folder: Path, locks: ExitStack) -> bool:
    """Whether `folder` could be locked until `locks` closes. A process's death frees its locks."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            locks.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
    return False


def _lock_scope(parent: Path) -> str:
    """An id shared by processes that surely see each other's locks: one boot, one mount."""
    boot = ""
    with suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()
    return f"{zlib.crc32(ascii((platform.node(), boot, parent.stat().st_dev)).encode()):08x}"


@cache  # once a process, since the folder may hold a great many frames
def _clear_abandoned(parent: Path, tag: str) -> None:
    with suppress(OSError):
        for folder in parent.glob(f"{tag}*"):
            with ExitStack() as locks:
                if _lock(folder, locks):
                    shutil.rmtree(folder, ignore_errors=True)

"""Folders for unfinished outputs, and clearing those that a killed process left behind."""

import os
import platform
import secrets
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

_PREFIX = ".partial-"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A private folder in `parent`, which is removed after the block."""
    token = secrets.token_hex(6)
    names = [parent / f"{_PREFIX}{token}"]
    with ExitStack() as locks:
        try:
            # On Windows, files would keep a private folder's rights after they have left it.
            names[0].mkdir(0o700 if os.name == "posix" else 0o777)
            # Only a locked folder carries the tag, so a tagged one with no lock is abandoned.
            if locks.enter_context(_locked(names[0])):
                tag = f"{_PREFIX}{_lock_scope(parent)}-"
                _clear_abandoned(parent, tag)
                names.append(parent / f"{tag}{token}")
                names[0].rename(names[1])
            yield names[-1]
        finally:
            for name in names:
                shutil.rmtree(name, ignore_errors=True)


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Try to lock `folder`, and yield whether that worked. A process's death frees its locks."""
    with ExitStack() as stack:
        taken = False
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                taken = True
        yield taken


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
            with _locked(folder) as abandoned:
                if abandoned:
                    shutil.rmtree(folder, ignore_errors=True)

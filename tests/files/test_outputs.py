import os
import signal
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.files.images.exr import write_exr
from realtime_style.files.images.stills import write_image
from realtime_style.files.outputs import (
    _clear_abandoned,
    check_writable,
    filling,
    replacing,
    replacing_all,
)
from realtime_style.files.video.sequences import write_sequence
from realtime_style.files.video.writing import Clip

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes or file limits")

NOISE = np.random.default_rng(0).integers(0, 256, (16, 16, 4), np.uint8)


def contents(folder):
    """Of everything in `folder`, hidden or not."""
    found = sorted(folder.rglob("*"))
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in found
    }


def write(path, content=b"new"):
    with replacing(path) as partial:
        partial.write_bytes(content)


def exr(path):
    with replacing(path) as partial:
        write_exr(NOISE[..., :3] / np.float32(7), NOISE[..., 3] > 9, partial)


def animation(path):
    write_sequence(Clip(iter([NOISE] * 2), 30, False, lambda: NOISE), range(2), path)


@contextmanager
def room_for(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix
@pytest.mark.parametrize(
    ("name", "writer"),
    [
        *(
            (f"a.{suffix}", lambda path: write_image(NOISE, path))
            for suffix in ("png", "jpg", "webp", "tif")
        ),
        *((name, animation) for name in ("a.mp4", "a.webm", "a.gif", "a.webp", "frames")),
        ("a.exr", exr),
        ("a.toml", rs.Preset().save),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_full_disk_is_reported_even_at_the_last_byte(tmp_path, name, writer):
    writer(tmp_path / name)
    before = contents(tmp_path)
    size = max(len(content) for content in before.values() if content)
    for room in (0, size // 2, size - 1):
        with (
            pytest.raises(rs.OutputError, match=f"{name}: cannot write.*too large"),
            room_for(room),
        ):
            writer(tmp_path / name)
        assert contents(tmp_path) == before


def test_a_file_is_on_the_disk_before_it_has_its_name(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write(tmp_path / "a", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(rs.OutputError, match="No space"):
        write(tmp_path / "a")
    with pytest.raises(rs.OutputError, match="No space"), filling(tmp_path / "new") as folder:
        (folder / "a").touch()
    assert contents(tmp_path) == {"a": b"old"}


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_moves_that_stop_halfway_are_undone(tmp_path, monkeypatch, failure, links):
    for name in "ac":
        (tmp_path / name).write_bytes(b"old")
    replace = Path.replace

    def fail(*_):
        raise failure if links else OSError

    monkeypatch.setattr(
        Path, "replace", lambda source, to: (fail if to.name == "c" else replace)(source, to)
    )
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", fail)
    with pytest.raises((failure, rs.OutputError)), filling(tmp_path) as folder:
        for name in "abc":
            (folder / name).write_bytes(b"new")
    outputs = [tmp_path / name for name in "abc"]
    with pytest.raises((failure, rs.OutputError)), replacing_all(outputs) as partials:
        for partial in partials:
            partial.write_bytes(b"new")
    assert contents(tmp_path) == {"a": b"old", "c": b"old"}


def test_two_writers_may_fill_one_new_folder(tmp_path):
    with filling(tmp_path / "out") as first, filling(tmp_path / "out") as second:
        (first / "a").write_bytes(b"1")
        (second / "b").write_bytes(b"2")
    assert contents(tmp_path) == {"out": False, "out/a": b"1", "out/b": b"2"}


@posix
def test_a_killed_writers_scratch_is_cleared_and_no_other(tmp_path):
    program = """if True:
        import sys
        from realtime_style.files.outputs import replacing
        with replacing(sys.argv[1]) as partial:
            partial.write_bytes(b"half")
            print(partial, flush=True)
            input()
    """
    (tmp_path / "a").write_bytes(b"old")
    (foreign := tmp_path / ".partial-00000000-0").mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path / "a"], **pipes) as child:
        partial = Path(child.stdout.readline().strip())
        write(tmp_path / "b")
        assert partial.read_bytes() == b"half"
        child.send_signal(signal.SIGKILL)
    _clear_abandoned.cache_clear()  # as in the next process
    write(tmp_path / "b")
    assert contents(tmp_path) == {foreign.name: False, "a": b"old", "b": b"new"}


@posix
def test_a_replaced_file_keeps_its_rights_and_links(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to("a")
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "a").read_bytes() == b"new"
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == 0o600
    with filling(tmp_path / "filled"):
        (tmp_path / "plain").mkdir()
    assert (tmp_path / "filled").stat().st_mode == (tmp_path / "plain").stat().st_mode


@posix
def test_a_pipe_is_written_to_and_never_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "a.png")
    check_writable(pipe)
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        write(pipe)
    assert received.result() == b"new"
    with pytest.raises(rs.OutputError, match="a pipe"), filling(tmp_path) as folder:
        (folder / "a.png").touch()
    assert pipe.is_fifo()


@contextmanager
def unprivileged():
    if os.geteuid():
        yield
        return
    os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs to give up root's rights for a while")
def test_what_cannot_be_written_is_refused_at_the_start():
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o777)
        (folder / "locked").mkdir(0o555)
        (folder / "kept.png").touch(0o444)
        for output in ("locked/a.png", "locked/new/a.png", "kept.png", "kept.png/a", "a" * 300):
            with unprivileged():
                with pytest.raises(rs.OutputError, match="cannot write"):
                    check_writable(folder / output)
                with (
                    pytest.raises(rs.OutputError, match="cannot write"),
                    replacing(folder / output),
                ):
                    pytest.fail("the work began")
        check_writable(folder / "new" / "deeper" / "a.png")
        assert contents(folder) == {"kept.png": b"", "locked": False}

"""Encoding on other threads. Events order the threads, and the timeouts only end a failing test."""

import signal
import threading
import time

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.files.video import encoding, overlap, sequences, writing
from realtime_style.files.video.overlap import encode_overlapped

PATIENCE = 20


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setattr(overlap, "THREADS", 3)
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


def test_frames_are_written_in_order_though_prepared_in_reverse():
    done, written = [threading.Event() for _ in range(4)], []
    done[3].set()

    def prepare(index):
        assert done[index + 1].wait(PATIENCE)
        done[index].set()
        return index

    encode_overlapped(range(3), prepare, written.append)
    assert written == [0, 1, 2]


def test_a_slow_encoder_holds_back_the_drawing():
    written, ahead = [], []

    def frames():
        for index in range(20):
            ahead.append(index + 1 - len(written))
            yield index

    encode_overlapped(frames(), abs, lambda index: time.sleep(0.002) or written.append(index))
    assert max(ahead) <= 4 and len(written) == 20


@pytest.mark.parametrize("stage", ["prepare", "write"])
@pytest.mark.parametrize("failing", [2, 99])
def test_an_error_on_a_thread_stops_the_drawing_and_is_raised(stage, failing):
    def fail(index):
        if index >= failing:
            raise OSError(28, f"no space for {index}")
        return index

    frames = iter(range(100))
    with pytest.raises(OSError, match=f"no space for {failing}$"):
        encode_overlapped(frames, **{"prepare": abs, "write": abs, stage: fail})
    assert next(frames, 100) <= failing + 4


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_ctrl_c_twice_still_waits_for_the_frame_that_is_being_written():
    drawn, written = threading.Event(), []

    def frames():
        yield from range(3)
        drawn.set()

    def write(index):
        assert drawn.wait(PATIENCE)
        for _ in range(2):
            time.sleep(0.2)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        time.sleep(0.1)
        written.append(index)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            encode_overlapped(frames(), abs, write)
    finally:
        signal.signal(signal.SIGINT, before)
    assert written == [0]


@pytest.mark.parametrize(
    ("name", "module", "step"),
    [
        ("a.mp4", encoding, "_configure"),
        ("a.webm", encoding, "_configure"),
        ("a.gif", encoding, "_configure"),
        ("a.webp", writing, "_image_chunks"),
        ("a", sequences, "encode_image"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_turntable_draws_on_while_its_first_frame_is_encoded(
    ball, oil, tmp_path, monkeypatch, name, module, step
):
    third, encode = threading.Event(), getattr(module, step)

    def slow(*arguments):
        assert third.wait(PATIENCE)
        return encode(*arguments)

    monkeypatch.setattr(module, step, slow)
    options = {"size": (32, 32), "frames": 5, "on_frame": lambda done: done == 3 and third.set()}
    rs.render_turntable(ball, oil, tmp_path / name, **options)
    assert (tmp_path / name).exists()


def test_colour_spreads_two_pixels_into_transparency():
    pixels, expected = np.zeros((2, 9, 9, 4), np.uint8)
    pixels[4, 3] = expected[4, 3] = 10, 20, 30, 255
    expected[2:7, 1:6, :3] = 10, 20, 30
    assert np.array_equal(encoding._bleed_colour(pixels), expected)
    assert np.array_equal(encoding._bleed_colour(pixels[:, 3:4]), expected[:, 3:4])

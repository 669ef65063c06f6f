"""Encoding frames on other threads, while the caller's thread draws the next ones."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")
Prepared = TypeVar("Prepared")

# Each thread holds a frame and its copies, so more of them would cost too much memory at 4K.
THREADS = min(os.cpu_count() or 1, 4)


def encode_overlapped(
    frames: Iterable[Item],
    prepare: Callable[[Item], Prepared],
    write: Callable[[Prepared], object] = lambda _: None,
) -> None:
    """Call `write(prepare(frame))` for each frame, with at most THREADS + 1 of them unfinished.

    `frames` is iterated on this thread, which owns the GL context, and must not reuse a frame's
    memory. `prepare` runs on several threads at once, and `write` on one, in order. The first
    error is raised here. No thread is still working when this returns or raises, so the caller
    may then close or delete what they wrote to.
    """
    unfinished: deque[Future[object]] = deque()
    stopped = False

    def finish(prepared: Future[Prepared]) -> object:
        result = prepared.result()
        return None if stopped else write(result)

    with ThreadPoolExecutor(THREADS) as preparers, ThreadPoolExecutor(1) as writer:
        try:
            for frame in frames:
                unfinished.append(writer.submit(finish, preparers.submit(prepare, frame)))
                _wait_until(THREADS, unfinished)
            _wait_until(0, unfinished)
        finally:
            stopped = True
            while not all(future.done() for future in unfinished):
                # A second Ctrl-C must not let the caller close an encoder that is in use.
                with suppress(KeyboardInterrupt):
                    wait(unfinished)


def _wait_until(count: int, unfinished: deque[Future[object]]) -> None:
    while len(unfinished) > count:
        unfinished[0].result()
        unfinished.popleft()

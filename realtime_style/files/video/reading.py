"""Reading footage: one picture, numbered pictures or a video."""

import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import InputError, cause_of
from realtime_style.core.paths import FileName, expanded
from realtime_style.files.images.limits import check_image_size
from realtime_style.files.images.pictures import Picture, frame_pixels, name_of, size_of
from realtime_style.files.images.stills import INPUT_SUFFIXES, STILL_SUFFIXES, read_image
from realtime_style.files.tracking import open_input
from realtime_style.files.video.sequences import FileSequence, find_sequence

_VIDEO_SUFFIXES = (".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".gif", ".mpg", ".mpeg", ".wmv")
_NO_OTHER_FILES = {"protocol_whitelist": "none"}  # A playlist could name files or addresses.


def find_frames(name: FileName) -> FileSequence | None:
    """The numbered pictures that `name` stands for, or None if it is the name of one file.

    The common formats are tried first, so that a PSD or a GIF among the frames is no obstacle.
    """
    with suppress(InputError):
        return find_sequence(name, STILL_SUFFIXES)
    return find_sequence(name, INPUT_SUFFIXES)


class Footage:
    """The frames of a picture, of numbered pictures or of a video, which are read on demand.

    `role`, such as "photo", names a source that is no file in messages. `fps` is None unless a
    video states it. A video is quick to read only in order, and needs a `close` afterwards.
    """

    def __init__(self, source: Picture, role: str) -> None:
        self.source, self.name = source, name_of(source, f"the {role}")
        named = isinstance(source, str | os.PathLike)
        self.sequence = find_frames(self.name) if named else None
        self._video = None
        self.fps: float | None = None
        self.numbers: tuple[int, ...] = (0,)
        if self.sequence:
            self.numbers, self._first = self.sequence.numbers, read_image(self.sequence.paths[0])
        elif named and Path(self.name).suffix.lower() in _VIDEO_SUFFIXES:
            self._video = _VideoDecoder(expanded(self.name))
            self.numbers, self.fps = tuple(range(self._video.count)), self._video.fps
            self._first = self._video.frame(0)
            self.close()
        else:
            self._first = frame_pixels(source, role)
        self.size = size_of(self._first)

    def __len__(self) -> int:
        return len(self.numbers)

    def frame(self, index: int) -> Pixels:
        """The frame at `index`, counted from 0, as (h, w, 3 or 4)."""
        if index == 0:
            return self._first
        pixels = self._video.frame(index) if self._video else read_image(Path(self.label(index)))
        if size_of(pixels) != self.size:
            raise InputError(
                "{} is {}x{}, but {} is {}x{}: all frames must have one size".format(
                    self.label(index), *size_of(pixels), self.label(0), *self.size
                )
            )
        return pixels

    def label(self, index: int) -> str:
        """What to call a frame in messages."""
        if self.sequence:
            return str(self.sequence.paths[index])
        return f"frame {index} of {self.name}" if self._video else self.name

    def close(self) -> None:
        if self._video:
            self._video.rewind()


class _VideoDecoder:
    """Decodes a video file forwards, and starts again when an earlier frame is asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._open_stream() as stream:
            check_image_size(path, (stream.width, stream.height))
            self.fps = float(stream.average_rate or stream.guessed_rate or 0) or None
            # The frame count in a header may be missing or wrong.
            self.count = sum(1 for _ in stream.container.decode(stream))
        if not self.count:
            raise InputError(f"{path}: holds no frames")
        self._frames, self._next = self._decode_frames(), 0

    def frame(self, index: int) -> Pixels:
        if index < self._next:
            self.rewind()
        for frame in self._frames:
            self._next += 1
            if self._next > index:  # Phones store an upright video on its side, so it is rotated.
                # PyAV 15 heeds a frame's colour space only if the target's differs; RGB has none.
                pixels: Pixels = frame.to_ndarray(
                    format="rgb24", src_color_range=frame.color_range, dst_colorspace="FCC"
                )
                return np.rot90(pixels, round(frame.rotation / 90))
        raise InputError(f"{self._path}: ends before frame {index}")

    def rewind(self) -> None:
        self._frames.close()
        self._frames, self._next = self._decode_frames(), 0

    def _decode_frames(self) -> Generator[Any, None, None]:
        with self._open_stream() as stream:
            yield from stream.container.decode(stream)

    @contextmanager
    def _open_stream(self) -> Iterator[Any]:
        import av  # slow to import

        try:
            with (
                open_input(self._path) as file,
                av.open(file, "r", options=_NO_OTHER_FILES) as container,
            ):
                if not container.streams.video:
                    raise InputError(f"{self._path}: holds no video")
                container.streams.video[0].thread_type = "AUTO"
                yield container.streams.video[0]
        except (av.FFmpegError, OSError) as error:
            raise InputError(f"{self._path}: cannot read the video: {cause_of(error)}") from error

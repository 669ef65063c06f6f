"""The tasks that a batch is divided into, and running one of them."""

import time
import uuid
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import OutputError, StyleError, StyleWarning, cause_of
from realtime_style.files.images.stills import encode_image, read_image
from realtime_style.files.video.sequences import FOLDER_PATTERN
from realtime_style.jobs.batch.job import BatchJob, files_of
from realtime_style.jobs.batch.loading import JobLoader, style_warnings
from realtime_style.jobs.batch.records import Stamp, stamps_of
from realtime_style.jobs.formats import with_opaque_background
from realtime_style.jobs.frames import FrameWriter, palette_frames
from realtime_style.jobs.presets import Preset
from realtime_style.jobs.turntable import Turntable
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer

# The names of what a task writes into its folder.
PRODUCT = "product"  # a file with the view's suffix, or a folder of frames
THUMBNAIL = "thumbnail.webp"

_THUMBNAIL_SIZE = (480, 480)


@dataclass(frozen=True, eq=False)
class BatchTask:
    """A unit of work, which can be pickled for a worker.

    It is a whole job, or some `frames` of one as PNGs, or the joining of the folders `pieces` of
    such frames into a video. It stops if the run's folder `scratch` is removed.
    """

    job: BatchJob
    scratch: Path
    frames: range | None = None
    pieces: tuple[Path, ...] = ()
    style_set: int = 0  # The styles of the tasks with one number can all stay loaded.


@dataclass(frozen=True)
class TaskOutcome:
    """How a task ended. Its `folder` is new for every attempt, so a task can safely run twice."""

    folder: Path | None = None
    error: str | None = None
    warnings: tuple[str, ...] = ()
    inputs: frozenset[Stamp] = frozenset()
    seconds: float = 0


class BatchTaskRunner:
    """Runs tasks in one GL context, on one thread. Making it may raise `DriverError`."""

    def __init__(self, device: int | None) -> None:
        self._device = device
        self._renderer = Renderer((1, 1), device=device)
        self.loader = JobLoader()

    def perform(self, task: BatchTask, on_frame: Callable[[], object]) -> TaskOutcome:
        """Run a task. An exception becomes the outcome's error."""
        started, folder = time.perf_counter(), task.scratch / uuid.uuid4().hex
        product = folder / f"{PRODUCT}{task.job.view.suffix if task.frames is None else ''}"
        inputs: set[Stamp] = set()
        error = None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", StyleWarning)
            try:
                folder.mkdir()
                if task.pieces:
                    _join(task, product)
                else:
                    self._draw(task, product, inputs, on_frame)
            except Exception as failure:  # One bad file must not end the batch.
                error = _error_message(failure).replace(str(product), task.job.name)
                if not isinstance(failure, StyleError | OSError):
                    error = f"{task.job.mesh}: {error}"
                    # After an unforeseen error, the renderer may be in any state.
                    self.close()
                    self._renderer = Renderer((1, 1), device=self._device)
        seconds = time.perf_counter() - started
        return TaskOutcome(folder, error, style_warnings(caught), frozenset(inputs), seconds)

    def close(self) -> None:
        self.loader.clear()
        self._renderer.release()

    def _draw(
        self, task: BatchTask, product: Path, inputs: set[Stamp], on_frame: Callable[[], object]
    ) -> None:
        job, view, renderer = task.job, task.job.view, self._renderer
        started = time.time_ns()
        scene, style = self.loader.load(job, inputs)
        settings = with_opaque_background(PRODUCT + view.suffix, job.preset.settings)
        renderer.resize(view.size)
        numbers = task.frames or range(view.frames)
        thumbnail = product.with_name(THUMBNAIL)
        _check_running(task)  # A writer would make the removed folder again.
        if view.fps is None:
            camera = view.viewpoint.camera(scene)
            pixels = renderer.render(scene, camera, style, settings, time=view.time).read()
            _check_running(task)
            _write_thumbnail(pixels, thumbnail)
            encode_image(pixels, product)
            on_frame()
        else:
            turn = Turntable(scene, style, settings, view.viewpoint, view.frames, view.fps)

            def on_drawn(index: int, frame: Frame) -> None:
                _check_running(task)
                if numbers[index] == 0:
                    _write_thumbnail(frame.read(), thumbnail)

            writer = _writer(task, product, numbers, lambda _: on_frame())
            writer.write_frames(lambda index: turn.draw(renderer, numbers[index]), on_drawn)
        # The background and the grain are read by the renderer, so the loader has not stamped them.
        inputs |= stamps_of(files_of(Preset(settings=job.preset.settings)), started)


def _error_message(error: Exception) -> str:
    if isinstance(error, StyleError):
        return cause_of(error)
    if isinstance(error, OSError):
        return f"cannot write: {cause_of(error)}"
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"{type(error).__name__}: {cause_of(error)}"


def _write_thumbnail(pixels: Pixels, path: Path) -> None:
    image = Image.fromarray(pixels)
    image.thumbnail(_THUMBNAIL_SIZE)
    image.save(path, quality=85, method=2)


def _check_running(task: BatchTask) -> None:
    if not task.scratch.is_dir():
        raise OutputError(f"{task.scratch}: is gone, so the batch has been stopped")


def _writer(
    task: BatchTask, product: Path, numbers: range, on_frame: Callable[[int], object] | None = None
) -> FrameWriter:
    fps, settings, video = task.job.view.fps, task.job.preset.settings, bool(product.suffix)
    assert fps is not None
    return FrameWriter(
        product, numbers, fps, settings, on_frame, as_video=video, is_scratch=not video
    )


def _join(task: BatchTask, product: Path) -> None:
    numbers = range(task.job.view.frames)
    files = {file.name: file for piece in task.pieces for file in (piece / PRODUCT).iterdir()}

    def picture(number: int) -> Pixels:
        return read_image(files[FOLDER_PATTERN % number])

    writer = _writer(task, product, numbers)
    writer.write_pictures(map(picture, numbers), lambda: palette_frames(picture, len(numbers)))

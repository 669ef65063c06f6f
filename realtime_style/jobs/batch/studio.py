"""Carrying out tasks in one GL context, which keeps models and styles loaded between them."""

import time
import uuid
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PIL import Image

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import OutputError, StyleError, StyleWarning, cause_of
from realtime_style.files.images.stills import encode_image, read_image
from realtime_style.files.video.sequences import FOLDER_PATTERN
from realtime_style.jobs.batch.job import Job, files_of, style_key
from realtime_style.jobs.batch.stamps import Stamp, stamps_of
from realtime_style.jobs.batch.tasks import PRODUCT, THUMBNAIL, Outcome, Task
from realtime_style.jobs.formats import with_opaque_background
from realtime_style.jobs.frames import FrameWriter, palette_frames
from realtime_style.jobs.turn import Turn
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import Scene, contents_of, load_scene
from realtime_style.styles.style import Style

Value = TypeVar("Value")
Files = Iterable[str | Path]

_THUMBNAIL_SIZE = (480, 480)
STYLES_KEPT = 32


class Studio:
    """Use it on one thread. Raises `DriverError` if `device` gives no context."""

    def __init__(self, device: int | None) -> None:
        self._device = device
        self._renderer = Renderer((1, 1), device=device)
        self._scenes: _Shelf[Scene] = _Shelf(1)
        self._divided: _Shelf[Scene] = _Shelf(1)
        self._styles: _Shelf[Style] = _Shelf(STYLES_KEPT)

    def perform(self, task: Task, on_frame: Callable[[], object]) -> Outcome:
        """Whatever goes wrong with the job is the outcome's error."""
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
            except Exception as failure:  # one odd file must not end a night's work
                error = _told(failure).replace(str(product), task.job.name)
                if not isinstance(failure, StyleError | OSError):
                    error = f"{task.job.mesh}: {error}"
                    self._start_afresh()
        seconds = time.perf_counter() - started
        return Outcome(folder, error, _ours(caught), frozenset(inputs), seconds)

    def forget(self) -> None:
        for shelf in (self._scenes, self._divided, self._styles):
            shelf.clear()

    def close(self) -> None:
        self.forget()
        self._renderer.release()

    def _start_afresh(self) -> None:
        """After a failure that nobody planned for, the renderer may be in any state."""
        self.close()
        self._renderer = Renderer((1, 1), device=self._device)

    def _draw(
        self, task: Task, product: Path, inputs: set[Stamp], on_frame: Callable[[], object]
    ) -> None:
        job, view, renderer = task.job, task.job.view, self._renderer
        started = time.time_ns()
        scene, style = self._load(job, inputs)
        settings = with_opaque_background(job.name if view.suffix else PRODUCT, job.look.settings)
        renderer.resize(view.size)
        numbers = task.frames or range(view.frames)
        thumbnail = product.with_name(THUMBNAIL)
        _check_running(task)
        if view.fps is None:
            camera = view.viewpoint.camera(scene)
            pixels = renderer.render(scene, camera, style, settings, time=view.time).read()
            _check_running(task)
            _write_thumbnail(pixels, thumbnail)
            encode_image(pixels, product)
            on_frame()
        else:
            turn = Turn(scene, style, settings, view.viewpoint, view.frames, view.fps)

            def draw(index: int) -> Frame:
                frame = turn.draw(renderer, numbers[index])
                _check_running(task)
                if numbers[index] == 0 and not thumbnail.exists():
                    _write_thumbnail(frame.read(), thumbnail)
                return frame

            _writer(task, product, numbers, lambda _: on_frame()).write_frames(draw)
        backing = replace(
            job.look, style="oil", template=None, segments="object", segment_styles={}
        )
        inputs |= stamps_of(files_of(backing), started)

    def _load(self, job: Job, inputs: set[Stamp]) -> tuple[Scene, Style]:
        look = replace(job.look, settings=BlitSettings())
        style = self._styles.get(style_key(look), look.load_style, lambda _: files_of(look), inputs)
        model = job.mesh, job.loading
        if model not in self._scenes:
            self._divided.clear()  # one model at a time in memory
        load = partial(load_scene, job.mesh, **vars(job.loading))
        scene = self._scenes.get(model, load, partial(_files_of_model, Path(job.mesh)), inputs)
        if look.segments != "object":
            divide = partial(scene.with_segments, look.segments)
            scene = self._divided.get(look.segments, divide, lambda _: files_of(look), inputs)
        return scene, style


@dataclass(frozen=True)
class _Loaded(Generic[Value]):
    value: Value | None
    error: str
    warnings: tuple[str, ...]
    inputs: set[Stamp]


class _Shelf(Generic[Value]):
    """The things last loaded. Every job that uses one hears its warnings, or its error."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._kept: dict[object, _Loaded[Value]] = {}

    def __contains__(self, key: object) -> bool:
        return key in self._kept

    def clear(self) -> None:
        self._kept.clear()

    def get(
        self,
        key: object,
        load: Callable[[], Value],
        files: Callable[[Value], Files],
        inputs: set[Stamp],
    ) -> Value:
        if key not in self._kept and len(self._kept) >= self._room:
            del self._kept[next(iter(self._kept))]
        loaded = self._kept.pop(key) if key in self._kept else _attempt(load, files)
        self._kept[key] = loaded
        if loaded.value is None:
            raise StyleError(loaded.error)
        for message in loaded.warnings:
            warnings.warn(message, StyleWarning, stacklevel=2)
        inputs |= loaded.inputs
        return loaded.value


def _attempt(load: Callable[[], Value], files: Callable[[Value], Files]) -> _Loaded[Value]:
    started = time.time_ns()
    with warnings.catch_warnings(record=True) as caught:
        try:
            value = load()
        except StyleError as error:
            return _Loaded(None, str(error), (), set())
    return _Loaded(value, "", _ours(caught), stamps_of(files(value), started))


def _files_of_model(mesh: Path, scene: Scene) -> Files:
    """By way of the folder that the job names, which may be a link that later leads elsewhere."""
    if not mesh.is_absolute():  # a built-in lies elsewhere on each machine
        return ()
    real = mesh.parent.resolve()
    return [
        mesh.parent / it.relative_to(real) if it.is_relative_to(real) else it
        for it in map(Path, contents_of(scene).files)
    ]


def _ours(caught: list[warnings.WarningMessage]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(it.message) for it in caught if it.category is StyleWarning))


def _told(error: Exception) -> str:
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


def _check_running(task: Task) -> None:
    if not task.scratch.is_dir():
        raise OutputError(f"{task.scratch}: is gone, so the batch has been stopped")


def _writer(
    task: Task, product: Path, numbers: range, on_frame: Callable[[int], object] | None = None
) -> FrameWriter:
    fps, settings = task.job.view.fps, task.job.look.settings
    assert fps is not None
    return FrameWriter(product, numbers, fps, settings, on_frame, as_video=bool(product.suffix))


def _join(task: Task, product: Path) -> None:
    numbers = range(task.job.view.frames)
    files = {file.name: file for piece in task.pieces for file in (piece / PRODUCT).iterdir()}

    def picture(number: int) -> Pixels:
        return read_image(files[FOLDER_PATTERN % number])

    writer = _writer(task, product, numbers)
    writer.write_pictures(map(picture, numbers), lambda: palette_frames(picture, len(numbers)))

"""Models and styles that stay loaded from one task to the next."""

import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from realtime_style.core.errors import StyleError, StyleWarning
from realtime_style.jobs.batch.job import BatchJob, files_of, style_key
from realtime_style.jobs.batch.records import Stamp, stamps_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import Scene, contents_of, load_scene
from realtime_style.styles.style import Style

Value = TypeVar("Value")
Files = Iterable[str | Path]

STYLES_KEPT = 32


class JobLoader:
    """Loads a job's scene and style. It keeps the last model, and the last STYLES_KEPT styles."""

    def __init__(self) -> None:
        self._scenes: _LoadCache[Scene] = _LoadCache(1)
        self._segmented: _LoadCache[Scene] = _LoadCache(1)
        self._styles: _LoadCache[Style] = _LoadCache(STYLES_KEPT)

    def clear(self) -> None:
        for cache in (self._scenes, self._segmented, self._styles):
            cache.clear()

    def load(self, job: BatchJob, inputs: set[Stamp]) -> tuple[Scene, Style]:
        """The job's scene and style. The stamps of their files are added to `inputs`."""
        preset = replace(job.preset, settings=BlitSettings())
        files = files_of(preset)
        style = self._styles.get(style_key(preset), preset.load_style, lambda _: files, inputs)
        model = job.mesh, job.loading
        if model not in self._scenes:
            self._segmented.clear()  # Only one model is in memory at a time.
        load = partial(load_scene, job.mesh, **vars(job.loading))
        scene = self._scenes.get(model, load, partial(_files_of_model, Path(job.mesh)), inputs)
        if preset.segments != "object":
            segment = partial(scene.with_segments, preset.segments)
            scene = self._segmented.get(preset.segments, segment, lambda _: files, inputs)
        return scene, style


@dataclass(frozen=True)
class _CacheEntry(Generic[Value]):
    """The result of loading something: a value with its warnings, or else an error."""

    value: Value | None
    error: str
    warnings: tuple[str, ...]
    inputs: set[Stamp]


class _LoadCache(Generic[Value]):
    """A cache of what was last used. It repeats the warnings, or the error, on every use."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: dict[object, _CacheEntry[Value]] = {}

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def clear(self) -> None:
        self._entries.clear()

    def get(
        self,
        key: object,
        load: Callable[[], Value],
        files: Callable[[Value], Files],
        inputs: set[Stamp],
    ) -> Value:
        if key not in self._entries and len(self._entries) >= self._capacity:
            del self._entries[next(iter(self._entries))]
        loaded = self._entries.pop(key) if key in self._entries else _attempt(load, files)
        self._entries[key] = loaded
        if loaded.value is None:
            raise StyleError(loaded.error)
        for message in loaded.warnings:
            warnings.warn(message, StyleWarning, stacklevel=2)
        inputs |= loaded.inputs
        return loaded.value


def _attempt(load: Callable[[], Value], files: Callable[[Value], Files]) -> _CacheEntry[Value]:
    started = time.time_ns()
    with warnings.catch_warnings(record=True) as caught:
        try:
            value = load()
        except StyleError as error:
            return _CacheEntry(None, str(error), (), set())
    return _CacheEntry(value, "", style_warnings(caught), stamps_of(files(value), started))


def _files_of_model(mesh: Path, scene: Scene) -> Files:
    """The model's files, under the folder that the job names, in case that is a link that moves."""
    if not mesh.is_absolute():  # A built-in model lies elsewhere on each machine.
        return ()
    real = mesh.parent.resolve()
    return [
        mesh.parent / file.relative_to(real) if file.is_relative_to(real) else file
        for file in map(Path, contents_of(scene).files)
    ]


def style_warnings(caught: list[warnings.WarningMessage]) -> tuple[str, ...]:
    messages = (str(warning.message) for warning in caught if warning.category is StyleWarning)
    return tuple(dict.fromkeys(messages))

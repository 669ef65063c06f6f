"""What the viewer shows. A file replaces what is shown only once it has loaded."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from realtime_style.blit.style import Style
from realtime_style.compose.background import parse_colour, picture_version
from realtime_style.errors import StyleError
from realtime_style.files.images import read_image
from realtime_style.files.meshes import FORMATS
from realtime_style.presets import Preset, load_preset
from realtime_style.resources import builtin_names, find_input
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, Scene, UpAxis, load_scene
from realtime_style.settings import BlitSettings
from realtime_style.viewer.library import IMAGE_SUFFIXES, Library
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.orbit import Orbit
from realtime_style.viewer.playback import Playback
from realtime_style.viewer.tasks import Task, Tasks
from realtime_style.viewer.watch import Watch
from realtime_style.viewer.worker import Report, in_process

WATCH_PERIOD = 0.2  # seconds
_SCAN_PERIOD = 1.0
_SPIN = 30  # degrees a second
_LARGE_MESH = 3_000_000  # bytes; a smaller file loads before another process could start


@dataclass(frozen=True)
class Model:
    """How to load a scene."""

    source: str
    up: UpAxis = "y"
    crease_angle: float = DEFAULT_CREASE_ANGLE

    def load(self, clip: str | int | None, _: Report | None = None) -> Scene:
        return load_scene(self.source, up=self.up, crease_angle=self.crease_angle, clip=clip)


class Subject(NamedTuple):
    """All that a picture depends on, but for its size."""

    scene: Scene
    orbit: Orbit
    style: Style
    settings: BlitSettings
    time: float


class Studio:
    def __init__(
        self, model: Model, clip: str | int | None, look: Preset, library: Library, notices: Notices
    ) -> None:
        self.library, self.notices, self.tasks = library, notices, Tasks(notices)
        self.orbit, self.playback, self.spinning = Orbit(), Playback(), False
        self.settings = look.settings
        self._take_look(_read_look(look))
        self.model, self.scene = model, model.load(clip)
        self._clock: float | None = None
        self._next_watch = self._next_scan = -math.inf

    def subject(self) -> Subject:
        moment = self.playback.moment(self.scene, self.settings)
        return Subject(self.scene, self.orbit, self.style, self.settings, moment)

    def advance(self, now: float) -> None:
        """Move the clock and the turning camera on to `now`."""
        seconds, self._clock = 0 if self._clock is None else now - self._clock, now
        self.playback.advance(seconds, self.scene, self.settings)
        if self.spinning:
            self.orbit = self.orbit.turned(-_SPIN * seconds, 0)

    def wait(self) -> float:
        """Seconds until the picture changes by itself."""
        return 0 if self.spinning else self.playback.wait(self.scene, self.settings)

    def poll(self, now: float) -> bool:
        """Take in finished work and saved files. True if there is something new to show."""
        changed = self.tasks.poll()
        if now >= self._next_watch and "style" not in self.tasks.running:
            self._next_watch = now + WATCH_PERIOD
            if self._watch.saved():
                self._start_style(self._look, "The last good version stays until the next save.")
                changed = True
        if now >= self._next_scan:
            self._next_scan = now + _SCAN_PERIOD
            changed |= self.library.scan()
        return changed

    def open(self, path: Path) -> None:
        """Use a file or folder for what it is."""
        suffix = path.suffix.lower()
        self.notices.dismiss("open")
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an over-long name)
            self.library.folder = path.absolute()
            self.library.scan()
        elif suffix.removeprefix(".") in FORMATS:
            self.open_mesh(str(path))
        elif suffix == ".toml":
            self.open_preset(path)
        elif suffix in IMAGE_SUFFIXES:
            self.library.add(str(path.absolute()))  # of several at once, only the last is loaded
            self.open_style(str(path))
        else:
            kinds = f"a mesh ({', '.join(FORMATS)}), an image (png, jpg, webp, tif) or a preset"
            self.notices.post("open", "error", f"{path}: not {kinds} (toml)")

    def open_mesh(self, source: str) -> None:
        self._start_model(Model(source, crease_angle=self.model.crease_angle), 0)

    def set_up_axis(self, up: UpAxis) -> None:
        self._start_model(replace(self.model, up=up), self.scene.clip)

    def choose_clip(self, clip: str | None) -> None:
        scene = self.scene

        def take(chosen: Scene) -> None:
            if self.scene is scene:
                self.scene, self.playback.time = chosen, 0

        self.tasks.start("clip", "Preparing the clip", lambda _: scene.with_clip(clip), take)

    def open_style(self, source: str) -> None:
        self._asked_style = source
        if source != self.style_source:  # the same one keeps its circle
            self._start_style(Preset(style=source))
        else:
            self._start_style(self._look)

    def step_style(self, step: int) -> None:
        """Counts from the style last asked for, which may be loading still, or broken."""
        self.open_style(self.library.neighbour(self._asked_style, step))

    def open_preset(self, path: Path) -> None:
        def take(loaded: tuple[Preset, Style, Watch]) -> None:
            self._take_look(loaded)
            self.settings = loaded[0].settings

        self.tasks.start(
            "style", f"Loading {path.name}", lambda _: _read_look(load_preset(path)), take
        )

    def save_preset(self, path: Path) -> None:
        if self._attempt("preset", lambda: replace(self._look, settings=self.settings).save(path)):
            self.notices.post("preset", "info", f"Saved {path}")

    def open_background(self, path: Path) -> None:
        self.tasks.start(
            "background",
            f"Loading {path.name}",
            lambda _: _check_background(str(path)),
            lambda _: self.change(background=str(path.absolute())),
        )

    def change(self, **values: Any) -> None:
        """Change settings. A value that is not allowed gives a notice instead."""

        def apply() -> None:
            self.settings = replace(self.settings, **values)

        self._attempt("settings", apply)

    def turn_light(self, degrees: float) -> None:
        turned = math.remainder(self.settings.exemplar_rotation + degrees, 360)
        self.change(exemplar_rotation=round(turned, 1))

    @property
    def style_source(self) -> str:
        return str(self._look.style)

    def close(self) -> None:
        self.tasks.close()

    def _attempt(self, topic: str, action: Callable[[], None]) -> bool:
        try:
            action()
        except StyleError as error:
            self.notices.post(topic, "error", str(error))
            return False
        self.notices.dismiss(topic)
        return True

    def _start_model(self, model: Model, clip: str | int | None) -> None:
        def load(task: Task) -> Scene:
            path = find_input(model.source, "meshes")
            # A .gltf's size says nothing of the buffers beside it.
            if path.stat().st_size > _LARGE_MESH or path.suffix.lower() == ".gltf":
                return in_process(task, partial(model.load, clip))
            return model.load(clip)

        def take(scene: Scene) -> None:
            self.model, self.scene, self.orbit = model, scene, self.orbit.framed()
            self.playback.time = 0

        self.tasks.start("mesh", f"Loading {Path(model.source).name}", load, take)

    def _start_style(self, look: Preset, consolation: str = "") -> None:
        label, plain = f"Loading {Path(look.style).name}", replace(look, settings=BlitSettings())
        self.tasks.start(
            "style", label, lambda _: _read_look(plain), self._take_look, consolation=consolation
        )

    def _take_look(self, loaded: tuple[Preset, Style, Watch]) -> None:
        self._look, self.style, self._watch = loaded
        self._asked_style = self.style_source
        self.library.add(self.style_source)
        self.library.scan()


def _read_look(look: Preset) -> tuple[Preset, Style, Watch]:
    path = find_input(look.style, "styles").absolute()
    watch = Watch(path)  # before reading, so that a save meanwhile is noticed
    if look.style not in builtin_names("styles"):
        look = replace(look, style=str(path))
    _check_background(look.settings.background)
    style = look.load_style()
    style._paint  # noqa: B018 (slow the first time, which is better spent on this thread)
    return look, style, watch


def _check_background(background: str | None) -> None:
    if background is not None and parse_colour(background) is None:
        picture_version(background)
        read_image(Path(background).expanduser())

"""What the viewer shows. A file replaces what is shown only once it has loaded."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from realtime_style.core.errors import StyleError
from realtime_style.core.resources import find_input
from realtime_style.files.meshes.authored import FORMATS
from realtime_style.files.meshes.unsupported import advice_for_suffix
from realtime_style.files.tracking import tracking
from realtime_style.jobs.presets import Preset, load_preset
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, Scene, UpAxis, contents_of, load_scene
from realtime_style.styles.loading import OWN_TEXTURES
from realtime_style.styles.paintings import template
from realtime_style.styles.style import Style
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture
from realtime_style.viewer.library import (
    IMAGE_SUFFIXES,
    StyleLibrary,
    painting_of,
)
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.orbit import Orbit
from realtime_style.viewer.presets import (
    LoadedPreset,
    PresetLoader,
    check_background,
    for_other_scene,
    read_preset,
)
from realtime_style.viewer.tasks import BackgroundTask, ReportProgress, TaskRunner, in_process
from realtime_style.viewer.timing import Playback

WATCH_PERIOD = 0.2  # seconds
_SCAN_PERIOD = 1.0
_SPIN = 30  # degrees a second
_LARGE_MESH = 3_000_000  # bytes; a smaller file loads before another process could start


@dataclass(frozen=True)
class MeshFile:
    """How to load a scene."""

    source: str
    up: UpAxis | None = None
    crease_angle: float = DEFAULT_CREASE_ANGLE
    allow_outside: bool = False

    def load(self, clip: str | int | None, _: ReportProgress | None = None) -> Scene:
        return load_scene(
            self.source,
            up=self.up,
            crease_angle=self.crease_angle,
            clip=clip,
            allow_outside=self.allow_outside,
        )


class RenderInputs(NamedTuple):
    """All that a picture depends on, but for its size."""

    scene: Scene
    orbit: Orbit
    style: Style
    settings: BlitSettings
    time: float


class SceneEditor:
    def __init__(
        self,
        model: MeshFile,
        clip: str | int | None,
        preset: Preset,
        library: StyleLibrary,
        notices: Notices,
    ) -> None:
        self.library, self.notices, self.tasks = library, notices, TaskRunner(notices)
        self.orbit, self.playback, self.spinning = Orbit(), Playback(), False
        self.settings = preset.settings
        self.models_opened = 0
        self._asked_style: str
        self.selected: frozenset[str] = frozenset()  # the segments that a style would go to
        self.model, self.scene = model, model.load(clip)
        self.loader = PresetLoader(
            read_preset(self.scene, preset, whole=True), self.tasks, self._show
        )
        self._show(self.loaded, None)
        self._drawn: tuple[LoadedPreset, BlitSettings] | None = None
        self._clock: float | None = None
        self._next_watch = self._next_scan = -math.inf

    def inputs(self) -> RenderInputs:
        moment = self.playback.moment(self.scene, self.settings)
        return RenderInputs(self.scene, self.orbit, self.style, self.settings, moment)

    def drew(self) -> None:
        self._drawn = self.loaded, self.settings
        chosen = self.loaded.preset.template
        self.library.templates[self.style_source] = None if chosen is None else str(chosen)

    def take_back(self, error: StyleError) -> bool:
        """Take off a painting whose first frame has failed with `error`. False if there is none."""
        loaded, drawn = self.loaded, self._drawn
        if not loaded.is_painting or (drawn and drawn[0] is loaded):
            return False
        if drawn and contents_of(drawn[0].scene).meshes is contents_of(loaded.scene).meshes:
            asked, self.settings = self._asked_style, drawn[1]
            self.loader.use(drawn[0])
            self._show(drawn[0], None)
            self._asked_style = asked  # so that the next step goes past it
            self.notices.post("style", "error", str(error))
        else:
            sphere = Path(self.loader.choose_last_sphere()).name
            self.notices.warn(f"{error}. The model is shown in {sphere}.")
        return True

    def advance(self, now: float) -> None:
        """Move the clock and the turning camera on to `now`."""
        seconds, self._clock = 0 if self._clock is None else now - self._clock, now
        self.playback.advance(seconds, self.scene, self.settings)
        if self.spinning:
            self.orbit = self.orbit.turned(-_SPIN * seconds, 0)

    def hold_still(self) -> None:
        """The time until the next `advance` does not count."""
        self._clock = None

    def wait(self) -> float:
        """Seconds until the picture changes by itself."""
        return 0 if self.spinning else self.playback.wait(self.scene, self.settings)

    def poll(self, now: float) -> bool:
        """Take in finished work and saved files. True if there is something new to show."""
        changed = self.tasks.poll()
        if now >= self._next_watch and not {"style", "mesh"} & self.tasks.running.keys():
            self._next_watch = now + WATCH_PERIOD
            changed |= self.loader.reload_saved()
        if "mesh" not in self.tasks.running:  # a preset dropped with a mesh is meant for that mesh
            self.loader.resume(self.scene)
        if now >= self._next_scan:
            self._next_scan = now + _SCAN_PERIOD
            changed |= self.library.scan()
        return changed

    def open(self, path: Path, as_labels: bool = False) -> None:
        """Use a file or folder for what it is. An image is a style unless `as_labels`."""
        suffix = path.suffix.lower()
        self.notices.dismiss("open")
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an over-long name)
            self.library.folder = path.absolute()
            self.library.scan()
        elif suffix.removeprefix(".") in FORMATS:
            self.open_mesh(str(path))
        elif path.name.lower().endswith(template.SUFFIX):
            if (painting := painting_of(path)) is None:
                self.loader.choose_painting(self.style_source, str(path.absolute()))
            else:
                self.loader.choose_painting(str(painting.absolute()), None)
        elif suffix == ".toml":
            self.open_preset(path)
        elif suffix in IMAGE_SUFFIXES and as_labels:
            self.loader.choose_segments(str(path.absolute()))
        elif suffix in IMAGE_SUFFIXES:
            self.library.add(str(path.absolute()))  # of several at once, only the last is loaded
            self.open_style(str(path.absolute()))
        elif advice := advice_for_suffix(suffix):
            self.notices.post("open", "error", f"{path}: {advice}")
        else:
            kinds = f"a mesh ({', '.join(FORMATS)}), an image (png, jpg, webp, tif) or a preset"
            self.notices.post("open", "error", f"{path}: not {kinds} (toml)")

    def open_mesh(self, source: str) -> None:
        self._start_model(replace(self.model, source=source, up=None), 0)

    def set_up_axis(self, up: UpAxis) -> None:
        self._start_model(replace(self.model, up=up), self.scene.clip)

    def choose_clip(self, clip: str | None) -> None:
        scene = self.scene

        def take(chosen: Scene) -> None:
            # The model's segments may have changed meanwhile.
            if contents_of(self.scene).meshes is contents_of(chosen).meshes:
                self.scene, self.playback.time = self.scene.with_clip(chosen.clip), 0

        self.tasks.start("clip", "Preparing the clip", lambda _: scene.with_clip(clip), take)

    def open_style(self, source: str) -> None:
        """For the selected segments, if there are any and it is a sphere."""
        self._asked_style = source
        if self.selected and not self.library.is_painting(source):
            self.loader.assign([it for it in self.scene.segments if it in self.selected], source)
        elif chosen := self.library.templates.get(source):
            self.loader.choose_painting(source, chosen)
        else:
            self.loader.choose_style(source)

    def step_style(self, step: int) -> None:
        """Counts from the style last asked for, which may be loading still, or broken."""
        source = self.library.neighbour(self._asked_style, step)
        while self.selected and self.library.is_painting(source):
            source = self.library.neighbour(source, step)
        self.open_style(source)

    def select(self, index: int | None, *, adding: bool = False) -> None:
        """Select a segment, or none. Choosing the selection again lets go of it."""
        can = index is not None and self.can_select
        chosen = frozenset([self.scene.segments[index or 0]] if can else [])
        if adding:
            self.selected ^= chosen
        else:
            self.selected = frozenset() if chosen == self.selected else chosen
        self._asked_style = min(self.chosen_styles)

    def open_preset(self, path: Path) -> None:
        self._attempt("style", lambda: self.loader.choose_preset(load_preset(path), path.name))

    def save_preset(self, path: Path) -> None:
        with tracking(self.scene):
            saved = self._attempt("preset", lambda: self.loaded.in_effect(self.settings).save(path))
        if saved:
            self.notices.post("preset", "info", f"Saved {path}")

    def open_background(self, path: Path) -> None:
        self._open_setting("background", path, check_background)

    def open_grain(self, path: Path) -> None:
        self._open_setting("grain", path, read_texture_picture)

    def change(self, **values: Any) -> None:
        """Change settings. A value that is not allowed gives a notice instead."""

        def apply() -> None:
            self.settings = replace(self.settings, **values)

        self._attempt("settings", apply)

    def turn_light(self, degrees: float) -> None:
        turned = math.remainder(self.settings.exemplar_rotation + degrees, 360)
        self.change(exemplar_rotation=round(turned, 1))

    @property
    def loaded(self) -> LoadedPreset:
        return self.loader.loaded

    @property
    def style_source(self) -> str:
        return str(self.loaded.preset.style)

    @property
    def chosen_styles(self) -> set[str]:
        """The sources of the selected segments' styles, or else of the model's."""
        own = {self.loaded.assigned.get(name, self.style_source) for name in self.selected}
        return own or {self.style_source}

    @property
    def files(self) -> list[object]:
        """The inputs that may be pictures on disk."""
        preset, settings = self.loaded.preset, self.settings
        return [
            preset.style,
            preset.segments,
            *self.loaded.spheres,
            settings.background,
            settings.grain,
        ]

    @property
    def can_select(self) -> bool:
        return len(self.scene.segments) > 1 and not self.loaded.is_painting

    @property
    def has_texture(self) -> bool:
        return any(mesh.material.picture for mesh in contents_of(self.scene).meshes)

    def close(self) -> None:
        self.tasks.close()

    def _open_setting(self, name: str, path: Path, check: Callable[[str], object]) -> None:
        self.tasks.start(
            name,
            f"Loading {path.name}",
            lambda _: check(str(path)),
            lambda _: self.change(**{name: str(path.absolute())}),
        )

    def _attempt(self, topic: str, action: Callable[[], None]) -> bool:
        try:
            action()
        except StyleError as error:
            self.notices.post(topic, "error", str(error))
            return False
        self.notices.dismiss(topic)
        return True

    def _start_model(self, model: MeshFile, clip: str | int | None) -> None:
        self.loader.hold()
        before = self.loaded

        def load(task: BackgroundTask) -> LoadedPreset:
            path = find_input(model.source, "meshes")
            # A .gltf's size says nothing of the buffers beside it.
            if path.stat().st_size > _LARGE_MESH or path.suffix.lower() == ".gltf":
                return for_other_scene(in_process(task, partial(model.load, clip)), before)
            return for_other_scene(model.load(clip), before)

        def take(loaded: LoadedPreset) -> None:
            self.model, self.scene, self.orbit = model, loaded.scene, self.orbit.framed()
            self.playback.time, self.selected = 0, frozenset()
            self.models_opened += 1
            self.loader.use(loaded)
            self._show(loaded, None)

        self.tasks.start("mesh", f"Loading {Path(model.source).name}", load, take)

    def _show(self, loaded: LoadedPreset, preset: Preset | None) -> None:
        if contents_of(loaded.scene).segmentation is not contents_of(self.scene).segmentation:
            self.scene = loaded.scene.with_clip(self.scene.clip)
        if preset is not None:
            self.settings, self.selected = preset.settings, frozenset()
        self.style = loaded.style
        self.selected &= frozenset(self.scene.segments if self.can_select else ())
        self._asked_style = min(self.chosen_styles)
        for source in {self.style_source, *loaded.spheres} - {OWN_TEXTURES}:
            self.library.add(source)
        self.library.scan()

"""Reading the styles and label maps that a preset names, off the window's thread."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from realtime_style.core.errors import SettingsError
from realtime_style.core.paths import expanded
from realtime_style.core.resources import builtin_names, find_input
from realtime_style.files.images.background import parse_colour, picture_version
from realtime_style.files.images.stills import read_image
from realtime_style.jobs.presets import Preset, Source, with_paths
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.segments import SEGMENT_KINDS
from realtime_style.styles.loading import OWN_TEXTURES, UNWRAP
from realtime_style.styles.spheres.mix import _matching, mix_styles
from realtime_style.styles.style import Style
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture
from realtime_style.viewer.library import FileWatch
from realtime_style.viewer.tasks import BackgroundTask, TaskRunner


@dataclass(frozen=True, eq=False)
class LoadedPreset:
    """Segment styles stay in `preset` while they match nothing, or while a painting is worn."""

    preset: Preset  # with absolute paths; its settings mean nothing
    scene: Scene  # divided as the preset says
    style: Style  # what is drawn: `base`, mixed with the segments' own
    base: Style
    assigned: dict[str, str]  # the source of each segment that has a style of its own
    spheres: dict[str, Style]  # by source
    watches: dict[str, FileWatch]  # by source

    @property
    def is_painting(self) -> bool:
        return self.base.circle is None

    def in_effect(self, settings: BlitSettings) -> Preset:
        """The preset that gives the same picture on the command line."""
        styles = {} if self.is_painting else _matched(self.preset.segment_styles, self.scene)
        return replace(self.preset, segment_styles=styles, settings=settings)


def read_preset(
    scene: Scene,
    preset: Preset,
    before: LoadedPreset | None = None,
    *,
    stale: Collection[str] = (),
    whole: bool = False,
) -> LoadedPreset:
    """Read what `preset` names, but for what `before` holds and is not `stale`.

    With `whole`, all of the preset must apply, and its background and grain must be readable.
    """
    if whole:
        check_background(preset.settings.background)
        if preset.settings.grain is not None:
            read_texture_picture(preset.settings.grain)
    for source in (preset.style, *preset.segment_styles.values()):
        if source != OWN_TEXTURES and (before is None or source not in before.watches):
            find_input(source, "styles")  # an error names it as it was given
    preset = with_paths(replace(preset, settings=BlitSettings()), _absolute)
    kept = {} if before is None else {k: it for k, it in before.watches.items() if k not in stale}
    # Before reading, so that a save meanwhile is noticed.
    watches = {it: kept.get(it) or FileWatch(Path(it)) for it in _files_of(preset)}
    unread = watches.keys() - kept.keys()

    same_model = (
        before is not None and contents_of(before.scene).meshes is contents_of(scene).meshes
    )
    if not (before and same_model and before.preset.segments == preset.segments) or (
        preset.segments in unread
    ):
        scene = scene.with_segments(preset.segments)

    if (
        before
        and _base_of(before.preset) == _base_of(preset)
        and not {preset.style, preset.template} & unread
    ):
        base = before.base
    else:
        base = _load_style(_base_of(preset))

    spheres = (
        {} if before is None else {k: it for k, it in before.spheres.items() if k not in unread}
    )
    styles = preset.segment_styles
    if not whole:
        styles = {} if base.circle is None else _matched(styles, scene)
    spheres = {
        it: base if it == preset.style else spheres.get(it) or _load_style(Preset(style=it))
        for it in dict.fromkeys(map(str, styles.values()))
    }
    for source, sphere in spheres.items():
        if sphere.circle is None:
            raise SettingsError(f"{source}: a segment's own style must be a painted sphere")
    chosen = {key: spheres[str(it)] for key, it in styles.items()}
    style = mix_styles(base, chosen) if chosen else base
    if whole:
        style._fit(scene)
    return LoadedPreset(preset, scene, style, base, assignments(styles, scene), spheres, watches)


def for_other_scene(scene: Scene, before: LoadedPreset) -> LoadedPreset:
    """`before` on another model. A label map belongs to its own file."""
    preset = before.preset
    if (
        preset.segments not in SEGMENT_KINDS
        and contents_of(scene).name != contents_of(before.scene).name
    ):
        preset = replace(preset, segments="object", segment_styles={})
    return read_preset(scene, preset, before)


def assignments(styles: Mapping[str, Source], scene: Scene) -> dict[str, str]:
    """`styles`, with patterns and indices spelt out as the names that they match."""
    return {
        scene.segments[index]: str(source)
        for key, source in _matched(styles, scene).items()
        for index in _matching(key, scene.segments, contents_of(scene).name)
    }


def _matched(styles: Mapping[str, Source], scene: Scene) -> dict[str, Source]:
    def matches(key: str) -> bool:
        try:
            return bool(_matching(key, scene.segments, contents_of(scene).name))
        except SettingsError:
            return False

    return {key: source for key, source in styles.items() if matches(key)}


def _base_of(preset: Preset) -> Preset:
    return Preset(style=preset.style, circle=preset.circle, template=preset.template)


def _load_style(preset: Preset) -> Style:
    style = preset.load_style()
    style._prepare()
    return style


def _files_of(preset: Preset) -> set[str]:
    named = {preset.style, preset.template, preset.segments, *preset.segment_styles.values()}
    words = {None, OWN_TEXTURES, UNWRAP, *SEGMENT_KINDS, *builtin_names("styles")}
    return set(map(str, named - words))


def _absolute(path: str) -> str:
    return str(expanded(path).absolute())


def check_background(background: str | None) -> None:
    if background is not None and parse_colour(background) is None:
        picture_version(background)
        read_image(expanded(background))


TOPIC = "style"


@dataclass(frozen=True)
class _PresetRequest:
    preset: Preset
    label: str = ""
    stale: frozenset[str] = frozenset()  # files to read again
    whole: bool = False  # from a preset, whose settings come with it
    error_note: str = ""


class PresetLoader:
    """`worn` is told of each new loaded, and of the preset if it came from one."""

    def __init__(
        self,
        loaded: LoadedPreset,
        tasks: TaskRunner,
        worn: Callable[[LoadedPreset, Preset | None], None],
    ) -> None:
        self._tasks, self._on_loaded = tasks, worn
        self._request: _PresetRequest | None = None
        self._task: BackgroundTask | None = None  # that works on the request
        self._set_aside: dict[Source, dict[str, Source]] = {}  # other segmentations' styles
        self._spheres: dict[Source, Preset] = {}  # in the order last worn
        self.use(loaded)

    def use(self, loaded: LoadedPreset) -> None:
        self.loaded = loaded
        preset = loaded.preset
        self._spheres.pop(preset.style, None)  # an image may turn out to be no sphere after all
        if not loaded.is_painting:
            self._spheres[preset.style] = Preset(style=preset.style, circle=preset.circle)

    def hold(self) -> None:
        """Put off the request, since the scene is about to change."""
        self._forget_if_over()
        self._task = None
        self._tasks.cancel(TOPIC)

    def resume(self, scene: Scene) -> None:
        """Start on the request, if there is one that waits."""
        if self._task is not None or (request := self._request) is None:
            return
        before = self.loaded

        def work(_: BackgroundTask) -> LoadedPreset:
            return read_preset(
                scene, request.preset, before, stale=request.stale, whole=request.whole
            )

        def take(loaded: LoadedPreset) -> None:
            self.use(loaded)
            self._on_loaded(loaded, request.preset if request.whole else None)

        self._tasks.start(TOPIC, request.label, work, take, error_note=request.error_note)
        self._task = self._tasks.running[TOPIC]

    def reload_saved(self) -> bool:
        """Ask again for the files that have been saved over. True if there are any."""
        saved = [source for source, watch in self.loaded.watches.items() if watch.saved()]
        if saved:
            error_note = "The last good version stays until the next save."
            self._ask(self._wanted().preset, saved[0], saved, error_note)
        return bool(saved)

    def choose_preset(self, preset: Preset, name: str) -> None:
        self._request, self._task = _PresetRequest(preset, whole=True), None
        self._ask(preset, name, self.loaded.watches)

    def choose_style(self, source: str) -> None:
        preset = self._wanted().preset
        if source != preset.style:  # the same one keeps its circle and template
            preset = replace(preset, style=source, circle=None, template=None)
        self._ask(preset, source, [source])

    def choose_last_sphere(self) -> str:
        sphere = next(reversed(self._spheres.values()), Preset())
        preset = replace(
            self._wanted().preset, style=sphere.style, circle=sphere.circle, template=None
        )
        self._ask(preset, str(sphere.style))
        return str(sphere.style)

    def choose_painting(self, source: str, template: str | None) -> None:
        preset = replace(self._wanted().preset, style=source, circle=None, template=template)
        self._ask(preset, source, [source])

    def choose_segments(self, segments: str) -> None:
        """Each segmentation keeps its own styles, for when it is chosen again."""
        preset = self._wanted().preset
        self._set_aside[preset.segments] = dict(preset.segment_styles)
        styles = self._set_aside.get(segments, {})
        self._ask(replace(preset, segments=segments, segment_styles=styles), segments, [segments])

    def assign(self, names: Collection[str], source: str) -> None:
        preset = self._wanted().preset
        others = {key: it for key, it in preset.segment_styles.items() if key not in names}
        styles = others | dict.fromkeys(names, source)
        self._ask(replace(preset, segment_styles=styles), source)

    def unassign(self, names: Collection[str]) -> None:
        preset = self._wanted().preset
        each = assignments(preset.segment_styles, self.loaded.scene)
        styles = {name: it for name, it in each.items() if name not in names}
        self._ask(replace(preset, segment_styles=styles), "the styles")

    def _forget_if_over(self) -> None:
        if self._task is not None and self._task is not self._tasks.running.get(TOPIC):
            self._request = self._task = None  # worn, failed or cancelled

    def _wanted(self) -> _PresetRequest:
        self._forget_if_over()
        return self._request or _PresetRequest(self.loaded.preset)

    def _ask(
        self, preset: Preset, name: str, stale: Collection[str] = (), error_note: str = ""
    ) -> None:
        before = self._wanted()
        label = f"Loading {Path(name).name}"
        self._request = _PresetRequest(
            preset, label, before.stale.union(stale), before.whole, error_note
        )
        self.hold()

"""Choosing styles and segments. Choices add up while they load, and one that fails is dropped."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

from realtime_style.jobs.presets import Preset, Source
from realtime_style.scene.scene import Scene
from realtime_style.viewer.outfit import Outfit, assignments, dress
from realtime_style.viewer.tasks import Task, Tasks

TOPIC = "style"


@dataclass(frozen=True)
class Wish:
    look: Preset
    label: str = ""
    stale: frozenset[str] = frozenset()  # files to read again
    whole: bool = False  # from a preset, whose settings come with it
    consolation: str = ""


class Wardrobe:
    """`worn` is told of each new outfit, and of the preset if it came from one."""

    def __init__(
        self, outfit: Outfit, tasks: Tasks, worn: Callable[[Outfit, Preset | None], None]
    ) -> None:
        self._tasks, self._worn = tasks, worn
        self._wish: Wish | None = None
        self._task: Task | None = None  # that works on the wish
        self._set_aside: dict[Source, dict[str, Source]] = {}  # other segmentations' styles
        self._spheres: dict[Source, Preset] = {}  # in the order last worn
        self.wear(outfit)

    def wear(self, outfit: Outfit) -> None:
        self.outfit = outfit
        look = outfit.look
        self._spheres.pop(look.style, None)  # an image may turn out to be no sphere after all
        if not outfit.is_painting:
            self._spheres[look.style] = Preset(style=look.style, circle=look.circle)

    def hold(self) -> None:
        """Put off the wish, since the scene is about to change."""
        self._forget_if_over()
        self._task = None
        self._tasks.cancel(TOPIC)

    def resume(self, scene: Scene) -> None:
        """Start on the wish, if there is one that waits."""
        if self._task is not None or (wish := self._wish) is None:
            return
        before = self.outfit

        def work(_: Task) -> Outfit:
            return dress(scene, wish.look, before, stale=wish.stale, whole=wish.whole)

        def take(outfit: Outfit) -> None:
            self.wear(outfit)
            self._worn(outfit, wish.look if wish.whole else None)

        self._tasks.start(TOPIC, wish.label, work, take, consolation=wish.consolation)
        self._task = self._tasks.running[TOPIC]

    def reload_saved(self) -> bool:
        """Ask again for the files that have been saved over. True if there are any."""
        saved = [source for source, watch in self.outfit.watches.items() if watch.saved()]
        if saved:
            consolation = "The last good version stays until the next save."
            self._ask(self._wanted().look, saved[0], saved, consolation)
        return bool(saved)

    def choose_preset(self, look: Preset, name: str) -> None:
        self._wish, self._task = Wish(look, whole=True), None
        self._ask(look, name, self.outfit.watches)

    def choose_style(self, source: str) -> None:
        look = self._wanted().look
        if source != look.style:  # the same one keeps its circle and template
            look = replace(look, style=source, circle=None, template=None)
        self._ask(look, source, [source])

    def choose_last_sphere(self) -> str:
        sphere = next(reversed(self._spheres.values()), Preset())
        look = replace(self._wanted().look, style=sphere.style, circle=sphere.circle, template=None)
        self._ask(look, str(sphere.style))
        return str(sphere.style)

    def choose_painting(self, source: str, template: str | None) -> None:
        look = replace(self._wanted().look, style=source, circle=None, template=template)
        self._ask(look, source, [source])

    def choose_segments(self, segments: str) -> None:
        """Each segmentation keeps its own styles, for when it is chosen again."""
        look = self._wanted().look
        self._set_aside[look.segments] = dict(look.segment_styles)
        styles = self._set_aside.get(segments, {})
        self._ask(replace(look, segments=segments, segment_styles=styles), segments, [segments])

    def assign(self, names: Collection[str], source: str) -> None:
        look = self._wanted().look
        others = {key: it for key, it in look.segment_styles.items() if key not in names}
        styles = others | dict.fromkeys(names, source)
        self._ask(replace(look, segment_styles=styles), source)

    def unassign(self, names: Collection[str]) -> None:
        look = self._wanted().look
        each = assignments(look.segment_styles, self.outfit.scene)
        styles = {name: it for name, it in each.items() if name not in names}
        self._ask(replace(look, segment_styles=styles), "the styles")

    def _forget_if_over(self) -> None:
        if self._task is not None and self._task is not self._tasks.running.get(TOPIC):
            self._wish = self._task = None  # worn, failed or cancelled

    def _wanted(self) -> Wish:
        self._forget_if_over()
        return self._wish or Wish(self.outfit.look)

    def _ask(
        self, look: Preset, name: str, stale: Collection[str] = (), consolation: str = ""
    ) -> None:
        before = self._wanted()
        label = f"Loading {Path(name).name}"
        self._wish = Wish(look, label, before.stale.union(stale), before.whole, consolation)
        self.hold()

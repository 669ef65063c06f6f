"""The work in photo mode. A file replaces what is shown only once it has loaded."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from realtime_style.core.applicability import Situation, without_effect
from realtime_style.core.arrays import Ints, Pixels
from realtime_style.core.errors import StyleError
from realtime_style.files.images.stills import check_output_size, encode_photo, holds_alpha
from realtime_style.files.outputs import replacing
from realtime_style.files.tracking import tracking
from realtime_style.photo.brushwork.settings import StrokeSettings
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.photo.history import History
from realtime_style.viewer.photo.methods import DEFAULTS, Method, Settings
from realtime_style.viewer.photo.previews import Division, Picking, Previews
from realtime_style.viewer.photo.recipe import Cast, Recipe, cast_samples
from realtime_style.viewer.photo.rectangles import Rectangle
from realtime_style.viewer.photo.sheet import Pixel, Sample, Sheet, Source, owners
from realtime_style.viewer.tasks import Task, Tasks
from realtime_style.viewer.worker import in_process

View = Literal["regions", "before", "split", "after"]

RUN = "photo run"
SAVE = "photo save"
LOAD = "photo load"


@dataclass(frozen=True, eq=False)
class Result:
    pixels: Pixels
    recipe: Recipe


class Easel:
    def __init__(self, sheet: Sheet, tasks: Tasks, notices: Notices) -> None:
        self.history, self.tasks, self.notices = History(sheet), tasks, notices
        self.method: Method = "paint"
        self.regions = Previews("Finding regions", Division.find, notices)
        self.picks = Previews("Picking samples", Picking.find, notices)
        self._view: View = "regions"
        self._settings = dict(DEFAULTS)
        self._selected: int | None = None
        self._painting: Source | None = None
        self._results: dict[tuple[Source, Method], Result] = {}

    @property
    def sheet(self) -> Sheet:
        return self.history.sheet

    @property
    def settings(self) -> Settings:
        return self._settings[self.method]

    @property
    def selected(self) -> Sample | None:
        return self.sheet.sample(self._selected)

    @property
    def painting(self) -> Source | None:
        """The one that is shown."""
        paintings = self.sheet.paintings
        if self.selected:
            return self.selected.painting
        return self._painting if self._painting in paintings else next(iter(paintings), None)

    @property
    def cast(self) -> Cast:
        return cast_samples(self.method, self.sheet.samples, self.selected)

    @property
    def idle_settings(self) -> set[str]:
        photo = self.sheet.photo
        situation = Situation(
            label_map=photo is not None and photo.segments is not None,
            isotropic=any(role == "isotropic" for _, role in self.cast),
        )
        return set(without_effect(self.settings, situation))

    @property
    def labels(self) -> Ints | None:
        """The photo's regions, once they are found, if the method has any."""
        return self.regions.get(Division.of(self.sheet.photo, self.settings))

    @property
    def brush(self) -> Sample | None:
        """The sample that a click on a region would give it."""
        selected = self.selected
        usable = selected and (self.method == "strokes" or not selected.outline)
        return selected if usable and self.labels is not None else None

    @property
    def outlining(self) -> bool:
        """Whether it is the regions' outlines that are being chosen, rather than their fills."""
        return self.brush is not None and self.brush.outline

    @property
    def automatic(self) -> list[tuple[Source, Rectangle, bool]]:
        """Each sample that a run would pick by itself, and whether it is an outline."""
        return [
            (picking.painting, rectangle, outline)
            for picking in self._pickings()
            for outline in self._kinds_to_pick()
            for rectangle in (self.picks.get(picking) or ([], []))[outline]
        ]

    @property
    def recipe(self) -> Recipe | None:
        """What a run would do now. None until there are a photo and a painting."""
        photo, painting, cast = self.sheet.photo, self.painting, self.cast
        if photo is None or painting is None:
            return None
        if self.method in ("transfer", "augment"):
            return Recipe(photo, () if cast else (painting,), cast, self.settings)
        return Recipe(photo, self.sheet.paintings, cast, self.settings)

    @property
    def result(self) -> Result | None:
        """This method's last, for this photo."""
        return self._results.get((self.sheet.photo, self.method)) if self.sheet.photo else None

    @property
    def views(self) -> list[View]:
        """Those that there is something to show in."""
        views: list[View] = ["before"] if self.method == "transfer" else ["regions", "before"]
        return [*views, "split", "after"] if self.result else views

    @property
    def view(self) -> View:
        return self._view if self._view in self.views else self.views[0]

    @property
    def previewing(self) -> bool:
        return self.regions.busy or self.picks.busy

    def owners(self, *, outlines: bool) -> dict[int, Sample]:
        samples = [it for it in self.sheet.samples if it.outline == outlines]
        return {} if self.labels is None else owners(samples, self.labels)

    def show(self, view: View) -> None:
        self._view = view

    def poll(self) -> bool:
        """Keep the previews up to date. True if there is something new to show."""
        division = Division.of(self.sheet.photo, self.settings)
        return self.regions.poll([division] if division else []) | self.picks.poll(self._pickings())

    def open_photo(self, path: Path) -> None:
        self.tasks.start(LOAD, f"Loading {path.name}", lambda _: Source.read(path), self.take_photo)

    def take_photo(self, photo: Source) -> None:
        self.history.record(self.sheet.with_photo(photo))
        kept = {it.photo for it in (*self.history.past, self.sheet)}
        self._results = {key: it for key, it in self._results.items() if key[0] in kept}

    def open_painting(self, path: Path) -> None:
        def take(painting: Source) -> None:
            self.history.record(self.sheet.with_painting(painting))
            self.show_painting(painting)

        self.tasks.start(
            f"{LOAD} {path}", f"Loading {path.name}", lambda _: Source.read(path), take
        )

    def show_painting(self, painting: Source) -> None:
        if self.selected and self.selected.painting is not painting:
            self._selected = None
        self._painting = painting

    def remove_painting(self, painting: Source) -> None:
        self.history.record(self.sheet.without_painting(painting))

    def select(self, number: int | None) -> None:
        self._selected = number
        self._painting = self.painting

    def add_sample(self, rectangle: Rectangle, gesture: object = None) -> None:
        """Of the painting that is shown."""
        if self.painting is not None:
            self.history.record(self.sheet.with_sample(self.painting, rectangle), gesture)
            self.select(self.sheet.samples[-1].number)

    def change_sample(self, number: int, gesture: object = None, **values: Any) -> None:
        self.history.record(self.sheet.changed(number, **values), gesture)

    def remove_sample(self, number: int | None) -> None:
        self.history.record(self.sheet.without_sample(number))

    def adopt(self, chosen: Rectangle | None = None) -> None:
        """Make the automatic samples one's own, and select the one at `chosen`."""
        sheet, shown, selected = self.sheet, self.painting, self.selected
        for painting, rectangle, outline in self.automatic:
            sheet = sheet.with_sample(painting, rectangle, outline=outline)
            if (painting, rectangle) == (shown, chosen):
                selected = sheet.samples[-1]
        self.history.record(sheet)
        self.select(selected.number if selected else None)

    def assign(self, points: Collection[Pixel], *, give: bool, gesture: object = None) -> None:
        """Give the regions under `points` to the selected sample, or else free them."""
        labels, brush = self.labels, self.brush
        if labels is not None and not give:
            self.history.record(
                self.sheet.released(points, labels, outlines=self.outlining), gesture
            )
        elif labels is not None and brush is not None:
            self.history.record(self.sheet.assigned(brush, points, labels), gesture)

    def change(self, **values: Any) -> None:
        """Change the method's settings. A value that is not allowed gives a notice instead."""
        try:
            self._settings[self.method] = replace(self.settings, **values)
        except StyleError as error:
            self.notices.post("settings", "error", str(error))
        else:
            self.notices.dismiss("settings")

    def reset_settings(self) -> None:
        self._settings[self.method] = DEFAULTS[self.method]

    def run(self) -> None:
        """Start the method, in place of any run that is under way."""
        recipe, method = self.recipe, self.method
        if recipe is None:
            return

        def take(pixels: Pixels) -> None:
            self._results[recipe.photo, method] = Result(pixels, recipe)
            if (recipe.photo, method) != (self.sheet.photo, self.method):
                self.notices.post(RUN, "info", f"{method.title()} of {recipe.photo.name} is done")
            elif self._view != "split":
                self._view = "after"

        if method != "transfer":  # a selection brings up the regions, over the result too
            self.select(None)
        self.notices.dismiss(RUN)
        label = f"{method.title()}: {recipe.photo.name}"
        self.tasks.start(RUN, label, lambda task: in_process(task, recipe.run), take)

    def save(self, result: Result, path: Path, spared: Sequence[object] = ()) -> None:
        """Write a result, unless that would replace an input or one of the `spared` files."""
        inputs = [*self.sheet.paths, *result.recipe.paths, *spared]
        self.tasks.start(
            SAVE,
            f"Saving {path.name}",
            partial(_write, result.pixels, path, inputs),
            lambda _: self.notices.post(SAVE, "info", f"Saved {path}"),
        )

    def close(self) -> None:
        self.regions.close()
        self.picks.close()

    def _kinds_to_pick(self) -> list[bool]:
        """Whether each is the outlines. A kind is picked only if the artist has none of it."""
        settings, own = self.settings, {it.outline for it in self.sheet.samples}
        outlined = isinstance(settings, StrokeSettings) and settings.outline_width != 0
        return [it for it in (False, True)[: 1 + outlined] if it not in own]

    def _pickings(self) -> list[Picking]:
        paintings = self.sheet.paintings if self._kinds_to_pick() else ()
        return list(
            filter(None, (Picking.of(it, self.sheet.photo, self.settings) for it in paintings))
        )


def _write(pixels: Pixels, path: Path, inputs: Sequence[object], task: Task) -> None:
    holds_alpha(path)
    check_output_size(path, (pixels.shape[1], pixels.shape[0]))
    with tracking(inputs), replacing(path) as scratch:
        encode_photo(pixels, scratch)
        if task.cancelled.is_set():
            raise StyleError("cancelled")

"""The state of photo mode, and every action on it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from realtime_style.core.arrays import Ints, Pixels
from realtime_style.core.declarations import Situation, without_effect
from realtime_style.core.errors import StyleError
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import size_of
from realtime_style.files.images.stills import encode_photo, holds_alpha
from realtime_style.files.meshes.authored import FORMATS
from realtime_style.files.outputs import replacing
from realtime_style.files.tracking import tracking
from realtime_style.photo.brushwork.settings import StrokeSettings
from realtime_style.viewer.photo.document import (
    InputPicture,
    MarkedSample,
    PhotoDocument,
    UndoHistory,
    owners,
)
from realtime_style.viewer.photo.geometry import Pixel, Rectangle
from realtime_style.viewer.photo.methods import (
    DEFAULTS,
    MethodCall,
    MethodSettings,
    PhotoMethod,
    RegionRequest,
    SampleRequest,
    SampleRoles,
    assign_roles,
)
from realtime_style.viewer.tasks import BackgroundTask, ProcessCache, TaskRunner, in_process

PhotoView = Literal["regions", "before", "split", "after"]

RUN = "photo run"
SAVE = "photo save"
LOAD = "photo load"


@dataclass(frozen=True, eq=False)
class RunResult:
    """The picture that a run gave, and the call that made it."""

    pixels: Pixels
    call: MethodCall


class PhotoEditor:
    """A document, a method and its results. A file replaces a picture only once it has loaded."""

    def __init__(self, document: PhotoDocument, tasks: TaskRunner) -> None:
        self.history, self.tasks, self.notices = UndoHistory(document), tasks, tasks.notices
        self.method: PhotoMethod = "paint"
        self.regions = ProcessCache("Finding regions", RegionRequest.find, self.notices)
        self.picks = ProcessCache("Picking samples", SampleRequest.find, self.notices)
        self._view: PhotoView = "regions"
        self._settings = dict(DEFAULTS)
        self._selected: int | None = None
        self._painting: InputPicture | None = None
        self._results: dict[tuple[InputPicture, PhotoMethod], RunResult] = {}

    @property
    def document(self) -> PhotoDocument:
        return self.history.document

    @property
    def settings(self) -> MethodSettings:
        return self._settings[self.method]

    @property
    def selected(self) -> MarkedSample | None:
        return self.document.sample(self._selected)

    @property
    def painting(self) -> InputPicture | None:
        """The painting that is shown."""
        paintings = self.document.paintings
        if self.selected:
            return self.selected.painting
        return self._painting if self._painting in paintings else next(iter(paintings), None)

    @property
    def roles(self) -> SampleRoles:
        return assign_roles(self.method, self.document.samples, self.selected)

    @property
    def unused_settings(self) -> set[str]:
        photo = self.document.photo
        situation = Situation(
            label_map=photo is not None and photo.segments is not None,
            isotropic=any(role == "isotropic" for _, role in self.roles),
        )
        return set(without_effect(self.settings, situation))

    @property
    def labels(self) -> Ints | None:
        """The photo's regions, once they are found, if the method has any."""
        return self.regions.get(RegionRequest.of(self.document.photo, self.settings))

    @property
    def assignable(self) -> MarkedSample | None:
        """The selected sample, if a click on a region could assign that region to it."""
        selected = self.selected
        usable = selected and (self.method == "strokes" or not selected.outline)
        return selected if usable and self.labels is not None else None

    @property
    def outlining(self) -> bool:
        """Whether a click assigns a region's outline, rather than its fill."""
        return self.assignable is not None and self.assignable.outline

    @property
    def automatic(self) -> list[tuple[InputPicture, Rectangle, bool]]:
        """Each sample that a run would pick by itself, and whether it is an outline."""
        return [
            (request.painting, rectangle, outline)
            for request in self._sample_requests()
            for outline in self._kinds_to_pick()
            for rectangle in (self.picks.get(request) or ([], []))[outline]
        ]

    @property
    def call(self) -> MethodCall | None:
        """What a run would do now. None until there are a photo and a painting."""
        photo, painting, roles = self.document.photo, self.painting, self.roles
        if photo is None or painting is None:
            return None
        if self.method in ("transfer", "augment"):
            return MethodCall(photo, () if roles else (painting,), roles, self.settings)
        return MethodCall(photo, self.document.paintings, roles, self.settings)

    @property
    def result(self) -> RunResult | None:
        """The last result of this method for this photo."""
        photo = self.document.photo
        return self._results.get((photo, self.method)) if photo else None

    @property
    def views(self) -> list[PhotoView]:
        """The views of the photo's pane that have something to show."""
        views: list[PhotoView] = ["before"] if self.method == "transfer" else ["regions", "before"]
        return [*views, "split", "after"] if self.result else views

    @property
    def view(self) -> PhotoView:
        return self._view if self._view in self.views else self.views[0]

    @property
    def previewing(self) -> bool:
        return self.regions.busy or self.picks.busy

    def owners(self, *, outlines: bool) -> dict[int, MarkedSample]:
        samples = [sample for sample in self.document.samples if sample.outline == outlines]
        return {} if self.labels is None else owners(samples, self.labels)

    def show(self, view: PhotoView) -> None:
        self._view = view

    def poll(self) -> bool:
        """Keep the previews up to date. True if there is something new to show."""
        request = RegionRequest.of(self.document.photo, self.settings)
        changed = self.regions.poll([request] if request else [])
        return self.picks.poll(self._sample_requests()) or changed

    def open_dropped(self, paths: Sequence[Path], *, on_photo: bool) -> list[Path]:
        """Open pictures as paintings, except that the first is the photo if dropped `on_photo`.

        Returns the meshes and presets among `paths`, which are for the 3D mode.
        """
        suffixes = *FORMATS, "toml"
        others = [path for path in paths if path.suffix.lower().removeprefix(".") in suffixes]
        for index, picture in enumerate(path for path in paths if path not in others):
            (self.open_photo if on_photo and not index else self.open_painting)(picture)
        return others

    def open_photo(self, path: Path) -> None:
        self._start_reading(LOAD, path, self.set_photo)

    def set_photo(self, photo: InputPicture) -> None:
        self.history.record(self.document.with_photo(photo))
        kept = {document.photo for document in (*self.history.past, self.document)}
        self._results = {key: result for key, result in self._results.items() if key[0] in kept}

    def open_painting(self, path: Path) -> None:
        def take(painting: InputPicture) -> None:
            self.history.record(self.document.with_painting(painting))
            self.show_painting(painting)

        self._start_reading(f"{LOAD} {path}", path, take)

    def show_painting(self, painting: InputPicture) -> None:
        if self.selected and self.selected.painting is not painting:
            self._selected = None
        self._painting = painting

    def remove_painting(self, painting: InputPicture) -> None:
        self.history.record(self.document.without_painting(painting))

    def select(self, number: int | None) -> None:
        self._selected = number
        self._painting = self.painting

    def add_sample(self, rectangle: Rectangle, gesture: object = None) -> None:
        """Add a sample of the painting that is shown, and select it."""
        if self.painting is not None:
            self.history.record(self.document.with_sample(self.painting, rectangle), gesture)
            self.select(self.document.samples[-1].number)

    def change_sample(self, number: int, gesture: object = None, **values: Any) -> None:
        self.history.record(self.document.changed(number, **values), gesture)

    def remove_sample(self, number: int | None) -> None:
        self.history.record(self.document.without_sample(number))

    def adopt(self, chosen: Rectangle | None = None) -> None:
        """Add the automatic samples to the document, and select the one at `chosen`."""
        document, shown, selected = self.document, self.painting, self.selected
        for painting, rectangle, outline in self.automatic:
            document = document.with_sample(painting, rectangle, outline=outline)
            if (painting, rectangle) == (shown, chosen):
                selected = document.samples[-1]
        self.history.record(document)
        self.select(selected.number if selected else None)

    def assign(self, points: Collection[Pixel], *, give: bool, gesture: object = None) -> None:
        """Give the regions under `points` to the selected sample, or else free them."""
        labels, assignable = self.labels, self.assignable
        if labels is not None and not give:
            released = self.document.released(points, labels, outlines=self.outlining)
            self.history.record(released, gesture)
        elif labels is not None and assignable is not None:
            self.history.record(self.document.assigned(assignable, points, labels), gesture)

    def change(self, **values: Any) -> None:
        """Change the method's settings. A value that is not allowed gives a notice instead."""
        with self.notices.reporting("settings"):
            self._settings[self.method] = replace(self.settings, **values)

    def reset_settings(self) -> None:
        self._settings[self.method] = DEFAULTS[self.method]

    def run(self) -> None:
        """Start the method, in place of any run that is under way."""
        call, method = self.call, self.method
        if call is None:
            return

        def take(pixels: Pixels) -> None:
            self._results[call.photo, method] = RunResult(pixels, call)
            if (call.photo, method) != (self.document.photo, self.method):
                self.notices.post(RUN, "info", f"{method.title()} of {call.photo.name} is done")
            elif self._view != "split":
                self._view = "after"

        if method != "transfer":  # a selected sample would draw the regions over the result
            self.select(None)
        self.notices.dismiss(RUN)
        label = f"{method.title()}: {call.photo.name}"
        self.tasks.start(RUN, label, partial(in_process, call.run), take)

    def save(self, result: RunResult, path: Path, protected: Sequence[object] = ()) -> None:
        """Write a result, unless that would replace an input or one of the `protected` files."""
        inputs = [*self.document.paths, *result.call.paths, *protected]
        self.tasks.start_saving(SAVE, path, partial(_write, result.pixels, path, inputs))

    def close(self) -> None:
        self.regions.close()
        self.picks.close()

    def _start_reading(self, topic: str, path: Path, then: Callable[[InputPicture], None]) -> None:
        self.tasks.start(topic, f"Loading {path.name}", lambda _: InputPicture.read(path), then)

    def _kinds_to_pick(self) -> list[bool]:
        """The kinds of sample, fills (False) and outlines (True), that are needed but not given."""
        settings, own = self.settings, {sample.outline for sample in self.document.samples}
        outlined = isinstance(settings, StrokeSettings) and settings.outline_width != 0
        return sorted(({False, True} if outlined else {False}) - own)

    def _sample_requests(self) -> list[SampleRequest]:
        paintings = self.document.paintings if self._kinds_to_pick() else ()
        photo, settings = self.document.photo, self.settings
        requests = [SampleRequest.of(painting, photo, settings) for painting in paintings]
        return [request for request in requests if request]


def _write(pixels: Pixels, path: Path, inputs: Sequence[object], task: BackgroundTask) -> None:
    holds_alpha(path)  # refuses an unknown format
    check_output_size(path, size_of(pixels))
    with tracking(inputs), replacing(path) as scratch:
        encode_photo(pixels, scratch)
        if task.cancelled.is_set():
            raise StyleError("cancelled")

"""Finds the regions and the automatic samples that a run would use, to show them beforehand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from realtime_style.core.arrays import Ints, Size
from realtime_style.core.errors import InputError, cause_of
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings
from realtime_style.photo.inputs import require_photo_extra
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.geometry import Rectangle
from realtime_style.viewer.photo.methods import MethodSettings, TransferChoices
from realtime_style.viewer.tasks import BackgroundTask, SetProgress, T, in_process

Key = TypeVar("Key")
Picks = tuple[list[Rectangle], list[Rectangle]]  # fills and outlines
_BrushSettings = PaintSettings | StrokeSettings

_MEAN_SHIFT = "spatial_bandwidth", "colour_bandwidth", "min_region"
_PICKED_BY = "scale", "stroke_width", "outline_width", "colour"
_SPARE_FACTOR = 2  # old values kept for each wanted one, so that going back to a method is instant


def _only(settings: _BrushSettings, names: Sequence[str]) -> _BrushSettings:
    """A copy of `settings` with the default for everything but `names`."""
    return type(settings)(**{key: value for key, value in vars(settings).items() if key in names})


@dataclass(frozen=True)
class RegionRequest:
    """A photo and only those settings that decide its regions."""

    photo: InputPicture
    settings: _BrushSettings

    @staticmethod
    def of(photo: InputPicture | None, settings: MethodSettings) -> "RegionRequest | None":
        if photo is None or isinstance(settings, TransferChoices):
            return None
        if photo.segments is not None:
            return RegionRequest(photo, PaintSettings())
        if isinstance(settings, PaintSettings):
            return RegionRequest(photo, _only(settings, _MEAN_SHIFT))
        return RegionRequest(photo, StrokeSettings(region_count=settings.region_count))

    def find(self, _: SetProgress | None = None) -> Ints:
        require_photo_extra("dividing a photo into regions")
        from realtime_style.photo.brushwork.regions import regions_of

        return regions_of(self.photo.pixels, self.settings, self.photo.segments)


@dataclass(frozen=True)
class SampleRequest:
    """A painting and everything else that decides its automatic samples."""

    painting: InputPicture
    photo_size: Size
    settings: _BrushSettings

    @staticmethod
    def of(
        painting: InputPicture, photo: InputPicture | None, settings: MethodSettings
    ) -> "SampleRequest | None":
        if photo is None or not isinstance(settings, PaintSettings | StrokeSettings):
            return None
        return SampleRequest(painting, photo.size, _only(settings, _PICKED_BY))

    def find(self, _: SetProgress | None = None) -> Picks:
        require_photo_extra("picking samples")
        from realtime_style.photo.brushwork.samples import picked_samples

        try:
            return picked_samples(self.photo_size, self.painting.pixels, self.settings)
        except InputError as error:
            raise InputError(f"{self.painting.name}: {error}") from error


class PreviewCache(Generic[Key, T]):
    """Computes values one at a time, each in a child process. A failure is not tried again."""

    def __init__(self, label: str, find: Callable[[Key, SetProgress], T], notices: Notices) -> None:
        self._label, self._find, self._notices = label, find, notices
        self._values: dict[Key, T | None] = {}
        self._running: tuple[Key, BackgroundTask] | None = None

    @property
    def busy(self) -> bool:
        return self._running is not None

    def get(self, request: Key | None) -> T | None:
        return None if request is None else self._values.get(request)

    def poll(self, wanted: Sequence[Key]) -> bool:
        """Start on the first missing value in `wanted`. True if work has started or ended."""
        before = self._running
        if before and before[1].outcome.done():
            self._take(*before)
        elif before and before[0] not in wanted:
            self.close()
        missing = [request for request in wanted if request not in self._values]
        if missing and not self._running:
            work = partial(in_process, partial(self._find, missing[0]))
            self._running = missing[0], BackgroundTask(self._label, work)
        unwanted = [request for request in self._values if request not in wanted]
        for request in unwanted[: -_SPARE_FACTOR * max(len(wanted), 1)]:
            del self._values[request]
        return self._running is not before

    def close(self) -> None:
        if self._running:
            self._running[1].cancelled.set()
        self._running = None

    def _take(self, request: Key, task: BackgroundTask) -> None:
        self._running, error = None, task.outcome.exception()
        self._values[request] = None if error else task.outcome.result()
        if error:
            self._notices.warn(cause_of(error))

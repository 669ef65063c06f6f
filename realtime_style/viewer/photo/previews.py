"""The regions and the automatic samples that a run would use, found ahead of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from realtime_style.core.arrays import Ints, Size
from realtime_style.core.errors import InputError, cause_of
from realtime_style.photo.brushwork.settings import PaintSettings, StrokeSettings
from realtime_style.photo.extra import require_photo_extra
from realtime_style.viewer.notices import Notices
from realtime_style.viewer.photo.document import InputPicture
from realtime_style.viewer.photo.geometry import Rectangle
from realtime_style.viewer.photo.methods import MethodSettings, TransferChoices
from realtime_style.viewer.tasks import BackgroundTask, ReportProgress, in_process

Request = TypeVar("Request")
Answer = TypeVar("Answer")
Picks = tuple[list[Rectangle], list[Rectangle]]  # fills and outlines

_MEAN_SHIFT = "spatial_bandwidth", "colour_bandwidth", "min_region"
_PICKED_BY = "scale", "stroke_width", "outline_width", "colour"
_SPARE = 2  # times the answers that are wanted are kept, so that going back to a method is instant


def _only(
    settings: PaintSettings | StrokeSettings, names: Sequence[str]
) -> PaintSettings | StrokeSettings:
    """With the defaults for all but `names`."""
    return type(settings)(**{name: it for name, it in vars(settings).items() if name in names})


@dataclass(frozen=True)
class RegionRequest:
    """A photo and only those settings that decide its regions."""

    photo: InputPicture
    settings: PaintSettings | StrokeSettings

    @staticmethod
    def of(photo: InputPicture | None, settings: MethodSettings) -> "RegionRequest | None":
        if photo is None or isinstance(settings, TransferChoices):
            return None
        if photo.segments is not None:
            return RegionRequest(photo, PaintSettings())
        if isinstance(settings, PaintSettings):
            return RegionRequest(photo, _only(settings, _MEAN_SHIFT))
        return RegionRequest(photo, StrokeSettings(region_count=settings.region_count))

    def find(self, _: ReportProgress | None = None) -> Ints:
        require_photo_extra("dividing a photo into regions")
        from realtime_style.photo.brushwork.preview import regions_of

        return regions_of(self.photo.pixels, self.settings, self.photo.segments)


@dataclass(frozen=True)
class SampleRequest:
    """A painting and all else that decides its automatic samples."""

    painting: InputPicture
    photo_size: Size
    settings: PaintSettings | StrokeSettings

    @staticmethod
    def of(
        painting: InputPicture, photo: InputPicture | None, settings: MethodSettings
    ) -> "SampleRequest | None":
        if photo is None or not isinstance(settings, PaintSettings | StrokeSettings):
            return None
        return SampleRequest(painting, photo.size, _only(settings, _PICKED_BY))

    def find(self, _: ReportProgress | None = None) -> Picks:
        require_photo_extra("picking samples")
        from realtime_style.photo.brushwork.preview import picked_samples

        try:
            return picked_samples(self.photo_size, self.painting.pixels, self.settings)
        except InputError as error:
            raise InputError(f"{self.painting.name}: {error}") from error


class PreviewCache(Generic[Request, Answer]):
    """Answers requests one at a time, each in another process. A failure is not tried again."""

    def __init__(
        self, label: str, find: Callable[[Request, ReportProgress], Answer], notices: Notices
    ) -> None:
        self._label, self._find, self._notices = label, find, notices
        self._answers: dict[Request, Answer | None] = {}
        self._running: tuple[Request, BackgroundTask] | None = None

    @property
    def busy(self) -> bool:
        return self._running is not None

    def get(self, request: Request | None) -> Answer | None:
        return None if request is None else self._answers.get(request)

    def poll(self, wanted: Sequence[Request]) -> bool:
        """Work towards `wanted`, first to last. True if that has begun, or got further."""
        before = self._running
        if before and before[1].outcome.done():
            self._take(*before)
        elif before and before[0] not in wanted:
            self.close()
        missing = [it for it in wanted if it not in self._answers]
        if missing and not self._running:
            work = partial(self._find, missing[0])
            self._running = (
                missing[0],
                BackgroundTask(self._label, lambda task: in_process(task, work)),
            )
        for request in [it for it in self._answers if it not in wanted][
            : -_SPARE * max(len(wanted), 1)
        ]:
            del self._answers[request]
        return self._running is not before

    def close(self) -> None:
        if self._running:
            self._running[1].cancelled.set()
        self._running = None

    def _take(self, request: Request, task: BackgroundTask) -> None:
        self._running, error = None, task.outcome.exception()
        self._answers[request] = None if error else task.outcome.result()
        if error:
            self._notices.warn(cause_of(error))

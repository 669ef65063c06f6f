"""The user's work in photo mode: a photo, paintings and samples, with undo and redo."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from realtime_style.core.arrays import Ints, Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.inputs import read_photo
from realtime_style.viewer.photo.geometry import Pixel, Rectangle

_File = str | os.PathLike[str]

_COLOURS = (0xFFB02E, 0x3FC8F4, 0xFF6B9D, 0x7BDB5A, 0xB48CFF, 0xFF6F4A, 0x35DDB8, 0xF2E85C)
_MOST_STEPS = 200  # that can be undone
_MOST_PHOTOS = 4  # in the history; each keeps its pixels and its results in memory


@dataclass(frozen=True, eq=False)
class InputPicture:
    """A photo or a painting. A frame from the 3D mode also has its `segments`."""

    name: str
    pixels: Pixels = field(repr=False)
    path: Path | None = None
    segments: Ints | None = field(default=None, repr=False)

    @classmethod
    def read(cls, path: object) -> Self:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"the viewer takes pictures as paths, not a {type(path).__name__}")
        whole = expanded(path).absolute()
        return cls(whole.name, read_photo(path), whole)

    @property
    def size(self) -> Size:
        return size_of(self.pixels)

    def is_version_of(self, other: "InputPicture | None") -> bool:
        """Whether this is the same file at the same size, so that marks on `other` still hold."""
        if other is None or self.path is None:
            return False
        return (self.path, self.size) == (other.path, other.size)


@dataclass(frozen=True)
class MarkedSample:
    """A rectangle of a painting, and the regions of the photo that are assigned to it.

    Regions are stored as `points` of the photo, so that they survive a new segmentation.
    """

    number: int
    painting: InputPicture
    rectangle: Rectangle
    points: tuple[Pixel, ...] = ()
    outline: bool = False
    keep_colour: bool = False

    @property
    def colour(self) -> int:
        return _COLOURS[(self.number - 1) % len(_COLOURS)]

    @property
    def pixels(self) -> Pixels:
        x, y, width, height = self.rectangle
        return self.painting.pixels[y : y + height, x : x + width]


@dataclass(frozen=True)
class PhotoDocument:
    """A photo, paintings, and samples of the paintings. Each edit returns a new document."""

    photo: InputPicture | None = None
    paintings: tuple[InputPicture, ...] = ()
    samples: tuple[MarkedSample, ...] = ()

    @classmethod
    def read(cls, photo: _File | None, paintings: _File | Sequence[_File]) -> Self:
        document = cls(None if photo is None else InputPicture.read(photo))
        for path in paintings if isinstance(paintings, list | tuple) else [paintings]:
            document = document.with_painting(InputPicture.read(path))
        return document

    @property
    def paths(self) -> list[Path]:
        return [
            picture.path for picture in (self.photo, *self.paintings) if picture and picture.path
        ]

    def sample(self, number: int | None) -> MarkedSample | None:
        return next((sample for sample in self.samples if sample.number == number), None)

    def with_photo(self, photo: InputPicture) -> Self:
        kept = self if photo.is_version_of(self.photo) else self.unassigned()
        return replace(kept, photo=photo)

    def with_painting(self, painting: InputPicture) -> Self:
        """Add a painting. A new version of one replaces the old one, and keeps its samples."""
        old = next(filter(painting.is_version_of, self.paintings), None)
        if old is None:
            return replace(self, paintings=(*self.paintings, painting))
        paintings = tuple(painting if other is old else other for other in self.paintings)
        samples = tuple(
            replace(sample, painting=painting) if sample.painting is old else sample
            for sample in self.samples
        )
        return replace(self, paintings=paintings, samples=samples)

    def without_painting(self, painting: InputPicture) -> Self:
        paintings = tuple(other for other in self.paintings if other is not painting)
        samples = tuple(sample for sample in self.samples if sample.painting is not painting)
        return replace(self, paintings=paintings, samples=samples)

    def with_sample(
        self, painting: InputPicture, rectangle: Rectangle, outline: bool = False
    ) -> Self:
        number = max((sample.number for sample in self.samples), default=0) + 1
        added = MarkedSample(number, painting, rectangle, outline=outline)
        return replace(self, samples=(*self.samples, added))

    def without_sample(self, number: int | None) -> Self:
        others = tuple(sample for sample in self.samples if sample.number != number)
        return replace(self, samples=others)

    def changed(self, number: int, **values: Any) -> Self:
        samples = (replace(old, **values) if old.number == number else old for old in self.samples)
        return replace(self, samples=tuple(samples))

    def unassigned(self) -> Self:
        return replace(self, samples=tuple(replace(sample, points=()) for sample in self.samples))

    def assigned(self, sample: MarkedSample, points: Collection[Pixel], labels: Ints) -> Self:
        """Assign the regions under `points` to `sample`, taking them from others of its kind."""
        by_region = {int(labels[y, x]): (x, y) for x, y in points}
        held = owners((sample,), labels)
        new = tuple(point for region, point in by_region.items() if region not in held)
        freed = self.released(points, labels, outlines=sample.outline)
        return freed.changed(sample.number, points=sample.points + new)

    def released(self, points: Collection[Pixel], labels: Ints, *, outlines: bool) -> Self:
        """Take the regions under `points` away from the fill samples, or from the `outlines`."""
        regions = {labels[y, x] for x, y in points}

        def freed(sample: MarkedSample) -> MarkedSample:
            rest = tuple((x, y) for x, y in sample.points if labels[y, x] not in regions)
            return replace(sample, points=rest) if sample.outline == outlines else sample

        return replace(self, samples=tuple(map(freed, self.samples)))


def owners(samples: Collection[MarkedSample], labels: Ints) -> dict[int, MarkedSample]:
    """The sample of each assigned region. Where two have points in one, the later has it."""
    return {int(labels[y, x]): sample for sample in samples for x, y in sample.points}


class UndoHistory:
    """The current document, and those that undo and redo go to."""

    def __init__(self, document: PhotoDocument) -> None:
        self.document = document
        self.past: list[PhotoDocument] = []
        self.future: list[PhotoDocument] = []
        self._gesture: object = None

    def record(self, document: PhotoDocument, gesture: object = None) -> None:
        """Make an edit. Consecutive edits with one `gesture`, such as a drag, are one undo step."""
        if document == self.document:
            return
        if gesture is None or gesture is not self._gesture:
            self.past.append(self.document)
        self.document, self.future, self._gesture = document, [], gesture
        while (
            len(self.past) > _MOST_STEPS or len({step.photo for step in self.past}) > _MOST_PHOTOS
        ):
            del self.past[0]

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[PhotoDocument], target: list[PhotoDocument]) -> None:
        if source:
            target.append(self.document)
            self.document, self._gesture = source.pop(), None

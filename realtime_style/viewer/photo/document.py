"""What an artist has laid out: a photo, paintings, and samples of them. An edit makes a new one."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from realtime_style.core.arrays import Ints, Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.core.paths import expanded
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.masks import read_photo
from realtime_style.viewer.photo.geometry import Rectangle

File = str | os.PathLike[str]
Pixel = tuple[int, int]

_COLOURS = (0xFFB02E, 0x3FC8F4, 0xFF6B9D, 0x7BDB5A, 0xB48CFF, 0xFF6F4A, 0x35DDB8, 0xF2E85C)


@dataclass(frozen=True, eq=False)
class InputPicture:
    """A photo or a painting. A frame of the model brings its `segments`."""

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
        """Whether marks on `other` still hold: the same file at the same size."""
        if other is None or self.path is None:
            return False
        return (self.path, self.size) == (other.path, other.size)


@dataclass(frozen=True)
class MarkedSample:
    """Regions are held as `points` of the photo, so they outlast another way of dividing it."""

    number: int
    painting: InputPicture
    rectangle: Rectangle
    points: tuple[Pixel, ...] = ()
    outline: bool = False
    keep_colour: bool = False

    @property
    def colour(self) -> tuple[int, int, int]:
        red, green, blue = _COLOURS[(self.number - 1) % len(_COLOURS)].to_bytes(3)
        return red, green, blue

    @property
    def pixels(self) -> Pixels:
        x, y, width, height = self.rectangle
        return self.painting.pixels[y : y + height, x : x + width]


@dataclass(frozen=True)
class PhotoDocument:
    photo: InputPicture | None = None
    paintings: tuple[InputPicture, ...] = ()
    samples: tuple[MarkedSample, ...] = ()

    @classmethod
    def read(cls, photo: File | None, paintings: File | Sequence[File]) -> Self:
        document = cls(None if photo is None else InputPicture.read(photo))
        for path in paintings if isinstance(paintings, list | tuple) else [paintings]:
            document = document.with_painting(InputPicture.read(path))
        return document

    @property
    def paths(self) -> list[Path]:
        return [it.path for it in (self.photo, *self.paintings) if it and it.path]

    def sample(self, number: int | None) -> MarkedSample | None:
        return next((it for it in self.samples if it.number == number), None)

    def with_photo(self, photo: InputPicture) -> Self:
        kept = self if photo.is_version_of(self.photo) else self.unassigned()
        return replace(kept, photo=photo)

    def with_painting(self, painting: InputPicture) -> Self:
        """A file that is here already takes its own place, and keeps its samples."""
        old = next(filter(painting.is_version_of, self.paintings), None)
        if old is None:
            return replace(self, paintings=(*self.paintings, painting))
        return replace(
            self,
            paintings=tuple(painting if it is old else it for it in self.paintings),
            samples=tuple(
                replace(it, painting=painting) if it.painting is old else it for it in self.samples
            ),
        )

    def without_painting(self, painting: InputPicture) -> Self:
        return replace(
            self,
            paintings=tuple(it for it in self.paintings if it is not painting),
            samples=tuple(it for it in self.samples if it.painting is not painting),
        )

    def with_sample(
        self, painting: InputPicture, rectangle: Rectangle, *, outline: bool = False
    ) -> Self:
        number = max((it.number for it in self.samples), default=0) + 1
        added = MarkedSample(number, painting, rectangle, outline=outline)
        return replace(self, samples=(*self.samples, added))

    def without_sample(self, number: int | None) -> Self:
        return replace(self, samples=tuple(it for it in self.samples if it.number != number))

    def changed(self, number: int, **values: Any) -> Self:
        samples = (replace(it, **values) if it.number == number else it for it in self.samples)
        return replace(self, samples=tuple(samples))

    def unassigned(self) -> Self:
        return replace(self, samples=tuple(replace(it, points=()) for it in self.samples))

    def assigned(self, sample: MarkedSample, points: Collection[Pixel], labels: Ints) -> Self:
        """The regions under `points` go to `sample`, whichever of its kind had them."""
        by_region = {int(labels[y, x]): (x, y) for x, y in points}
        held = owners((sample,), labels)
        new = tuple(point for region, point in by_region.items() if region not in held)
        freed = self.released(points, labels, outlines=sample.outline)
        return freed.changed(sample.number, points=sample.points + new)

    def released(self, points: Collection[Pixel], labels: Ints, *, outlines: bool) -> Self:
        """A region has a fill and an outline. This takes away the one or the other."""
        regions = {labels[y, x] for x, y in points}

        def freed(sample: MarkedSample) -> MarkedSample:
            rest = tuple((x, y) for x, y in sample.points if labels[y, x] not in regions)
            return replace(sample, points=rest) if sample.outline == outlines else sample

        return replace(self, samples=tuple(map(freed, self.samples)))


def owners(samples: Collection[MarkedSample], labels: Ints) -> dict[int, MarkedSample]:
    """The sample of each assigned region. Where two have points in one, the later has it."""
    return {int(labels[y, x]): it for it in samples for x, y in it.points}


_MOST_STEPS = 200
_MOST_PHOTOS = 4  # each keeps its pixels and its results in memory


class UndoHistory:
    def __init__(self, document: PhotoDocument) -> None:
        self.document = document
        self.past: list[PhotoDocument] = []
        self.future: list[PhotoDocument] = []
        self._gesture: object = None

    def record(self, document: PhotoDocument, gesture: object = None) -> None:
        """Edits in a row with one `gesture`, such as a drag's, are undone together."""
        if document == self.document:
            return
        if gesture is None or gesture is not self._gesture:
            self.past.append(self.document)
        self.document, self.future, self._gesture = document, [], gesture
        while len(self.past) > _MOST_STEPS or len({it.photo for it in self.past}) > _MOST_PHOTOS:
            del self.past[0]

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[PhotoDocument], target: list[PhotoDocument]) -> None:
        if source:
            target.append(self.document)
            self.document, self._gesture = source.pop(), None

"""How large strokes are, and cutting samples from their paintings at that scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Pixels, Rect, Size
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.files.images.stills import on_white
from realtime_style.photo.analysis import blurred, scaled_size
from realtime_style.photo.brushwork.colours import luminance_of
from realtime_style.photo.brushwork.picking import pick_fills, pick_outline
from realtime_style.photo.brushwork.sample_direction import (
    misalignment,
    straightened,
    tamura_direction,
)
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings

_CROP = 300_000  # pixels; a smaller painting may be a crop, so its size says nothing of scale
_SMALL = 600_000  # pixels; strokes shrunk for a smaller photo than this would be lost
_WORKING = 1_400_000  # pixels; a larger photo gets larger strokes rather than more
_STROKE, _OUTLINE = 18 / 500, 5.5 / 500  # default widths, as shares of the root of photo area
_THINNEST_STROKE, _THINNEST_LINE = 6, 2  # pixels of the canvas

_LEAST_FILL, _LEAST_OUTLINE = (24, 24), (8, 24)  # pixels of the canvas, across and along
_MOST_SIDE = 384  # pixels of the canvas; of a larger sample only the middle is used
_ROOM = 2.5  # the least side of a picked sample, in widths of a stroke
_MISALIGNMENT_COST = 1.2
_BROAD = 10  # pixels over which a change of colour is the painting's subject, not its strokes


class CanvasSizes:
    """The sizes of one run. Strokes are laid on a canvas, which is then enlarged to the photo.

    `unit` is how many photo pixels one canvas pixel spans. Widths of strokes are in canvas pixels,
    and are 0 where there are no such strokes.
    """

    def __init__(self, photo: Size, settings: PaintSettings | StrokeSettings) -> None:
        self.settings, self._area = settings, math.prod(photo)
        natural = max(math.sqrt(self._area / _WORKING), 1)
        self.unit = max(natural * settings.scale, 1)
        self.canvas = scaled_size(photo, 1 / self.unit)
        # Dabs keep crisp edges however large the strokes are, so a scale above 1 is ignored here.
        self.dabs = scaled_size(photo, 1 / min(self.unit, natural))
        self.stroke_width = self.outline_width = 0.0
        if isinstance(settings, StrokeSettings):
            self.stroke_width = self._width(settings.stroke_width, _STROKE, _THINNEST_STROKE)
            if settings.outline_width != 0:
                self.outline_width = self._width(settings.outline_width, _OUTLINE, _THINNEST_LINE)

    def factor(self, painting: Size) -> float:
        """The scale from a painting to the canvas that keeps strokes in proportion to the photo."""
        pixels = max(math.prod(painting), _CROP)
        ratio = max(self._area, min(pixels, _SMALL)) / pixels
        return math.sqrt(ratio) * self.settings.scale / self.unit

    def _width(self, given: float | None, share: float, least: int) -> float:
        in_photo = given or share * math.sqrt(self._area) * self.settings.scale
        return max(in_photo / self.unit, least)


@dataclass(frozen=True, eq=False)
class SampledPainting:
    """A painting that samples are cut from, with its name for messages."""

    name: str
    pixels: Pixels


@dataclass(frozen=True, eq=False)
class CutSample:
    """A sample's pixels, `rgb` from 0 to 1, cut from `rectangle` in `painting` and straightened."""

    rgb: Floats
    direction: complex
    painting: SampledPainting
    rectangle: Rect
    request: PaintSample

    @cached_property
    def detail(self) -> Floats:
        """The colours less their local mean."""
        return self.rgb - blurred(self.rgb, _BROAD)

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self.rgb.mean(axis=(0, 1)))

    @cached_property
    def misalignment(self) -> Floats:
        """At each pixel, the penalty for strokes that deviate from the sample's direction."""
        return _MISALIGNMENT_COST * misalignment(luminance_of(self.detail), self.direction)


class SampleCutter:
    """Cuts samples from the paintings of one run, each of which is read once.

    It is `tonal` if the result takes its lights and darks from the samples, not from the photo.
    """

    def __init__(self, styles: Sequence[Picture], sizes: CanvasSizes) -> None:
        self._styles, self._sizes = styles, sizes
        settings = sizes.settings
        self.tonal = isinstance(settings, StrokeSettings) and settings.colour in ("whole", "none")
        self._paintings: dict[object, SampledPainting] = {}
        for style in styles:
            self._painting(style)

    def fills(self, requests: Sequence[PaintSample]) -> list[CutSample]:
        """The samples that fill regions. With no `requests`, some are picked from every style."""
        side = _ROOM * self._sizes.stroke_width
        requests = requests or [
            PaintSample(rectangle, painting=style)
            for style in self._styles
            for rectangle in pick_fills(*self._scaled(style), side, tonal=self.tonal)
        ]
        return [self._cut(request, _LEAST_FILL) for request in requests]

    def outlines(self, requests: Sequence[PaintSample]) -> list[CutSample]:
        """The samples for outlines. With no `requests`, one is picked from every style."""
        requests = requests or [
            PaintSample(pick_outline(*self._scaled(style)), painting=style)
            for style in self._styles
        ]
        return [self._cut(request, _LEAST_OUTLINE) for request in requests]

    def _painting(self, source: Picture) -> SampledPainting:
        key = name_of(source, "") or id(source)
        if key not in self._paintings:
            pixels = picture_pixels(source, "a painting")
            self._paintings[key] = SampledPainting(name_of(source, "the painting"), pixels)
        return self._paintings[key]

    def _scaled(self, source: Picture) -> tuple[Pixels, float]:
        """The painting's pixels and their scale to the canvas. It raises if they are too few."""
        painting = self._painting(source)
        size = size_of(painting.pixels)
        self._check_size(f"{painting.name} is {size[0]}x{size[1]}", size, painting, _LEAST_FILL)
        return painting.pixels, self._sizes.factor(size)

    def _check_size(self, subject: str, size: Size, painting: SampledPainting, least: Size) -> None:
        factor = self._sizes.factor(size_of(painting.pixels))
        across, along = (math.ceil(side / factor) for side in least)
        if min(size) < across or max(size) < along:
            raise InputError(
                f"{subject}, too small for a sample: with this photo and scale, "
                f"one needs at least {along}x{across} pixels"
            )

    def _cut(self, request: PaintSample, least: Size) -> CutSample:
        painting = self._painting(self._styles[0] if request.painting is None else request.painting)
        whole = size_of(painting.pixels)
        x, y, width, height = rectangle = request.rectangle or (0, 0, *whole)
        subject = f"{painting.name}: the sample {x},{y},{width},{height}"
        if min(x, y) < 0 or x + width > whole[0] or y + height > whole[1]:
            raise InputError(
                f"{subject} reaches outside the {whole[0]}x{whole[1]} painting; as X,Y,W,H from "
                f"the top left, X+W may be at most {whole[0]} and Y+H at most {whole[1]}"
            )
        self._check_size(f"{subject} is {width}x{height}", (width, height), painting, least)
        factor = self._sizes.factor(whole)
        left, top = (max(side - round(_MOST_SIDE / factor), 0) // 2 for side in (width, height))
        pixels = painting.pixels[y + top : y + height - top, x + left : x + width - left]
        if not pixels[..., 3].any():
            raise InputError(f"{subject} is transparent; choose a part that is painted")
        rgb = np.asarray(on_white(pixels)) / np.float32(255)
        method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
        size = scaled_size(size_of(rgb), factor)
        rgb = np.asarray(cv2.resize(rgb, size, interpolation=method), np.float32)
        direction = tamura_direction(luminance_of(rgb - blurred(rgb, _BROAD)))
        return CutSample(straightened(rgb, direction), direction, painting, rectangle, request)


def picked_samples(
    photo: Size, painting: Pixels, settings: PaintSettings | StrokeSettings
) -> tuple[list[Rect], list[Rect]]:
    """The rectangles that a run would pick for fills and for outlines, for a preview."""
    cutter = SampleCutter([painting], CanvasSizes(photo, settings))
    outlines = cutter.outlines([]) if isinstance(settings, StrokeSettings) else []
    fills = cutter.fills([])
    return [fill.rectangle for fill in fills], [outline.rectangle for outline in outlines]

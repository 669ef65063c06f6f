"""The analysis that `paint` and `strokes` share, and their common steps of colouring."""

import colorsys
from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, Size, random_stream
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.brushwork.colours import Dabs, as_pixels, luminance_of
from realtime_style.photo.brushwork.directions import find_directions, read_field
from realtime_style.photo.brushwork.labels import borders_of, means_by, resized_labels
from realtime_style.photo.brushwork.regions import find_regions, visible_colours
from realtime_style.photo.brushwork.samples import (
    CanvasSizes,
    CutSample,
    SampleCutter,
    SampledPainting,
)
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.stages import show_flow

_SAMPLED, _SEGMENTED, _DIRECTED, _LAID = 0.03, 0.2, 0.3, 0.92  # progress after each step

_GOLDEN = 0.618034  # of the hue circle between one sample's colour and the next
_SCRAMBLE = 0x9E3779  # It is odd, so multiplying by it gives each of 2^24 labels its own colour.


class BrushworkPlan:
    """A photo's regions, the sample that is assigned to each, and the direction of the strokes.

    `regions` is at the photo's size. `labels` and `field` are at the size of the canvas.
    """

    def __init__(
        self,
        photo: Pixels,
        styles: Sequence[Picture],
        settings: PaintSettings | StrokeSettings,
        reporter: Reporter,
        samples: Sequence[PaintSample],
        outlines: Sequence[PaintSample],
        regions: Picture | None,
        field: Picture | None,
    ) -> None:
        self.photo, self.size, self.reporter = photo, size_of(photo), reporter
        self.sizes = CanvasSizes(self.size, settings)
        reporter.progress(0)
        _check_hints([*samples, *outlines], self.size)
        cutter = SampleCutter(styles, self.sizes)
        self.samples = cutter.fills(samples)
        self.outlines = cutter.outlines(outlines) if self.sizes.outline_width else []
        given_field = None if field is None else read_field(field, self.size, self.sizes.canvas)
        reporter.progress(_SAMPLED)

        self.regions = find_regions(self.photo, settings, regions)
        self.labels = resized_labels(self.regions.labels, self.sizes.canvas)
        self.means = (
            means_by(self.regions.labels, self.photo[..., :3], len(self.regions.seen)) / 255
        )
        self._luminances = luminance_of(self.means)
        if cutter.tonal and not samples:
            self._spread_luminances()
        self.assigned = self.assign(self.samples)
        reporter.progress(_SEGMENTED)
        self.field = given_field or find_directions(photo, self.labels, settings.direction)
        reporter.progress(_DIRECTED)
        self._show_analysis()

    def assign(self, samples: Sequence[CutSample]) -> Ints:
        """For each region, the index of the sample that a hint gives it, or the nearest in tone.

        A sample's tones are those of the regions that its hints (`at`) lie in, or else its mean.
        """
        groups, luminances = self.regions.groups, self._luminances
        hinted = np.full(len(groups), -1)
        for index, sample in enumerate(samples):
            for x, y in sample.request.at:
                hinted[groups == groups[self.regions.labels[y, x]]] = index
        free = [index for index, sample in enumerate(samples) if not sample.request.at]
        known = np.flatnonzero(hinted >= 0)
        own = [float(luminance_of(samples[index].mean)) for index in free]
        tones = np.r_[luminances[known], own]
        owners = np.r_[hinted[known], free].astype(int)
        order = np.argsort(tones, kind="stable")
        nearest = order[np.searchsorted((tones[order][1:] + tones[order][:-1]) / 2, luminances)]
        return np.where(hinted >= 0, hinted, owners[nearest])

    def colours(self) -> Floats:
        return visible_colours(self.photo, self.size)

    def dab_colours_and_gains(self, strokes: Floats) -> tuple[Floats, Floats]:
        """The photo with one colour in each of its `Dabs`, and the factor that fades `strokes`."""
        dabs = Dabs(visible_colours(self.photo, self.sizes.dabs), np.ascontiguousarray(strokes))
        return self.enlarged(dabs.colours(self.random(1))), dabs.gains()

    def keeping_colour(self) -> Mask:
        """Whether each region keeps its sample's colours."""
        keeping = np.array([sample.request.keep_colour for sample in self.samples])
        return np.asarray(keeping[self.assigned])

    def enlarged(self, values: Floats) -> Floats:
        """`values` from the canvas, at the photo's size."""
        if size_of(values) == self.size:
            return values
        large = cv2.resize(values, self.size, interpolation=cv2.INTER_CUBIC)
        return np.asarray(large, np.float32).reshape(*large.shape[:2], *values.shape[2:])

    def random(self, stream: int) -> np.random.Generator:
        return random_stream(self.sizes.settings.seed, stream)

    def finish(self, rgb: Floats) -> Pixels:
        """Convert `rgb`, overwriting it, to bytes with the photo's alpha, and report completion."""
        pixels = as_pixels(rgb, self.photo)
        self.reporter.progress(1)
        return pixels

    def report_laid(self, share: float) -> None:
        """Report progress, given the share of the strokes or patches that is laid."""
        self.reporter.progress(_DIRECTED + (_LAID - _DIRECTED) * share)

    def _spread_luminances(self) -> None:
        """Stretch the regions' luminances over the range of the samples.

        A dark painting's lightest sample would otherwise take most of a bright photo.
        """
        tones = [luminance_of(sample.mean) for sample in self.samples]
        seen = self._luminances[self.regions.seen]
        before, after = (seen.min(), seen.max()), (min(tones), max(tones))
        self._luminances = np.interp(self._luminances, before, after)

    def _show_analysis(self) -> None:
        samples, show = [*self.samples, *self.outlines], self.reporter.stage
        for index, painting in enumerate(dict.fromkeys(sample.painting for sample in samples)):
            name = f"samples_{index + 1}" if index else "samples"
            show(name, _show_samples, painting, samples)
        if not self.regions.given:
            show("regions", _show_regions, self.regions.labels)
        show("assigned", _show_assigned, self.photo, self.regions.labels, self.assigned)
        show("direction", lambda: show_flow(-(self.field.vectors**2), self.size))


def _check_hints(requests: Sequence[PaintSample], photo: Size) -> None:
    for x, y in (point for request in requests for point in request.at):
        if not (0 <= x < photo[0] and 0 <= y < photo[1]):
            raise SettingsError(
                f"the point {x},{y} is outside the {photo[0]}x{photo[1]} photo; from the top left, "
                f"X may be 0 to {photo[0] - 1} and Y 0 to {photo[1] - 1}"
            )


def _show_samples(painting: SampledPainting, samples: Sequence[CutSample]) -> Pixels:
    """Each sample of this painting with its direction, and its rectangle as `--sample` takes it."""
    image = Image.fromarray(painting.pixels).copy()
    draw, line = ImageDraw.Draw(image), max(min(image.size) // 300, 2)
    for index, sample in enumerate(samples):
        if sample.painting is painting:
            x, y, width, height = sample.rectangle
            colour, middle = _colour(index), complex(x + width / 2, y + height / 2)
            ends = (middle + sign * sample.direction * min(width, height) / 2 for sign in (-1, 1))
            for rim, paint in ((1, (0, 0, 0)), (0, colour)):
                box = x - rim, y - rim, x + width - 1 + rim, y + height - 1 + rim
                draw.rectangle(box, outline=paint, width=line + 2 * rim)
            draw.line([(end.real, end.imag) for end in ends], colour, line)
            text, size = ",".join(map(str, sample.rectangle)), 9 + 3 * line
            left = max(min(x, image.width - draw.textlength(text, font_size=size) - 2), 0)
            corner = left, max(y - size - 4, 0)
            draw.text(corner, text, "white", font_size=size, stroke_width=1, stroke_fill="black")
    return np.array(image)


def _show_regions(labels: Ints) -> Pixels:
    """A colour for each region: a label map that can be retouched and used again."""
    codes = (np.arange(labels.max() + 1) + 1) * _SCRAMBLE & 0xFFFFFF | 0xFF000000
    return np.asarray(codes.astype("<u4")[labels][..., None].view(np.uint8))


def _show_assigned(photo: Pixels, labels: Ints, assigned: Ints) -> Pixels:
    """The photo, tinted with the colour of each region's sample."""
    tints = np.array([_colour(index) for index in range(assigned.max() + 1)], np.uint8)[assigned]
    shown = photo.copy()
    shown[..., :3] = shown[..., :3] // 2 + tints[labels] // 2
    shown[borders_of(labels), :3] //= 2
    return shown


def _colour(index: int) -> tuple[int, int, int]:
    red, green, blue = colorsys.hsv_to_rgb(index * _GOLDEN % 1, 0.75, 255)
    return round(red), round(green), round(blue)

"""What both methods start from: a photo with its regions, their samples, and the directions."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, random_stream
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.brushwork import stages
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of
from realtime_style.photo.brushwork.dabs import Dabs
from realtime_style.photo.brushwork.directions import DirectionField, find_directions, read_field
from realtime_style.photo.brushwork.labels import means_by, resized_labels
from realtime_style.photo.brushwork.regions import find_regions, visible_colours
from realtime_style.photo.brushwork.samples import CutSample, SampleCutter, assign, check_hints
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.brushwork.sizes import CanvasSizes
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.stages import show_flow

_SAMPLED, _SEGMENTED, _DIRECTED, _LAID = 0.03, 0.2, 0.3, 0.92  # shares of the work


@dataclass(frozen=True)
class BrushworkInputs:
    """The arguments of `paint` or `strokes`, but for the settings."""

    styles: Sequence[Picture]
    samples: Sequence[PaintSample]
    outlines: Sequence[PaintSample]
    regions: Picture | None
    field: Picture | None


class BrushworkPlan:
    """`regions` is at the photo's size; `labels` and `field` are at the canvas's."""

    def __init__(
        self,
        photo: Pixels,
        given: BrushworkInputs,
        settings: PaintSettings | StrokeSettings,
        reporter: Reporter,
    ) -> None:
        self.photo, self.size, self.reporter = photo, size_of(photo), reporter
        self.sizes = CanvasSizes(self.size, settings)
        self.reporter.progress(0)
        check_hints([*given.samples, *given.outlines], self.size)
        cutter = SampleCutter(given.styles, self.sizes)
        self.swatches = cutter.fills(given.samples)
        self.outlines = cutter.outlines(given.outlines) if self.sizes.outline_width else []
        field = None
        if given.field is not None:
            field = read_field(given.field, self.size, self.sizes.canvas)
        self.reporter.progress(_SAMPLED)

        self.regions = find_regions(self.photo, settings, given.regions)
        self.labels = resized_labels(self.regions.labels, self.sizes.canvas)
        self.means = means_by(self.regions.labels, self.photo[..., :3], len(self.regions)) / 255
        self._luminances = luminance_of(self.means)
        if cutter.tonal and not given.samples:
            self._spread_over(self.swatches)
        self.assigned = self.assign(self.swatches)
        self.reporter.progress(_SEGMENTED)
        self.field: DirectionField = field or find_directions(
            self.photo, self.labels, settings.direction
        )
        self.reporter.progress(_DIRECTED)
        self._show_analysis()

    def assign(self, swatches: Sequence[CutSample]) -> Ints:
        return assign(swatches, self.regions, self._luminances)

    def colours(self) -> Floats:
        return visible_colours(self.photo, self.size)

    def dabbed(self, strokes: Floats) -> tuple[Floats, Floats]:
        """The photo in dabs, and the factor on `strokes` that lets its details through."""
        dabs = Dabs(visible_colours(self.photo, self.sizes.dabs), np.ascontiguousarray(strokes))
        return self.enlarged(dabs.colours(self.random(1))), dabs.gains()

    def keeping_colour(self) -> Mask:
        """Whether each region keeps its sample's colours."""
        return np.asarray(np.array([it.sample.keep_colour for it in self.swatches])[self.assigned])

    def enlarged(self, values: Floats) -> Floats:
        """From the canvas to the photo's size."""
        if size_of(values) == self.size:
            return values
        large = cv2.resize(values, self.size, interpolation=cv2.INTER_CUBIC)
        return np.asarray(large, np.float32).reshape(*large.shape[:2], *values.shape[2:])

    def random(self, stream: int) -> np.random.Generator:
        return random_stream(self.sizes.settings.seed, stream)

    def finish(self, rgb: Floats) -> Pixels:
        """The result, with the photo's alpha. `rgb` is overwritten."""
        pixels = as_pixels(rgb, self.photo)
        self.reporter.progress(1)
        return pixels

    def report_laid(self, share: float) -> None:
        self.reporter.progress(_DIRECTED + (_LAID - _DIRECTED) * share)

    def _spread_over(self, swatches: Sequence[CutSample]) -> None:
        """A dark painting's lightest sample would otherwise take most of a bright photo."""
        tones = [luminance_of(it.mean) for it in swatches]
        seen = self._luminances[self.regions.seen]
        self._luminances = np.interp(
            self._luminances, (seen.min(), seen.max()), (min(tones), max(tones))
        )

    def _show_analysis(self) -> None:
        swatches = [*self.swatches, *self.outlines]
        for index, painting in enumerate(dict.fromkeys(it.painting for it in swatches)):
            name = f"samples_{index + 1}" if index else "samples"
            self.reporter.stage(name, stages.show_samples, painting, swatches)
        if not self.regions.given:
            self.reporter.stage("regions", stages.show_regions, self.regions.labels)
        self.reporter.stage(
            "assigned", stages.show_assigned, self.photo, self.regions.labels, self.assigned
        )
        self.reporter.stage("direction", lambda: show_flow(-(self.field.vectors**2), self.size))

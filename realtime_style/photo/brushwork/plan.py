"""The analysis that `paint` and `strokes` share, and their common steps of colouring."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, random_stream
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.brushwork import stages
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of
from realtime_style.photo.brushwork.dabs import Dabs
from realtime_style.photo.brushwork.directions import find_directions, read_field
from realtime_style.photo.brushwork.labels import means_by, resized_labels
from realtime_style.photo.brushwork.regions import find_regions, visible_colours
from realtime_style.photo.brushwork.samples import CutSample, SampleCutter, assign, check_hints
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.brushwork.sizes import CanvasSizes
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.stages import show_flow

_SAMPLED, _SEGMENTED, _DIRECTED, _LAID = 0.03, 0.2, 0.3, 0.92  # progress after each step


@dataclass(frozen=True)
class BrushworkInputs:
    """What the caller gave `paint` or `strokes` besides the photo and the settings."""

    styles: Sequence[Picture]
    samples: Sequence[PaintSample]
    outlines: Sequence[PaintSample]
    regions: Picture | None
    field: Picture | None


class BrushworkPlan:
    """A photo's regions, the sample that is assigned to each, and the direction of the strokes.

    `regions` is at the photo's size. `labels` and `field` are at the size of the canvas.
    """

    def __init__(
        self,
        photo: Pixels,
        given: BrushworkInputs,
        settings: PaintSettings | StrokeSettings,
        reporter: Reporter,
    ) -> None:
        self.photo, self.size, self.reporter = photo, size_of(photo), reporter
        self.sizes = CanvasSizes(self.size, settings)
        reporter.progress(0)
        check_hints([*given.samples, *given.outlines], self.size)
        cutter = SampleCutter(given.styles, self.sizes)
        self.samples = cutter.fills(given.samples)
        self.outlines = cutter.outlines(given.outlines) if self.sizes.outline_width else []
        field = None
        if given.field is not None:
            field = read_field(given.field, self.size, self.sizes.canvas)
        reporter.progress(_SAMPLED)

        self.regions = find_regions(self.photo, settings, given.regions)
        self.labels = resized_labels(self.regions.labels, self.sizes.canvas)
        self.means = means_by(self.regions.labels, self.photo[..., :3], len(self.regions)) / 255
        self._luminances = luminance_of(self.means)
        if cutter.tonal and not given.samples:
            self._spread_over(self.samples)
        self.assigned = self.assign(self.samples)
        reporter.progress(_SEGMENTED)
        self.field = field or find_directions(photo, self.labels, settings.direction)
        reporter.progress(_DIRECTED)
        self._show_analysis()

    def assign(self, samples: Sequence[CutSample]) -> Ints:
        """For each region, the index of its sample among `samples`."""
        return assign(samples, self.regions, self._luminances)

    def colours(self) -> Floats:
        return visible_colours(self.photo, self.size)

    def dabbed(self, strokes: Floats) -> tuple[Floats, Floats]:
        """The photo in dabs, and the gain on `strokes` that keeps its details visible."""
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
        """The result, with the photo's alpha. `rgb` is overwritten."""
        pixels = as_pixels(rgb, self.photo)
        self.reporter.progress(1)
        return pixels

    def report_laid(self, share: float) -> None:
        """Report progress, given the share of the strokes or patches that is laid."""
        self.reporter.progress(_DIRECTED + (_LAID - _DIRECTED) * share)

    def _spread_over(self, samples: Sequence[CutSample]) -> None:
        """Stretch the regions' luminances over the range of the samples.

        A dark painting's lightest sample would otherwise take most of a bright photo.
        """
        tones = [luminance_of(sample.mean) for sample in samples]
        seen = self._luminances[self.regions.seen]
        before, after = (seen.min(), seen.max()), (min(tones), max(tones))
        self._luminances = np.interp(self._luminances, before, after)

    def _show_analysis(self) -> None:
        samples, show = [*self.samples, *self.outlines], self.reporter.stage
        for index, painting in enumerate(dict.fromkeys(sample.painting for sample in samples)):
            name = f"samples_{index + 1}" if index else "samples"
            show(name, stages.show_samples, painting, samples)
        if not self.regions.given:
            show("regions", stages.show_regions, self.regions.labels)
        show("assigned", stages.show_assigned, self.photo, self.regions.labels, self.assigned)
        show("direction", lambda: show_flow(-(self.field.vectors**2), self.size))

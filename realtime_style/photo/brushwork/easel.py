"""What both methods start from: a photo with its regions, their samples, and the directions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, random_stream
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.photo.brushwork import stages
from realtime_style.photo.brushwork.colours import luminance_of
from realtime_style.photo.brushwork.dabs import Dabs
from realtime_style.photo.brushwork.directions import Field, find_directions, read_field
from realtime_style.photo.brushwork.labels import means_by, resized_labels
from realtime_style.photo.brushwork.regions import find_regions, visible_colours
from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
from realtime_style.photo.brushwork.sizes import Sizes
from realtime_style.photo.brushwork.swatches import Palette, Swatch, assign, check_hints
from realtime_style.photo.showing import show_flow

_SAMPLED, _SEGMENTED, _DIRECTED, _LAID = 0.03, 0.2, 0.3, 0.92  # shares of the work


@dataclass(frozen=True)
class Order:
    """The arguments of `paint` or `strokes`, but for the settings."""

    photo: Pixels
    styles: Sequence[Picture]
    samples: Sequence[PaintSample]
    outlines: Sequence[PaintSample]
    regions: Picture | None
    field: Picture | None
    on_stage: Callable[[str, Pixels], object] | None
    on_progress: Callable[[float], object] | None


class Easel:
    """`regions` is at the photo's size; `labels` and `field` are at the canvas's."""

    def __init__(self, order: Order, settings: PaintSettings | StrokeSettings) -> None:
        self._order = order
        self.photo, self.size = order.photo, size_of(order.photo)
        self.sizes = Sizes(self.size, settings)
        self.report(0)
        check_hints([*order.samples, *order.outlines], self.size)
        palette = Palette(order.styles, self.sizes)
        self.swatches = palette.fills(order.samples)
        self.outlines = palette.outlines(order.outlines) if self.sizes.outline_width else []
        field = None
        if order.field is not None:
            field = read_field(order.field, self.size, self.sizes.canvas)
        self.report(_SAMPLED)

        self.regions = find_regions(self.photo, settings, order.regions)
        self.labels = resized_labels(self.regions.labels, self.sizes.canvas)
        self.means = means_by(self.regions.labels, self.photo[..., :3], len(self.regions)) / 255
        self._luminances = luminance_of(self.means)
        if palette.tonal and not order.samples:
            self._spread_over(self.swatches)
        self.assigned = self.assign(self.swatches)
        self.report(_SEGMENTED)
        self.field: Field = field or find_directions(self.photo, self.labels, settings.direction)
        self.report(_DIRECTED)
        self._show_analysis()

    def assign(self, swatches: Sequence[Swatch]) -> Ints:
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

    def report(self, share: float) -> None:
        if self._order.on_progress:
            self._order.on_progress(share)

    def report_laid(self, share: float) -> None:
        self.report(_DIRECTED + (_LAID - _DIRECTED) * share)

    def show(self, name: str, draw: Callable[..., Pixels], *inputs: object) -> None:
        if self._order.on_stage:
            self._order.on_stage(name, draw(*inputs))

    def _spread_over(self, swatches: Sequence[Swatch]) -> None:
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
            self.show(name, stages.show_samples, painting, swatches)
        if not self.regions.given:
            self.show("regions", stages.show_regions, self.regions.labels)
        self.show("assigned", stages.show_assigned, self.photo, self.regions.labels, self.assigned)
        self.show("direction", lambda: show_flow(-(self.field.vectors**2), self.size))

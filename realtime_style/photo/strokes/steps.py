"""The steps of `strokes`: lay out their shapes, fill them from samples, and colour them."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.analysis import dilated
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of, reinhard
from realtime_style.photo.brushwork.labels import each_region
from realtime_style.photo.brushwork.plan import BrushworkPlan
from realtime_style.photo.brushwork.samples import CutSample
from realtime_style.photo.brushwork.settings import StrokeSettings
from realtime_style.photo.strokes.filling import StrokeLayer, StrokeSource
from realtime_style.photo.strokes.layout import (
    Stroke,
    StrokeTracer,
    contour_strokes,
    edge_strength,
    fixed_point,
)

_GAINS = 0.6, 1.5  # limits on the gain, or strokes would vanish where flat and be noise where busy
_FAINTEST_LINE = 0.3  # the share of its contrast that an outline keeps on the faintest edge


def paint_with_strokes(plan: BrushworkPlan, settings: StrokeSettings) -> Pixels:
    work = StrokePainter(plan)
    plan.reporter.stage("strokes", work.show_strokes)
    work.fill()
    plan.reporter.stage("brushwork", lambda: as_pixels(work.own_colours(), plan.photo))
    return plan.finish(work.coloured(settings))


class StrokePainter:
    """The strokes of one run, in layers: fills, recoloured outlines, and those that keep colour."""

    def __init__(self, plan: BrushworkPlan) -> None:
        self._plan, size = plan, plan.sizes.canvas
        self.fills, self.outlines = self._fill_strokes(), list[Stroke]()
        self._edges = np.ones(size[::-1], np.float32)
        if plan.outlines:
            if not plan.regions.given:
                self._edges = edge_strength(plan.photo, size)
            width, seen = plan.sizes.outline_width, plan.regions.seen
            self.outlines = list(contour_strokes(plan.labels, seen, self._edges > 0, width))
        random = plan.random(0)
        self.base = StrokeLayer(size, plan.labels, random)
        keeping = sorted({sample.request.keep_colour for sample in plan.outlines})
        self._lines = {keep: StrokeLayer(size, None, random) for keep in keeping}

    def fill(self) -> None:
        """Paint the fills, then the outlines, each from its region's sample."""
        plan, sources = self._plan, dict[CutSample, StrokeSource]()
        fill_of = [plan.samples[index] for index in plan.assigned]
        jobs = [(stroke, fill_of[stroke.region], False) for stroke in self.fills]
        if self.outlines:
            outline_of = [plan.outlines[index] for index in plan.assign(plan.outlines)]
            jobs += [(stroke, outline_of[stroke.region], True) for stroke in self.outlines]
        done, total = 0, sum(len(stroke.joints) for stroke in self.fills + self.outlines)
        for stroke, sample, outline in jobs:
            if sample not in sources:
                sources[sample] = StrokeSource(sample, stroke.width, outline=outline)
            layer = self._lines[sample.request.keep_colour] if outline else self.base
            layer.fill(stroke, sources[sample], signed=plan.field.signed)
            done += len(stroke.joints)
            plan.report_laid(done / total)

    def own_colours(self) -> Floats:
        """The strokes in the painting's colours, at the photo's size."""
        rgb = self._base_colours()
        for lines in self._lines.values():
            self._lay_over(rgb, lines)
        return rgb

    def coloured(self, settings: StrokeSettings) -> Floats:
        """The strokes in the photo's colours, as the setting `colour` asks."""
        plan, contrast = self._plan, float(settings.contrast)
        if settings.colour == "none":
            return self.own_colours()
        labels, lines = plan.regions.labels, self._lines.get(False)
        if settings.colour == "dabs":
            luminance = luminance_of(self.base.detail)[..., None]
            detail = luminance + settings.chroma * (self.base.detail - luminance)
            rgb, gains = plan.dab_colours_and_gains(luminance[..., 0])
            rgb += plan.enlarged(contrast * gains * detail)
        else:  # For the whole picture, the only two parts are the visible and the transparent.
            by_region = settings.colour == "region"
            parts = labels if by_region else plan.regions.seen.astype(np.int32)[labels]
            rgb = reinhard(self._base_colours(), plan.colours(), parts, _GAINS, contrast)
        if (keeping := plan.keeping_colour()).any():
            np.copyto(rgb, self._base_colours(), where=keeping[labels][..., None])
        if lines:
            strength = contrast * (_FAINTEST_LINE + (1 - _FAINTEST_LINE) * self._edges)
            rgb.clip(0, 1, out=rgb)
            rgb += plan.enlarged(strength[..., None] * lines.detail)
        if True in self._lines:
            self._lay_over(rgb, self._lines[True])
        return rgb

    def show_strokes(self) -> Pixels:
        """The middles of fills in yellow, and of outlines in red."""
        shown, unit = self._plan.photo.copy(), self._plan.sizes.unit
        colours = (255, 220, 0, 255), (230, 30, 20, 255)
        for strokes, colour in zip((self.fills, self.outlines), colours, strict=True):
            for stroke in strokes:
                points, shift = fixed_point(stroke.joints * unit)
                cv2.polylines(shown, [points], False, colour, round(unit), cv2.LINE_AA, shift)
        return shown

    def _fill_strokes(self) -> list[Stroke]:
        """Lay out the strokes that cover the regions. None is wider than half its sample."""
        plan, strokes = self._plan, list[Stroke]()
        for region, box, mask in each_region(plan.labels):
            if plan.regions.seen[region]:
                sample = plan.samples[plan.assigned[region]]
                width = min(plan.sizes.stroke_width, min(sample.rgb.shape[:2]) / 2)
                strokes += StrokeTracer(region, box, mask, plan.field, width).strokes()
                plan.report_laid(0)
        return strokes

    def _base_colours(self) -> Floats:
        """The fills at the photo's size. Bare pixels are padded first, or black would bleed in."""
        rgb = self.base.features[..., :3].copy()
        if (bare := self.base.covered == 0).any():
            rgb[bare] = dilated(rgb, 5)[bare]
        return self._plan.enlarged(rgb)

    def _lay_over(self, rgb: Floats, lines: StrokeLayer) -> None:
        rgb *= 1 - self._plan.enlarged(lines.covered)[..., None]
        rgb += self._plan.enlarged(np.ascontiguousarray(lines.features[..., :3]))

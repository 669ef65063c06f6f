"""The method from an plan to the result: lay out strokes, fill them, colour."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of, reinhard
from realtime_style.photo.brushwork.labels import each_region
from realtime_style.photo.brushwork.plan import BrushworkPlan
from realtime_style.photo.brushwork.samples import CutSample
from realtime_style.photo.brushwork.settings import StrokeSettings
from realtime_style.photo.strokes.candidates import Candidates
from realtime_style.photo.strokes.contours import contour_strokes, edge_strength
from realtime_style.photo.strokes.filling import StrokeLayer
from realtime_style.photo.strokes.layout import Stroke, StrokeTracer, fixed_point

_GAINS = 0.6, 1.5  # in a flat region strokes would vanish, and in a busy one turn to noise
_FAINTEST_LINE = 0.3  # of an outline's contrast, where the photo's edge is only just there


def paint_with_strokes(plan: BrushworkPlan, settings: StrokeSettings) -> Pixels:
    work = StrokePainter(plan)
    plan.reporter.stage("strokes", work.show_strokes)
    work.fill()
    plan.reporter.stage("brushwork", lambda: as_pixels(work.own_colours(), plan.photo))
    return plan.finish(work.coloured(settings))


class StrokePainter:
    """The strokes of one run, in layers: fills, then outlines by whether they keep their colour."""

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
        self.ground = StrokeLayer(size, plan.labels, random)
        keeping = sorted({it.sample.keep_colour for it in plan.outlines})
        self._lines = {it: StrokeLayer(size, None, random) for it in keeping}

    def fill(self) -> None:
        plan, brushes = self._plan, dict[CutSample, Candidates]()
        jobs = [(it, plan.swatches[plan.assigned[it.region]], False) for it in self.fills]
        if self.outlines:
            assigned = plan.assign(plan.outlines)
            jobs += [(it, plan.outlines[assigned[it.region]], True) for it in self.outlines]
        done, total = 0, sum(len(it.joints) for it in self.fills + self.outlines)
        for stroke, swatch, outline in jobs:
            if swatch not in brushes:
                brushes[swatch] = Candidates(swatch, stroke.width, outline=outline)
            layer = self._lines[swatch.sample.keep_colour] if outline else self.ground
            layer.fill(stroke, brushes[swatch], signed=plan.field.signed)
            done += len(stroke.joints)
            plan.report_laid(done / total)

    def own_colours(self) -> Floats:
        rgb = self._ground_colours()
        for lines in self._lines.values():
            self._lay_over(rgb, lines)
        return rgb

    def coloured(self, settings: StrokeSettings) -> Floats:
        plan, contrast = self._plan, float(settings.contrast)
        if settings.colour == "none":
            return self.own_colours()
        labels, lines = plan.regions.labels, self._lines.get(False)
        if settings.colour == "dabs":
            luminance = luminance_of(self.ground.detail)[..., None]
            detail = luminance + settings.chroma * (self.ground.detail - luminance)
            rgb, gains = plan.dabbed(luminance[..., 0])
            rgb += plan.enlarged(contrast * gains * detail)
        elif settings.colour == "region":
            rgb = reinhard(self._ground_colours(), plan.colours(), labels, _GAINS, contrast)
        else:
            seen = plan.regions.seen.astype(np.int32)[labels]
            rgb = reinhard(self._ground_colours(), plan.colours(), seen, _GAINS, contrast)
        if (keeping := plan.keeping_colour()).any():
            np.copyto(rgb, self._ground_colours(), where=keeping[labels][..., None])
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
        """None is wider than half its sample."""
        plan, strokes = self._plan, list[Stroke]()
        for region, box, mask in each_region(plan.labels):
            if plan.regions.seen[region]:
                sample = plan.swatches[plan.assigned[region]].rgb
                width = min(plan.sizes.stroke_width, min(sample.shape[:2]) / 2)
                coverage = StrokeTracer(
                    region, mask, plan.field.vectors[box], width, plan.field.signed
                )
                corner = complex(box[1].start, box[0].start)
                strokes += [it._replace(joints=it.joints + corner) for it in coverage.strokes()]
                plan.report_laid(0)
        return strokes

    def _ground_colours(self) -> Floats:
        """What is transparent has no strokes, and must not darken its neighbours when enlarged."""
        rgb = self.ground.features[..., :3].copy()
        if (bare := self.ground.covered == 0).any():
            rgb[bare] = cv2.dilate(rgb, np.ones((5, 5), np.uint8))[bare]
        return self._plan.enlarged(rgb)

    def _lay_over(self, rgb: Floats, lines: StrokeLayer) -> None:
        rgb *= 1 - self._plan.enlarged(lines.covered)[..., None]
        rgb += self._plan.enlarged(np.ascontiguousarray(lines.features[..., :3]))

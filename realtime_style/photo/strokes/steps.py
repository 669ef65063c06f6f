"""The method from an easel to the result: lay out strokes, fill them, colour."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Pixels
from realtime_style.photo.brushwork.colours import as_pixels, luminance_of, reinhard
from realtime_style.photo.brushwork.easel import Easel
from realtime_style.photo.brushwork.labels import each_region
from realtime_style.photo.brushwork.settings import StrokeSettings
from realtime_style.photo.brushwork.swatches import Swatch
from realtime_style.photo.strokes.brush import Brush
from realtime_style.photo.strokes.contours import contour_strokes, edge_strength
from realtime_style.photo.strokes.filling import Layer
from realtime_style.photo.strokes.layout import Coverage, Stroke, fixed_point

_GAINS = 0.6, 1.5  # in a flat region strokes would vanish, and in a busy one turn to noise
_FAINTEST_LINE = 0.3  # of an outline's contrast, where the photo's edge is only just there


def stroke_on(easel: Easel, settings: StrokeSettings) -> Pixels:
    work = Brushwork(easel)
    easel.show("strokes", work.show_strokes)
    work.fill()
    easel.show("brushwork", lambda: as_pixels(work.own_colours(), easel.photo))
    pixels = as_pixels(work.coloured(settings), easel.photo)
    easel.report(1)
    return pixels


class Brushwork:
    """The strokes of one run, in layers: fills, then outlines by whether they keep their colour."""

    def __init__(self, easel: Easel) -> None:
        self._easel, size = easel, easel.sizes.canvas
        self.fills, self.outlines = self._fill_strokes(), list[Stroke]()
        self._edges = np.ones(size[::-1], np.float32)
        if easel.outlines:
            if not easel.regions.given:
                self._edges = edge_strength(easel.photo, size)
            width, seen = easel.sizes.outline_width, easel.regions.seen
            self.outlines = list(contour_strokes(easel.labels, seen, self._edges > 0, width))
        random = easel.random(0)
        self.ground = Layer(size, easel.labels, random)
        keeping = sorted({it.sample.keep_colour for it in easel.outlines})
        self._lines = {it: Layer(size, None, random) for it in keeping}

    def fill(self) -> None:
        easel, brushes = self._easel, dict[Swatch, Brush]()
        jobs = [(it, easel.swatches[easel.assigned[it.region]], False) for it in self.fills]
        if self.outlines:
            assigned = easel.assign(easel.outlines)
            jobs += [(it, easel.outlines[assigned[it.region]], True) for it in self.outlines]
        done, total = 0, sum(len(it.joints) for it in self.fills + self.outlines)
        for stroke, swatch, outline in jobs:
            if swatch not in brushes:
                brushes[swatch] = Brush(swatch, stroke.width, outline=outline)
            layer = self._lines[swatch.sample.keep_colour] if outline else self.ground
            layer.fill(stroke, brushes[swatch], signed=easel.field.signed)
            done += len(stroke.joints)
            easel.report_laid(done / total)

    def own_colours(self) -> Floats:
        rgb = self._ground_colours()
        for lines in self._lines.values():
            self._lay_over(rgb, lines)
        return rgb

    def coloured(self, settings: StrokeSettings) -> Floats:
        easel, contrast = self._easel, float(settings.contrast)
        if settings.colour == "none":
            return self.own_colours()
        labels, lines = easel.regions.labels, self._lines.get(False)
        if settings.colour == "dabs":
            luminance = luminance_of(self.ground.detail)[..., None]
            detail = luminance + settings.chroma * (self.ground.detail - luminance)
            rgb, gains = easel.dabbed(luminance[..., 0])
            rgb += easel.enlarged(contrast * gains * detail)
        elif settings.colour == "region":
            rgb = reinhard(self._ground_colours(), easel.colours(), labels, _GAINS, contrast)
        else:
            seen = easel.regions.seen.astype(np.int32)[labels]
            rgb = reinhard(self._ground_colours(), easel.colours(), seen, _GAINS, contrast)
        if (keeping := easel.keeping_colour()).any():
            np.copyto(rgb, self._ground_colours(), where=keeping[labels][..., None])
        if lines:
            strength = contrast * (_FAINTEST_LINE + (1 - _FAINTEST_LINE) * self._edges)
            rgb.clip(0, 1, out=rgb)
            rgb += easel.enlarged(strength[..., None] * lines.detail)
        if True in self._lines:
            self._lay_over(rgb, self._lines[True])
        return rgb

    def show_strokes(self) -> Pixels:
        """The middles of fills in yellow, and of outlines in red."""
        shown, unit = self._easel.photo.copy(), self._easel.sizes.unit
        colours = (255, 220, 0, 255), (230, 30, 20, 255)
        for strokes, colour in zip((self.fills, self.outlines), colours, strict=True):
            for stroke in strokes:
                points, shift = fixed_point(stroke.joints * unit)
                cv2.polylines(shown, [points], False, colour, round(unit), cv2.LINE_AA, shift)
        return shown

    def _fill_strokes(self) -> list[Stroke]:
        """None is wider than half its sample."""
        easel, strokes = self._easel, list[Stroke]()
        for region, box, mask in each_region(easel.labels):
            if easel.regions.seen[region]:
                sample = easel.swatches[easel.assigned[region]].rgb
                width = min(easel.sizes.stroke_width, min(sample.shape[:2]) / 2)
                coverage = Coverage(
                    region, mask, easel.field.vectors[box], width, easel.field.signed
                )
                corner = complex(box[1].start, box[0].start)
                strokes += [it._replace(joints=it.joints + corner) for it in coverage.strokes()]
                easel.report_laid(0)
        return strokes

    def _ground_colours(self) -> Floats:
        """What is transparent has no strokes, and must not darken its neighbours when enlarged."""
        rgb = self.ground.features[..., :3].copy()
        if (bare := self.ground.covered == 0).any():
            rgb[bare] = cv2.dilate(rgb, np.ones((5, 5), np.uint8))[bare]
        return self._easel.enlarged(rgb)

    def _lay_over(self, rgb: Floats, lines: Layer) -> None:
        rgb *= 1 - self._easel.enlarged(lines.covered)[..., None]
        rgb += self._easel.enlarged(np.ascontiguousarray(lines.features[..., :3]))

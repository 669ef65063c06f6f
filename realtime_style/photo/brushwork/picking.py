"""Choosing samples in a painting: areas of alike, parallel strokes, and lines for outlines."""

from typing import NamedTuple

import cv2
import numpy as np

from realtime_style.core.arrays import Array, Floats, Pixels, Rect, Size, dot
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, gradients, lab_of, scaled_size
from realtime_style.photo.orientation import coherence_of

_SIDES = 176, 136, 104, 80  # pixels of the canvas
_TONAL_SIDES = 80, 52
_SIZE_POWER = 1.2  # Scores grow with this power of the side, since a larger sample repeats less.
_OUTLINE_SIDE = 64
_MOST, _MOST_TONAL = 4, 7
_TONES_APART = 0.09  # the least difference of lightness between two picked samples
_LEAST_SCORE, _LEAST_TONAL_SCORE = 0.5, 0.12  # of the best score
_CLEAR, _HARSH = 0.04, 0.3  # deviations of lightness: strokes show well between these
_ONE_COLOUR = 0.06  # the deviation of broad colour in a sample that counts as one colour
_FAINT = 0.01  # a gradient of lightness below this is noise
_SEE_THROUGH = 0.002  # the largest share of a sample that may be transparent
_STRIDE = 4  # pixels between the squares that are tried


def pick_fills(painting: Pixels, factor: float, least_side: float, *, tonal: bool) -> list[Rect]:
    """Pick square samples of different lightness, best first, in `painting` scaled by `factor`.

    `tonal` samples must give the picture its lights and darks, so an even colour counts most.
    """
    lab, opaque = _analysed(painting, factor)
    wanted = (max(side, round(least_side)) for side in (_TONAL_SIDES if tonal else _SIDES))
    measures, found = _Measures.of(lab, opaque), []
    for side in sorted({min(side, *opaque.shape) for side in wanted}):
        means = _Measures._make(_mean(measure, side)[::_STRIDE, ::_STRIDE] for measure in measures)
        y, x = _STRIDE * np.indices(means.opaque.shape)
        score = _scores(means, tonal) * side**_SIZE_POWER
        rows = x, y, np.full_like(x, side), score, means.opaque, means.broad[..., 0]
        found.append(np.stack(rows).reshape(len(rows), -1))
    x, y, sides, scores, covered, tones = np.hstack(found)
    scores[covered < covered.max() - _SEE_THROUGH] = -1
    most, share = (_MOST_TONAL, _LEAST_TONAL_SCORE) if tonal else (_MOST, _LEAST_SCORE)
    picked, least = list[Rect](), share * scores.max()
    while len(picked) < most and scores[best := scores.argmax()] >= least:
        square = int(x[best]), int(y[best]), int(sides[best])
        picked.append(_in_painting(*square, size_of(lab), size_of(painting)))
        gaps = (np.abs(start + sides / 2 - start[best] - sides[best] / 2) for start in (x, y))
        apart = np.maximum(*gaps)
        scores[(np.abs(tones - tones[best]) < _TONES_APART) | (apart < sides[best] * 0.75)] = -1
    return picked


class _Measures(NamedTuple):
    """The measures that score a square sample, either at each pixel or as means over squares."""

    opaque: Floats
    broad: Floats  # the colours without the strokes
    broad_squared: Floats
    energy: Floats  # of the strokes
    contrast: Floats  # the root of the energy nearby
    contrast_squared: Floats
    tensor: Floats

    @classmethod
    def of(cls, lab: Floats, opaque: Floats) -> "_Measures":
        broad = blurred(lab, 5)
        detail = blurred(np.ascontiguousarray(lab[..., 0]), 0.5) - broad[..., 0]
        near = blurred(detail**2, 3).clip(0)
        tensor = _tensor(detail)
        return cls(opaque, broad, dot(broad, broad), detail**2, np.sqrt(near), near, tensor)


def _scores(means: _Measures, tonal: bool) -> Floats:
    """How good a sample each square would be: its strokes should be clear, even and parallel."""
    energy, parallel = means.energy.clip(0), coherence_of(means.tensor)
    clear = np.minimum(np.sqrt(energy) / _CLEAR, 1) / (1 + energy / _HARSH**2)
    # This is low for a single edge or object, whose energy lies in a small part of the square.
    even = means.contrast**2 / (means.contrast_squared + 1e-7)
    shapes = (means.broad_squared - dot(means.broad, means.broad)).clip(0)
    if tonal:
        flat = 1 / (1 + shapes / _ONE_COLOUR**2)
        return np.asarray((0.3 + parallel) * np.sqrt(clear) * even**2 * flat + 1e-9)
    textured = energy / (energy + shapes + 1e-7)
    return np.asarray((0.02 + parallel**2) * clear * even**4 * textured**1.5 + 1e-9)


def pick_outline(painting: Pixels, factor: float) -> Rect:
    """Pick a square with a long, dark, straight line in it."""
    lab, opaque = _analysed(painting, factor)
    side = min(_OUTLINE_SIDE, *lab.shape[:2])
    lightness = np.ascontiguousarray(lab[..., 0])
    lines = np.sqrt(blurred(dark_lines(lightness) ** 2, side / 6).clip(0))
    height, width = lines.shape
    middles = lines[side // 2 :, side // 2 :][: height - side + 1, : width - side + 1]
    straight, covered = coherence_of(_mean(_tensor(lightness), side)), _mean(opaque, side)
    scores = (middles * straight**2 + 1e-9) * (covered >= covered.max() - _SEE_THROUGH)
    # The border is left out, because a line there is likely to be the picture's frame.
    margin = [min(side // 2, (length - 1) // 2) for length in scores.shape]
    inner = scores[margin[0] : len(scores) - margin[0], margin[1] : scores.shape[1] - margin[1]]
    y, x = np.add(np.unravel_index(inner.argmax(), inner.shape), margin).tolist()
    return _in_painting(x, y, side, size_of(lab), size_of(painting))


def dark_lines(lightness: Floats) -> Floats:
    """How much darker each pixel is than both of its sides."""
    soft = blurred(lightness, 1)
    disk = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (9, 9))
    return np.asarray(cv2.morphologyEx(soft, cv2.MORPH_BLACKHAT, disk), np.float32)


def _analysed(painting: Pixels, factor: float) -> tuple[Floats, Floats]:
    """The scaled painting's CIELAB and its opacity."""
    size = scaled_size(size_of(painting), factor)
    opaque = cv2.resize(painting[..., 3], size, interpolation=cv2.INTER_AREA) / np.float32(255)
    return lab_of(painting, size), opaque


def _tensor(values: Floats) -> Floats:
    """Each pixel's structure tensor, in which faint strokes count as much as bold ones."""
    soft = blurred(values, 0.5)
    x, y = gradients(soft, cv2.Scharr, 1 / 32)
    energy = blurred(x * x + y * y, 2) + _FAINT**2
    return np.dstack([product / energy for product in (x * x, y * y, x * y)]).astype(np.float32)


def _mean(values: Array, side: int) -> Floats:
    """The mean of each square that fits in the picture, indexed by its top left corner."""
    height, width = values.shape[:2]
    means = cv2.blur(values, (side, side), anchor=(0, 0))
    return np.asarray(means[: height - side + 1, : width - side + 1], np.float32)


def _in_painting(x: int, y: int, side: int, analysed: Size, painting: Size) -> Rect:
    """A square of the scaled painting, in the pixels of the original."""
    across, down = (whole / small for whole, small in zip(painting, analysed, strict=True))
    left, top = round(x * across), round(y * down)
    return left, top, round((x + side) * across) - left, round((y + side) * down) - top

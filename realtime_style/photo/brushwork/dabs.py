"""Dabs: the marks of the brush in laid strokes, each of which takes one colour of the photo.

A photo's own pixels under a texture still look like a photo. A brush holds one colour at a time.
"""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, lengths
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, resampled
from realtime_style.photo.brushwork.colours import luminance_of
from realtime_style.photo.brushwork.labels import means_by
from realtime_style.photo.orientation import coherence_of

_AREAS = 150, 24  # pixels in a dab, where the photo is flat and where it is busy
_RELIEF = 0.12, 0.04  # likewise, the lightness that a deviation of the strokes weighs as
_BUSY = 0.05  # the local deviation of colour
_LOUDEST = 0.2  # the deviation of lightness that strokes may have where the photo is flat
_QUIETEST, _QUIET = 0.032, 0.075  # and where it is busy, with faint detail and with bold
_CORNERS = 1.6  # makes up for an isotropy that is seldom near 1
_ACCENT = 1.6  # times the faintest detail is added again, to be seen through the strokes
_FEATURE = 0.025  # the accent of lightness that earns a dab of its own
_SOFT = 0.45  # pixels


class Dabs:
    """Where the photo is busy, as in a face, the dabs are finer and the strokes quieter."""

    def __init__(self, photo: Floats, strokes: Floats) -> None:
        """`strokes` is their luminance less its mean, on a canvas no larger than `photo`."""
        self._photo, self._strokes, self._soft = photo, strokes, blurred(photo, 1)
        self._brush = len(photo) / len(strokes)
        detail = self._soft - blurred(self._soft, 3)
        self._deviations = np.sqrt(blurred(lengths(detail) ** 2, 3).clip(0))
        self._accents = detail * (_ACCENT / (1 + self._deviations / _BUSY))[..., None]

    def colours(self, random: np.random.Generator) -> Floats:
        """The photo with one colour in each dab."""
        dabs = self._labels(random)
        colours = means_by(dabs, self._photo + self._accents, int(dabs.max()) + 1)
        return blurred(colours.clip(0, 1)[dabs], _SOFT)

    def gains(self) -> Floats:
        """(h, w, 1): the factor on the strokes at each pixel of the canvas."""
        # A long edge or a fold reads through any strokes; a small feature does not.
        features = self._deviations * _CORNERS * np.sqrt(_isotropy(luminance_of(self._soft)))
        loudest = _between(_LOUDEST, (self._deviations / 2).clip(_QUIETEST, _QUIET), features)
        excess = blurred(self._strokes**2, 6) / resampled(loudest, size_of(self._strokes)) ** 2
        return np.asarray((1 + excess**2) ** -0.25)[..., None]

    def _labels(self, random: np.random.Generator) -> Ints:
        """A watershed floods along the strokes, and stops at their sides and the photo's edges."""
        seeds = np.pad(self._seeds(random), 1)  # OpenCV leaves out the border
        markers = (seeds.cumsum().reshape(seeds.shape) * seeds).astype(np.int32)
        strokes = blurred(self._strokes, 0.9)
        relief = resampled(
            strokes / np.sqrt(blurred(strokes**2, 8).clip(1e-6)), size_of(self._soft)
        )
        relief *= _between(*_RELIEF, self._deviations)
        colours = self._soft + self._accents
        planes = 0.5 + relief, luminance_of(colours), 0.5 + (colours[..., 0] - colours[..., 2]) / 2
        terrain = (255 * np.dstack(planes).clip(0, 1)).astype(np.uint8)
        cv2.watershed(np.pad(terrain, ((1, 1), (1, 1), (0, 0)), "edge"), markers)
        dabs = markers[1:-1, 1:-1].astype(np.float32)
        while (ridges := dabs <= 0).any():
            np.copyto(dabs, cv2.dilate(dabs, np.ones((3, 3), np.uint8)), where=ridges)
        return np.asarray(dabs.astype(np.int32) - 1)

    def _seeds(self, random: np.random.Generator) -> Mask:
        """Scattered by chance, and one in each small feature, such as an eye."""
        areas = _between(_AREAS[0] * self._brush**2, _AREAS[1] * self._brush, self._deviations)
        chances = random.random(areas.shape, np.float32) * areas
        accents = np.abs(luminance_of(self._accents))
        features = (accents == cv2.dilate(accents, np.ones((5, 5), np.uint8))) & (
            accents > _FEATURE
        )
        return np.asarray((chances <= max(chances.min(), 1)) | features)


def _between(flat: float, busy: float | Floats, deviations: Floats) -> Floats:
    return np.asarray(flat * (busy / flat) ** np.minimum(deviations / _BUSY, 1))


def _isotropy(luminance: Floats) -> Floats:
    """0 where the gradients near a pixel are parallel, and 1 where they run all ways."""
    x, y = (cv2.Sobel(luminance, cv2.CV_32F, *it) for it in ((1, 0), (0, 1)))
    tensor = np.dstack([blurred(it, 4) for it in (x * x, y * y, x * y)])
    return np.asarray((1 - coherence_of(tensor)).clip(0, 1))

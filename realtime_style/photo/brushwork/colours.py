"""Giving strokes the colours of a photo. Colours are sRGB values from 0 to 1."""

import cv2
import numpy as np

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, lengths
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, dilated, gradients, resampled
from realtime_style.photo.brushwork.labels import means_by
from realtime_style.photo.orientation import coherence_of

# Y of YIQ. I and Q are both zero on greys, so adding to Y alone adds the same to R, G and B.
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_CORRECTIONS = 12
_CORRECTED_PIXELS = 600_000  # The correction for clipping is estimated from at most this many.
_CLOSE = 0.4 / 255

_AREAS = 150, 24  # pixels in a dab, where the photo is flat and where it is busy
_STROKE_WEIGHTS = 0.12, 0.04  # likewise, the weight of the strokes in the watershed's terrain
_BUSY = 0.05  # the local deviation of colour from which the photo counts as busy
_FLAT_CONTRAST = 0.2  # the deviation of lightness that strokes may have where the photo is flat
_BUSY_CONTRASTS = 0.032, 0.075  # the same where it is busy, with faint detail and with bold
_ISOTROPY_GAIN = 1.6  # makes up for an isotropy that is seldom near 1
_ACCENT = 1.6  # the gain on faint detail that is added back, so that it shows through the strokes
_FEATURE = 0.025  # A peak of that added detail above this lightness gets a dab of its own.
_SOFT = 0.45  # pixels of blur on the dabs' edges


def luminance_of(rgb: Floats) -> Floats:
    return np.asarray(rgb @ _LUMA)


def with_means(rgb: Floats, labels: Ints, means: Floats) -> Floats:
    """Shift `rgb` in each region, in place, so that it has the region's mean after clipping."""
    stride = int(np.ceil(np.sqrt(labels.size / _CORRECTED_PIXELS)))
    some, owners = rgb[::stride, ::stride].reshape(-1, 3), labels[::stride, ::stride].ravel()
    shifts = means - means_by(labels, rgb, len(means))
    # What clipping then takes away is estimated from a subset of the pixels.
    means = means_by(owners, some, len(means)) + shifts
    active = np.bincount(owners, minlength=len(means)) > 0
    for _ in range(_CORRECTIONS):
        shifted = some + shifts[owners]
        missing = means - means_by(owners, shifted.clip(0, 1), len(means))
        active &= np.abs(missing).max(axis=1) > _CLOSE
        if not active.any():
            break
        kept = active[owners]
        some, owners, shifted = some[kept], owners[kept], shifted[kept]
        step = 1 / means_by(owners, (shifted > 0) & (shifted < 1), len(means)).clip(0.05)
        shifts[active] += (missing * step)[active]
    rgb += shifts[labels]
    return rgb


def reinhard(
    rgb: Floats, wanted: Floats, labels: Ints, gains: tuple[float, float], contrast: float
) -> Floats:
    """Reinhard's transfer: `rgb` with the mean and deviation of `wanted`, by region, in CIELAB.

    `gains` bounds the factor on a deviation, and `contrast` then scales it.
    """
    count = int(labels.max()) + 1

    def centred(colours: Floats) -> tuple[Floats, Floats, Floats]:
        lab = np.asarray(cv2.cvtColor(colours.clip(0, 1), cv2.COLOR_RGB2Lab), np.float32)
        means = means_by(labels, lab, count)
        lab -= means[labels]
        return lab, means, np.sqrt(means_by(labels, lab**2, count))

    means, deviations = centred(wanted)[1:]
    lab, _, own = centred(rgb)
    lab *= (contrast * (deviations / own.clip(1e-3)).clip(*gains))[labels]
    lab += means[labels]
    return np.asarray(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB), np.float32)


def as_pixels(rgb: Floats, photo: Pixels) -> Pixels:
    """`rgb` as bytes, with the photo's alpha. `rgb` is overwritten."""
    pixels = photo.copy()
    rgb *= 255
    np.copyto(pixels[..., :3], np.rint(rgb.clip(0, 255, out=rgb), out=rgb), "unsafe")
    return pixels


class Dabs:
    """A photo divided into dabs: small areas of one colour each, shaped by the laid strokes.

    Strokes over the photo's own pixels would still look like a photo. Where the photo is busy, the
    dabs are smaller and the strokes fainter.
    """

    def __init__(self, photo: Floats, strokes: Floats) -> None:
        """`strokes` is the laid luminance less its mean, on a canvas no larger than `photo`."""
        self._photo, self._strokes, self._soft = photo, strokes, blurred(photo, 1)
        self._ratio = len(photo) / len(strokes)
        detail = self._soft - blurred(self._soft, 3)
        self._deviations = np.sqrt(blurred(lengths(detail) ** 2, 3).clip(0))
        self._accents = detail * (_ACCENT / (1 + self._deviations / _BUSY))[..., None]

    def colours(self, random: np.random.Generator) -> Floats:
        dabs = self._labels(random)
        colours = means_by(dabs, self._photo + self._accents, int(dabs.max()) + 1)
        return blurred(colours.clip(0, 1)[dabs], _SOFT)

    def gains(self) -> Floats:
        """The (h, w, 1) factor that fades the strokes where they would hide the photo's detail."""
        # A long edge or a fold shows through any strokes; a small feature does not.
        features = self._deviations * _ISOTROPY_GAIN * np.sqrt(_isotropy(luminance_of(self._soft)))
        allowed = _between(_FLAT_CONTRAST, (self._deviations / 2).clip(*_BUSY_CONTRASTS), features)
        excess = blurred(self._strokes**2, 6) / resampled(allowed, size_of(self._strokes)) ** 2
        return np.asarray((1 + excess**2) ** -0.25)[..., None]

    def _labels(self, random: np.random.Generator) -> Ints:
        """Label the dabs by a watershed, which stops at strokes' sides and the photo's edges."""
        seeds = np.pad(self._seeds(random), 1)  # OpenCV leaves out the border
        markers = (seeds.cumsum().reshape(seeds.shape) * seeds).astype(np.int32)
        strokes = blurred(self._strokes, 0.9)
        contrast = np.sqrt(blurred(strokes**2, 8).clip(1e-6))
        heights = resampled(strokes / contrast, size_of(self._soft))
        heights *= _between(*_STROKE_WEIGHTS, self._deviations)
        colours = self._soft + self._accents
        planes = 0.5 + heights, luminance_of(colours), 0.5 + (colours[..., 0] - colours[..., 2]) / 2
        terrain = (255 * np.dstack(planes).clip(0, 1)).astype(np.uint8)
        cv2.watershed(np.pad(terrain, ((1, 1), (1, 1), (0, 0)), "edge"), markers)
        dabs = markers[1:-1, 1:-1].astype(np.float32)
        while (ridges := dabs <= 0).any():
            np.copyto(dabs, dilated(dabs), where=ridges)
        return np.asarray(dabs.astype(np.int32) - 1)

    def _seeds(self, random: np.random.Generator) -> Mask:
        """The watershed's seeds: random ones, and one in each small feature, such as an eye."""
        areas = _between(_AREAS[0] * self._ratio**2, _AREAS[1] * self._ratio, self._deviations)
        chances = random.random(areas.shape, np.float32) * areas
        accents = np.abs(luminance_of(self._accents))
        features = (accents == dilated(accents, 5)) & (accents > _FEATURE)
        return np.asarray((chances <= max(chances.min(), 1)) | features)


def _between(flat: float, busy: float | Floats, deviations: Floats) -> Floats:
    """A geometric blend from the value for flat parts of the photo to that for busy ones."""
    return np.asarray(flat * (busy / flat) ** np.minimum(deviations / _BUSY, 1))


def _isotropy(luminance: Floats) -> Floats:
    """0 where the gradients near a pixel are parallel, and 1 where they run all ways."""
    x, y = gradients(luminance, cv2.Sobel)
    tensor = np.dstack([blurred(product, 4) for product in (x * x, y * y, x * y)])
    return np.asarray((1 - coherence_of(tensor)).clip(0, 1))

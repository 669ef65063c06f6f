"""A portrait's label map, in which each colour is a segment."""

import itertools
import os
import warnings
from dataclasses import dataclass

import numpy as np

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.core.labels import (
    commonest_first,
    corrected_labels,
    has_hard_edges,
    histogram_of,
    label_gap,
    label_name,
    nearest_labels,
    painted_area,
    spaced,
    with_hard_alpha,
)
from realtime_style.core.paths import expanded
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.files.images.stills import read_label_image

MAX_LABELS = 32  # as in the shader that reads the photo's map

_SOFT_GAP = 110  # In a soft map, a thin mark must be this far from other labels to be one.
_LEAST_SHARE = 1e-4  # of a soft map, that such a mark must cover
_STAND_INS = np.array(list(itertools.product(range(0, 256, 51), repeat=3)), np.uint8)


@dataclass(frozen=True)
class Labels:
    """The labels of a painting, largest first. `ids` indexes `names` and the RGB `colours`.

    In a photo's map, a colour within `tolerance` of one of those belongs to it. Transparent pixels
    count as the colour `unpainted`, which is black unless black is painted too.
    """

    ids: Pixels
    names: tuple[str, ...]
    colours: Pixels
    tolerance: float
    unpainted: Pixels

    def flattened(self, pixels: Pixels) -> Pixels:
        """A photo's map as the shader needs it, with `unpainted` where it was transparent."""
        if not self.unpainted.any():
            return pixels
        return np.where(pixels[..., 3:] < 128, np.append(self.unpainted, np.uint8(255)), pixels)

    def unknown_share(self, pixels: Pixels) -> float:
        """Roughly how much of a photo's map has colours that are no label."""
        step = max(1, len(pixels) // 32)
        sample = pixels[::step, ::step]
        colours = np.where(sample[..., 3:] < 128, self.unpainted, sample[..., :3])
        return float(np.mean(nearest_labels(self.colours, colours)[0] >= self.tolerance))


def painting_labels(pixels: Pixels, name: str) -> Labels:
    """`pixels` come from `label_pixels`, and `name` is what to call them."""
    painted = pixels[..., 3] >= 128
    histogram = histogram_of(with_hard_alpha(pixels, painted), np.ones_like(painted))
    counts = histogram.counts
    labels = commonest_first(histogram.colours, counts)
    if not has_hard_edges(histogram):
        if len(labels) > MAX_LABELS:
            common = np.count_nonzero(counts >= min(_LEAST_SHARE * painted.size, counts.max()))
            labels = spaced(labels[:common], _SOFT_GAP)[:MAX_LABELS]
        labels = corrected_labels(histogram, labels)
    exact = len(labels) == len(counts)
    if len(labels) > MAX_LABELS:
        message = f"{name}: has {len(labels)} labels; all but the {MAX_LABELS} commonest are merged"
        warnings.warn(message, StyleWarning, stacklevel=4)
        labels = labels[:MAX_LABELS]
    ids = nearest_labels(labels, histogram.colours)[1].astype(np.uint8)[histogram.index]

    colours, unpainted = labels[:, :3].astype(np.uint8), _STAND_INS[0]
    if not label_gap(colours):  # The shader compares no alpha, so black would be two labels.
        unpainted = _STAND_INS[nearest_labels(colours, _STAND_INS)[0].argmax()]
        colours[labels[:, 3] == 0] = unpainted
    else:
        labels[:, 3] = 255
    tolerance = min(label_gap(colours) / 2, _SOFT_GAP) if exact else 2 * _SOFT_GAP
    return Labels(ids, tuple(map(label_name, labels)), colours, tolerance, unpainted)


def label_pixels(source: Picture, size: Size, picture: str) -> Pixels:
    """(h, w, 4), checked against the picture that it labels. Whole numbers become colours."""
    name = name_of(source, "segments")
    if isinstance(source, str | os.PathLike):
        source = read_label_image(expanded(source))
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.dtype.kind in "biu":
        if source.size and not 0 <= source.min() <= source.max() <= 255:
            raise InputError(f"{name}: ids must be from 0 to 255")
        source = source.astype(np.uint8)
    pixels = picture_pixels(source, "segments")
    if size_of(pixels) != size:
        raise InputError(
            "{} is {}x{}, but {} is {}x{}".format(name, *size_of(pixels), picture, *size)
        )
    faint = pixels[..., 3].max() < 128
    return with_hard_alpha(pixels, painted_area(pixels[..., 3])) if faint else pixels

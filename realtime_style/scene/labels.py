"""A label map that is painted on a model's unwrap.

A pixel that is not clearly one label (a soft edge, JPEG ringing, a template's wireframe, the space
between islands) takes the label of the nearest pixel that is.
"""

import numpy as np
import scipy
from numpy.typing import NDArray
from PIL import Image

from realtime_style.core.arrays import Floats, Mask, Pixels, lengths, nearest_outside, normalized
from realtime_style.core.labels import (
    MAX_LABELS,
    NOISE,
    SAME_LABEL,
    SWATCH_SIDE,
    Histogram,
    corrected_labels,
    has_hard_edges,
    histogram_of,
    is_mix,
    label_name,
    nearest_labels,
    painted_area,
    peaks,
    smooth_labels,
    with_hard_alpha,
)
from realtime_style.files.images.pictures import size_of
from realtime_style.scene.uv import uv_coverage

_MAX_SIDE = 2048  # Larger maps are subsampled.
_RIM = 2  # pixels along an island's edge, where the paper may show
_LEAST_THIN_SHARE = 1e-3  # of the unwrap, that a label must cover if it is nowhere smooth
_SAME_HUE = 0.87  # the cosine of 30 degrees


def read_labels(pixels: Pixels, triangles: Floats) -> tuple[tuple[str, ...], NDArray[np.uint16]]:
    """Names, largest first, and each pixel's label. `triangles` are UVs, as (faces, 3, 2)."""
    step = -(-max(pixels.shape[:2]) // _MAX_SIDE)
    if step > 1:
        size = max(pixels.shape[1] // step, 1), max(pixels.shape[0] // step, 1)
        pixels = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.NEAREST))
    used = uv_coverage(triangles, size_of(pixels))
    swatches = max(used.shape) <= SWATCH_SIDE
    inner = used if swatches else _without_rims(used)
    histogram = histogram_of(with_hard_alpha(pixels, painted_area(pixels[..., 3])), inner)
    exact = has_hard_edges(histogram) and not _has_wireframe(histogram)
    colours = histogram.colours[histogram.counts > 0] if exact else _soft_labels(histogram)

    distances, nearest = nearest_labels(colours, histogram.colours)
    labels = nearest[histogram.index]
    sure = used & (distances <= (0 if exact else SAME_LABEL))[histogram.index]
    if sure[inner].mean() < 0.25:
        raise ValueError("too little of it is flat colour; paint each segment in one colour")
    if histogram.thin.any() and not swatches:
        sure &= inner
    for label, colour in enumerate([] if exact else colours):
        # A soft edge between two labels, or a wire, can pass through this one's colour.
        if is_mix(colour, np.delete(colours, label, axis=0), wireframe=True):
            own = sure & (labels == label)
            cores = own & histogram.smooth
            sure &= ~own | scipy.ndimage.binary_dilation(cores, iterations=2, mask=own)
    if not sure.all():
        labels = labels[nearest_outside(~sure)]
    order = np.argsort(-np.bincount(labels[used], minlength=len(colours)), kind="stable")
    return tuple(map(label_name, colours[order])), np.argsort(order).astype(np.uint16)[labels]


def _soft_labels(histogram: Histogram) -> Floats:
    guess = smooth_labels(histogram)
    # A dense wireframe can leave a whole label without one smooth pixel.
    least = _LEAST_THIN_SHARE * histogram.counts.sum()
    for colour in peaks(histogram.colours, histogram.counts, least):
        new = _has_new_hue(colour, guess) and (lengths(guess - colour) > SAME_LABEL).all()
        if new and not is_mix(colour, guess, wireframe=False):
            guess = np.vstack([guess, colour])
    labels = corrected_labels(histogram, guess)
    if not len(labels):
        raise ValueError("none of it is flat colour; paint each segment in one colour")
    if len(labels) > MAX_LABELS:
        raise ValueError(f"it has more than {MAX_LABELS} colours; paint flat ones")
    return labels


def _has_wireframe(histogram: Histogram) -> bool:
    """Whether grey lines could have made one of the thin colours."""
    colours, thin = histogram.colours, histogram.thin
    wide = colours[(histogram.counts > 0) & ~thin]
    return not (histogram.cannot_be_soft or all(_has_new_hue(own, wide) for own in colours[thin]))


def _has_new_hue(colour: Floats, labels: Floats) -> bool:
    """Whether no label has this hue. Grey lines darken or dull a colour, but keep its hue."""
    own, others = (rgb - rgb.mean(axis=-1, keepdims=True) for rgb in (colour[:3], labels[:, :3]))
    cosines = normalized(others[lengths(others) > NOISE]) @ normalized(own)
    return bool(lengths(own) > SAME_LABEL and (cosines < _SAME_HUE).all())


def _without_rims(used: Mask) -> Mask:
    """An island that is all rim stays whole."""
    inner = scipy.ndimage.binary_erosion(used, iterations=_RIM, border_value=1)
    islands = scipy.ndimage.label(used)[0]
    kept: Mask = inner | (used & ~np.isin(islands, np.unique(islands[inner])))
    return kept

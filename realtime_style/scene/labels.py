"""A label map that is painted on a model's unwrap.

A pixel that is not clearly one label (a soft edge, JPEG ringing, a template's wireframe, the space
between islands) takes the label of the nearest pixel that is.
"""

import numpy as np
import scipy
from numpy.typing import NDArray
from PIL import Image

from realtime_style.core.arrays import Floats, Mask, Pixels
from realtime_style.core.labels import (
    SAME_LABEL,
    SWATCH_SIDE,
    check_label_count,
    find_labels,
    histogram_of,
    is_mix,
    label_name,
    nearest_labels,
    painted_area,
    with_hard_alpha,
)
from realtime_style.files.images.pictures import size_of
from realtime_style.scene.uv import uv_coverage

_MAX_SIDE = 2048  # Larger maps are subsampled.
_RIM = 2  # pixels along an island's edge, where the paper may show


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
    colours, exact = find_labels(histogram, wireframe=True)
    check_label_count(len(colours))

    distances, nearest = nearest_labels(colours, histogram.colours)
    labels = nearest[histogram.index]
    sure = used & (distances <= (0 if exact else SAME_LABEL))[histogram.index]
    if histogram.thin.any() and not swatches:
        sure &= inner
    for label, colour in enumerate([] if exact else colours):
        # A soft edge between two labels, or a wire, can pass through this one's colour.
        if is_mix(colour, np.delete(colours, label, axis=0), wireframe=True):
            own = sure & (labels == label)
            cores = own & histogram.smooth
            sure &= ~own | scipy.ndimage.binary_dilation(cores, iterations=2, mask=own)
    if not sure.all():
        rows, columns = scipy.ndimage.distance_transform_edt(
            ~sure, return_distances=False, return_indices=True
        )
        labels = labels[rows, columns]
    order = np.argsort(-np.bincount(labels[used], minlength=len(colours)), kind="stable")
    return tuple(map(label_name, colours[order])), np.argsort(order).astype(np.uint16)[labels]


def _without_rims(used: Mask) -> Mask:
    """An island that is all rim stays whole."""
    inner = scipy.ndimage.binary_erosion(used, iterations=_RIM, border_value=1)
    islands = scipy.ndimage.label(used)[0]
    kept: Mask = inner | (used & ~np.isin(islands, np.unique(islands[inner])))
    return kept

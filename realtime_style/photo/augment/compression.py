"""Local dynamic range compression, which leaves room for a texture in highlights and shadows."""

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Mask, Pixels
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import resampled, size_within
from realtime_style.photo.augment.settings import AugmentSettings
from realtime_style.photo.inputs import Reporter
from realtime_style.synthesis.laplacian.exemplar import lightness_of

_SMALLEST_SHARE = 20 / 1_500_000  # Highlights and shadows below this share are ignored.
_ALPHA, _BETA = 0.2, 0.2  # of Eq. 5
_MOST_UNKNOWNS = 160_000  # a direct solve of these takes about a second


def compression(photo: Pixels, settings: AugmentSettings, reporter: Reporter) -> Floats:
    """The change of lightness that dims the highlights and lifts the shadows."""
    lightness, seen = lightness_of(photo), photo[..., 3] > 0
    change, selections = np.zeros_like(lightness), []
    dark, dim = settings.shadows
    for sign, low, high in ((1, *settings.highlights), (-1, -dim, -dark)):
        values = np.where(seen, sign * lightness, np.float32(low))
        selected = select(values, low, high)
        change -= sign * dimming(values, low, selected)
        selections.append((selected, values > high))
    reporter.stage("selection", _show_selection, photo, selections)
    return change


def select(values: Floats, low: float, high: float) -> Mask:
    """Hysteresis thresholding: the regions above `low` that exceed `high` and are not tiny."""
    labels, count = scipy.ndimage.label(values > low)
    chosen = np.zeros(count + 1, bool)
    chosen[labels[values > high]] = True
    chosen &= np.bincount(labels.ravel()) > _SMALLEST_SHARE * values.size
    return np.asarray(chosen[labels] & (labels > 0))


def dimming(values: Floats, low: float, selected: Mask) -> Floats:
    """How much to take off the `selected` values. None of them falls below `low`.

    Only what stands above `low` is compressed, so an edge down to something dark keeps its depth.
    Large regions are solved at a lower resolution, for the factor by which each excess shrinks.
    """
    excess = np.where(selected, values - np.float32(low), np.float32(0))
    small, size, pixels = excess, size_of(excess), float(excess.size)
    while (unknowns := np.count_nonzero(small)) > _MOST_UNKNOWNS:
        pixels *= 0.9 * _MOST_UNKNOWNS / unknowns
        small = resampled(excess, size_within(size, pixels))
    if not unknowns:
        return excess
    taken = (small - attenuated(small)).clip(0, small).astype(np.float32)
    return np.asarray(excess * resampled(taken, size) / np.maximum(resampled(small, size), 1e-9))


def attenuated(excess: Floats) -> Floats:
    """Solve Poisson's equation for Eq. 5's attenuated gradients. Zeros of `excess` stay zero."""
    padded = np.pad(excess.astype(np.float64), 1)
    inside = padded > 0
    labels, count = scipy.ndimage.label(inside)
    pixels, regions = np.flatnonzero(inside), labels[inside]
    flat, width = padded.ravel(), padded.shape[1]
    unknown = np.full(flat.size, -1)
    unknown[pixels] = np.arange(len(pixels))

    around = pixels + np.array([[-1], [1], [-width], [width]])
    gradients = flat[pixels] - flat[around]
    magnitudes = np.sqrt(np.square(gradients).sum(0) / 2)
    means = scipy.ndimage.mean(magnitudes, regions, np.arange(1, count + 1))
    alpha = _ALPHA * means[regions - 1]
    wanted = np.sign(gradients) * alpha**_BETA * np.abs(gradients) ** (1 - _BETA)

    side, rows = np.nonzero(unknown[around] >= 0)
    shape = len(pixels), len(pixels)
    adjacent = scipy.sparse.csc_array(
        (np.ones(len(rows)), (rows, unknown[around[side, rows]])), shape
    )
    laplacian = 4 * scipy.sparse.eye_array(len(pixels), format="csc") - adjacent
    options = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    flat[pixels] = scipy.sparse.linalg.splu(laplacian, **options).solve(wanted.sum(0))
    return padded[1:-1, 1:-1]


def _show_selection(photo: Pixels, selections: list[tuple[Mask, Mask]]) -> Pixels:
    """Highlights in yellow and shadows in cyan, with their extremes in red and in blue."""
    shown = photo.copy()
    palettes = ((255, 220, 0), (230, 30, 20)), ((0, 210, 230), (20, 40, 220))
    for (region, extreme), colours in zip(selections, palettes, strict=True):
        shown[region, :3], shown[region & extreme, :3] = colours
    return shown

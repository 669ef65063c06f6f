"""Which colours of a label map are labels. Meshes, guides, portraits and photos all ask here.

If a map `has_hard_edges`, every colour is a label. Otherwise the labels are the `solid_labels`,
and the rest comes of antialiasing, lossy compression or a template's wireframe. Thin marks and
gradients have no right reading, so for those each caller gives `corrected_labels` its own guess.

Distances are in levels, from 0 to 255 a channel. A pixel is *flat* if its eight neighbours have
its colour, and *smooth* if they differ by no more than noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, dot, lengths

MAX_LABELS = 255
FEW_COLOURS = 32  # A map with no more may have hard edges even if little of it is flat.
SWATCH_SIDE = 16  # In a map this small, each pixel may be a label.
FLAT_NOISE = 12  # levels by which lossy compression moves one channel of a flat area
NOISE = 14.0  # the distance by which one colour may vary
SAME_LABEL = 30.0  # Noisy colours that are closer than this are one label.
UNPAINTED = "unpainted"  # the name of the label of transparent pixels

_RINGING = 45.0  # how far a JPEG moves a colour beside an edge
_FRINGE = 70.0  # how far a pixel on a JPEG's edge may lie from a mix of the two sides
_FRINGE_REACH = 3  # pixels from an edge to its sides
_LEAST_SHARE = 2e-5  # of the map, that a label's smooth area must cover


@dataclass(frozen=True)
class Histogram:
    """An image's distinct colours, in levels, and how many pixels have each."""

    colours: Floats
    counts: Ints
    smooth_counts: Ints
    flat_counts: Ints
    index: Ints  # (h, w): each pixel's row of `colours`
    smooth: Mask  # (h, w)

    @property
    def thin(self) -> Mask:
        """The colours that are found mostly along edges or in narrow marks."""
        return 4 * self.flat_counts < self.counts

    @property
    def has_few_colours(self) -> bool:
        """Whether the colours are few, or at least half of them are flat somewhere."""
        count, flat = np.count_nonzero(self.counts), np.count_nonzero(self.flat_counts)
        return bool(count <= FEW_COLOURS or count / 2 <= flat <= MAX_LABELS)

    @property
    def cannot_be_soft(self) -> bool:
        """Whether the map is too small to have soft edges, or so dark that it must hold ids."""
        dark = self.colours[:, :3].max() <= FEW_COLOURS and self.has_few_colours
        return bool(dark or max(self.index.shape) <= SWATCH_SIDE)


def histogram_of(
    values: Array, where: Mask, origin: Floats | float = 0, gain: float = 1
) -> Histogram:
    """Count the pixels of (h, w, channels) under `where`. A level is `(value - origin) * gain`."""
    distinct, index = distinct_rows(values.reshape(-1, values.shape[2]))
    index, spread = index.reshape(where.shape), _spread(values)
    smooth = spread <= NOISE / gain
    counts, smooth_counts, flat_counts = (
        np.bincount(index[counted], minlength=len(distinct))
        for counted in (where, where & smooth, where & (spread == 0))
    )
    colours = (distinct.astype(float) - origin) * gain
    return Histogram(colours, counts, smooth_counts, flat_counts, index, smooth)


def has_hard_edges(histogram: Histogram) -> bool:
    """Whether every colour was meant, including those that are only in thin marks."""
    colours, counts, thin = histogram.colours, histogram.counts, histogram.thin
    if np.count_nonzero(counts) > MAX_LABELS:
        return False
    if not thin.any() or histogram.cannot_be_soft:
        return True
    if not histogram.has_few_colours:
        return False
    # Soft edges add thin colours that mostly lie between those of the pixels on either side.
    added = 2 * _blended_counts(histogram, thin, 1, NOISE) > counts
    # A thin colour close to a wide one is noise, unless the colours are ids, which are all close.
    wide = colours[(counts > 0) & ~thin]
    if len(wide) and label_gap(wide) > NOISE:
        distances = nearest_labels(wide, colours)[0]
        if (distances[thin] < 2).any() and np.ptp(wide[:, :3], axis=1).any():
            return False  # Premultiplied alpha has rounded a colour. Among greys, it may be an id.
        added |= thin & (distances <= NOISE)
    # One or two may be so by chance, but even 2x2 antialiasing makes three.
    return bool(added.sum() < 3)


def corrected_labels(histogram: Histogram, guess: Floats) -> Floats:
    """The solid labels of a map with soft edges, and the thin marks among the colours of `guess`.

    `guess` itself is returned if it has those same labels, or if the map has no solid ones.
    """
    labels = solid_labels(histogram)
    if not len(labels):
        return guess
    for colour in guess[nearest_labels(labels, guess)[0] > _RINGING]:
        own = (lengths(histogram.colours - colour) <= NOISE) & (histogram.counts > 0)
        blended = _blended_counts(histogram, own, _FRINGE_REACH, _FRINGE)
        if 2 * blended.sum() < histogram.counts[own].sum():
            labels = np.vstack([labels, colour])
    same = len(guess) == len(labels) == len(set(nearest_labels(guess, labels)[1]))
    return guess if same else labels


def solid_labels(histogram: Histogram) -> Floats:
    """The colours that fill areas. There are none in a map with gradients or much texture."""
    colours, counts, smooth_counts = histogram.colours, histogram.counts, histogram.smooth_counts
    labels = spaced(smooth_labels(histogram), _RINGING)
    # Two labels may be closer than that, if each is one even colour.
    for colour in spaced(commonest_first(colours, histogram.flat_counts), FLAT_NOISE, np.inf):
        distances = lengths(colours - colour)
        even = smooth_counts[distances <= 4].sum() >= 0.4 * counts[distances <= FLAT_NOISE].sum()
        if even and (np.abs(labels - colour).max(axis=1) > FLAT_NOISE).all():
            labels = np.vstack([labels, colour])
    distances = nearest_labels(labels, colours)[0]
    gradients = smooth_counts[distances > NOISE].sum() > 0.05 * smooth_counts.sum()
    texture = counts[distances > _RINGING].sum() > 0.2 * counts.sum()
    return labels[:0] if gradients or texture else labels


def smooth_labels(histogram: Histogram) -> Floats:
    """The commonest smooth colours, less those in a gradient between others, or in a wire."""
    colours, smooth_counts = histogram.colours, histogram.smooth_counts
    labels = colours[:0]
    for colour in peaks(colours, smooth_counts, _LEAST_SHARE * histogram.counts.sum()):
        distances = lengths(colours - colour)
        smooth = smooth_counts[distances <= SAME_LABEL].sum()
        ramp = smooth_counts[distances <= NOISE / 2].sum() < 0.5 * smooth
        thin = smooth < 0.2 * histogram.counts[distances <= SAME_LABEL].sum()
        mixed = len(labels) and (ramp or thin) and is_mix(colour, labels, wireframe=thin)
        if not mixed and (lengths(labels - colour) > SAME_LABEL).all():
            labels = np.vstack([labels, colour])
        if len(labels) > MAX_LABELS:
            break
    return labels


def peaks(colours: Floats, counts: Ints, least: float) -> Iterator[Floats]:
    """The centres of the clusters of at least `least` pixels, from the largest."""
    colours, counts = colours[counts > 0], counts[counts > 0]
    cells, left = distinct_rows(colours // 8)[1], counts.copy()
    for _ in range(4 * MAX_LABELS):
        totals = np.bincount(cells, left, 1)
        if totals.max() < max(least, 2):
            return
        near = lengths(colours - colours[(left * (cells == totals.argmax())).argmax()]) <= NOISE
        # The median is exact in a clean picture, and near enough in a noisy one.
        peak = np.quantile(colours[near], 0.5, axis=0, weights=counts[near], method="inverted_cdf")
        left[near | (lengths(colours - peak) <= SAME_LABEL)] = 0
        yield peak


def commonest_first(colours: Floats, counts: Ints) -> Floats:
    """The colours whose count is not 0. Those with equal counts keep their order."""
    return colours[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]]


def spaced(colours: Floats, gap: float, norm: float = 2) -> Floats:
    """The first of each group of colours within `gap`, up to one more than a map may have."""
    kept = colours[:0]
    while len(colours) and len(kept) <= MAX_LABELS:
        kept = np.vstack([kept, colours[0]])
        colours = colours[np.linalg.norm(colours - colours[0], norm, axis=1) > gap]
    return kept


def is_mix(colour: Floats, others: Floats, *, wireframe: bool) -> bool:
    """Whether `colour` lies between two `others`, or with `wireframe`, between one and a grey."""
    if wireframe and np.ptp(colour[:3]) <= NOISE and 32 < colour[0] < 224:
        return True
    greys = np.full((6, len(colour)), 255.0)
    greys[:, :3] = np.arange(0, 256, 51)[:, None]
    ends = np.vstack([others, greys]) if wireframe else others
    return bool(_lies_between(colour, others[:, None], ends, NOISE).any())


def _lies_between(colour: Floats, start: Floats, end: Floats, within: float) -> Mask:
    """Whether `colour` is near the line from `start` to `end`, and not at either end."""
    chords, offsets = end - start, colour - start
    along = dot(chords, offsets) / np.maximum(dot(chords, chords), 1)
    near_line = lengths(offsets - along[..., None] * chords) <= within
    return near_line & (along > 0) & (along < 0.95)


def _blended_counts(histogram: Histogram, chosen: Mask, reach: int, within: float) -> Ints:
    """For each `chosen` colour, how many of its pixels mix the two `reach` pixels to each side."""
    rows, columns = np.nonzero(chosen[histogram.index])
    padded = np.pad(histogram.index, reach, "edge")
    own, left, right, above, below = (
        histogram.colours[padded[rows + reach * down, columns + reach * across]]
        for down, across in ((1, 1), (1, 0), (1, 2), (0, 1), (2, 1))
    )
    blended = _lies_between(own, left, right, within) | _lies_between(own, above, below, within)
    return np.bincount(histogram.index[rows, columns][blended], minlength=len(chosen))


def nearest_labels(labels: Array, colours: Array, norm: int = 2) -> tuple[Floats, Ints]:
    """For each colour, the distance to the nearest label, and that label's index."""
    distances, nearest = scipy.spatial.KDTree(labels).query(colours, p=norm)
    return distances, nearest


def label_gap(labels: Array, norm: int = 2) -> float:
    """The least distance between two labels, which is infinite if there is only one."""
    return float(scipy.spatial.KDTree(labels).query(labels, 2, p=norm)[0][:, 1].min())


def label_name(colour: Array) -> str:
    """An RGBA label's colour, as in CSS."""
    return "#" + bytes(map(int, colour[:3])).hex() if colour[3] else UNPAINTED


def painted_area(alpha: Pixels) -> Mask:
    """The pixels that have more than half the top alpha, since a whole layer may be faint."""
    return np.asarray(alpha > alpha.max() // 2)


def with_hard_alpha(pixels: Pixels, painted: Mask) -> Pixels:
    """RGBA that is opaque where `painted`, and all zeros elsewhere."""
    return np.where(painted[..., None], pixels | np.array([0, 0, 0, 255], np.uint8), np.uint8(0))


def runs_of(rows: Array) -> tuple[Array, Ints]:
    """Rows without their immediate repeats, and the length of each run."""
    changed = np.zeros(len(rows), bool)
    changed[:1] = True
    for column in rows.T:
        changed[1:] |= column[1:] != column[:-1]
    starts = np.flatnonzero(changed)
    return rows[starts], np.diff(starts, append=len(rows))


def distinct_rows(rows: Array) -> tuple[Array, Ints]:
    """The distinct rows, sorted by the last column first, and each row's index among them."""
    heads, run_lengths = runs_of(rows)  # Labels are mostly repeats, and sorting is slow.
    order = np.lexsort(heads.T)
    distinct, repeats = runs_of(heads[order])
    index = np.empty(len(heads), np.int32)
    index[order] = np.arange(len(distinct)).repeat(repeats)
    return distinct, index.repeat(run_lengths)


def _spread(values: Array) -> Array:
    """The largest range of any channel in the 3x3 pixels round each pixel."""
    low = high = np.pad(values, ((1, 1), (1, 1), (0, 0)), "edge")
    for _ in range(2):
        low = np.minimum(np.minimum(low[:-2], low[1:-1]), low[2:]).swapaxes(0, 1)
        high = np.maximum(np.maximum(high[:-2], high[1:-1]), high[2:]).swapaxes(0, 1)
    ranges = high - low if values.dtype.kind != "i" else np.subtract(high, low, dtype=float)
    return np.asarray(np.maximum.reduce(list(np.moveaxis(ranges, 2, 0))))

"""Which colours of a label map are labels. Meshes, guides, portraits and photos all ask here.

In a map with hard edges, every colour is a label. In any other, the labels are the colours that
fill flat areas, and the rest comes of antialiasing, lossy compression or a template's wireframe.

Distances are in levels, from 0 to 255 a channel. A pixel is *flat* if its eight neighbours have
its colour, and *smooth* if they differ by no more than noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels, dot, lengths, normalized

MAX_LABELS = 255
FEW_COLOURS = 32  # A map with no more may be exact even if little of it is flat.
FLAT_NOISE = 12  # levels by which lossy compression moves one channel of a flat area
SWATCH_SIDE = 16  # A map this small has no room for soft edges.
SAME_LABEL = 30.0  # Noisy colours that are closer than this are one label.
UNPAINTED = "unpainted"  # the name of the label of transparent pixels

_NOISE = 14.0  # the distance by which one colour may vary
_SAME_HUE = 0.87  # the cosine of 30 degrees
_FAR = 110.0  # Ringing never moves a colour this far.
_FRINGE, _FRINGE_REACH = 70.0, 3  # how far a JPEG's fringe lies from a mix, and its pixels across
_LEAST_SHARE = 2e-5  # of the map, that a label's smooth area must cover
_LEAST_THIN_SHARE = 1e-3  # the same for a label that is nowhere smooth
_LEAST_SPOILT = 0.03  # of the pixels along edges, that are mixed or noisy if the edges are soft
_GREYS = np.array([(level, level, level, 255) for level in range(0, 256, 51)], float)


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
        most = max(FEW_COLOURS, 2 * int(np.count_nonzero(self.flat_counts)))
        return bool(np.count_nonzero(self.counts) <= most)


def histogram_of(
    values: Array, where: Mask, origin: Floats | float = 0, gain: float = 1
) -> Histogram:
    """Count the pixels of (h, w, channels) under `where`. A level is `(value - origin) * gain`."""
    distinct, index = distinct_rows(values.reshape(-1, values.shape[2]))
    index, spread = index.reshape(where.shape), _spread(values)
    smooth = spread <= _NOISE / gain
    counts, smooth_counts, flat_counts = (
        np.bincount(index[counted], minlength=len(distinct))
        for counted in (where, where & smooth, where & (spread == 0))
    )
    colours = (distinct.astype(float) - origin) * gain
    return Histogram(colours, counts, smooth_counts, flat_counts, index, smooth)


def find_labels(histogram: Histogram, *, wireframe: bool = False) -> tuple[Floats, bool]:
    """The labels' colours, and whether they are exact: whether the map has no other colour.

    With `wireframe`, the map is RGBA, and thin marks that grey lines could have made are no
    labels. Raises ValueError if the image is no label map.
    """
    if _has_hard_edges(histogram, wireframe):
        return histogram.colours[histogram.counts > 0], True
    channels = histogram.colours.shape[1]
    if channels == 1:  # A grey map must give the same labels as its copy in RGB.
        histogram = replace(histogram, colours=histogram.colours.repeat(3, axis=1))
    labels = _smooth_labels(histogram, wireframe)
    labels = _with_flat_labels(labels, histogram, wireframe)
    labels = _with_thin_labels(labels, histogram, wireframe)
    if not len(labels):
        raise ValueError("none of it is flat colour; paint each segment in one colour")
    near = nearest_labels(labels, histogram.colours)[0] <= SAME_LABEL
    if histogram.counts[near].sum() < histogram.counts.sum() / 4:
        raise ValueError("too little of it is flat colour; paint each segment in one colour")
    return labels[:, :channels], False


def check_label_count(count: int) -> None:
    if count > MAX_LABELS:
        raise ValueError(f"it has more than {MAX_LABELS} colours; paint flat ones")


def nearest_labels(labels: Array, colours: Array, norm: int = 2) -> tuple[Floats, Ints]:
    """For each colour, the distance to the nearest label, and that label's index."""
    distances, nearest = scipy.spatial.KDTree(labels).query(colours, p=norm)
    return distances, nearest


def label_gap(labels: Array, norm: int = 2) -> float:
    """The least distance between two labels, which is infinite if there is only one."""
    return float(scipy.spatial.KDTree(labels).query(labels, 2, p=norm)[0][:, 1].min())


def commonest_variants(labels: Floats, colours: Floats, counts: Ints) -> Ints:
    """For each label, the index of the colour with the highest count among its noisy variants."""
    distances, nearest = nearest_labels(labels, colours)
    order = np.lexsort((distances, np.where(distances <= SAME_LABEL, -counts, 1), nearest))
    return order[np.searchsorted(nearest[order], np.arange(len(labels)))]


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


def is_mix(colour: Floats, others: Floats, *, wireframe: bool) -> bool:
    """Whether `colour` lies between two `others`, or with `wireframe`, between one and a grey."""
    if wireframe and _is_wire_grey(colour):
        return True
    ends = np.vstack([others, _GREYS]) if wireframe else others
    return bool(_lies_between(colour, others[:, None], ends, least=0).any())


def _lies_between(
    colour: Floats, start: Floats, end: Floats, least: float, within: float = _NOISE
) -> Mask:
    """Whether `colour` is near the line from `start` to `end`, and `least` of the way along it."""
    chords, offsets = end - start, colour - start
    along = dot(chords, offsets) / np.maximum(dot(chords, chords), 1)
    near_line = lengths(offsets - along[..., None] * chords) <= within
    return near_line & (along > least) & (along < 0.95)


def _blended_pixels(histogram: Histogram, chosen: Mask, reach: int, within: float) -> int:
    """How many pixels of the `chosen` colours mix the two that lie `reach` pixels to each side."""
    rows, columns = np.nonzero(chosen[histogram.index])
    padded = np.pad(histogram.index, reach, "edge")
    own, left, right, above, below = (
        histogram.colours[padded[rows + reach * down, columns + reach * across]]
        for down, across in ((1, 1), (1, 0), (1, 2), (0, 1), (2, 1))
    )
    across, down = (
        _lies_between(own, start, end, 0.05, within)
        & (lengths(end - start) > max(within, SAME_LABEL))
        for start, end in ((left, right), (above, below))
    )
    return int(np.count_nonzero(across | down))


def _has_hard_edges(histogram: Histogram, wireframe: bool) -> bool:
    """Whether every colour was meant, including those that are only in thin marks."""
    colours, counts, thin = histogram.colours, histogram.counts, histogram.thin
    present, solid = colours[counts > 0], colours[(counts > 0) & ~thin]
    if not thin.any() or (max(histogram.index.shape) <= SWATCH_SIDE and len(present) <= MAX_LABELS):
        return True
    if not histogram.has_few_colours:
        return False
    grey = not np.ptp(present[:, :3], axis=1).any()
    if grey and present[:, 0].max() <= FEW_COLOURS:  # Such dark greys can only be ids.
        return True
    if wireframe and not all(_has_new_hue(colour, solid) for colour in colours[thin]):
        return False
    spoilt = _blended_pixels(histogram, thin, 1, _NOISE)
    # Ids may be near each other too, but they are grey, and most of them are solid.
    if len(solid) and label_gap(solid) > _NOISE and (not grey or thin.sum() > len(solid)):
        spoilt += counts[thin][nearest_labels(solid, colours[thin])[0] <= _NOISE].sum()
    return bool(spoilt < _LEAST_SPOILT * (counts - histogram.flat_counts).sum())


def _smooth_labels(histogram: Histogram, wireframe: bool) -> Floats:
    """The commonest smooth colours, less those in a gradient between others, or in a wire."""
    colours, smooth_counts = histogram.colours, histogram.smooth_counts
    labels: Floats = np.empty((0, colours.shape[1]))
    gradients = []
    for colour in _peaks(colours, smooth_counts, _LEAST_SHARE * histogram.counts.sum()):
        distances = lengths(colours - colour)
        near = distances <= SAME_LABEL
        smooth = smooth_counts[near].sum()
        ramp = smooth_counts[distances <= _NOISE / 2].sum() < 0.5 * smooth
        thin = smooth < 0.2 * histogram.counts[near].sum()
        if len(labels) and (ramp or thin) and is_mix(colour, labels, wireframe=wireframe and thin):
            continue
        ringing = ramp and not histogram.flat_counts[near].any()
        labels = _with_label(labels, colour, 1.5 * SAME_LABEL if ringing else SAME_LABEL)
        flat = histogram.flat_counts[distances <= _NOISE / 2].sum()
        if ramp and smooth > 0.5 * histogram.counts[near].sum() and flat < 0.05 * smooth:
            gradients.append(colour)
    # A wide gradient may blend three labels or more, and be larger than any of them.
    for colour in gradients:
        others = labels[(labels != colour).any(axis=1)]
        if len(others) and _distance_to_hull(colour, others) <= SAME_LABEL:
            labels = others
    return labels


def _distance_to_hull(colour: Floats, others: Floats) -> float:
    """How far `colour` is from the nearest weighted mean of `others`."""
    penalty = 1e4  # It holds the sum of the weights at 1.
    rows = np.vstack([others.T, np.full(len(others), penalty)])
    return float(scipy.optimize.nnls(rows, np.append(colour, penalty))[1])


def _with_flat_labels(labels: Floats, histogram: Histogram, wireframe: bool) -> Floats:
    """Add the flat colours whose area is small, or that are close to another label."""
    colours, flat_counts, thin = histogram.colours, histogram.flat_counts, histogram.thin
    counts, smooth_counts = histogram.counts, histogram.smooth_counts
    for row in np.argsort(-flat_counts, kind="stable")[: np.count_nonzero(flat_counts)]:
        if (np.abs(labels - colours[row]).max(axis=1) <= FLAT_NOISE).any():
            continue
        # In a gradient, half the distance holds about half the pixels.
        distances = lengths(colours - colours[row])
        ramp = smooth_counts[distances <= 4].sum() < 0.62 * smooth_counts[distances <= 8].sum()
        by_chance = 200 * flat_counts[row] < counts[distances <= 8].sum()
        wire = wireframe and thin[row] and is_mix(colours[row], labels, wireframe=True)
        if not (ramp or by_chance or wire):
            labels = _with_label(labels, colours[row], 0)
    return labels


def _with_thin_labels(labels: Floats, histogram: Histogram, wireframe: bool) -> Floats:
    """Add the colours that are nowhere smooth: lines, and areas under a dense wireframe."""
    colours, counts = histogram.colours, histogram.counts
    for colour in _peaks(colours, counts, _LEAST_THIN_SHARE * counts.sum()):
        far = not (wireframe or _is_wire_grey(colour)) and (lengths(labels - colour) > _FAR).all()
        if (far or _has_new_hue(colour, labels)) and not is_mix(colour, labels, wireframe=False):
            # JPEG blurs hue more than brightness, which leaves a fringe that is only near a mix.
            own = (lengths(colours - colour) <= _NOISE) & (counts > 0)
            if 2 * _blended_pixels(histogram, own, _FRINGE_REACH, _FRINGE) < counts[own].sum():
                labels = _with_label(labels, colour, SAME_LABEL)
    return labels


def _peaks(colours: Floats, counts: Ints, least: float) -> Iterator[Floats]:
    """The centres of the clusters of at least `least` pixels, from the largest."""
    colours, counts = colours[counts > 0], counts[counts > 0]
    cells, left = distinct_rows(colours // 8)[1], counts.copy()
    for _ in range(4 * MAX_LABELS):
        totals = np.bincount(cells, left, 1)
        if totals.max() < max(least, 2):
            return
        near = lengths(colours - colours[(left * (cells == totals.argmax())).argmax()]) <= _NOISE
        # The median is exact in a clean picture, and near enough in a noisy one.
        peak = np.quantile(colours[near], 0.5, axis=0, weights=counts[near], method="inverted_cdf")
        left[near | (lengths(colours - peak) <= SAME_LABEL)] = 0
        yield peak


def _with_label(labels: Floats, colour: Floats, gap: float) -> Floats:
    """`labels` and `colour`, unless one of them is within `gap` of it."""
    if (lengths(labels - colour) <= gap).any():
        return labels
    check_label_count(len(labels) + 1)
    return np.vstack([labels, colour])


def _is_wire_grey(colour: Floats) -> bool:
    return bool(np.ptp(colour[:3]) <= _NOISE and 32 < colour[0] < 224)


def _has_new_hue(colour: Floats, labels: Floats) -> bool:
    """Whether no label has this hue. Grey lines darken or dull a colour, but keep its hue."""
    own, others = (rgb - rgb.mean(axis=-1, keepdims=True) for rgb in (colour[:3], labels[:, :3]))
    cosines = normalized(others[lengths(others) > _NOISE]) @ normalized(own)
    return bool(lengths(own) > SAME_LABEL and (cosines < _SAME_HUE).all())


def _spread(values: Array) -> Array:
    """The largest range of any channel in the 3x3 pixels round each pixel."""
    low = high = np.pad(values, ((1, 1), (1, 1), (0, 0)), "edge")
    for _ in range(2):
        low = np.minimum(np.minimum(low[:-2], low[1:-1]), low[2:]).swapaxes(0, 1)
        high = np.maximum(np.maximum(high[:-2], high[1:-1]), high[2:]).swapaxes(0, 1)
    ranges = high - low if values.dtype.kind != "i" else np.subtract(high, low, dtype=float)
    return np.asarray(np.maximum.reduce(list(np.moveaxis(ranges, 2, 0))))

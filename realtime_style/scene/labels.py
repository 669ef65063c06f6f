"""The few labels that were meant in a painted label map.

Labels are the colours that fill flat areas of the unwrap. Every other pixel (a soft edge, JPEG
ringing, a template's wire, the space between islands) joins the nearest one that is certain.
"""

import itertools
from collections.abc import Iterator

import numpy as np
import scipy
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, dot, lengths, normalized

UNPAINTED = "unpainted"

_MAX_LABELS = 255
_MAX_SIDE = 2048  # larger maps are thinned out
_SWATCH_SIDE = 16  # a map this small has no room for soft edges
_RIM = 2  # pixels of an island's edge, where the paper may show
_NOISE = 14.0  # levels by which one flat colour may vary
_SAME = 30.0  # noisy colours closer than this are one label
_SAME_HUE = 0.87  # the cosine of 30 degrees
_LEAST_SHARE = 2e-5  # of the unwrap, that a label's flat area must cover
_LEAST_ROUGH_SHARE = 1e-3  # the same for one that is nowhere flat
_GREYS = np.array([(level, level, level, 255) for level in range(0, 256, 51)], float)


def read_labels(pixels: Pixels, triangles: Floats) -> tuple[tuple[str, ...], NDArray[np.uint16]]:
    """Names, largest first, and each pixel's label. `triangles` are UVs, as (faces, 3, 2)."""
    step = -(-max(pixels.shape[:2]) // _MAX_SIDE)
    if step > 1:
        size = max(pixels.shape[1] // step, 1), max(pixels.shape[0] // step, 1)
        pixels = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.NEAREST))
    painted = pixels[..., 3] > pixels[..., 3].max() // 2
    pixels = np.where(painted[..., None], pixels | np.array([0, 0, 0, 255], np.uint8), np.uint8(0))
    words, index = np.unique(np.ascontiguousarray(pixels).view(np.uint32), return_inverse=True)
    colours = words.view(np.uint8).reshape(-1, 4).astype(float)
    index = index.reshape(painted.shape)

    used = _coverage(triangles, *painted.shape)
    swatches = max(painted.shape) <= _SWATCH_SIDE
    inner = used if swatches else _without_rims(used)
    spread = _spread(pixels)

    def counted(where: Mask) -> Ints:
        return np.bincount(index[where], minlength=len(colours))

    counts = counted(inner)
    crisp = swatches or (4 * counted(inner & (spread == 0)) >= counts).all()
    if crisp and np.count_nonzero(counts) <= _MAX_LABELS:
        palette, reach = colours[counts > 0], 0.5
    else:
        palette, reach = _palette(colours, counts, counted(inner & (spread <= _NOISE))), _SAME
    distances, nearest = scipy.spatial.KDTree(palette).query(colours)
    labels, sure = nearest[index], used & (distances <= reach)[index]
    if sure[inner].mean() < 0.25:
        raise ValueError("too little of it is flat colour; paint each segment in one colour")
    if not crisp:
        sure &= inner
        for label, colour in enumerate(palette):
            # A soft edge between two labels, or a wire, can pass through this one's colour.
            if _is_mix(colour, np.delete(palette, label, axis=0), wires=True):
                own = sure & (labels == label)
                cores = own & (spread <= _NOISE)
                sure &= ~own | scipy.ndimage.binary_dilation(cores, iterations=2, mask=own)
    if not sure.all():
        rows, columns = scipy.ndimage.distance_transform_edt(
            ~sure, return_distances=False, return_indices=True
        )
        labels = labels[rows, columns]
    order = np.argsort(-np.bincount(labels[used], minlength=len(palette)), kind="stable")
    return tuple(map(_name, palette[order])), np.argsort(order).astype(np.uint16)[labels]


def _palette(colours: Floats, counts: Ints, flat_counts: Ints) -> Floats:
    """The commonest colours, less those that only come of mixing."""
    present = counts > 0
    colours, counts, flat_counts = colours[present], counts[present], flat_counts[present]
    palette: Floats = np.empty((0, 4))
    for colour in _peaks(colours, flat_counts, _LEAST_SHARE * counts.sum()):
        distances = lengths(colours - colour)
        flat = flat_counts[distances <= _SAME].sum()
        ramp = flat_counts[distances <= _NOISE / 2].sum() < 0.5 * flat
        thin = flat < 0.2 * counts[distances <= _SAME].sum()
        if not (len(palette) and (ramp or thin) and _is_mix(colour, palette, wires=thin)):
            palette = _joined(palette, colour)
    # Dense wires can leave a whole label without one flat pixel.
    for colour in _peaks(colours, counts, _LEAST_ROUGH_SHARE * counts.sum()):
        if _has_new_hue(colour, palette) and not _is_mix(colour, palette, wires=False):
            palette = _joined(palette, colour)
    if not len(palette):
        raise ValueError("none of it is flat colour; paint each segment in one colour")
    return palette


def _peaks(colours: Floats, counts: Ints, least: float) -> Iterator[Floats]:
    """The centres of crowds of at least `least` pixels, from the largest."""
    cells = np.unique((colours // 8) @ 32.0 ** np.arange(4), return_inverse=True)[1]
    left = counts.copy()
    for _ in range(4 * _MAX_LABELS):
        totals = np.bincount(cells, left)
        if totals.max() < max(least, 2):
            return
        near = lengths(colours - colours[(left * (cells == totals.argmax())).argmax()]) <= _NOISE
        # The median is exact in a clean picture, and near enough in a noisy one.
        peak = np.quantile(colours[near], 0.5, axis=0, weights=counts[near], method="inverted_cdf")
        left[near | (lengths(colours - peak) <= _SAME)] = 0
        yield peak


def _joined(palette: Floats, colour: Floats) -> Floats:
    if (lengths(palette - colour) <= _SAME).any():
        return palette
    if len(palette) == _MAX_LABELS:
        raise ValueError(f"it has more than {_MAX_LABELS} colours; paint flat ones")
    return np.vstack([palette, colour])


def _has_new_hue(colour: Floats, palette: Floats) -> bool:
    """Grey wires make a colour darker or duller, and leave its hue."""
    own, others = (
        it[..., :3] - it[..., :3].mean(axis=-1, keepdims=True) for it in (colour, palette)
    )
    cosines = normalized(others[lengths(others) > _NOISE]) @ normalized(own)
    return bool(lengths(own) > _SAME and (cosines < _SAME_HUE).all())


def _is_mix(colour: Floats, others: Floats, *, wires: bool) -> bool:
    """Whether `colour` lies between two `others`, or with `wires`, between one and a grey."""
    if wires and np.ptp(colour[:3]) <= _NOISE and 32 < colour[0] < 224:
        return True
    if not len(others):
        return False
    ends = np.vstack([others, _GREYS]) if wires else others
    chords, offsets = ends - others[:, None], (colour - others)[:, None]
    along = dot(chords, offsets) / np.maximum(dot(chords, chords), 1)
    between = (along > 0) & (along < 0.95)
    return bool((between & (lengths(offsets - along[..., None] * chords) <= _NOISE)).any())


def _spread(pixels: Pixels) -> Pixels:
    """The largest range of any channel in the 3x3 pixels round each."""
    low = high = np.pad(pixels, ((1, 1), (1, 1), (0, 0)), "edge")
    for _ in range(2):
        low = np.minimum(np.minimum(low[:-2], low[1:-1]), low[2:]).swapaxes(0, 1)
        high = np.maximum(np.maximum(high[:-2], high[1:-1]), high[2:]).swapaxes(0, 1)
    spread: Pixels = np.maximum.reduce(list(np.moveaxis(high - low, 2, 0)))
    return spread


def _without_rims(used: Mask) -> Mask:
    """An island that is all rim stays whole."""
    inner = scipy.ndimage.binary_erosion(used, iterations=_RIM, border_value=1)
    islands = scipy.ndimage.label(used)[0]
    kept: Mask = inner | (used & ~np.isin(islands, np.unique(islands[inner])))
    return kept


def _coverage(triangles: Floats, height: int, width: int) -> Mask:
    """The pixels that the unwrap uses. It repeats beyond 0 and 1."""
    triangles = triangles[np.isfinite(triangles).all(axis=(1, 2))].astype(np.float64)
    triangles = triangles - np.floor(triangles.mean(axis=1, keepdims=True))
    if not len(triangles) or np.abs(triangles - 0.5).max() > 1.5:
        return np.ones((height, width), bool)
    corners = (triangles * (1, -1) + (0, 1)) * (width, height)
    large = np.ptp(corners, axis=1).max(axis=1) > 2
    image = Image.new("1", (width, height))
    draw = ImageDraw.Draw(image)
    for shift in itertools.product((0, -width, width), (0, -height, height)):
        moved = corners[large] + shift
        seen = ((moved.max(axis=1) > 0.5) & (moved.min(axis=1) + 0.5 < (width, height))).all(axis=1)
        for triangle in moved[seen].reshape(-1, 6).tolist():
            draw.polygon(triangle, fill=1)
    used = np.array(image)
    small = corners[~large]
    points = np.concatenate([small.reshape(-1, 2), small.mean(axis=1)])
    columns, rows = points.clip(0, (width - 1, height - 1)).astype(int).T
    used[rows, columns] = True
    return used


def _name(colour: Floats) -> str:
    return "#" + bytes(map(int, colour[:3])).hex() if colour[3] else UNPAINTED

"""Synthesis of a texture at the photo's size, one irregular patch after another."""

from functools import lru_cache

import cv2
import numpy as np
import scipy
from scipy.sparse import csgraph, csr_array
from skimage.segmentation import slic

from realtime_style.core.arrays import Array, Floats, Ints, Mask, Pixels
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, lab_of, scaled_size
from realtime_style.photo.augment.search import PatchPlacement, TextureExemplar
from realtime_style.photo.orientation import unit_root
from realtime_style.synthesis.patchmatch.result import OnProgress

_GUIDE_SHARE = 0.2  # lambda of Eq. 1
_WORKING_PATCH = 12  # pixels across a patch for SLIC; that is enough, as seams are cut at full size
_COMPACTNESS = 0.14  # m of Eq. 1, for colours divided by 100
_GUIDE_DEVIATION = 0.3

_OVERLAP = 0.18  # of a patch's side, on either side of its border
_FAINT = 1e-4  # a coherence under which the texture keeps its own direction

_LENGTH_COST = 0.02  # A seam pays this share of the mean error a pixel, which keeps it short.
_OFF_OVERLAP, _THROUGH_CORE = 1e2, 1e6  # a seam's costs there, in multiples of the mean error


def find_patches(pixels: Pixels, side: int, random: np.random.Generator) -> Ints:
    """Label each pixel, from 1, with a connected SLIC superpixel that is about `side` across.

    The patches follow the picture's edges. A guide of noise keeps them irregular where it is flat.
    """
    size = size_of(pixels)
    count = round(size[0] * size[1] / side**2)
    if count < 2:
        return np.ones(pixels.shape[:2], np.int32)
    factor = min(_WORKING_PATCH / side, 1)
    lab = blurred(lab_of(pixels, scaled_size(size, factor)), 0.7)
    noise = blurred(random.standard_normal((*lab.shape[:2], 3), np.float32), side * factor / 6)
    guide = noise * (_GUIDE_DEVIATION / noise.std())
    features = np.dstack([(1 - _GUIDE_SHARE) * lab, _GUIDE_SHARE * guide])
    labels = slic(
        features,
        count,
        compactness=_COMPACTNESS / max(np.ptp(features), 1e-3),  # SLIC rescales them to 0..1.
        max_num_iter=6,
        convert2lab=False,
        min_size_factor=0.3,
    )
    return np.asarray(cv2.resize(labels.astype(np.int32), size, interpolation=cv2.INTER_NEAREST))


def quilt(
    exemplar: TextureExemplar,
    labels: Ints,
    side: int,
    random: np.random.Generator,
    orientations: Array | None,
    needed: Mask | None,
    on_progress: OnProgress,
) -> Floats:
    """Fill each patch of `labels` that has a `needed` pixel; the rest is 0.

    `orientations` is a field over the same picture, of any size, for patches to turn with.
    """
    canvas = _Quilt(exemplar, labels, max(round(_OVERLAP * side), 2), random)
    # Patches go in bands from the top, so each has filled neighbours on two sides only.
    patches = sorted(
        ((box[0].start + box[0].stop) // (2 * side), box[1].start, label, box)
        for label, box in enumerate(scipy.ndimage.find_objects(labels), 1)
        if box and (needed is None or needed[box][labels[box] == label].any())
    )
    for done, (_, _, label, box) in enumerate(patches):
        on_progress(done / len(patches))
        normal = 1 + 0j
        if orientations is not None:
            mean = _mean_over(orientations, labels, box, label)
            normal = complex(unit_root(mean + _FAINT * exemplar.main_orientation))
        canvas.add(label, box, normal)
    return canvas.texture


def _mean_over(field: Array, labels: Ints, box: tuple[slice, slice], label: int) -> Array:
    """The mean of a field of any size under one patch, from every seventh of its pixels."""
    rows, columns = np.nonzero(labels[box] == label)
    rows = (rows[::7] + box[0].start) * field.shape[0] // labels.shape[0]
    columns = (columns[::7] + box[1].start) * field.shape[1] // labels.shape[1]
    return np.asarray(field[rows, columns].mean())


class _Quilt:
    """The `texture` that is being synthesized. A margin round it keeps every patch in bounds."""

    def __init__(
        self, exemplar: TextureExemplar, labels: Ints, overlap: int, random: np.random.Generator
    ) -> None:
        self._exemplar, self._overlap, self._random = exemplar, overlap, random
        self._margin = overlap + 2
        self._labels = np.pad(labels, self._margin)
        self._values = np.zeros(self._labels.shape, np.float32)
        self.texture = self._values[self._margin : -self._margin, self._margin : -self._margin]
        self._filled = np.zeros(self._labels.shape, bool)
        self._disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * overlap + 1,) * 2)
        self._placed: dict[int, tuple[complex, PatchPlacement]] = {}

    def add(self, label: int, box: tuple[slice, slice], normal: complex) -> None:
        """Fill one patch and cut its seam. Its structures are turned perpendicular to `normal`."""
        window = tuple(slice(span.start, span.stop + 2 * self._margin) for span in box)
        labels, values, filled = self._labels[window], self._values[window], self._filled[window]
        own = (labels == label).view(np.uint8)
        footprint = cv2.dilate(own, self._disc).view(bool)
        depth = cv2.distanceTransform(own, cv2.DIST_L2, 3)
        core = depth > min(self._overlap, 0.7 * depth.max())
        middle = complex(own.shape[1] // 2, own.shape[0] // 2)
        centre = complex(box[1].start, box[0].start) + middle

        overlap = footprint & filled
        rows, columns = np.nonzero(overlap)
        offsets = (columns + 1j * rows - middle).astype(np.complex64)
        neighbours = filter(None, map(self._placed.get, np.unique(labels[overlap]).tolist()))
        coherent = [
            PatchPlacement(placed.source + placed.turn * (centre - at), placed.turn)
            for at, placed in neighbours
        ]
        placement = self._exemplar.search(offsets, values[overlap], coherent, normal, self._random)
        self._placed[label] = centre, placement

        patch = self._exemplar.paint(placement, -middle, own.shape)
        taken = footprint.astype(np.float32)
        if len(offsets):
            cut = cut_round(np.square(patch - values), filled, footprint, core)
            # The seam is feathered, as mixing favours the finest level and would show a hard cut.
            soft = cv2.GaussianBlur((cut | ~filled).astype(np.float32), (3, 3), 0)
            taken = np.where(filled, soft * footprint, taken)
        values += taken * (patch - values)
        filled |= footprint


def cut_round(errors: Floats, filled: Mask, footprint: Mask, core: Mask) -> Mask:
    """The pixels within the closed seam of least error round a new patch.

    They include all its `core`, and nothing outside its `footprint`, which must not touch the
    arrays' border. `errors` is its squared difference from what is `filled`. Dijkstra's algorithm
    finds the seam, with max(error(u), error(v)) on each edge.
    """
    overlap = filled & footprint
    costs = errors / max(float(errors[overlap].mean()), 1e-12) + _LENGTH_COST
    # Outside the footprint, the seam may cross unfilled pixels for the cost of its length alone.
    costs[~overlap] = np.where(filled | footprint, _OFF_OVERLAP, _LENGTH_COST)[~overlap]
    costs[core] = _THROUGH_CORE
    height, width = costs.shape
    neighbours, starts = _grid(height, width)
    flat = costs.ravel()
    weights = np.maximum(flat[:, None], flat[neighbours], dtype=np.float64)

    # A slit from the core to the border turns the loop into a path, from one side to the other.
    bottom = int(np.flatnonzero(core)[-1])
    slit = np.arange(bottom, flat.size, width)
    start = int(slit[1 + weights[slit[1:], 1].argmin()])
    weights[slit, 1] = weights[slit + 1, 0] = np.inf
    graph = csr_array((weights.ravel(), neighbours.ravel(), starts), (flat.size, flat.size))
    before = csgraph.dijkstra(graph, indices=start, return_predecessors=True)[1]
    seam = [start + 1]
    while seam[-1] != start:
        seam.append(before[seam[-1]])

    inside = np.zeros((height, width), np.uint8)
    cv2.fillPoly(inside, [np.column_stack(np.divmod(seam, width)[::-1]).astype(np.int32)], 1)
    return np.asarray((inside.view(bool) | core | ~filled) & footprint)


@lru_cache(maxsize=256)
def _grid(height: int, width: int) -> tuple[Ints, Ints]:
    """The pixel grid as a CSR graph: each pixel's left, right, upper and lower neighbour."""
    index = np.pad(np.arange(height * width, dtype=np.int32).reshape(height, width), 1, "edge")
    sides = index[1:-1, :-2], index[1:-1, 2:], index[:-2, 1:-1], index[2:, 1:-1]
    starts = np.arange(0, 4 * height * width + 1, 4, dtype=np.int32)
    return np.stack(sides, -1).reshape(-1, 4), starts

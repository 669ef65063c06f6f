"""Lookup tables from a photo pixel's segment, place and colour to a place in the painting.

A table has rows of tiles, with one tile for each tone. For a part of the face, a tile's cells
cover the part's box. The surround, the segment that lies round the face, has nothing that
corresponds to a photo's, so its cells cover chroma instead.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from realtime_style.core.arrays import Array, Floats, Mask, Pixels
from realtime_style.styles.portraits.face import Face

CELLS, TONES, CHROMA_STEP = 32, 24, 3  # as in shaders/render/styles/portraits/tables.glsl

_SAMPLES_PER_UNIT = 48
_MOST_SAMPLES = 400  # along the painting's longer side
_PLACE_PENALTY = 22  # for each face unit; low, so that a mole finds dark paint
_BORDER = 4  # samples along the painting's edge, where a chunk has no room
_SPACING = 3  # samples between the surround's sources, so that those of one colour differ
_CHOICES = 10  # the nearest few to a colour, so that a plain wall does not repeat one stroke
_FACE_REACH = 1.1  # face units from the middle, within which there is no background


@dataclass(frozen=True)
class Tables:
    """A painting's lookup tables, bottom row first as their textures are."""

    places: Floats  # a row for each segment, in face units
    colours: Pixels  # the usual colour in each segment and on the face; then the surround's gamut
    boxes: Floats  # for each segment and the face, the scale and offset from face units to 0 to 1
    surround: int


@dataclass(frozen=True)
class _Samples:
    """Points of the painting from which paint may be taken."""

    places: Floats
    colours: Floats  # tone and chroma
    unevenness: Floats  # A seed in the middle of an even patch starts a large chunk.

    def __getitem__(self, members: Mask) -> "_Samples":
        return _Samples(self.places[members], self.colours[members], self.unevenness[members])

    @property
    def box(self) -> Floats:
        low, extent = self.places.min(axis=0), np.ptp(self.places, axis=0) + 1e-3
        return np.concatenate([1 / extent, -low / extent])


def build_tables(guide: Pixels, face: Face, count: int) -> Tables:
    """`guide` holds segment, tone and chroma, bottom row first. Segments run up to `count`."""
    step = max(1, int(abs(face.unit) / _SAMPLES_PER_UNIT), -(-max(face.size) // _MOST_SAMPLES))
    step = min(step, *face.size)
    guide = guide[step // 2 :: step, step // 2 :: step]
    rows, columns = np.indices(guide.shape[:2]) * step + step // 2 + 0.5
    places = (columns + rows * 1j - face.middle) / face.unit
    ids, colours = guide[..., 0], guide[..., 1:].astype(np.float64)
    samples = _Samples(np.dstack([places.real, places.imag]), colours, _unevenness(colours))
    inner = scipy.ndimage.minimum_filter(ids, 3) == scipy.ndimage.maximum_filter(ids, 3)
    inner[:_BORDER] = inner[-_BORDER:] = inner[:, :_BORDER] = inner[:, -_BORDER:] = False

    def members(*choices: Mask) -> _Samples:
        return samples[next(choice for choice in (*choices, np.ones_like(inner)) if choice.any())]

    surround = int(np.bincount(ids.ravel(), np.abs(places).ravel() ** 2).argmax())
    groups = [members(inner & (ids == part), ids == part) for part in range(count)]
    middle = np.abs(places) < _FACE_REACH
    skin = ids == np.bincount(ids[middle], minlength=1).argmax()
    groups.append(on_face := members(middle & skin))
    usual = [
        _mean_colours(group, _non_skin_weights(group, on_face) if index == surround else 1.0)
        for index, group in enumerate(groups)
    ]
    gamut = _gamut(groups[surround])
    spaced = inner & (np.indices(ids.shape) % _SPACING == 0).all(axis=0)
    sources = members(*((ids == surround) & choice for choice in (spaced, inner, True)))
    found = [
        _by_colour(sources) if index == surround else _by_place(group, usual[index])
        for index, group in enumerate(groups[:count])
    ]
    levels = _atlas([*usual, gamut]).round().clip(0, 255).astype(np.uint8)
    return Tables(_atlas(found), levels, np.array([group.box for group in groups]), surround)


def _unevenness(colours: Floats) -> Floats:
    mean, squared = (
        scipy.ndimage.gaussian_filter(colours**power, (2.5, 2.5, 0)) for power in (1, 2)
    )
    return np.asarray(np.sqrt((squared - 2 * mean * colours + colours**2).sum(axis=-1).clip(0)))


def _non_skin_weights(samples: _Samples, face: _Samples) -> Floats:
    """Weights that keep a neck and ears from tinting a background."""
    chroma = face.colours[:, 1:]
    off = (samples.colours[:, 1:] - chroma.mean(axis=0)) / (chroma.std(axis=0) + 2)
    return np.asarray(np.clip(np.linalg.norm(off, axis=1) - 2.5, 1e-3, 1))


def _mean_colours(samples: _Samples, weights: Floats | float) -> Floats:
    """The mean colour round each cell, for each tone."""
    box = samples.box
    cells = (samples.places * box[:2] + box[2:]) * CELLS
    return _means(samples, cells, weights, ((1, 1.5, 6), (3e-2, 1.5, 12), (1e-5, 8, 16)))


def _gamut(samples: _Samples) -> Floats:
    """For each colour, a nearby one of which the painting has plenty."""
    cells = (samples.colours[:, 1:] - 128) / CHROMA_STEP + CELLS / 2
    spreads = ((1, 0.8, 1.5), (1e-1, 1.2, 3), (1e-3, 2.5, 8), (1e-6, 8, 16))
    return _means(samples, cells, 1 / (1 + (samples.unevenness / 8) ** 2), spreads)


def _means(
    samples: _Samples,
    cells: Floats,
    weights: Floats | float,
    spreads: tuple[tuple[float, float, float], ...],
) -> Floats:
    """The mean colour round each tone and cell, under a sum of Gaussians.

    Each of `spreads` is a weight and the deviations in tones and cells. Wide ones fill the gaps.
    """
    tones = np.rint(samples.colours[:, 0] / 255 * (TONES - 1))
    index = np.c_[tones, cells.clip(0, CELLS - 1)].astype(int)
    sums = np.zeros((TONES, CELLS, CELLS, 4))
    values = np.c_[samples.colours, np.ones(len(index))] * np.reshape(weights, (-1, 1))
    np.add.at(sums, tuple(index.T), values)
    total: Any = sum(
        share * np.einsum("at,bx,cy,txyk->abck", *_kernels(deep, across), sums, optimize=True)
        for share, deep, across in spreads
    )
    return np.asarray(total[..., :3] / total[..., 3:])


def _kernels(deep: float, across: float) -> list[Floats]:
    bells = [
        np.exp(-0.5 * (np.subtract.outer(range(size), range(size)) / deviation) ** 2) / deviation
        for size, deviation in ((TONES, deep), (CELLS, across))
    ]
    return [bells[0], bells[1], bells[1]]


def _cells() -> tuple[Floats, Floats]:
    """The tone of each cell, and its middle from 0 to 1."""
    tones, *cell = np.indices((TONES, CELLS, CELLS))
    return tones[..., None] / (TONES - 1) * 255, (np.stack(cell, axis=-1) + 0.5) / CELLS


def _by_place(samples: _Samples, usual: Floats) -> Floats:
    """A part's table: for each tone and cell, the best source in place, colour and evenness."""
    (tones, middles), box = _cells(), samples.box
    wanted = np.concatenate(
        [(middles - box[2:]) / box[:2] * _PLACE_PENALTY, tones, usual[..., 1:]], -1
    )
    unevenness = 0.7 * np.minimum(samples.unevenness, 30)  # The cap lets a pupil be chosen.
    tree = scipy.spatial.KDTree(np.c_[samples.places * _PLACE_PENALTY, samples.colours, unevenness])
    return np.asarray(samples.places[tree.query(_with_no_unevenness(wanted), eps=0.5)[1]])


def _by_colour(samples: _Samples) -> Floats:
    """The surround's table, in which each block of 2x2 cells holds four sources for one colour."""
    tones, middles = _cells()
    chroma = 128 + (middles[:, ::2, ::2] * CELLS + 0.5 - CELLS / 2) * CHROMA_STEP
    wanted = _with_no_unevenness(np.concatenate([tones[:, ::2, ::2], chroma], axis=-1))
    tree = scipy.spatial.KDTree(np.c_[samples.colours, 0.7 * samples.unevenness])
    choices = np.linspace(1, min(_CHOICES, len(samples.places)), 4).astype(int)
    nearest = tree.query(wanted, list(choices), eps=0.5)[1].reshape(*wanted.shape[:3], 2, 2)
    return np.asarray(samples.places[nearest.swapaxes(2, 3).reshape(TONES, CELLS, CELLS)])


def _with_no_unevenness(wanted: Floats) -> Floats:
    return np.concatenate([wanted, np.zeros_like(wanted[..., :1])], axis=-1)


def _atlas(rows: list[Floats]) -> Array:
    """From (row, tone, x, y, values) to lines of (row, y) and columns of (tone, x)."""
    return np.array(rows).transpose(0, 3, 1, 2, 4).reshape(len(rows) * CELLS, TONES * CELLS, -1)

"""Paint for the parts of a model that its painted view does not show.

A symmetric model takes it from its other side. For what is hidden even then, the colours round
about are continued smoothly over the surface, and shaded as the painting is. Each patch then takes
plain paint of its colour, from its own segment where that has any, so no eye or outline is copied.
"""

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Ints, Pixels, nearest_outside, normalized, sum_by
from realtime_style.styles.baked import soften
from realtime_style.styles.paintings.surface import (
    Plane,
    SurfacePoints,
    ViewGuides,
    segment_codes,
    thinned,
)

_VOXELS = 64  # along a side, as in view.glsl
_FRONTAL = 0.45  # Where a normal's z is below this, the paint is too foreshortened to copy.
_PLAINEST = 0.6  # the share of a segment's paint that may be a fallback
_NEIGHBOURHOOD = 0.05  # of the model's radius, over which paint must be plain
_VOXELS_A_PATCH = 8
_CHOICES = 24  # A patch picks at random among this many sources, so that none repeats much.
_LEVELS_A_RADIUS = 12.0  # Being a radius nearer is worth this many levels of colour.
_PLAINNESS = 3.0  # A level less of contrast is worth this many levels of colour.
_GREYISH = 30  # A colour whose channels lie within this many levels counts as grey.
_HUE = 2.5  # among greys, a wrong hue shows this many times more than a wrong tone
_AS_GOOD = 12.0  # levels of colour by which a donor may be worse than the best
_FADING = 0.03  # how fast a hidden part fades from its border's colours to the median colour


def fallback_table(
    surface: SurfacePoints, seen: ViewGuides, mirror: Plane | None, paint: Pixels, radius: float
) -> tuple[Ints, tuple[float, ...]]:
    """A voxel grid of sources for hidden surface, and the offset and scale from unit space to it.

    Its slices lie 8 by 8. A voxel has two words, for up to two segments, each with a place in the
    painting and the segment that it serves. `radius` is the model's, in pixels of the painting.
    """
    low = surface.points.min(axis=0)
    scale = (_VOXELS - 1e-3) / (np.ptp(surface.points, axis=0).max() or 1)
    voxels = ((surface.points - low) * scale).astype(np.int64) @ (1, _VOXELS, _VOXELS**2)
    keys, owners, counts = np.unique(
        voxels << 32 | surface.segments, return_inverse=True, return_counts=True
    )
    nodes = SurfacePoints(
        sum_by(owners, surface.points, len(keys)) / counts[:, None],
        normalized(sum_by(owners, surface.normals, len(keys))),
        keys & 0xFFFFFFFF,
    )
    pixels = _donors(nodes, seen, mirror, paint, radius, 1 / scale)
    height, width = seen.segments.shape
    x, y = (pixels % width + 0.5) / width, 1 - (pixels // width + 0.5) / height
    words = (x * 4096).astype(np.uint32) << 8 | (y * 4096).astype(np.uint32) << 20
    words |= segment_codes(nodes.segments) & 255
    return _filled(keys >> 32, words), (*low.tolist(), float(scale))


def _filled(voxels: Ints, words: Ints) -> Ints:
    """The table of voxels, in which an empty one takes the words of the nearest that has any."""
    table, empty = np.zeros((_VOXELS**3, 2), np.uint32), np.ones(_VOXELS**3, bool)
    table[voxels[::-1], 0], table[voxels, 1], empty[voxels] = words[::-1], words, False
    nearest = nearest_outside(empty.reshape((_VOXELS,) * 3))
    filled = table.reshape(*(_VOXELS,) * 3, 2)[nearest]
    slices: Ints = filled.reshape(8, 8, _VOXELS, _VOXELS, 2).transpose(0, 2, 1, 3, 4)
    return slices.reshape(8 * _VOXELS, 8 * _VOXELS, 2)


def _donors(
    nodes: SurfacePoints,
    seen: ViewGuides,
    mirror: Plane | None,
    paint: Pixels,
    radius: float,
    pitch: float,
) -> Ints:
    """The painting's pixel for each node. Nodes are one segment's voxels, about `pitch` apart."""
    reach = min(_NEIGHBOURHOOD * radius, len(paint) / 16)
    tones = soften(paint, reach / 4)
    contrast = np.abs(tones - soften(paint, reach)).max(axis=-1).astype(np.float32)
    foreshortened = seen.facing < _FRONTAL
    # This is high where the paint is too busy or too foreshortened to be copied.
    unfit = scipy.ndimage.uniform_filter(contrast, int(2 * reach) + 1) + 255 * foreshortened
    pixels = thinned(np.flatnonzero(seen.segments >= 0), 80_000)
    owners, unfit = seen.segments.ravel()[pixels], unfit.ravel()[pixels]
    spots, tones = seen.points.reshape(-1, 3)[pixels], tones.reshape(-1, 3)[pixels]
    rng, chosen = np.random.default_rng(0), np.zeros(len(nodes.points), int)
    borrowed = np.where(np.isin(nodes.segments, owners), nodes.segments, -1)
    for segment in np.unique(borrowed):
        asking = borrowed == segment
        points, own = nodes.points[asking], np.flatnonzero((owners == segment) | (segment < 0))
        trusted = own[unfit[own] <= max(255, unfit[own].min())]
        colours = _interpolated(
            points, nodes.normals[asking], spots[trusted], tones[trusted], mirror, pitch
        )
        plain = thinned(own[unfit[own] <= np.quantile(unfit[own], _PLAINEST)], 4000)
        patches = thinned(np.arange(len(points)), 1 + len(points) // _VOXELS_A_PATCH)
        busy = (unfit[plain] - unfit[plain].min()) * _PLAINNESS
        offered = np.column_stack([tones[plain], spots[plain] * _LEVELS_A_RADIUS, busy])
        wanted = np.column_stack(
            [colours[patches], points[patches] * _LEVELS_A_RADIUS, np.zeros(len(patches))]
        )
        picked, greyish = np.zeros(len(patches), int), np.ptp(colours[patches], axis=1) < _GREYISH
        for which, hue in ((greyish, _HUE), (~greyish, 1.0)):
            picked[which] = _pick(_saturated(offered, hue), _saturated(wanted[which], hue), rng)
        # Patches end where the colour changes, which keeps the shading of folds.
        places = np.column_stack([points / pitch, colours / _AS_GOOD])
        nearest_patch = scipy.spatial.KDTree(places[patches]).query(places)[1]
        chosen[asking] = pixels[plain[picked]][nearest_patch]
    return chosen


def _saturated(rows: Floats, factor: float) -> Floats:
    """`rows`, whose first three columns are a colour, with its saturation times `factor`."""
    grey = rows[:, :3].mean(axis=1, keepdims=True)
    return np.column_stack([grey + factor * (rows[:, :3] - grey), rows[:, 3:]])


def _pick(offered: Floats, wanted: Floats, rng: np.random.Generator) -> Ints:
    """For each row of `wanted`, the index of a random one among the nearest rows of `offered`."""
    ranks = range(1, 2 + min(_CHOICES, len(offered) // 50))
    errors, choices = scipy.spatial.KDTree(offered).query(wanted, ranks)
    good = (errors <= errors[:, :1] + _AS_GOOD).sum(axis=1)
    return np.asarray(choices[np.arange(len(wanted)), rng.integers(good)])


def _interpolated(
    points: Floats, normals: Floats, spots: Floats, tones: Ints, mirror: Plane | None, pitch: float
) -> Floats:
    """Interpolate a colour for each of `points` from the `tones` painted at `spots`."""
    painted, near = scipy.spatial.KDTree(spots), 0.75 * pitch
    nearest = painted.query(points, distance_upper_bound=near)[1]
    direct = nearest < len(spots)
    # Tone and hue get separate medians, or a rare mid-tone would win between black and white.
    greys = tones.mean(axis=1, keepdims=True)
    commonest = np.median(greys) + np.median(tones - greys, axis=0)
    lighting = np.zeros((3, 3))
    if direct.any():
        # Fit shading as linear in the normal. Ridge regression leaves a flat segment unshaded.
        middle = normals[direct].mean(axis=0)
        tilts, shades = normals[direct] - middle, tones[nearest[direct]] - commonest
        lighting = np.linalg.solve(tilts.T @ tilts + 0.1 * len(tilts) * np.eye(3), tilts.T @ shades)
        # The back of the model is lit as its front is.
        lighting -= np.outer(normalized(middle), normalized(middle)) @ lighting
    shaded = commonest + normals @ lighting
    if mirror is not None:
        twins = points - 2 * np.outer(points @ mirror[:3] + mirror[3], mirror[:3])
        nearest = np.where(direct, nearest, painted.query(twins, distance_upper_bound=near)[1])
    known = nearest < len(spots)
    remainders = np.where(known[:, None], tones[nearest.clip(max=len(spots) - 1)] - shaded, 0)
    pairs = scipy.spatial.KDTree(points).query_pairs(1.5 * pitch, output_type="ndarray").T
    links = scipy.sparse.coo_array((np.ones(pairs.shape[1]), pairs), shape=(len(points),) * 2)
    weights = np.where(known, 10.0, _FADING)
    system = (
        scipy.sparse.csgraph.laplacian(links + links.T) + scipy.sparse.diags_array(weights)
    ).tocsr()
    pulls = (remainders * weights[:, None]).T
    colours: Floats = shaded + np.column_stack(
        [scipy.sparse.linalg.cg(system, pull, rtol=1e-4)[0] for pull in pulls]
    )
    return colours

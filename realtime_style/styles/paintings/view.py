"""Fitting a painting of one view of a model, by projecting the model into it."""

import math

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, mat4_bytes
from realtime_style.core.errors import InputError
from realtime_style.files.images.stills import on_white
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.shot import Shot
from realtime_style.styles.baked import Baked, Texels, extend_paint
from realtime_style.styles.paintings.fitted import (
    Fit,
    FittedPainting,
    PaintingLimits,
    Projection,
    SurfaceMapping,
)
from realtime_style.styles.paintings.hidden import fallback_table
from realtime_style.styles.paintings.surface import (
    SEGMENT_BITS,
    ViewGuides,
    find_mirror,
    sample_surface,
    segment_codes,
)

_FRINGE = 2  # pixels
_ASLANT = 0.35  # Where a normal's z is below this, the paint is foreshortened.
_DEPTH_SLACK = 0.004  # in the model's radii
_LIMITS = PaintingLimits(span=0.8, most_enlarged=2)


def fit_view(
    name: str, pixels: Pixels, has_paint: Mask, rest: Scene, shot: Shot, seen: ViewGuides
) -> Fit:
    """Fit a painted view. `rest` is the model at rest, and `seen` is what `shot` shows of it."""
    contents = contents_of(rest)
    seen.segments[~has_paint] = -1
    painted = seen.segments >= 0
    if not painted.any():
        raise InputError(f"{name}: there is no paint where {contents.name} was shown")
    # Paint on the silhouette is mixed with the page, so it is used only where it was painted.
    fringe = painted & ~scipy.ndimage.minimum_filter(painted, 2 * _FRINGE + 1)
    seen.facing[fringe] = 0
    layer = pixels.copy()
    layer[fringe, 3] = scipy.ndimage.maximum_filter(layer[..., 3], 2 * _FRINGE + 1)[fringe]
    paint = extend_paint(np.asarray(on_white(layer)), painted)
    to_unit = np.column_stack([np.eye(3), np.negative(rest.center)]) / rest.radius
    shapes = [(points, to_unit @ world) for points, _, world in contents.rest_shapes()]
    surface = sample_surface(rest, shapes)
    mirror, radius = find_mirror(surface, seen), shot.unit_pixels / abs(shot.unit_to_clip[3, 3])
    fallbacks, to_voxels = fallback_table(surface, seen, mirror, paint, radius)
    shared = Baked(
        {
            "painted_surface": Texels(_view_words(seen, shot)[..., None], "u4"),
            "fallbacks": Texels(fallbacks[::-1], "u4"),
        },
        {
            "rest_to_painting": mat4_bytes(_to_painting(shot)),
            "to_voxels": to_voxels,
            "mirror": mirror,
            "painted_density": shot.unit_pixels / math.sqrt(painted.size),
            "segment_period": len(rest.segments),
        },
    )
    each_mesh = [
        _rest_rows(mesh.positions, *shape)
        for mesh, shape in zip(contents.meshes, shapes, strict=True)
    ]
    mapping = SurfaceMapping(Projection.VIEW, shared, each_mesh, [points for points, _ in shapes])
    segments = seen.segments + fringe * (SEGMENT_BITS // 2)
    return FittedPainting(paint, segments, radius, _LIMITS), mapping


def _to_painting(shot: Shot) -> Floats:
    """`unit_to_clip`, with a depth that runs from 0 to 1 through the unit sphere."""
    matrix = shot.unit_to_clip.copy()
    matrix[2] = np.append(-shot.unit_to_view[2, :3], 1) / 2
    return matrix


def _view_words(seen: ViewGuides, shot: Shot) -> Ints:
    """A word for each pixel of the view.

    From the top, it has the depth behind which a point is hidden (13 bits), 6 spare bits, whether
    the surface faces the camera (1 bit), and the segment (12 bits).
    """
    painted = seen.segments >= 0
    from_centre = np.where(painted, seen.depths + np.float32(shot.unit_to_view[2, 3]), -1)
    # A slanted surface lies deeper than at the pixel's centre, so the deepest neighbour counts.
    farthest = (scipy.ndimage.maximum_filter(from_centre, 3) + _DEPTH_SLACK + 1) / 2
    depth = np.ceil(farthest * 8191).clip(0, 8191).astype(np.uint32)
    frontal = (seen.facing > _ASLANT).astype(np.uint32)
    words: Ints = (depth << 19 | frontal << 12 | segment_codes(seen.segments)) * painted
    return words


def _rest_rows(undeformed: Floats, points: Floats, placements: Floats) -> Baked:
    """Each instance's two matrices for view_vertex.glsl; the second is fitted to the rest pose."""
    fitted = np.eye(4)
    if points is not undeformed:
        spots = np.column_stack([undeformed, np.ones(len(undeformed))])
        fitted[:3] += np.linalg.lstsq(spots, points - undeformed)[0].T
    rows = np.concatenate([placements, placements @ fitted], axis=1)
    return Baked({"rest_rows": Texels(rows.reshape(-1, 4), "f4")}, {"rest_instances": len(rows)})

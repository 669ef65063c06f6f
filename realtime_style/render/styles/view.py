"""Charts that project a model into a painting of one view of it."""

import math
from typing import Any

import numpy as np
import scipy

from realtime_style.core.arrays import Floats, Ints, Size, mat4_bytes
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import size_of
from realtime_style.files.images.stills import on_white
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import read_texture
from realtime_style.gpu.tables import fill_table, new_table
from realtime_style.render.guides.buffers import Edges, GuideBuffers
from realtime_style.render.guides.geometry import Geometry
from realtime_style.render.guides.raster import MeshPass, draw_meshes, drawn_attributes
from realtime_style.render.styles.chart import Chart, Latitude
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.shot import Raster, Shot, fit_shot
from realtime_style.styles.limits import TAGS
from realtime_style.styles.paintings.hidden import stand_in_table
from realtime_style.styles.paintings.style import Painting
from realtime_style.styles.paintings.surface import (
    SEGMENT_BITS,
    Seen,
    find_mirror,
    sample_surface,
    segment_codes,
)
from realtime_style.styles.paintings.template import View
from realtime_style.styles.spheres.style import extend_paint

_GAPS = Edges(crease=80, by_depth=True)  # a 25th of the model's radius
_FRINGE = 2  # pixels
_ASLANT = 0.35  # a normal's z
_DEPTH_SLACK = 0.004  # in the model's radii
_LATITUDE = Latitude(span=0.8, most_enlarged=2)


def chart_view(
    device: Device, geometry: Geometry, painting: Painting, view: View, scene: Scene
) -> Chart:
    """Draws the painted view once and reads it back. It leaves `geometry` in its rest pose."""
    rest, size = scene.with_clip(None), size_of(painting.pixels)
    shot = fit_shot(view.camera(), rest, None, Raster(size, size, 1))
    seen, depths = _survey(device, geometry, rest, shot, size)
    seen.segments[~painting.has_paint()] = -1
    painted = seen.segments >= 0
    if not painted.any():
        raise InputError(
            f"{painting.name}: there is no paint where {contents_of(scene).name} was shown"
        )
    # The silhouette is mixed with the page, so it is kept from other places and other views.
    fringe = painted & ~scipy.ndimage.minimum_filter(painted, 2 * _FRINGE + 1)
    seen.facing[fringe] = 0
    layer = painting.pixels.copy()
    layer[fringe, 3] = scipy.ndimage.maximum_filter(layer[..., 3], 2 * _FRINGE + 1)[fringe]
    paint = extend_paint(np.asarray(on_white(layer)), painted)
    to_unit = np.column_stack([np.eye(3), np.negative(rest.center)]) / rest.radius
    shapes = [(points, to_unit @ world) for points, _, world in contents_of(rest).rest_shapes()]
    surface = sample_surface(rest, shapes)
    mirror, to_painting = find_mirror(surface, seen), _to_painting(shot)
    radius = shot.unit_pixels / abs(shot.unit_to_clip[3, 3])
    stand_ins, to_voxels = stand_in_table(surface, seen, mirror, paint, radius)
    chart = Chart(
        device.ctx, paint, seen.segments + fringe * (SEGMENT_BITS // 2), radius, _LATITUDE
    )
    with chart.building():
        inputs = {
            "rest_to_painting": mat4_bytes(to_painting),
            "survey": chart.picture(_survey_words(seen, depths, shot)[..., None], "u4"),
            "stand_ins": chart.picture(stand_ins[::-1], "u4"),
            "to_voxels": to_voxels,
            "mirror": mirror,
            "painted_density": shot.unit_pixels / math.sqrt(math.prod(size)),
            "segment_period": len(scene.segments),
        }
        each_mesh = []
        for buffers, (points, placements) in zip(geometry.meshes, shapes, strict=True):
            buffers.provide("rest_position", points)
            each_mesh.append(_rest_rows(chart, buffers.mesh.positions, points, placements))
    defines = {"MAPPING": 3, "SYMMETRIC": mirror is not None}
    chart.mapping = MeshPass(
        "render/styles/paintings/guides.frag", defines, inputs, each_mesh, _GAPS
    )
    return chart


def _survey(
    device: Device, geometry: Geometry, rest: Scene, shot: Shot, size: Size
) -> tuple[Seen, Floats]:
    """What each pixel of the view shows, and its depth in unit space."""
    geometry.place(rest, shot.space, None, 0)
    guides = GuideBuffers(device, size, many_objects=len(rest.segments) > TAGS)
    try:
        draw_meshes(guides, geometry, shot, None, MeshPass("render/guides/normals.frag"))
        segments, facing = guides.read_segments(), guides.read_normals()[..., 2]
        pairs = []
        for pair in (1, 2):
            with drawn_attributes(guides, geometry, shot, pair) as values:
                pairs.append(read_texture(values))
    finally:
        guides.release()
    return Seen(segments, facing, np.dstack([pairs[0], pairs[1][..., 0]])), pairs[1][..., 1]


def _to_painting(shot: Shot) -> Floats:
    """`unit_to_clip`, with a depth that runs from 0 to 1 through the unit sphere."""
    matrix = shot.unit_to_clip.copy()
    matrix[2] = np.append(-shot.unit_to_view[2, :3], 1) / 2
    return matrix


def _survey_words(seen: Seen, depths: Floats, shot: Shot) -> Ints:
    """From the top: the depth that is hidden (13 bits), 6 spare, `squarely`, the segment (12)."""
    painted = seen.segments >= 0
    from_centre = np.where(painted, depths + np.float32(shot.unit_to_view[2, 3]), -1)
    # A slanted surface runs on behind the depth at a pixel's centre, as far as its neighbours'.
    farthest = (scipy.ndimage.maximum_filter(from_centre, 3) + _DEPTH_SLACK + 1) / 2
    depth = np.ceil(farthest * 8191).clip(0, 8191).astype(np.uint32)
    squarely = (seen.facing > _ASLANT).astype(np.uint32)
    words: Ints = (depth << 19 | squarely << 12 | segment_codes(seen.segments)) * painted
    return words


def _rest_rows(
    chart: Chart, undeformed: Floats, points: Floats, placements: Floats
) -> dict[str, Any]:
    """The table of view_vertex.glsl. For the anchors, one matrix must fit the pose."""
    fitted = np.eye(4)
    if points is not undeformed:
        spots = np.column_stack([undeformed, np.ones(len(undeformed))])
        fitted[:3] += np.linalg.lstsq(spots, points - undeformed)[0].T
    rows = np.concatenate([placements, placements @ fitted], axis=1)
    table = fill_table(new_table(chart, 6 * len(rows), 4, "f4"), rows)
    return {"rest_rows": table, "rest_instances": len(rows)}

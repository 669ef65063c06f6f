"""The matrices that a camera gives for one scene and one frame."""

from dataclasses import dataclass, replace

import numpy as np
from pyrr import matrix44

from realtime_style.arrays import Floats, Rect, Size
from realtime_style.scene.camera import Camera, Lens
from realtime_style.scene.placement import Extent


@dataclass(frozen=True)
class Shot:
    """A camera fitted to what is drawn and to one grid of pixels.

    The GPU works in unit space, where the sphere of `extent` is the unit sphere.
    """

    extent: Extent
    unit_to_view: Floats
    unit_to_clip: Floats
    # The direction to the viewer at a pixel is (pixel * xy + zw, 1), before normalizing.
    to_viewer: tuple[float, float, float, float]
    unit_pixels: float  # along one unit, at a clip w of 1
    region: Rect  # holds every pixel that the scene can cover
    from_outside: bool  # the near plane cuts nothing open
    mirrored: bool


def fit_shot(camera: Camera, extent: Extent, size: Size, grid: Size, scale: int) -> Shot:
    """The shot for a frame of `size`, drawn on `grid` cells of `scale` pixels from its top left."""
    radius = extent.radius
    unit_to_view = camera._view.copy()
    unit_to_view[:3, 3] = (camera._view[:3, :3] @ extent.center + camera._view[:3, 3]) / radius
    overhang = (grid[0] * scale / size[0], grid[1] * scale / size[1])
    if isinstance(camera._projection, Lens):
        depth = -unit_to_view[2, 3]
        projection = _fitted(camera._projection, radius, depth, size, overhang)
    else:
        projection = _widened(camera._projection * (radius, radius, radius, 1), overhang)

    unit_to_clip = projection @ unit_to_view
    corners = (extent.corners - (*extent.center, 0)) / (radius, radius, radius, 1)
    clip = corners @ unit_to_clip.T
    before_near = clip[..., 2] < -clip[..., 3]
    ahead = ~before_near.all(axis=1)
    return Shot(
        extent,
        unit_to_view,
        unit_to_clip,
        _to_viewer(projection, grid),
        unit_pixels=float(projection[1, 1] * np.linalg.norm(unit_to_view[1, :3])) * grid[1] / 2,
        region=_covered_region(clip[ahead].reshape(-1, 4), grid),
        from_outside=(
            depth > 1.01 if isinstance(camera._projection, Lens) else not before_near[ahead].any()
        ),
        mirrored=bool(np.linalg.det(unit_to_view) < 0),
    )


def world_shot(camera: Camera, size: Size, grid: Size, scale: int) -> Shot:
    """The shot for surfaces that may be anywhere, with the world itself for unit space."""
    shot = fit_shot(camera, Extent((0, 0, 0), 1, np.empty((0, 8, 4))), size, grid, scale)
    return replace(shot, region=(0, 0, *grid))


def _fitted(
    lens: Lens, radius: float, depth: float, size: Size, overhang: tuple[float, float]
) -> Floats:
    """The projection whose near and far planes just hold a unit sphere `depth` away."""
    pixel = 1 / (lens.pixels_per_unit(size) * radius)
    left, top = -size[0] / 2 * pixel, size[1] / 2 * pixel
    bounds = (left, left * (1 - 2 * overhang[0]), top * (1 - 2 * overhang[1]), top)
    near, far = depth - 1.01, depth + 1.01
    if lens.orthographic:
        matrix: Floats = matrix44.create_orthogonal_projection(*bounds, near, far)
    else:
        far = max(far, 1e-3)
        near = max(near, far * 1e-4)
        sides = (side * radius / lens.distance * near for side in bounds)
        matrix = matrix44.create_perspective_projection_from_bounds(*sides, near, far)
    return matrix.T


def _widened(projection: Floats, overhang: tuple[float, float]) -> Floats:
    """`projection` for a grid that reaches past the frame's right and bottom edges."""
    x, y = 1 / overhang[0], 1 / overhang[1]
    shrink: Floats = np.array([(x, 0, 0, x - 1), (0, y, 0, 1 - y), (0, 0, 1, 0), (0, 0, 0, 1)])
    return shrink @ projection


def _to_viewer(projection: Floats, grid: Size) -> tuple[float, float, float, float]:
    if projection[3, 3]:
        return (0, 0, 0, 0)
    w, focal, shift = -projection[3, 2], projection.diagonal()[:2], projection[:2, 2]
    step_x, step_y = (-2 * w / focal / grid).tolist()
    first_x, first_y = ((w - shift) / focal).tolist()
    return step_x, step_y, first_x, first_y


def _covered_region(clip: Floats, grid: Size) -> Rect:
    if not len(clip):
        return (0, 0, 0, 0)
    if clip[:, 3].min() <= 0:  # a corner behind the camera has no place on the screen
        return (0, 0, *grid)
    screen = (clip[:, :2] / clip[:, 3:] + 1) / 2 * grid
    left, bottom = (screen.min(axis=0) - 1).clip(0, grid).astype(int).tolist()
    right, top = (screen.max(axis=0) + 2).clip(0, grid).astype(int).tolist()
    return left, bottom, right - left, top - bottom

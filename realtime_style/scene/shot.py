"""The matrices that a camera gives for one scene and one frame."""

from dataclasses import dataclass, replace

import numpy as np
from pyrr import matrix44

from realtime_style.core.arrays import Floats, Rect, Size
from realtime_style.scene.camera import Camera, OrbitLens, optics_of
from realtime_style.scene.scene import Scene, contents_of

# An orbit's own near and far planes, in distances to the point that it looks at.
_PERSPECTIVE_RANGE = (0.01, 10_000)
_ORTHOGRAPHIC_RANGE = (-100, 100)


@dataclass(frozen=True)
class UnitSpace:
    """The GPU's space: the world, moved and scaled so that float32 holds what is in view."""

    center: tuple[float, float, float]
    radius: float


@dataclass(frozen=True)
class Shot:
    """A camera fitted to what is drawn and to one grid of pixels."""

    space: UnitSpace
    unit_to_view: Floats
    unit_to_clip: Floats
    # The direction to the viewer at a pixel is (pixel * xy + zw, 1), before normalizing.
    to_viewer: tuple[float, float, float, float]
    unit_pixels: float  # along one unit, at a clip w of 1
    region: Rect  # holds every pixel that the scene can cover
    from_outside: bool  # the near plane cuts nothing open
    mirrored: bool
    to_shared_depth: tuple[float, float]  # scale and offset to depths that only the camera decides


@dataclass(frozen=True)
class Raster:
    """The pixels of a frame of `size`: `grid` cells of `scale` pixels each, from its top left."""

    size: Size
    grid: Size
    scale: int

    def overhang(self) -> tuple[float, float]:
        """The grid's width and height, as multiples of the frame's."""
        return self.grid[0] * self.scale / self.size[0], self.grid[1] * self.scale / self.size[1]


def fit_shot(camera: Camera, scene: Scene, copies: Floats | None, raster: Raster) -> Shot:
    if copies is None:
        space = UnitSpace(scene.center, scene.radius)
        return _shot(camera, space, contents_of(scene).corners[None], raster, snug=True)
    # Copies may be anywhere, and those near the camera need the precision.
    x, y, z = np.linalg.inv(optics_of(camera).view)[:3, 3].tolist()
    boxes = contents_of(scene).corners @ copies.reshape(-1, 4, 4).transpose(0, 2, 1)
    return _shot(camera, UnitSpace((x, y, z), scene.radius), boxes, raster, snug=False)


def world_shot(camera: Camera, raster: Raster) -> Shot:
    """The shot for surfaces that may be anywhere, with the world itself for unit space."""
    shot = _shot(camera, UnitSpace((0, 0, 0), 1), np.empty((0, 8, 4)), raster, snug=False)
    return replace(shot, region=(0, 0, *raster.grid))


def _shot(camera: Camera, space: UnitSpace, boxes: Floats, raster: Raster, *, snug: bool) -> Shot:
    """`boxes` holds the corners round all that is drawn. If `snug`, so does the unit sphere."""
    view, lens = optics_of(camera).view, optics_of(camera).projection
    radius, grid = space.radius, raster.grid
    unit_to_view = view.copy()
    unit_to_view[:3, 3] = (view[:3, :3] @ space.center + view[:3, 3]) / radius
    to_shared_depth = (1.0, 0.0)
    if isinstance(lens, OrbitLens):
        shares = _ORTHOGRAPHIC_RANGE if lens.orthographic else _PERSPECTIVE_RANGE
        planes = shared = (shares[0] * lens.distance / radius, shares[1] * lens.distance / radius)
        if snug:  # Tight planes give the most depth precision.
            planes = _snug_planes(lens, float(-unit_to_view[2, 3]))
            near, far = (_depth_at(plane, *shared, lens) for plane in planes)
            to_shared_depth = (far - near, near)
        projection = _fitted(lens, radius, *planes, raster.size)
    else:
        projection = lens * (radius, radius, radius, 1)
    projection = _widened(projection, raster.overhang())

    unit_to_clip = projection @ unit_to_view
    clip = (boxes - (*space.center, 0)) / (radius, radius, radius, 1) @ unit_to_clip.T
    before_near = clip[..., 2] < -clip[..., 3]
    ahead = ~before_near.all(axis=1)
    round_the_sphere = snug and isinstance(lens, OrbitLens)  # Such planes may cut a box's corners.
    return Shot(
        space,
        unit_to_view,
        unit_to_clip,
        _to_viewer(projection, grid),
        unit_pixels=float(projection[1, 1] * np.linalg.norm(unit_to_view[1, :3])) * grid[1] / 2,
        region=_covered_region(clip[ahead].reshape(-1, 4), grid),
        from_outside=(
            -unit_to_view[2, 3] > 1.01 if round_the_sphere else not before_near[ahead].any()
        ),
        mirrored=bool(np.linalg.det(unit_to_view) < 0),
        to_shared_depth=to_shared_depth,
    )


def _snug_planes(lens: OrbitLens, depth: float) -> tuple[float, float]:
    """The near and far planes that just hold a unit sphere `depth` away."""
    if lens.orthographic:
        return depth - 1.01, depth + 1.01
    far = max(depth + 1.01, 1e-3)
    return max(depth - 1.01, far * 1e-4), far


def _depth_at(distance: float, near: float, far: float, lens: OrbitLens) -> float:
    """What a depth buffer holds for `distance`."""
    return (distance - near) / (far - near) * (1 if lens.orthographic else far / distance)


def _fitted(lens: OrbitLens, radius: float, near: float, far: float, size: Size) -> Floats:
    pixel = 1 / (lens.pixels_per_unit(size) * radius)
    left, top = -size[0] / 2 * pixel, size[1] / 2 * pixel
    bounds = (left, -left, -top, top)
    if lens.orthographic:
        matrix: Floats = matrix44.create_orthogonal_projection(*bounds, near, far)
    else:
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
    if clip[:, 3].min() <= 0:  # A corner behind the camera has no place on the screen.
        return (0, 0, *grid)
    screen = (clip[:, :2] / clip[:, 3:] + 1) / 2 * grid
    left, bottom = (screen.min(axis=0) - 1).clip(0, grid).astype(int).tolist()
    right, top = (screen.max(axis=0) + 2).clip(0, grid).astype(int).tolist()
    return left, bottom, right - left, top - bottom

"""Cameras, and the matrices that one gives for a scene and a frame."""

import math
from dataclasses import dataclass

import numpy as np
from pyrr import matrix44

from realtime_style.arrays import Floats, Rect, Size
from realtime_style.checks import check_number, check_type
from realtime_style.scene.scene import Scene

_HALF_ANGLE = math.radians(15)  # across the frame's shorter side, at zoom 1


@dataclass(frozen=True, eq=False)
class Camera:
    """A point of view, made by `Camera.orbit`."""

    _view: Floats  # world to view space, for column vectors
    _distance: float  # to the point that it looks at
    _half_side: float  # of the frame's shorter side, in world units at that distance
    _orthographic: bool

    @classmethod
    def orbit(
        cls,
        scene: Scene,
        *,
        yaw: float = 0,
        pitch: float = 0,
        zoom: float = 1,
        orthographic: bool = False,
    ) -> "Camera":
        """Look at the centre of `scene`. Angles are in degrees.

        Yaw 0 looks down -Z and yaw 90 down -X; a positive pitch looks from above. At zoom 1 the
        bounding sphere fits the frame's shorter side; zoom magnifies without moving the camera.
        """
        check_type("scene", scene, Scene, "load_scene")
        check_number("yaw", yaw)
        check_number("pitch", pitch)
        check_number("zoom", zoom, 0.001, 1000)
        distance = scene.radius / math.sin(_HALF_ANGLE)
        # pyrr's matrices are for row vectors, so they apply from left to right.
        view = (
            matrix44.create_from_translation(np.negative(scene.center))
            @ matrix44.create_from_y_rotation(math.radians(yaw % 360))
            @ matrix44.create_from_x_rotation(math.radians(-pitch % 360))
            @ matrix44.create_from_translation((0.0, 0.0, -distance))
        )
        half_side = scene.radius if orthographic else distance * math.tan(_HALF_ANGLE)
        return cls(view.T, distance, half_side / zoom, bool(orthographic))


@dataclass(frozen=True)
class Shot:
    """A camera fitted to one scene and one grid of pixels.

    The GPU works in unit space, where the scene's bounding sphere is the unit sphere.
    """

    unit_to_view: Floats
    unit_to_clip: Floats
    # The direction to the viewer at a pixel is (pixel * xy + zw, 1), before normalizing.
    to_viewer: tuple[float, float, float, float]
    region: Rect  # holds every pixel that the scene can cover
    from_outside: bool


def pixels_per_unit(camera: Camera, size: Size) -> float:
    """Pixels along one world unit at the point that the camera looks at."""
    return min(size) / 2 / camera._half_side


def fit_shot(camera: Camera, scene: Scene, size: Size, grid: Size, scale: int) -> Shot:
    """The shot for a frame of `size`, drawn on `grid` cells of `scale` pixels from its top left."""
    centre = camera._view[:3, :3] @ scene.center + camera._view[:3, 3]
    unit_to_view = camera._view.copy()
    unit_to_view[:3, 3] = centre / scene.radius

    pixel = 1 / (pixels_per_unit(camera, size) * scene.radius)
    left, top = -size[0] / 2 * pixel, size[1] / 2 * pixel
    right, bottom = left + grid[0] * scale * pixel, top - grid[1] * scale * pixel
    depth = -unit_to_view[2, 3]
    near, far = depth - 1.01, depth + 1.01
    if camera._orthographic:
        projection = matrix44.create_orthogonal_projection(left, right, bottom, top, near, far)
        to_viewer = (0.0, 0.0, 0.0, 0.0)
    else:
        far = max(far, 1e-3)
        near = max(near, far * 1e-4)
        slope = scene.radius / camera._distance
        sides = (side * slope * near for side in (left, right, bottom, top))
        projection = matrix44.create_perspective_projection_from_bounds(*sides, near, far)
        step = -scale * pixel * slope
        to_viewer = (step, step, -left * slope, -bottom * slope)

    unit_to_clip = projection.T @ unit_to_view
    corners = (scene._corners - (*scene.center, 0)) / (scene.radius, scene.radius, scene.radius, 1)
    region = _covered_region(corners @ unit_to_clip.T, grid)
    return Shot(unit_to_view, unit_to_clip, to_viewer, region, from_outside=depth > 1.01)


def _covered_region(clip: Floats, grid: Size) -> Rect:
    if clip[:, 3].min() <= 0:  # a corner behind the camera has no place on the screen
        return (0, 0, *grid)
    screen = (clip[:, :2] / clip[:, 3:] + 1) / 2 * grid
    left, bottom = (screen.min(axis=0) - 1).clip(0, grid).astype(int).tolist()
    right, top = (screen.max(axis=0) + 2).clip(0, grid).astype(int).tolist()
    return left, bottom, right - left, top - bottom

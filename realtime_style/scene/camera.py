"""Cameras, which orbit a scene or take a host's matrices, and checks of such matrices."""

import math
import struct
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pyrr import matrix44

from realtime_style.core.arrays import Floats, Size
from realtime_style.core.checks import check_number, check_type, checked_array
from realtime_style.core.errors import SettingsError
from realtime_style.scene.scene import Scene

ZOOM_RANGE = 0.001, 1000
_HALF_ANGLE = math.radians(15)  # across the frame's shorter side, at zoom 1
_DOUBLES = struct.Struct("16d")
_ONE_MATRIX = {np.dtype("f8"): _DOUBLES, np.dtype("f4"): struct.Struct("16f")}


@dataclass(frozen=True)
class OrbitLens:
    """An orbiting camera's projection, whose matrix is fitted to each frame and scene."""

    distance: float  # to the point that the camera looks at
    half_side: float  # of the frame's shorter side, in world units at that distance
    orthographic: bool

    def pixels_per_unit(self, size: Size) -> float:
        """Pixels along one world unit at the point that the camera looks at."""
        return min(size) / 2 / self.half_side


@dataclass(frozen=True, eq=False)
class Optics:
    """The internal side of a `Camera`, which `optics_of` returns and users do not see."""

    view: Floats  # world to view space, for column vectors
    projection: OrbitLens | Floats


@dataclass(frozen=True, eq=False)
class Camera:
    """A point of view, made by `Camera.orbit` or `Camera.from_matrices`."""

    _view: Floats
    _projection: OrbitLens | Floats

    @classmethod
    def orbit(
        cls,
        scene: Scene,
        *,
        yaw: float = 0,
        pitch: float = 0,
        zoom: float = 1,
        orthographic: bool = False,
        center: ArrayLike | None = None,
    ) -> "Camera":
        """Look at the centre of `scene`, or at the world point `center`. Angles are in degrees.

        Yaw 0 looks down -Z and yaw 90 down -X; a positive pitch looks from above. At zoom 1 the
        bounding sphere fits the frame's shorter side; zoom magnifies without moving the camera.
        """
        check_type("scene", scene, Scene, "load_scene")
        check_number("yaw", yaw)
        check_number("pitch", pitch)
        check_number("zoom", zoom, *ZOOM_RANGE)
        target = scene.center if center is None else checked_array("center", center, (3,))
        distance = scene.radius / math.sin(_HALF_ANGLE)
        # pyrr's matrices are for row vectors, so they apply from left to right.
        view = (
            matrix44.create_from_translation(np.negative(target))
            @ matrix44.create_from_y_rotation(math.radians(yaw % 360))
            @ matrix44.create_from_x_rotation(math.radians(-pitch % 360))
            @ matrix44.create_from_translation((0.0, 0.0, -distance))
        )
        half_side = scene.radius if orthographic else distance * math.tan(_HALF_ANGLE)
        return cls(view.T, OrbitLens(distance, half_side / zoom, bool(orthographic)))

    @classmethod
    def from_matrices(cls, view: ArrayLike, projection: ArrayLike) -> "Camera":
        """A host's camera: 4x4 matrices for column vectors, as in `projection @ view @ point`.

        Depths come out as the host's own do. pyrr's and pyglet's matrices need transposing.
        """
        to_view = checked_array("view", view, (4, 4))
        to_clip = checked_array("projection", projection, (4, 4))
        _check_affine("view", to_view)
        if not np.linalg.det(to_view):
            raise SettingsError("view must be invertible, but it flattens the world")
        # Any mirror moves into the view, so that x is right, y up and z to the viewer on screen.
        mirror = np.append(_axis_signs(to_clip), 1)
        return cls(mirror[:, None] * to_view, to_clip * mirror)


@dataclass(frozen=True)
class Viewpoint:
    """The arguments of `Camera.orbit` that suit any scene.

    The command line takes its help from the list below, and batch records hash these fields.

    Attributes
    ----------
    yaw
        Degrees round the model; 0 faces its +Z side.
    pitch
        Degrees above the model.
    zoom
        Magnification; at 1 the model fits from every side.
    orthographic
        Draw without perspective.
    """

    yaw: float = 0
    pitch: float = 0
    zoom: float = 1
    orthographic: bool = False

    def center(self, scene: Scene) -> tuple[float, float, float]:
        """The world point that the camera looks at."""
        return scene.center

    def camera(self, scene: Scene) -> Camera:
        return Camera.orbit(
            scene,
            yaw=self.yaw,
            pitch=self.pitch,
            zoom=self.zoom,
            orthographic=self.orthographic,
            center=self.center(scene),
        )


def optics_of(camera: Camera) -> Optics:
    return Optics(camera._view, camera._projection)  # noqa: SLF001


def pixels_per_unit(camera: Camera, size: Size) -> float:
    """Pixels along one world unit at the point that an orbiting camera looks at."""
    lens = optics_of(camera).projection
    assert isinstance(lens, OrbitLens)
    return lens.pixels_per_unit(size)


def checked_transforms(transforms: ArrayLike, objects: int) -> Floats:
    """A read-only copy of model matrices, as (copies, 4, 4) or as (copies, objects, 4, 4)."""
    # A game has hundreds of single matrices a frame, and plain Python checks one sooner.
    if type(transforms) is np.ndarray and transforms.shape in ((4, 4), (1, 4, 4)):
        data, layout = transforms.tobytes(), _ONE_MATRIX.get(transforms.dtype)
        values = layout.unpack(data) if layout else ()
        if values[12:] == (0.0, 0.0, 0.0, 1.0) and math.isfinite(sum(values)):
            data = data if layout is _DOUBLES else _DOUBLES.pack(*values)
            return np.ndarray((1, 4, 4), float, data)
    if isinstance(transforms, list | tuple) and not transforms:
        return np.empty((0, 4, 4))
    matrices = checked_array(
        "transforms", transforms, (4, 4), ("copies", 4, 4), ("copies", objects, 4, 4)
    )
    _check_affine("transforms", matrices)
    matrices.flags.writeable = False
    return matrices if matrices.ndim == 4 else matrices.reshape(-1, 4, 4)


def _check_affine(name: str, matrices: Floats) -> None:
    if np.abs(matrices[..., 3, :] - (0, 0, 0, 1)).max(initial=0) > 1e-5:
        raise SettingsError(
            f"{name} must be for column vectors, with a last row of 0, 0, 0, 1; transpose a "
            "matrix that has its translation there"
        )


def _axis_signs(projection: Floats) -> Floats:
    """For x, y and z, -1 if `projection` reverses OpenGL's convention, and otherwise 1."""
    perspective = projection[3, 3] == 0
    forward = projection[3, 2] if perspective else projection[2, 2]
    off_diagonal = projection[[0, 1, 3, 3], [1, 0, 0, 1]]
    # Transposing swaps a perspective's -1 with a term that is -1 only for a near plane of 0.5.
    transposed = perspective and abs(projection[2, 3]) == 1 and abs(projection[3, 2]) != 1
    if off_diagonal.any() or transposed or (projection[3, 2] and not perspective):
        raise SettingsError(
            "projection must be a perspective or orthographic matrix for column vectors, without "
            "the view in it; transpose one that is for row vectors"
        )
    if not np.linalg.det(projection):
        raise SettingsError("projection must be invertible, but it flattens the world")
    if perspective and projection[2, 3] > 0:
        raise SettingsError("projection must give nearer points less depth, not reversed Z")
    signs: Floats = np.sign([projection[0, 0], projection[1, 1], -forward])
    return signs


# It serves where there is no view to give: pictures, a host's guides without positions, bundles.
ANY_CAMERA = Camera.from_matrices(np.eye(4), np.diag([1, 1, -1, 1]))

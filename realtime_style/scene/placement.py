"""Copies of a scene that a host places in its world, and the space that they take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.arrays import Floats, lengths
from realtime_style.checks import checked_array
from realtime_style.errors import SettingsError
from realtime_style.scene.scene import Scene


@dataclass(frozen=True)
class Extent:
    """A sphere round all that is drawn, and a box round each copy."""

    center: tuple[float, float, float]
    radius: float
    corners: Floats  # (boxes, 8, 4), homogeneous


def check_affine(name: str, matrices: Floats) -> None:
    if np.abs(matrices[..., 3, :] - (0, 0, 0, 1)).max(initial=0) > 1e-5:
        raise SettingsError(
            f"{name} must be for column vectors, with a last row of 0, 0, 0, 1; transpose a "
            "matrix that has its translation there"
        )


def checked_transforms(transforms: ArrayLike, objects: int) -> Floats:
    """Model matrices as (copies, 1, 4, 4), or as (copies, objects, 4, 4)."""
    if isinstance(transforms, list | tuple) and not transforms:
        return np.empty((0, 1, 4, 4))
    matrices = checked_array(
        "transforms", transforms, (4, 4), ("copies", 4, 4), ("copies", objects, 4, 4)
    )
    check_affine("transforms", matrices)
    return matrices if matrices.ndim == 4 else matrices.reshape(-1, 1, 4, 4)


def extent_of(scene: Scene, transforms: Floats | None) -> Extent:
    if transforms is None:
        return Extent(scene.center, scene.radius, scene._corners[None])
    corners = scene._corners @ transforms.reshape(-1, 4, 4).transpose(0, 2, 1)
    if not len(corners):
        return Extent(scene.center, scene.radius, corners)
    points = corners.reshape(-1, 4)[:, :3]
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y, z = centre.tolist()
    return Extent((x, y, z), float(lengths(points - centre).max()) or scene.radius, corners)

"""The model matrices with which a host places copies of a scene in its world."""

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats
from realtime_style.core.checks import checked_array
from realtime_style.core.errors import SettingsError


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

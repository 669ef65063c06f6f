"""Where a face lies in a picture, and the transforms between a painting's face and a photo's.

Face units are complex numbers with y up. 0 is the middle of the painting's landmarks, and 1 is
their root-mean-square distance from it. A face is a little under 3 units wide.
"""

from dataclasses import dataclass

import numpy as np

from realtime_style.core.arrays import Array, Floats, Size
from realtime_style.core.errors import InputError
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE

Matrix = tuple[float, ...]  # a mat3x2

_LEAST_RADIUS = 2  # pixels
_LEAST_INSIDE = 0.5  # of the landmarks, since a frame may cut a face


@dataclass(frozen=True)
class Face:
    """Where a face lies in a picture. The point z is `middle + unit * z` from its bottom left."""

    size: Size
    middle: complex
    unit: complex
    points: Array  # the landmarks, in face units

    @classmethod
    def of(cls, landmarks: Floats, size: Size, like: "Face | None" = None) -> "Face":
        """`like` is the painting's face, which a photo's is turned to match."""
        places = landmarks[:, 0] + 0.5 + (size[1] - landmarks[:, 1] - 0.5) * 1j
        middle = complex(places.mean())
        unit = complex(places.std())
        if like is not None:
            unit *= np.exp(1j * np.angle(np.vdot(like.points, places - middle)))
        return cls(size, middle, unit, (places - middle) / unit)

    @property
    def to_face(self) -> Matrix:
        """From pixels to face units."""
        return _matrix(1 / self.unit, -self.middle / self.unit)

    @property
    def to_picture(self) -> Matrix:
        """From face units to texture coordinates."""
        return _matrix(self.unit, self.middle, self.size)


@dataclass(frozen=True)
class ExemplarPlacement:
    """The exemplar: the painting, scaled and turned so that its face lies as the photo's does.

    It is never resampled, but exists only as these matrices, so it follows a face smoothly.
    """

    painting: Face
    size: Size
    middle: complex
    unit: complex

    @classmethod
    def fit(cls, painting: Face, photo: Face) -> "ExemplarPlacement":
        width, height = painting.size
        corners = np.array([0, width, height * 1j, width + height * 1j]) - painting.middle
        corners *= photo.unit / painting.unit
        extent = max(np.ptp(corners.real), np.ptp(corners.imag))
        shrink = min(1, (MAX_EXEMPLAR_SIZE - 1) / extent)
        places = photo.middle + corners * shrink
        # The offset from the photo's grid is whole pixels, so that strokes move with the face.
        left, bottom, right, top = (
            round(pick(axis)) for pick in (min, max) for axis in (places.real, places.imag)
        )
        size = max(right - left, 1), max(top - bottom, 1)
        return cls(painting, size, photo.middle - complex(left, bottom), photo.unit * shrink)

    @property
    def scale(self) -> float:
        return abs(self.unit / self.painting.unit)

    @property
    def to_exemplar(self) -> Matrix:
        """From face units to the exemplar's pixels."""
        return _matrix(self.unit, self.middle)

    def to_painting(self, shift: float) -> Matrix:
        """From the exemplar's pixels, plus `shift`, to the painting's texture coordinates."""
        factor = self.painting.unit / self.unit
        origin = self.painting.middle + factor * (shift * (1 + 1j) - self.middle)
        return _matrix(factor, origin, self.painting.size)


def fitted_landmarks(
    frames: Floats, size: Size, name: str, picture: str, least_inside: float = _LEAST_INSIDE
) -> Floats:
    """(frames, points, 2) in pixels, checked against the picture that they belong to."""
    if frames.shape[1] < 2:
        raise InputError(f"{name}: has 1 landmark, and at least 2 are needed")
    if np.abs(frames - 0.5).max() <= 1:  # fractions of the picture, as MediaPipe gives them
        frames = frames * size - 0.5
    if np.sqrt(frames.var(axis=1).sum(axis=-1)).min() < _LEAST_RADIUS:
        raise InputError(f"{name}: the landmarks all lie within a few pixels of one point")
    inside = ((frames >= -1) & (frames <= size)).all(axis=-1).mean(axis=1)
    if inside.max() < least_inside:
        (left, top), (right, bottom) = frames[0].min(axis=0), frames[0].max(axis=0)
        raise InputError(
            f"{name}: the landmarks lie from ({left:.0f}, {top:.0f}) to ({right:.0f}, "
            f"{bottom:.0f}), but {picture} is {size[0]}x{size[1]}; were they made for another size?"
        )
    return frames


def _matrix(factor: complex, origin: complex, over: Size = (1, 1)) -> Matrix:
    columns = (factor, factor * 1j, origin)
    return tuple(part for z in columns for part in (z.real / over[0], z.imag / over[1]))

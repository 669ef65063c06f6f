"""Finding the 68 landmarks of a face."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Floats, Pixels
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels
from realtime_style.files.images.stills import on_white
from realtime_style.files.text.landmarks import as_68_points
from realtime_style.styles.portraits.networks import INSTALL_HINT, load_networks

_DETECTOR_SIDE, _MESH_SIDE = 128, 256
_DETECTOR_GRIDS = ((16, 2), (8, 6))  # cells along a side, and boxes in a cell
_CROP = 1.5  # The mesh network needs a quarter of the face as a margin on each side.
_WINDOW_SIZES = 4  # each half the last; the detector misses a face under a sixth of its window
_EYE_CORNERS = 33, 263


@dataclass(frozen=True)
class _FaceCrop:
    """A square of a picture. Points are complex, and `across` runs along its top edge."""

    centre: complex
    across: complex

    def point(self, fractions: Floats) -> Array:
        return np.asarray(self.centre + self.across * ((fractions[..., :2] - 0.5) @ (1, 1j)))

    def cut(self, image: Image.Image, side: int) -> Floats:
        """This window of `image` as a network's input, with values from 0 to 1."""
        fine = int(np.clip(abs(self.across) / side, 1, 8))  # An affine transform does not filter.
        step, corner = self.across / (side * fine), self.centre - self.across * (0.5 + 0.5j)
        matrix = (step.real, -step.imag, corner.real, step.imag, step.real, corner.imag)
        square = image.transform(
            (side * fine,) * 2, Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR
        )
        return np.asarray(square.reduce(fine), np.float32).transpose(2, 0, 1)[None] / 255


class FaceTracker:
    """Finds one face in a picture, and tracks it through the pictures that follow."""

    def __init__(self, subject: str) -> None:
        """`subject` names the picture in the error that is raised if detection is unavailable."""
        self._detector, self._mesh_network = load_networks(subject)
        if len(self._detector.getUnconnectedOutLayersNames()) < 2:
            raise InputError(
                f"{subject}: its landmarks cannot be detected with OpenCV 5.0, which loses outputs "
                f"of the networks; {INSTALL_HINT}"
            )
        self._window: _FaceCrop | None = None

    def find(self, pixels: Pixels) -> Floats | None:
        image = on_white(pixels) if pixels.shape[2] == 4 else Image.fromarray(pixels)
        last = [] if self._window is None else [self._window]
        for window in itertools.chain(last, self._candidates(image)):
            mesh = self._mesh(image, window)
            if mesh is not None and (mesh := self._mesh(image, _window_round(mesh))) is not None:
                self._window = _window_round(mesh)
                return as_68_points(np.stack([mesh.real, mesh.imag], axis=-1) - 0.5)
        self._window = None
        return None

    def _candidates(self, image: Image.Image) -> Iterator[_FaceCrop]:
        """Likely faces: large ones first, and the highest scores first among those of a size."""
        for halvings in range(_WINDOW_SIZES):
            side = max(image.size) / 2**halvings
            shrink = max(1, int(side / _DETECTOR_SIDE))
            small = image.reduce(shrink)
            xs, ys = (np.arange(min(side, end) / 2, end, side / 2) for end in image.size)
            windows = (_FaceCrop(complex(x, y) / shrink, side / shrink) for x in xs for y in ys)
            faces = [self._best_face(small, window) for window in windows]
            for score, face in sorted(faces, key=lambda pair: -pair[0])[:3]:
                if score > 0:
                    yield _FaceCrop(face.centre * shrink, face.across * shrink)

    def _best_face(self, image: Image.Image, window: _FaceCrop) -> tuple[float, _FaceCrop]:
        self._detector.setInput(window.cut(image, _DETECTOR_SIDE) * 2 - 1)
        boxes, scores = self._detector.forward(["regressors", "classificators"])
        best = int(scores.argmax())
        middle, size, left_eye, right_eye = boxes.reshape(-1, 8, 2)[best, :4] / _DETECTOR_SIDE
        upright = np.exp(1j * np.angle(complex(*(right_eye - left_eye))))
        centre = complex(window.point(middle + _anchors()[best]))
        return float(scores.max()), _FaceCrop(centre, window.across * size.max() * _CROP * upright)

    def _mesh(self, image: Image.Image, window: _FaceCrop) -> Array | None:
        self._mesh_network.setInput(window.cut(image, _MESH_SIDE))
        vertices, presence = self._mesh_network.forward(["Identity", "Identity_1"])
        return window.point(vertices.reshape(-1, 3) / _MESH_SIDE) if presence.item() > 0 else None


def detect_landmarks(picture: Picture) -> Floats:
    """The 68 landmarks of the most prominent face, as (68, 2). It needs the `faces` extra."""
    return find_landmarks(picture_pixels(picture, "picture"), name_of(picture, "the picture"))


def find_landmarks(pixels: Pixels, name: str) -> Floats:
    points = FaceTracker(name).find(pixels)
    if points is None:
        raise InputError(f"{name}: no face was found; give its landmarks in a file")
    return points


def _window_round(mesh: Array) -> _FaceCrop:
    left, right = mesh[list(_EYE_CORNERS)]
    turn = np.exp(1j * np.angle(right - left))
    level = mesh / turn
    low, high = (complex(pick(level.real), pick(level.imag)) for pick in (np.min, np.max))
    side = max((high - low).real, (high - low).imag)
    return _FaceCrop((low + high) / 2 * turn, side * _CROP * turn)


@cache
def _anchors() -> Floats:
    """The middle of each box that the detector scores, as fractions of its window."""
    return np.array(
        [
            ((x + 0.5) / cells, (y + 0.5) / cells)
            for cells, boxes in _DETECTOR_GRIDS
            for y, x, _ in np.ndindex(cells, cells, boxes)
        ]
    )

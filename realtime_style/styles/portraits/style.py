"""A painted portrait and its landmarks. No GL."""

import os
import warnings
from dataclasses import dataclass

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.core.checks import check_type
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.files.images.pictures import Picture, name_of, picture_pixels, size_of
from realtime_style.files.images.stills import on_white
from realtime_style.files.text.landmarks import LandmarkSource, landmark_frames, landmarks_beside
from realtime_style.files.tracking import LoadedFromFiles, remembers_files
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE
from realtime_style.styles.portraits.detect import find_landmarks
from realtime_style.styles.portraits.face import Face, fitted_landmarks
from realtime_style.styles.portraits.labels import Labels, label_pixels, painting_labels
from realtime_style.styles.portraits.parts import STANDARD_POINTS, Part

_NOTICEABLE = 0.05  # of a label map


@dataclass(frozen=True, eq=False)
class PaintedPortrait:
    """The internal side of a `PortraitStyle`, which `painted_portrait` returns."""

    pixels: Pixels
    face: Face
    labels: Labels | None
    name: str
    landmarks_name: str

    @property
    def has_parts(self) -> bool:
        """Whether its segments are the parts of a face that 68 landmarks outline."""
        return self.labels is None and len(self.face.points) == STANDARD_POINTS

    @property
    def segments(self) -> tuple[str, ...]:
        if self.labels is not None:
            return self.labels.names
        parts = list(Part) if len(self.face.points) == STANDARD_POINTS else [Part.REST, Part.SKIN]
        return tuple(part.name.lower() for part in parts)

    def check_landmarks(self, frames: Floats, name: str) -> None:
        if frames.shape[1] != len(self.face.points):
            raise InputError(
                f"landmark counts differ: {frames.shape[1]} in {name}, "
                f"{len(self.face.points)} in {self.landmarks_name}"
            )

    def checked_labels(self, segments: Picture, size: Size, photo: str) -> Pixels:
        name = name_of(segments, "segments")
        if self.labels is None:
            raise InputError(f"{name}: {self.name} needs a label image too")
        pixels = label_pixels(segments, size, photo)
        if self.labels.unknown_share(pixels) > _NOTICEABLE:
            warnings.warn(
                f"a label image has colours that the one of {self.name} lacks; "
                "there the landmarks choose the segment",
                StyleWarning,
                stacklevel=2,
            )
        return self.labels.flattened(pixels)

    def find_face(self, photo: Picture, pixels: Pixels, landmarks: LandmarkSource | None) -> Face:
        """The face in one photo, whose landmarks must match those of the painting."""
        frames, source = landmarks_of(photo, pixels, landmarks, "the photo")
        if len(frames) > 1:
            raise InputError(
                f"{source}: holds {len(frames)} sets of landmarks; give one for a frame"
            )
        self.check_landmarks(frames, source)
        name, size = name_of(photo, "the photo"), size_of(pixels)
        if isinstance(landmarks, np.ndarray):  # A tracker's face may leave the frame.
            frames = fitted_landmarks(frames, size, source, name, least_inside=0)
        else:
            frames = fitted_landmarks(frames, size, source, name)
        return Face.of(frames[0], size, like=self.face)


class PortraitStyle(LoadedFromFiles):
    """A painting of a face, from `load_portrait_style`."""

    def __init__(
        self,
        pixels: Pixels,
        face: Face,
        labels: Labels | None,
        name: str,
        landmarks_name: str,
        files: list[str],
    ) -> None:
        self._portrait = PaintedPortrait(pixels, face, labels, name, landmarks_name)
        self._files = files  # `load_portrait_style` replaces them with those that it has read.

    @property
    def segments(self) -> tuple[str, ...]:
        """The names that a frame's "segment" guide indexes: face parts, or a map's colours."""
        return self._portrait.segments


def painted_portrait(style: PortraitStyle) -> PaintedPortrait:
    check_type("style", style, PortraitStyle, "load_portrait_style")
    return style._portrait  # noqa: SLF001


def landmarks_of(
    picture: Picture, pixels: Pixels, given: LandmarkSource | None, role: str
) -> tuple[Floats, str]:
    """The landmarks that are given, lie beside the picture or are detected, and their name."""
    if given is None and isinstance(picture, str | os.PathLike):
        given = landmarks_beside(picture)
    if given is not None:
        return landmark_frames(given, f"{role}'s landmarks")
    name = name_of(picture, role)
    return find_landmarks(pixels, name)[None], f"the face found in {name}"


@remembers_files
def load_portrait_style(
    painting: Picture, landmarks: LandmarkSource | None = None, *, segments: Picture | None = None
) -> PortraitStyle:
    """A portrait to paint photos like. It needs no GL context.

    Without `landmarks`, they are read from a file of the painting's name beside it, or else
    detected. `segments` is a label map of the painting's size, in place of the parts that 68
    landmarks give.
    """
    name = name_of(painting, "the painting")
    pixels = picture_pixels(painting, "painting")
    size = size_of(pixels)
    frames, source = landmarks_of(painting, pixels, landmarks, "the painting")
    if len(frames) > 1:
        raise InputError(f"{source}: holds {len(frames)} sets of landmarks, but a painting has one")
    points = fitted_landmarks(frames, size, source, name)[0]
    image = on_white(pixels)
    label_image = None if segments is None else Image.fromarray(label_pixels(segments, size, name))
    if max(size) > MAX_EXEMPLAR_SIZE:
        image.thumbnail((MAX_EXEMPLAR_SIZE,) * 2, Image.Resampling.LANCZOS)
        points = (points + 0.5) * np.divide(image.size, size) - 0.5
        label_image = label_image and label_image.resize(image.size, Image.Resampling.NEAREST)
    labels = None
    if label_image is not None:
        labels = painting_labels(np.asarray(label_image), name_of(segments, "segments"))
    opaque = np.array(image.convert("RGBA"))
    return PortraitStyle(opaque, Face.of(points, image.size), labels, name, source, [])

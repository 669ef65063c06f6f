"""The face landmarks of every frame of some footage: given, read from beside it, or detected."""

import os
from pathlib import Path

import numpy as np
import scipy

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import InputError
from realtime_style.files.text.landmarks import (
    SUFFIXES,
    LandmarkSource,
    landmark_frames,
    landmarks_beside,
    load_landmark_files,
    stack_frames,
)
from realtime_style.files.video.reading import Footage
from realtime_style.files.video.sequences import find_sequence, shared_numbers
from realtime_style.styles.portraits.detect import FaceTracker
from realtime_style.styles.portraits.face import fitted_landmarks

_SIGMA = 0.7  # of the smoothing of detected landmarks, in frames


def track_of(footage: Footage, given: LandmarkSource | None) -> tuple[Floats, str]:
    """The landmarks as (frames, points, 2), and their name for messages.

    A single set of landmarks serves every frame.
    """
    frames, name = _found(footage) if given is None else _given(footage, given)
    if len(frames) not in (1, len(footage)):
        held = "is one picture" if len(footage) == 1 else f"has {len(footage)} frames"
        raise InputError(f"{name} holds {len(frames)} sets of landmarks, but {footage.name} {held}")
    frames = fitted_landmarks(frames, footage.size, name, footage.name)
    return np.broadcast_to(frames, (len(footage), *frames.shape[1:])), name


def _given(footage: Footage, given: LandmarkSource) -> tuple[Floats, str]:
    files = find_sequence(given, SUFFIXES) if isinstance(given, str | os.PathLike) else None
    if files and footage.sequence:
        shared_numbers([footage.sequence, files])
    return landmark_frames(given, "the photo's landmarks")


def _found(footage: Footage) -> tuple[Floats, str]:
    named = footage.name if isinstance(footage.source, str | os.PathLike) else None
    if footage.sequence:
        paths = footage.sequence.paths
        files = [file for path in paths if (file := landmarks_beside(path))]
        if len(files) == len(paths):
            name = f"the files beside {footage.name}"
            return load_landmark_files(files, name), name
        if files:
            lacking = next(path for path in paths if not landmarks_beside(path))
            raise InputError(f"{lacking}: has no landmarks beside it, as other frames have")
        named = str(paths[0].parent)  # OpenFace names its table after the folder.
    if named and (file := landmarks_beside(Path(named))):
        return _given(footage, file)
    return _detected(footage), f"the face found in {footage.name}"


def _detected(footage: Footage) -> Floats:
    tracker = FaceTracker(footage.name)
    found = [tracker.find(footage.frame(index)) for index in range(len(footage))]
    if all(points is None for points in found):
        raise InputError(f"{footage.name}: no face was found; give its landmarks in a file")
    sets = [np.empty((0, 2)) if points is None else points for points in found]
    frames = stack_frames(sets, footage.name)
    # Only the shape is smoothed, so that the landmarks do not lag behind a quick move.
    middles = frames.mean(axis=1, keepdims=True)
    shapes = scipy.ndimage.gaussian_filter1d(frames - middles, _SIGMA, axis=0, mode="nearest")
    return np.asarray(shapes + middles)

"""The job `render_portrait`: a photo, numbered pictures or a video, to a painted one."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import scipy
from PIL import Image

from realtime_style.core.arrays import Floats, Pixels, Size
from realtime_style.core.checks import check_number, check_type
from realtime_style.core.errors import InputError
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.outputs import check_writable
from realtime_style.files.text.landmarks import (
    SUFFIXES,
    LandmarkSource,
    landmark_frames,
    landmarks_beside,
    load_landmark_files,
    stack_frames,
)
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.reading import Footage, find_frames
from realtime_style.files.video.sequences import find_sequence, shared_numbers
from realtime_style.jobs.frames import DEFAULT_FPS, FPS_RANGE, FrameWriter, with_opaque_background
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.portraits.detect import FaceTracker
from realtime_style.styles.portraits.face import fitted_landmarks
from realtime_style.styles.portraits.style import PortraitStyle, painted_portrait

_SIGMA = 0.7  # of the smoothing of detected landmarks, in frames


@tracks_files
def render_portrait(
    photo: Picture | Footage,
    style: PortraitStyle,
    output: str | os.PathLike[str],
    *,
    landmarks: LandmarkSource | None = None,
    segments: Picture | None = None,
    settings: BlitSettings | None = None,
    scale: float = 1,
    fps: float | None = None,
    device: int | None = None,
    on_frame: Callable[[int], object] | None = None,
) -> None:
    """Paint `photo` like `style`, and write it at `scale` times its size.

    `photo` may name a video or a sequence: `frame_%04d.png`, a glob or a folder. `landmarks`
    and `segments` may then hold one set or label map for each frame, `output` is a folder, a
    pattern or a video, and `on_frame` is called with the number of frames done. `fps` is a
    video's own, or 30. Without `landmarks`, they are read from beside the photo, or else
    detected. If anything fails, an existing output stays as it was.
    """
    check_type("style", style, PortraitStyle, "load_portrait_style")
    check_number("scale", scale, 0.05, 16)
    footage = photo if isinstance(photo, Footage) else Footage(photo, "photo")
    fps = (footage.fps or DEFAULT_FPS) if fps is None else fps
    check_number("fps", fps, *FPS_RANGE)
    writer = FrameWriter(output, footage.numbers, fps, settings, on_frame)
    label_images = _label_images(footage, segments)
    settings = with_opaque_background(output, settings)
    size = max(round(footage.size[0] * scale), 1), max(round(footage.size[1] * scale), 1)
    check_output_size(output, size)
    check_writable(output)

    with closing(footage), Renderer(size, device=device) as renderer:
        track, name = _landmark_track(footage, landmarks)
        painted = painted_portrait(style)
        painted.check_landmarks(track, name)
        track = (track + 0.5) * np.divide(size, footage.size) - 0.5

        def draw(index: int) -> Frame:
            pixels, labels = footage.frame(index), label_images[index]
            if labels is not None:
                labels = painted.checked_labels(labels, footage.size, footage.label(index))
                labels = _resized(labels, size, Image.Resampling.NEAREST)
            pixels = _resized(pixels, size, Image.Resampling.BICUBIC)
            time = footage.numbers[index] / fps
            return renderer.portrait(
                pixels, track[index], style, settings, segments=labels, time=time
            )

        writer.write_frames(draw)


def _label_images(footage: Footage, segments: Picture | None) -> Sequence[Picture | None]:
    files = find_frames(segments) if isinstance(segments, str | os.PathLike) else None
    if files is None:
        return [segments] * len(footage)
    if footage.sequence:
        shared_numbers([footage.sequence, files])
    if len(files.paths) != len(footage):
        raise InputError(
            f"{files.name} has {len(files.paths)} frames, but {footage.name} has {len(footage)}"
        )
    return files.paths


def _resized(pixels: Pixels, size: Size, how: Image.Resampling) -> Pixels:
    if size_of(pixels) == size:
        return pixels
    return np.asarray(Image.fromarray(pixels).resize(size, how))


def _landmark_track(footage: Footage, given: LandmarkSource | None) -> tuple[Floats, str]:
    """The landmarks as (frames, points, 2), and their name for messages.

    A single set of landmarks serves every frame.
    """
    frames, name = _found_landmarks(footage) if given is None else _given_landmarks(footage, given)
    if len(frames) not in (1, len(footage)):
        held = "is one picture" if len(footage) == 1 else f"has {len(footage)} frames"
        raise InputError(f"{name} holds {len(frames)} sets of landmarks, but {footage.name} {held}")
    frames = fitted_landmarks(frames, footage.size, name, footage.name)
    return np.broadcast_to(frames, (len(footage), *frames.shape[1:])), name


def _given_landmarks(footage: Footage, given: LandmarkSource) -> tuple[Floats, str]:
    files = find_sequence(given, SUFFIXES) if isinstance(given, str | os.PathLike) else None
    if files and footage.sequence:
        shared_numbers([footage.sequence, files])
    return landmark_frames(given, "the photo's landmarks")


def _found_landmarks(footage: Footage) -> tuple[Floats, str]:
    """The landmarks in files beside the footage, or else those that are detected in it."""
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
        return _given_landmarks(footage, file)
    return _detected_landmarks(footage), f"the face found in {footage.name}"


def _detected_landmarks(footage: Footage) -> Floats:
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

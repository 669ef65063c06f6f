"""The job `render_portrait`: a photo, numbered pictures or a video, to a painted one."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.checks import check_number, check_type
from realtime_style.core.errors import InputError
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.pictures import Picture, size_of
from realtime_style.files.outputs import check_writable
from realtime_style.files.text.landmarks import LandmarkSource
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.reading import Footage, find_frames
from realtime_style.files.video.sequences import shared_numbers
from realtime_style.jobs.formats import FPS_RANGE, with_opaque_background
from realtime_style.jobs.frames import DEFAULT_FPS, FrameWriter
from realtime_style.jobs.tracks import track_of
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.portraits.style import PortraitStyle, painted_portrait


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
    and `segments` may then hold one set or label image for each frame, `output` is a folder, a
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
        track, name = track_of(footage, landmarks)
        painted_portrait(style).check_landmarks(track, name)
        track = (track + 0.5) * np.divide(size, footage.size) - 0.5

        def draw(index: int) -> Frame:
            pixels, labels = footage.frame(index), label_images[index]
            if labels is not None:
                labels = painted_portrait(style).checked_labels(
                    labels, footage.size, footage.label(index)
                )
                labels = _resized(labels, size, Image.Resampling.NEAREST)
            pixels = _resized(pixels, size, Image.Resampling.BICUBIC)
            time = footage.numbers[index] / fps
            return renderer.portrait(
                pixels, track[index], style, settings, segments=labels, time=time
            )

        writer.write_frames(draw)


def _label_images(footage: Footage, segments: Picture | None) -> Sequence[Picture | None]:
    files = None
    if isinstance(segments, str | os.PathLike):
        files = find_frames(segments)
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

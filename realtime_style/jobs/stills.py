"""Whole jobs: a still or a turntable, from a scene and a style to a file."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from realtime_style.core.arrays import Pixels, Size
from realtime_style.core.checks import check_number, check_type, or_default
from realtime_style.core.errors import OutputError, SettingsError
from realtime_style.files.images.background import parse_colour
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.stills import STILL_SUFFIXES, encode_image, holds_alpha
from realtime_style.files.outputs import check_writable, filling, replacing
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.sequences import (
    FOLDER_PATTERN,
    check_sequence_output,
    is_pattern,
    output_files,
    write_sequence,
)
from realtime_style.files.video.writing import (
    VIDEO_SUFFIXES,
    Clip,
    animation_kind,
    warn_of_leftover,
    write_animation,
)
from realtime_style.gpu.readback import read_overlapped
from realtime_style.jobs.turn import FPS_RANGE, MAX_FRAMES, Turn, Viewpoint
from realtime_style.render.frame import Frame
from realtime_style.render.guide_files import write_guides
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene
from realtime_style.styles.style import Style
from realtime_style.synthesis.patchmatch.settings import SynthSettings

Backed = BlitSettings | SynthSettings  # settings that have a background

DEFAULT_SIZE = (1920, 1080)
DEFAULT_FRAMES = 120
DEFAULT_FPS = 30

_ON_WHITE = (".jpg", ".jpeg", ".mp4", ".gif")
_GIF_MAX_FPS = 50  # browsers slow down a GIF whose frames last under 2/100 s
_PALETTE_VIEWS = 8
_PALETTE_PIXELS = 40_000  # a view


@tracks_files
def render_still(
    scene: Scene,
    style: Style,
    output: str | os.PathLike[str],
    *,
    settings: BlitSettings | None = None,
    size: Size = DEFAULT_SIZE,
    yaw: float = 0,
    pitch: float = 0,
    zoom: float = 1,
    orthographic: bool = False,
    time: float = 0,
    device: int | None = None,
    save_guides: str | os.PathLike[str] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> None:
    """Write one view as a PNG, JPEG, WebP or TIFF. An existing file is replaced only on success.

    `save_guides` is a folder for the view's guides, as `Frame.save_guides` writes them. With the
    method patchmatch, `on_progress` is called with the share that is done, and cancels by raising.
    """
    check_output(output, settings)
    check_output_size(output, size)
    if save_guides is not None:
        check_writable(save_guides, folder=True)
    camera = Camera.orbit(scene, yaw=yaw, pitch=pitch, zoom=zoom, orthographic=orthographic)
    check_type("style", style, Style, "load_style")
    settings = backed_for(output, settings)
    with replacing(output) as scratch, Renderer(size, device=device) as renderer:
        renderer._device.on_progress = on_progress
        frame = renderer.render(scene, camera, style, settings, time=time)
        encode_image(frame.read(), scratch)
        if save_guides is not None:
            frame.save_guides(save_guides)


@tracks_files
def render_turntable(
    scene: Scene,
    style: Style,
    output: str | os.PathLike[str],
    *,
    settings: BlitSettings | None = None,
    size: Size = DEFAULT_SIZE,
    frames: int = DEFAULT_FRAMES,
    fps: float = DEFAULT_FPS,
    yaw: float = 0,
    pitch: float = 0,
    zoom: float = 1,
    orthographic: bool = False,
    device: int | None = None,
    on_frame: Callable[[int], object] | None = None,
    save_guides: str | os.PathLike[str] | None = None,
    frame_range: range | None = None,
) -> None:
    """Write one full turn, starting at `yaw`, as an MP4, WebM, GIF, WebP or a folder of PNGs.

    The scene's clip is sped up or slowed down to play a whole number of times in the turn.
    `on_frame` is called with the number of frames done. If it raises, or anything fails, the
    job stops and an existing output stays as it was. `save_guides` is a folder for every frame's
    guides, numbered from `normal_0000.exr`.

    `output` may also be a pattern such as `turn_####.png`. To that or to a folder, `frame_range`
    writes only some of the frames, which count from 0, just as the whole turn has them.
    """
    check_number("frames", frames, 1, MAX_FRAMES, whole=True)
    check_number("fps", fps, *FPS_RANGE)
    pattern = _frame_pattern(output, partial=frame_range is not None)
    numbers = range(frames) if frame_range is None else _checked_range(frame_range, frames)
    if pattern:
        check_output(pattern, settings)
    else:
        _check_animation(output, settings, fps)
    check_output_size(pattern or output, size)
    start = Viewpoint(yaw, pitch, zoom, orthographic)
    turn = Turn(scene, style, backed_for(pattern or output, settings), start, frames, fps)
    check_type("style", style, Style, "load_style")

    saving = nullcontext() if save_guides is None else filling(save_guides)
    with saving as guide_folder, Renderer(size, device=device) as renderer:

        def view(index: int) -> Frame:
            frame = turn.draw(renderer, numbers[index])
            if guide_folder is not None:
                write_guides(frame, guide_folder, f"_{numbers[index]:04}")
            return frame

        with clip_of(view, len(numbers), fps, turn.settings, on_frame) as clip:
            if pattern:
                write_sequence(clip, numbers, pattern)
            else:
                write_animation(clip, output)
    if pattern:
        warn_of_leftover(output_files(pattern, [frames])[0])
    if save_guides is not None:
        warn_of_leftover(Path(save_guides, f"normal_{frames:04}.exr"))


def _frame_pattern(output: str | os.PathLike[str], *, partial: bool) -> Path | None:
    """What names a turn's frames, or None if `output` is a video."""
    suffix = Path(output).suffix.lower()
    # A whole turn under a name that ends in .webp is an animation, whatever else the name holds.
    pictures = suffix in STILL_SUFFIXES and (partial or suffix not in VIDEO_SUFFIXES)
    if pictures and is_pattern(output) and not os.path.isdir(output):  # noqa: PTH112
        return Path(output)
    if animation_kind(output) == "folder":
        return Path(output, FOLDER_PATTERN)
    if partial:
        raise OutputError(
            f"{output}: a range of frames is written as pictures; name a folder, or a pattern "
            "such as turn_####.png"
        )
    return None


def _checked_range(numbers: range, frames: int) -> range:
    check_type("frame_range", numbers, range, "range()")
    if not numbers:
        raise SettingsError("the frame range holds no frame")
    first, last = sorted((numbers[0], numbers[-1]))
    if first < 0 or last >= frames:
        raise SettingsError(
            f"the frame range runs from {first} to {last}, but the {frames} frames of this turn "
            f"are numbered from 0 to {frames - 1}"
        )
    return numbers


def check_output(
    output: str | os.PathLike[str], settings: Backed | None, *, fps: float | None = None
) -> None:
    """Raise unless `output` can hold one picture in this look or, given `fps`, a sequence."""
    if fps is not None:
        check_number("fps", fps, *FPS_RANGE)
        check_sequence_output(output)
    if fps is None or is_pattern(output):
        if not holds_alpha(output):
            _refuse_transparency(settings, output, "use .png or .webp")
    else:
        _check_animation(output, settings, fps)


def backed_for(output: str | os.PathLike[str], settings: BlitSettings | None) -> BlitSettings:
    """The white of a format without alpha has to be there before the grain, to take it too."""
    settings = or_default(settings, BlitSettings)
    if settings.grain and settings.background is None and Path(output).suffix.lower() in _ON_WHITE:
        return replace(settings, background="white")
    return settings


@contextmanager
def clip_of(
    view: Callable[[int], Frame],
    frames: int,
    fps: float,
    settings: BlitSettings | None,
    on_frame: Callable[[int], object] | None,
) -> Iterator[Clip]:
    """The frames that `view` draws for the indices from 0, each read while the next is drawn."""

    def preview() -> Pixels:
        return palette_sample(lambda index: view(index).read(), frames)

    def counted(pictures: Iterator[Pixels]) -> Iterator[Pixels]:
        for done, pixels in enumerate(pictures, 1):
            yield pixels
            if on_frame:
                on_frame(done)

    with closing(read_overlapped(view(index).texture for index in range(frames))) as pictures:
        yield Clip(counted(pictures), fps, asks_for_alpha(settings), preview)


def _check_animation(output: str | os.PathLike[str], settings: Backed | None, fps: float) -> None:
    kind = animation_kind(output)
    if kind == "mp4":
        _refuse_transparency(settings, output, "use .webm, .webp or a folder")
    if kind == "gif":
        check_number(f"{output}: a GIF's fps", fps, 0.01, _GIF_MAX_FPS)


def palette_sample(picture: Callable[[int], Pixels], frames: int) -> Pixels:
    views = sorted({frames * k // _PALETTE_VIEWS for k in range(_PALETTE_VIEWS)})
    return np.stack([sample_colours(picture(index)) for index in views])


def sample_colours(pixels: Pixels) -> Pixels:
    flat = pixels.reshape(-1, 4)
    if len(flat) <= _PALETTE_PIXELS:
        return flat
    return flat[np.random.default_rng(0).integers(len(flat), size=_PALETTE_PIXELS)]


def asks_for_alpha(settings: Backed | None) -> bool:
    if settings is None or settings.background is None:
        return False
    colour = parse_colour(settings.background)
    return colour is not None and colour[3] < 1


def _refuse_transparency(
    settings: Backed | None, output: str | os.PathLike[str], way_out: str
) -> None:
    if asks_for_alpha(settings):
        raise OutputError(f"{output}: this format cannot hold a transparent background; {way_out}")

"""Writing frames as a video or an animated image. No writer keeps more than a few frames."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from realtime_style.core.arrays import Pixels
from realtime_style.core.errors import OutputError, StyleWarning
from realtime_style.core.paths import FileName, expanded, names_folder
from realtime_style.files.outputs import replacing
from realtime_style.files.video.webp import write_webp

AnimationKind = Literal["mp4", "webm", "gif", "webp", "folder"]

_KINDS: dict[str, AnimationKind] = {".mp4": "mp4", ".webm": "webm", ".gif": "gif", ".webp": "webp"}
VIDEO_SUFFIXES = tuple(_KINDS)


@dataclass(frozen=True)
class Clip:
    """A video to be written, whose frames are made as they are asked for."""

    frames: Iterator[Pixels]
    fps: float
    transparent: bool  # keep alpha in a GIF, where it costs the smooth outline
    preview: Callable[[], Pixels]  # a sample of the whole clip's colours, for a GIF's palette


def names_animation(output: FileName) -> bool:
    try:
        animation_kind(output)
    except OutputError:
        return False
    return True


def animation_kind(output: FileName) -> AnimationKind:
    path = Path(output)
    if names_folder(output) or not path.suffix:
        return "folder"
    if path.suffix.lower() not in _KINDS:
        raise OutputError(
            f"{output}: the name must end in {', '.join(_KINDS)}, or in / for a folder of PNGs"
        )
    return _KINDS[path.suffix.lower()]


def write_animation(clip: Clip, output: FileName) -> None:
    """Write `clip` to the file `output`, which appears only once every frame is written."""
    kind = animation_kind(output)
    with replacing(output) as scratch:
        if kind == "webp":
            write_webp(clip.frames, clip.fps, scratch)
            return
        from realtime_style.files.video import encoding  # PyAV is slow to import.

        if kind == "gif":
            encoding.write_gif(clip.frames, clip.fps, scratch, clip.preview(), clip.transparent)
        else:
            write = encoding.write_mp4 if kind == "mp4" else encoding.write_webm
            write(clip.frames, clip.fps, scratch)


def warn_of_leftover(following: Path) -> None:
    """Warn if the file `following`, which would come after the last one written, exists."""
    if expanded(following).exists():
        message = f"{following} and the frames after it are left from a longer sequence"
        warnings.warn(message, StyleWarning, stacklevel=4)

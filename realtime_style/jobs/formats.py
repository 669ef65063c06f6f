"""What an output's file format demands of a job's settings and frame rate."""

import os
from dataclasses import replace
from pathlib import Path

from realtime_style.core.checks import check_number, or_default
from realtime_style.core.errors import OutputError
from realtime_style.files.images.background import parse_colour
from realtime_style.files.images.stills import holds_alpha
from realtime_style.files.video.writing import animation_kind
from realtime_style.render.settings import BlitSettings
from realtime_style.synthesis.patchmatch.settings import SynthSettings

WithBackground = BlitSettings | SynthSettings

FPS_RANGE = 0.01, 1000

_FLATTENED_ON_WHITE = (".jpg", ".jpeg", ".mp4", ".gif")
_GIF_MAX_FPS = 50  # Browsers slow down a GIF whose frames last under 2/100 s.


def check_picture_format(output: str | os.PathLike[str], settings: WithBackground | None) -> None:
    """Raise unless `output` is named like a picture that can hold the background."""
    if not holds_alpha(output):
        _refuse_transparency(output, settings, "use .png or .webp")


def check_video_format(
    output: str | os.PathLike[str], settings: WithBackground | None, fps: float
) -> None:
    """Raise unless `output` is a video or folder that can hold the background and frame rate."""
    kind = animation_kind(output)
    if kind == "mp4":
        _refuse_transparency(output, settings, "use .webm, .webp or a folder")
    if kind == "gif":
        check_number(f"{output}: a GIF's fps", fps, FPS_RANGE[0], _GIF_MAX_FPS)


def with_opaque_background(
    output: str | os.PathLike[str], settings: BlitSettings | None
) -> BlitSettings:
    """The settings to render `output` with.

    A format without alpha is flattened on white when it is written, which is too late for the
    white to get the grain. So with a grain, the white is rendered as the background.
    """
    settings = or_default(settings, BlitSettings)
    flattened = Path(output).suffix.lower() in _FLATTENED_ON_WHITE
    if flattened and settings.grain and settings.background is None:
        return replace(settings, background="white")
    return settings


def asks_for_alpha(settings: WithBackground | None) -> bool:
    """Whether the background was set to a colour that is not opaque."""
    if settings is None or settings.background is None:
        return False
    colour = parse_colour(settings.background)
    return colour is not None and colour[3] < 1


def _refuse_transparency(
    output: str | os.PathLike[str], settings: WithBackground | None, advice: str
) -> None:
    if asks_for_alpha(settings):
        raise OutputError(f"{output}: this format cannot hold a transparent background; {advice}")

"""`portrait`."""

from typing import TYPE_CHECKING

import realtime_style as rs
from realtime_style.cli import options
from realtime_style.cli.idle_flags import idle_on_pictures, warn_of_idle_flags
from realtime_style.cli.progress import progress
from realtime_style.files.outputs import check_writable
from realtime_style.files.video.reading import Footage
from realtime_style.jobs.portrait import render_portrait
from realtime_style.styles.portraits.style import load_portrait_style

if TYPE_CHECKING:
    PortraitFlags = rs.BlitSettings | None
else:
    PortraitFlags = options.picture_flags("portrait")


def portrait(
    photo: str,
    /,
    *,
    style: str,
    output: options.OutputFlag,
    landmarks: str | None = None,
    style_landmarks: str | None = None,
    segments: str | None = None,
    style_segments: str | None = None,
    scale: float = 1,
    fps: float | None = None,
    quiet: options.QuietFlag = False,
    device: options.DeviceFlag = None,
    look: PortraitFlags = None,
) -> None:
    """Paint a photo or a video of a face like a painted portrait.

    Parameters
    ----------
    photo
        A picture, a video, or a sequence: frame_%04d.png, a glob in quotes, or a folder.
    style
        The painted portrait.
    output
        A picture; for many frames a video, a folder, or a pattern such as out_%04d.png.
    landmarks
        The photo's, in a .pts, CSV or JSON file or a sequence of them. If not given, they are
        read from a file of the photo's name beside it, or else detected.
    style_landmarks
        The painting's, found in the same way.
    segments
        A label image of the photo, or a sequence of them. It needs --style-segments.
    style_segments
        A label image of the painting, in place of the parts that 68 landmarks give.
    scale
        Enlarges the output, so that a small face has room for strokes.
    fps
        Frames a second. If not given: the video's own, or 30.
    """
    check_writable(output)
    footage = Footage(photo, "photo")
    loaded = load_portrait_style(style, style_landmarks, segments=style_segments)
    warn_of_idle_flags(idle_on_pictures(look, "portrait", output, len(footage)))
    with progress(len(footage)) as report:
        render_portrait(
            footage,
            loaded,
            output,
            landmarks=landmarks,
            segments=segments,
            settings=look,
            scale=scale,
            fps=fps,
            device=device,
            on_frame=None if quiet else report,
        )

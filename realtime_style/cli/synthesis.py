"""`synth` and `portrait`, which paint pictures by their guides, with no model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Group, Parameter, Token

import realtime_style as rs
from realtime_style.cli import options
from realtime_style.cli.idle_flags import idle_fps, warn_of_idle_flags
from realtime_style.cli.progress import ProgressBar, painting_bar
from realtime_style.core.declarations import Situation, StyleKind, declarations, without_effect
from realtime_style.core.errors import SettingsError
from realtime_style.files.outputs import check_writable
from realtime_style.files.video.reading import Footage
from realtime_style.jobs.frames import DEFAULT_FPS
from realtime_style.jobs.guided import TargetFrames, render_guided
from realtime_style.render.settings import BlitSettings, changes_with_time
from realtime_style.styles.guide_images.sides import Weight
from realtime_style.styles.guide_images.style import SynthMethod, load_guided_style
from realtime_style.synthesis.patchmatch.settings import SynthSettings

_SHARED = ("seed", "background")  # The settings of both methods have these.

if TYPE_CHECKING:
    GuideFlags = BlitSettings | None
    PortraitFlags = BlitSettings | None
    SearchFlags = SynthSettings | None
else:
    GuideFlags = options.picture_flags("guides")
    PortraitFlags = options.picture_flags("portrait")
    SearchFlags = options.flags_of(
        SynthSettings, declarations(SynthSettings).keys() - _SHARED, Group("PatchMatch", sort_key=2)
    )


@dataclass(frozen=True)
class _GuidePair:
    source: str
    target: str
    weight: Weight = None


def _pairs(_: object, tokens: Sequence[Token]) -> list[_GuidePair]:
    """Parse --guide and --weight. They are one parameter, since only that keeps their order."""
    flags: list[tuple[str | None, list[str]]] = []
    for token in tokens:
        if token.index == 0:
            flags.append((token.keyword, []))
        flags[-1][1].append(token.value)
    pairs: list[_GuidePair] = []
    for flag, words in flags:
        if flag == "--guide":
            if len(words) != 2:
                raise SettingsError(
                    f"--guide takes a SOURCE and a TARGET, not {' '.join(words[:3])}"
                    + " and so on; put a pattern in quotes" * (len(words) > 2)
                )
            pairs.append(_GuidePair(source=words[0], target=words[1]))
        elif not pairs or pairs[-1].weight is not None:
            raise SettingsError(f"--weight {words[0]} must come after a --guide of its own")
        else:
            pairs[-1] = replace(pairs[-1], weight=_parse_weight(" ".join(words)))
    return pairs


def _parse_weight(text: str) -> Weight:
    if text == "segments":
        return "segments"
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        raise SettingsError(
            f"--weight must be a number, one for each channel as in 1,1,0.5, or segments, "
            f"not {text!r}"
        ) from None


_GuidesFlag = Annotated[
    list[Any],
    Parameter(
        name=("--guide", "--weight"),
        converter=_pairs,
        consume_multiple=1,
        metavar="",
        accepts_keys=False,
        negative=(),
    ),
]


def synth(
    *,
    style: str,
    guides: _GuidesFlag,
    output: options.OutputFlag,
    method: SynthMethod = "patchmatch",
    mask: str | None = None,
    style_mask: str | None = None,
    fps: float = DEFAULT_FPS,
    quiet: options.QuietFlag = False,
    device: options.DeviceFlag = None,
    search: SearchFlags = None,
    look: GuideFlags = None,
) -> None:
    """Paint guide images from any renderer, one set or a numbered sequence.

    EbSynth's single-dash flags work too. Of the look, patchmatch takes the seed and background.

    Parameters
    ----------
    style
        The painting that the source guides describe.
    guides
        --guide SOURCE TARGET, once for each guide. TARGET may be a sequence: normal_%04d.exr, a
        glob in quotes, or a folder. A --weight after it is a number, one for each channel
        (1,1,0.5), or segments for labels that no stroke may cross.
    output
        A picture; for a sequence a folder, a pattern such as out_%04d.png, or a video.
    method
        PatchMatch is the better painter, and StyleBlit the faster by far.
    mask
        Paint only where this picture, or sequence, is opaque or bright.
    style_mask
        Take paint only from where this picture is opaque or bright.
    fps
        Frames a second of a sequence.
    """
    settings = _settings(method, search or SynthSettings(), look or BlitSettings())
    check_writable(output)
    frames = TargetFrames([pair.target for pair in guides], mask)
    sources, weights = [pair.source for pair in guides], [pair.weight for pair in guides]
    loaded = load_guided_style(style, sources, weights=weights, mask=style_mask, method=method)
    if isinstance(settings, BlitSettings):
        idle = _idle_on_pictures(settings, "guides", output, len(frames.numbers))
    else:
        idle = without_effect(settings, Situation()) | idle_fps(output, timed=False)
    others = {*declarations(BlitSettings), *declarations(SynthSettings)} - {*declarations(settings)}
    warn_of_idle_flags(dict.fromkeys(others, f"with --method {method}"), idle)
    with ProgressBar(quiet, frames=len(frames.numbers)) as counter, painting_bar(quiet) as bar:
        render_guided(
            loaded,
            frames,
            output,
            method=method,
            settings=settings,
            fps=fps,
            device=device,
            on_frame=counter.report if method == "blit" else None,
            on_progress=bar.report,
        )


def _settings(
    method: SynthMethod, search: SynthSettings, look: BlitSettings
) -> BlitSettings | SynthSettings:
    """The settings of `method`. A flag of the other is refused, unless it repeats its default."""
    unused, other = (search, "patchmatch") if method == "blit" else (look, "blit")
    for name, setting in declarations(unused).items():
        if name not in _SHARED and getattr(unused, name) != setting.default:
            raise SettingsError(f"{options.flag_for(name)} needs --method {other}")
    shared = {name: getattr(look, name) for name in _SHARED}
    return look if method == "blit" else replace(search, **shared)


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
    loaded = rs.load_portrait_style(style, style_landmarks, segments=style_segments)
    warn_of_idle_flags(_idle_on_pictures(look, "portrait", output, len(footage)))
    with ProgressBar(quiet, frames=len(footage)) as bar:
        rs.render_portrait(
            footage,
            loaded,
            output,
            landmarks=landmarks,
            segments=segments,
            settings=look,
            scale=scale,
            fps=fps,
            device=device,
            on_frame=bar.report,
        )


def _idle_on_pictures(
    settings: BlitSettings | None, kind: StyleKind, output: str, frames: int
) -> dict[str, str]:
    """The flags that have no effect when StyleBlit paints this many pictures, with no model."""
    settings, situation = settings or BlitSettings(), Situation(style=kind)
    timed = frames > 1 and changes_with_time(settings, situation)
    return without_effect(settings, situation) | idle_fps(output, timed=timed)

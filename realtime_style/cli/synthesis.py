"""`synth`."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Group, Parameter, Token

from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.options import Device, Output, Quiet, idle_fps
from realtime_style.cli.picture_look import flags_of, idle_on_pictures, picture_look
from realtime_style.cli.progress import progress, share_progress
from realtime_style.core.applicability import Situation, without_effect
from realtime_style.core.errors import SettingsError
from realtime_style.files.outputs import check_writable
from realtime_style.jobs.frames import DEFAULT_FPS
from realtime_style.jobs.guided import TargetFrames, render_guided
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.guide_images.sides import Weight
from realtime_style.styles.guide_images.style import SynthMethod, load_guided_style
from realtime_style.synthesis.patchmatch.settings import SynthSettings

_SHARED = ("seed", "background")  # by the settings of both methods

if TYPE_CHECKING:
    Look = Any
    Search = Any
else:
    Look = picture_look()
    Search = flags_of(
        SynthSettings,
        {it.name for it in fields(SynthSettings)} - set(_SHARED),
        Group("PatchMatch", sort_key=2),
    )


@dataclass(frozen=True)
class _Pair:
    source: str
    target: str
    weight: Weight = None


def _pairs(_: object, tokens: Sequence[Token]) -> list[_Pair]:
    """--guide and --weight are one parameter, since only that keeps their order."""
    flags: list[tuple[str | None, list[str]]] = []
    for token in tokens:
        if token.index == 0:
            flags.append((token.keyword, []))
        flags[-1][1].append(token.value)
    pairs: list[_Pair] = []
    for flag, words in flags:
        if flag == "--guide":
            if len(words) != 2:
                raise SettingsError(
                    f"--guide takes a SOURCE and a TARGET, not {' '.join(words[:3])}"
                    + " and so on; put a pattern in quotes" * (len(words) > 2)
                )
            pairs.append(_Pair(source=words[0], target=words[1]))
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


_Pairs = Annotated[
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
    guides: _Pairs,
    output: Output,
    method: SynthMethod = "patchmatch",
    mask: str | None = None,
    style_mask: str | None = None,
    fps: float = DEFAULT_FPS,
    quiet: Quiet = False,
    device: Device = None,
    search: Search = None,
    look: Look = None,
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
    settings = _settings(method, search, look)
    check_writable(output)
    frames = TargetFrames([pair.target for pair in guides], mask)
    sources, weights = [pair.source for pair in guides], [pair.weight for pair in guides]
    loaded = load_guided_style(style, sources, weights=weights, mask=style_mask, method=method)
    if isinstance(settings, BlitSettings):
        idle = idle_on_pictures(settings, "guides", output, len(frames.numbers))
    else:
        idle = without_effect(settings, Situation()) | idle_fps(output, timed=False)
    others = {member.name for member in (*fields(BlitSettings), *fields(SynthSettings))}
    others -= {member.name for member in fields(settings)}
    warn_of_idle_flags(dict.fromkeys(others, f"with --method {method}"), idle)
    with progress(len(frames.numbers)) as on_frame, share_progress(quiet) as on_progress:
        render_guided(
            loaded,
            frames,
            output,
            method=method,
            settings=settings,
            fps=fps,
            device=device,
            on_frame=on_frame if method == "blit" and not quiet else None,
            on_progress=on_progress,
        )


def _settings(method: SynthMethod, search: Search, look: Look) -> BlitSettings | SynthSettings:
    """A flag of the other method is refused, unless it only repeats its default."""
    searching, looking = (getattr(it, "__dict__", {}) for it in (search, look))
    shared = {name: looking[name] for name in _SHARED if name in looking}
    unused, defaults = (searching, SynthSettings) if method == "blit" else (looking, BlitSettings)
    for name, value in unused.items():
        if name not in _SHARED and value != getattr(defaults, name):
            other = "patchmatch" if method == "blit" else "blit"
            raise SettingsError(f"--{name.replace('_', '-')} needs --method {other}")
    return BlitSettings(**looking) if method == "blit" else SynthSettings(**searching, **shared)

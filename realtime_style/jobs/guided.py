"""The whole job: a guided style and target guides, to a picture or a sequence."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np

from realtime_style.core.arrays import Pixels
from realtime_style.core.checks import check_choice, check_type, or_default
from realtime_style.core.errors import InputError
from realtime_style.files.images.background import lay_over, read_backdrop
from realtime_style.files.images.guides import GUIDE_SUFFIXES, split_layer
from realtime_style.files.images.stills import check_output_size, holds_alpha
from realtime_style.files.outputs import check_writable, replacing
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.sequences import (
    find_sequence,
    is_still,
    shared_numbers,
    write_sequence,
)
from realtime_style.files.video.writing import Clip, names_animation
from realtime_style.gpu.compute import open_engine
from realtime_style.jobs.stills import (
    DEFAULT_FPS,
    asks_for_alpha,
    backed_for,
    check_output,
    clip_of,
    sample_colours,
)
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.guide_images.inputs import GuideSource, listed
from realtime_style.styles.guide_images.sides import Guides, Side
from realtime_style.styles.guide_images.style import GuidedStyle, SynthMethod
from realtime_style.synthesis.patchmatch.matching import PURPOSE
from realtime_style.synthesis.patchmatch.result import OnProgress, PatchResult
from realtime_style.synthesis.patchmatch.settings import SynthSettings
from realtime_style.synthesis.patchmatch.synthesis import solve


class TargetFrames:
    """The targets and the mask of each frame. One that is no sequence serves for all of them."""

    def __init__(self, targets: Guides, mask: GuideSource | None = None) -> None:
        self._count = len(given := listed("targets", targets))
        self._given = given if mask is None else [*given, mask]
        self._names: dict[int, list[str]] = {}
        sequences = []
        for place, target in enumerate(self._given):
            if isinstance(target, str | os.PathLike):
                file, layer = split_layer(target)
                if sequence := find_sequence(file, GUIDE_SUFFIXES):
                    sequences.append(sequence)
                    ending = f":{layer}" if layer else ""
                    self._names[place] = [f"{path}{ending}" for path in sequence.paths]
        self.numbers = shared_numbers(sequences) if sequences else (0,)

    def read(self, style: GuidedStyle, index: int) -> Side:
        given = self[index]
        return style._side.read_targets(given[: self._count], *given[self._count :])

    def __getitem__(self, index: int) -> list[GuideSource]:
        return [
            self._names[place][index] if place in self._names else target
            for place, target in enumerate(self._given)
        ]


@tracks_files
def render_guided(
    style: GuidedStyle,
    targets: Guides | TargetFrames,
    output: str | os.PathLike[str],
    *,
    method: SynthMethod = "patchmatch",
    settings: SynthSettings | BlitSettings | None = None,
    mask: GuideSource | None = None,
    fps: float = DEFAULT_FPS,
    device: int | None = None,
    on_frame: Callable[[int], object] | None = None,
    on_progress: OnProgress | None = None,
) -> None:
    """Paint one target for each of the style's guides, and write the result at their size.

    `settings` is a `SynthSettings` for patchmatch, and a `BlitSettings` for blit. Only where
    `mask` is opaque or bright is anything painted. A target or the mask may name a sequence:
    `normal_%04d.exr`, `normal_####.exr`, a glob or a folder. Then `output` is a folder, such a
    pattern or a video, and `on_frame` is called with the number of frames done. `on_progress` is
    called with the share of a patchmatch job that is done. If either raises, or anything fails,
    an existing output stays as it was.
    """
    check_type("style", style, GuidedStyle, "load_guided_style")
    check_choice("method", method, get_args(SynthMethod))
    look = or_default(settings, BlitSettings if method == "blit" else SynthSettings)
    frames = targets if isinstance(targets, TargetFrames) else TargetFrames(targets, mask)
    still = is_still(output) and len(frames.numbers) == 1
    if len(frames.numbers) == 1 and not still and not names_animation(output):
        holds_alpha(output)  # which names the formats of one picture
    check_output(output, look, fps=None if still else fps)
    check_writable(output)
    job = _Job(style, frames, frames.read(style, 0), output, still, fps, device, on_frame)
    check_output_size(output, job.first.size)
    if isinstance(look, BlitSettings):
        look = backed_for(output, look)
        job.blit(look)
    else:
        job.match(look, on_progress)


@dataclass(frozen=True)
class _Job:
    style: GuidedStyle
    frames: TargetFrames
    first: Side
    output: str | os.PathLike[str]
    still: bool
    fps: float
    device: int | None
    on_frame: Callable[[int], object] | None

    def blit(self, settings: BlitSettings) -> None:
        style, numbers = self.style, self.frames.numbers
        with Renderer(self.first.size, device=self.device) as renderer:

            def view(index: int) -> Frame:
                guides = style._lookup.encode(self._side(index))
                return renderer.synthesize(style, guides, settings, time=numbers[index] / self.fps)

            if self.still:
                view(0).save(self.output)
                return
            with clip_of(view, len(numbers), self.fps, settings, self.on_frame) as clip:
                write_sequence(clip, numbers, self.output)

    def match(self, settings: SynthSettings, on_progress: OnProgress | None) -> None:
        style, numbers = self.style, self.frames.numbers

        def paint(index: int) -> PatchResult:
            def report(share: float) -> None:
                if on_progress:
                    on_progress((index + share) / len(numbers))

            return solve(kernels, style._pairing.problem(self._side(index)), settings, report)

        def pictures() -> Iterator[Pixels]:
            for index in range(len(numbers)):
                yield paint(index).pixels
                if self.on_frame:
                    self.on_frame(index + 1)

        def preview() -> Pixels:
            """Frames are too slow to make twice, and they hold only the paint's colours."""
            backdrop = read_backdrop(settings.background, style.size)
            bare = lay_over(np.zeros_like(style._paint), backdrop)
            return np.stack([sample_colours(it) for it in (lay_over(style._paint, backdrop), bare)])

        with open_engine(PURPOSE, self.device) as kernels:
            if self.still:
                with replacing(self.output) as scratch:
                    paint(0)._encode(scratch)
            else:
                clip = Clip(pictures(), self.fps, asks_for_alpha(settings), preview)
                write_sequence(clip, numbers, self.output)

    def _side(self, index: int) -> Side:
        side, first = self.frames.read(self.style, index) if index else self.first, self.first
        if side.size != first.size:
            raise InputError(
                "{} is {}x{}, but {} is {}x{}: all frames must have one size".format(
                    side.names[0], *side.size, first.names[0], *first.size
                )
            )
        return side

"""The job `render_guided`: a guided style and target guides, to a picture or a sequence."""

import os
from collections.abc import Callable
from typing import get_args

import numpy as np

from realtime_style.core.arrays import Pixels
from realtime_style.core.checks import check_choice, check_type, or_default
from realtime_style.core.errors import InputError
from realtime_style.files.images.background import lay_over, read_backdrop
from realtime_style.files.images.guides import GUIDE_SUFFIXES, split_layer
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.stills import holds_alpha
from realtime_style.files.outputs import check_writable
from realtime_style.files.tracking import tracks_files
from realtime_style.files.video.sequences import find_sequence, is_still, shared_numbers
from realtime_style.files.video.writing import names_animation
from realtime_style.gpu.compute import open_engine
from realtime_style.jobs.frames import DEFAULT_FPS, FrameWriter, with_opaque_background
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.styles.guide_images.inputs import GuideSource, listed
from realtime_style.styles.guide_images.sides import Guides, Side
from realtime_style.styles.guide_images.style import GuidedStyle, SynthMethod, guided_exemplar
from realtime_style.synthesis.patchmatch.guided import PURPOSE, solve
from realtime_style.synthesis.patchmatch.result import OnProgress, PatchResult
from realtime_style.synthesis.patchmatch.settings import SynthSettings


class TargetFrames:
    """Reads each frame's target guides and mask. One that is no sequence serves every frame."""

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
        given = [
            self._names[place][index] if place in self._names else target
            for place, target in enumerate(self._given)
        ]
        return guided_exemplar(style).side.read_targets(given[: self._count], *given[self._count :])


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
    settings = or_default(settings, BlitSettings if method == "blit" else SynthSettings)
    frames = targets if isinstance(targets, TargetFrames) else TargetFrames(targets, mask)
    numbers = frames.numbers
    if len(numbers) == 1 and not is_still(output) and not names_animation(output):
        holds_alpha(output)  # This raises the error that lists the formats of a single picture.
    writer = FrameWriter(output, numbers, fps, settings, on_frame)
    check_writable(output)
    first = frames.read(style, 0)
    check_output_size(output, first.size)

    def side(index: int) -> Side:
        found = frames.read(style, index) if index else first
        if found.size != first.size:
            raise InputError(
                "{} is {}x{}, but {} is {}x{}: all frames must have one size".format(
                    found.names[0], *found.size, first.names[0], *first.size
                )
            )
        return found

    if isinstance(settings, BlitSettings):
        settings = with_opaque_background(output, settings)
        with Renderer(first.size, device=device) as renderer:

            def draw(index: int) -> Frame:
                guides = guided_exemplar(style).lookup.encode(side(index))
                return renderer.synthesize(style, guides, settings, time=numbers[index] / fps)

            writer.write_frames(draw)
        return

    def paint(index: int) -> PatchResult:
        def report(share: float) -> None:
            if on_progress:
                on_progress((index + share) / len(numbers))

        return solve(kernels, guided_exemplar(style).pairing.problem(side(index)), settings, report)

    with open_engine(PURPOSE, device) as kernels:
        if writer.is_still:
            paint(0).save(output)
        else:
            pictures = (paint(index).pixels for index in range(len(numbers)))
            writer.write_pictures(pictures, lambda: _palette(style, settings))


def _palette(style: GuidedStyle, settings: SynthSettings) -> list[Pixels]:
    """The exemplar on the background, and the background alone.

    PatchMatch's frames are too slow to make twice, and they hold only these colours.
    """
    paint = guided_exemplar(style).paint
    backdrop = read_backdrop(settings.background, style.size)
    return [lay_over(paint, backdrop), lay_over(np.zeros_like(paint), backdrop)]

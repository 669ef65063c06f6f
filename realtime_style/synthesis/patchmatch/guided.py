"""Guided synthesis: texture optimization from coarse to fine, with a uniformity term."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Ints, Pixels, is_grey
from realtime_style.core.checks import check_type, or_default
from realtime_style.files.images.background import lay_over, read_backdrop
from realtime_style.files.images.pictures import size_of
from realtime_style.gpu.compute import Kernels, open_engine
from realtime_style.gpu.context import check_fits
from realtime_style.gpu.objects import Owner
from realtime_style.styles.guide_images.inputs import GuideSource
from realtime_style.styles.guide_images.pairing import PatchProblem
from realtime_style.styles.guide_images.sides import Guides
from realtime_style.styles.guide_images.style import GuidedStyle, guided_exemplar
from realtime_style.synthesis.patchmatch.level import NO_PENALTY, Level
from realtime_style.synthesis.patchmatch.pyramid import Pair, PatchPyramid
from realtime_style.synthesis.patchmatch.result import Energy, OnProgress, PatchResult
from realtime_style.synthesis.patchmatch.settings import SynthSettings, check_holds_patch
from realtime_style.synthesis.patchmatch.texels import TexelFormat, find_fallbacks
from realtime_style.synthesis.patchmatch.uniformity import Crowding

PURPOSE = "synthesis by PatchMatch"

# Shares of `search_steps`, from the finest level. The layout is settled where steps are cheap.
_EFFORT = (0.5, 0.75, 1, 2)
_FINE_LEVELS = 2  # these only polish, if there are as many coarser ones
_FINE_REACH = 32  # pixels


@dataclass(frozen=True)
class _LevelPlan:
    pair: Pair
    radius: int
    uniformity: float
    steps: int
    polishing: bool

    @property
    def work(self) -> float:
        return math.prod(self.pair.target_size) * (self.steps + 0.5) * (2 * self.radius + 1) ** 2


def synthesize(
    style: GuidedStyle,
    targets: Guides,
    settings: SynthSettings | None = None,
    *,
    mask: GuideSource | None = None,
    device: int | None = None,
    on_progress: OnProgress | None = None,
) -> PatchResult:
    """Paint one target for each of the style's guides with the patches that fit it best.

    The result is as opaque as `mask` is opaque or bright. `on_progress` is called with the share
    of the work that is done, and cancels by raising.
    """
    check_type("style", style, GuidedStyle, "load_guided_style")
    settings = or_default(settings, SynthSettings)
    problem = guided_exemplar(style).pairing.problem(
        guided_exemplar(style).side.read_targets(targets, mask)
    )
    with open_engine(PURPOSE, device) as kernels:
        return solve(kernels, problem, settings, on_progress)


def solve(
    kernels: Kernels, problem: PatchProblem, settings: SynthSettings, on_progress: OnProgress | None
) -> PatchResult:
    check_holds_patch(problem.name, size_of(problem.paint), settings.patch_size)
    backdrop = read_backdrop(settings.background, size_of(problem.coverage))
    shown, usable = (
        int(np.count_nonzero(mask)) for mask in (problem.coverage, problem.source_kinds)
    )
    demand = max(shown, 1) / usable
    with _upload(kernels, problem, settings).scope() as pyramid:
        pixels, matches, energies = _coarse_to_fine(kernels, pyramid, demand, settings, on_progress)
    if problem.coverage.min() < 255:
        pixels[..., 3] = (pixels[..., 3] * problem.coverage.astype(np.uint16) + 127) // 255
        matches[problem.coverage == 0] = -1
    return PatchResult(lay_over(pixels, backdrop), matches, energies)


def _upload(kernels: Kernels, problem: PatchProblem, settings: SynthSettings) -> PatchPyramid:
    paint, channels, kinds = problem.paint, problem.channels, problem.source_kinds
    for shape in (kinds.shape, problem.coverage.shape):
        check_fits(kernels.ctx, (shape[1], shape[0]))
    format = TexelFormat(
        colour_weights=_colour_weights(paint, settings.style_weight),
        guide_weights=tuple(float(plane.weight) for plane in channels),
        masked=bool((kinds != 1).any() or (problem.target_kinds != 1).any()),
        deep=any(plane.source.dtype != np.uint8 for plane in channels),
    )
    if format.alpha:  # or the colour under clear pixels would bleed into the vote
        paint = np.asarray(Image.fromarray(paint).convert("RGBa"))
    sources, targets = [plane.source for plane in channels], [plane.target for plane in channels]
    return PatchPyramid(
        kernels,
        format,
        format.pack(kinds.shape, paint, kinds, sources),
        format.pack(problem.coverage.shape, None, problem.target_kinds, targets),
        find_fallbacks(kinds, settings.patch_size // 2) if format.masked else None,
    )


def _colour_weights(paint: Pixels, weight: float) -> tuple[float, ...]:
    """As in EbSynth, the channels share the weight, and grey counts as one."""
    if paint[..., 3].min() == 255:
        return (weight / 3,) * 3
    return (weight / 6,) * 3 + (weight / 2,) if is_grey(paint[..., :3]) else (weight / 4,) * 4


def _coarse_to_fine(
    kernels: Kernels,
    pyramid: PatchPyramid,
    demand: float,
    settings: SynthSettings,
    on_progress: OnProgress | None,
) -> tuple[Pixels, Ints, tuple[Energy, ...]]:
    """`demand` is as `Crowding` takes it."""
    pyramid.grow(settings.pyramid_levels, 2 * settings.patch_size + 1)
    stages = list(_plan(pyramid, settings))
    total, done = sum(stage.work for stage in stages) * settings.iterations, 0.0

    def advance(work: float) -> None:
        nonlocal done
        kernels.ctx.finish()  # so that progress is true, and Ctrl-C finds little queued
        done += work
        if on_progress:
            on_progress(done / total)

    energies = []
    level: Level | None = None
    with Owner(kernels.ctx).scope() as owner:
        for stage in stages:
            coarser = level
            level = owner.keep(Level(kernels, stage.pair, stage.radius, settings.seed))
            level.start(coarser)
            if coarser is not None:
                coarser.release()
            _optimize(level, stage, demand, settings, advance)
            energies.append(Energy(stage.pair.level, settings.iterations, level.measure().patches))
        assert level is not None
        return _straight(level.read_canvas()), level.read_matches(), tuple(energies)


def _plan(pyramid: PatchPyramid, settings: SynthSettings) -> Iterator[_LevelPlan]:
    """Without enough coarse levels to settle the layout, every level searches in full."""
    tall = len(pyramid.pairs) >= 2 * _FINE_LEVELS
    for pair in reversed(pyramid.pairs):
        effort = _EFFORT[min(pair.level, len(_EFFORT) - 1) if tall else -1]
        steps, polishing = math.ceil(settings.search_steps * effort), pair.level < _FINE_LEVELS
        yield _LevelPlan(
            pair, settings.patch_size // 2, settings.uniformity, steps, tall and polishing
        )
    if settings.extra_pass:
        yield _LevelPlan(pyramid.pairs[0], 1, 0, steps, tall)


def _optimize(
    level: Level,
    stage: _LevelPlan,
    demand: float,
    settings: SynthSettings,
    advance: Callable[[float], None],
) -> None:
    with Owner(level.ctx).scope() as owner:
        crowding = stage.uniformity and owner.keep(Crowding(level, stage.uniformity, demand))
        level.vote()
        for _ in range(settings.iterations):
            for _ in range(stage.steps):
                level.search(
                    crowding.update() if crowding else NO_PENALTY,
                    reach=_FINE_REACH if stage.polishing else math.inf,
                    resting=stage.polishing,
                )
            level.vote(visible=settings.stop_threshold)
            advance(stage.work)


def _straight(canvas: Floats) -> Pixels:
    """Bytes with straight alpha. It overwrites `canvas`, which is large."""
    if canvas[..., 3].min() < 254.999:
        canvas[..., :3] *= 255 / np.maximum(canvas[..., 3:], 1e-3)
    return np.ascontiguousarray(np.rint(canvas, out=canvas).clip(0, 255, out=canvas), np.uint8)

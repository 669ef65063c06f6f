"""Guided synthesis: texture optimization from coarse to fine, with a uniformity term."""

import math
from collections.abc import Iterator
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
from realtime_style.synthesis.patchmatch.level import NO_PENALTY, Level, Penalty
from realtime_style.synthesis.patchmatch.pyramid import Pair, PatchPyramid, TexelFormat
from realtime_style.synthesis.patchmatch.result import Energy, OnProgress, PatchResult
from realtime_style.synthesis.patchmatch.settings import SynthSettings, check_holds_patch

PURPOSE = "synthesis by PatchMatch"

# Factors on `search_steps`, finest level first. Coarse levels are cheap and settle the layout.
_EFFORT = (0.5, 0.75, 1, 2)
_FINE_LEVELS = 2  # These search only nearby, provided there are as many coarser levels.
_FINE_REACH = 32  # pixels

# Usage is a running mean, or pixels that all leave an overused patch would overuse another.
_MEMORY = 0.75


@dataclass(frozen=True)
class _LevelPlan:
    """How one level is searched. A `polishing` one looks only nearby, and skips settled tiles."""

    pair: Pair
    radius: int
    uniformity: float
    steps: int
    polishing: bool

    @property
    def work(self) -> float:
        return math.prod(self.pair.target_size) * (self.steps + 0.5) * (2 * self.radius + 1) ** 2


class Uniformity(Owner):
    """EbSynth's penalty on much-used source patches, for a search in which all pixels move at once.

    A patch with the mean usage costs `uniformity`. `mean_use` is the number of target pixels for
    each pixel of the source.
    """

    def __init__(self, level: Level, uniformity: float, mean_use: float) -> None:
        super().__init__(level.ctx)
        self._level, self._updates = level, 0
        self._weight = uniformity / (mean_use * (2 * level.radius + 1) ** 4)
        size = self._size = level.pair.source_size
        with self.building():
            self._counts = self.picture(np.zeros((*size[::-1], 1), np.uint32), "u4")
            self._rows, self.usage, self._spare = (self.texture(size, 1, "f4") for _ in range(3))

    def update(self) -> Penalty:
        """Count the level's matches, and return the penalty for the next step."""
        level, size, fetches = self._level, self._size, 4 * self._level.radius + 1
        level.kernel("synthesis/patchmatch/count.comp").run(
            level.size, [self._counts], level.inputs
        )
        shape = {"source_size": size, "radius": level.radius}
        level.kernels.get("synthesis/patchmatch/usage.comp", SECOND=False).run(
            size, [self._rows], fetches=fetches, values=self._counts, **shape
        )
        level.kernels.get("synthesis/patchmatch/usage.comp", SECOND=True).run(
            size,
            [self._spare, self._counts],
            fetches=fetches,
            values=self._rows,
            before=self.usage,
            memory=min(_MEMORY, self._updates / (self._updates + 1)),
            **shape,
        )
        self.usage, self._spare = self._spare, self.usage
        self._updates += 1
        inputs = {"usage": self.usage, "weight": self._weight}
        return Penalty("synthesis/patchmatch/uniformity_penalty.glsl", inputs)


def synthesize(
    style: GuidedStyle,
    targets: Guides,
    settings: SynthSettings | None = None,
    *,
    mask: GuideSource | None = None,
    device: int | None = None,
    on_progress: OnProgress | None = None,
) -> PatchResult:
    """Paint the guide images `targets`, one for each of the style's own, by PatchMatch.

    The result is as opaque as `mask` is opaque or bright. `on_progress` is called with the share
    of the work that is done, and cancels by raising.
    """
    check_type("style", style, GuidedStyle, "load_guided_style")
    settings = or_default(settings, SynthSettings)
    exemplar = guided_exemplar(style)
    problem = exemplar.pairing.problem(exemplar.side.read_targets(targets, mask))
    with open_engine(PURPOSE, device) as kernels:
        return solve(kernels, problem, settings, on_progress)


def solve(
    kernels: Kernels, problem: PatchProblem, settings: SynthSettings, on_progress: OnProgress | None
) -> PatchResult:
    """Run PatchMatch on a prepared problem, and apply its mask and background."""
    check_holds_patch(problem.name, size_of(problem.paint), settings.patch_size)
    backdrop = read_backdrop(settings.background, size_of(problem.coverage))
    shown = max(int(np.count_nonzero(problem.coverage)), 1)
    mean_use = shown / int(np.count_nonzero(problem.source_kinds))
    with _upload(kernels, problem, settings).scope() as pyramid:
        pyramid.grow(settings.pyramid_levels, 2 * settings.patch_size + 1)
        plans = list(_level_plans(pyramid, settings))
        pixels, matches, energies = _coarse_to_fine(kernels, plans, mean_use, settings, on_progress)
    if problem.coverage.min() < 255:
        pixels[..., 3] = (pixels[..., 3] * problem.coverage.astype(np.uint16) + 127) // 255
        matches[problem.coverage == 0] = -1
    return PatchResult(lay_over(pixels, backdrop), matches, energies)


def _upload(kernels: Kernels, problem: PatchProblem, settings: SynthSettings) -> PatchPyramid:
    paint, channels, kinds = problem.paint, problem.channels, problem.source_kinds
    for picture in (kinds, problem.coverage):
        check_fits(kernels.ctx, size_of(picture))
    format = TexelFormat(
        colour_weights=_colour_weights(paint, settings.style_weight),
        guide_weights=tuple(float(plane.weight) for plane in channels),
        masked=bool((kinds != 1).any() or (problem.target_kinds != 1).any()),
        deep=any(plane.source.dtype != np.uint8 for plane in channels),
    )
    if format.alpha:  # Premultiply, or the colour under clear pixels would bleed into the vote.
        paint = np.asarray(Image.fromarray(paint).convert("RGBa"))
    source = format.pack(paint, kinds, [plane.source for plane in channels])
    target = format.pack(None, problem.target_kinds, [plane.target for plane in channels])
    return PatchPyramid(kernels, format, source, target, settings.patch_size // 2)


def _colour_weights(paint: Pixels, weight: float) -> tuple[float, ...]:
    """Split `weight` among the colour channels, as EbSynth does. Grey counts as one channel."""
    if paint[..., 3].min() == 255:
        return (weight / 3,) * 3
    return (weight / 6,) * 3 + (weight / 2,) if is_grey(paint[..., :3]) else (weight / 4,) * 4


def _coarse_to_fine(
    kernels: Kernels,
    plans: list[_LevelPlan],
    mean_use: float,
    settings: SynthSettings,
    on_progress: OnProgress | None,
) -> tuple[Pixels, Ints, tuple[Energy, ...]]:
    """Optimize each level in turn, and return the pixels, the matches and each level's energy."""
    total, done = sum(plan.work for plan in plans) * settings.iterations, 0.0
    energies = []
    level: Level | None = None
    with Owner(kernels.ctx).scope() as owner:
        for plan in plans:
            coarser = level
            level = owner.keep(Level(kernels, plan.pair, plan.radius, settings.seed))
            level.start(coarser)
            if coarser is not None:
                coarser.release()
            term = plan.uniformity and level.keep(Uniformity(level, plan.uniformity, mean_use))
            reach = _FINE_REACH if plan.polishing else math.inf
            level.vote()
            for _ in range(settings.iterations):
                for _ in range(plan.steps):
                    penalty = term.update() if term else NO_PENALTY
                    level.search(penalty, reach=reach, skip_settled=plan.polishing)
                level.vote(visible=settings.stop_threshold)
                kernels.ctx.finish()  # Otherwise progress runs ahead of the GPU, and Ctrl-C lags.
                done += plan.work
                if on_progress:
                    on_progress(done / total)
            energies.append(Energy(plan.pair.level, settings.iterations, level.measure().patches))
        assert level is not None
        return _unpremultiplied(level.read_canvas()), level.read_matches(), tuple(energies)


def _level_plans(pyramid: PatchPyramid, settings: SynthSettings) -> Iterator[_LevelPlan]:
    """Plan each level. Without enough coarse ones to settle the layout, all search in full."""
    tall = len(pyramid.pairs) >= 2 * _FINE_LEVELS
    for pair in reversed(pyramid.pairs):
        effort = _EFFORT[min(pair.level, len(_EFFORT) - 1) if tall else -1]
        steps = math.ceil(settings.search_steps * effort)
        polishing = tall and pair.level < _FINE_LEVELS
        yield _LevelPlan(pair, settings.patch_size // 2, settings.uniformity, steps, polishing)
    if settings.extra_pass:
        yield _LevelPlan(pyramid.pairs[0], 1, 0, steps, tall)


def _unpremultiplied(canvas: Floats) -> Pixels:
    """Convert the premultiplied canvas to bytes with straight alpha, overwriting it for memory."""
    if canvas[..., 3].min() < 254.999:
        canvas[..., :3] *= 255 / np.maximum(canvas[..., 3:], 1e-3)
    return np.ascontiguousarray(np.rint(canvas, out=canvas).clip(0, 255, out=canvas), np.uint8)

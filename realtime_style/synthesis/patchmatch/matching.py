"""Guided synthesis by PatchMatch."""

from realtime_style.core.checks import check_type, or_default
from realtime_style.gpu.compute import open_engine
from realtime_style.styles.guide_images.inputs import GuideSource
from realtime_style.styles.guide_images.sides import Guides
from realtime_style.styles.guide_images.style import GuidedStyle
from realtime_style.synthesis.patchmatch.result import OnProgress, PatchResult
from realtime_style.synthesis.patchmatch.settings import SynthSettings
from realtime_style.synthesis.patchmatch.synthesis import solve

PURPOSE = "synthesis by PatchMatch"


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
    problem = style._pairing.problem(style._side.read_targets(targets, mask))
    with open_engine(PURPOSE, device) as kernels:
        return solve(kernels, problem, settings, on_progress)

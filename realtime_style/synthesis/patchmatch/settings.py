"""The settings of guided synthesis and of transfer."""

from dataclasses import dataclass

from realtime_style.core.arrays import Size
from realtime_style.core.checks import checked_background
from realtime_style.core.declarations import Condition, DeclaredSettings, Range, documented, setting
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.styles.guide_images.pairing import MAX_WEIGHT

MAX_PATCH_SIZE = 63

_ITERATES = Condition(lambda settings, _: settings.iterations, "with --iterations 0")
_SEARCHES = Condition(lambda settings, _: settings.search_steps, "with --search-steps 0")
_ADAPTIVE = Condition(lambda settings, _: settings.adaptive, "without --adaptive")
_SHRUNK = Condition(lambda settings, _: settings.working_size, "with --working-size 0")


def _checked_odd(name: str, size: int) -> int:
    if size % 2 == 0:
        raise SettingsError(
            f"{name} must be odd, so that a patch has a centre: {size - 1} or {size + 1}, "
            f"not {size}"
        )
    return size


@documented
@dataclass(frozen=True, kw_only=True)
class SynthSettings(DeclaredSettings):
    """How guided synthesis searches."""

    style_weight: float = setting(
        1,
        "How much the paint's own continuity counts, beside the weights of the guides.",
        Range(0, MAX_WEIGHT),
        when=[_ITERATES, _SEARCHES],
    )
    uniformity: float = setting(
        3500,
        "The cost of reusing parts of the painting. Higher keeps its variety and contrast; lower "
        "follows the guides more closely.",
        Range(0, MAX_WEIGHT),
        when=[_ITERATES, _SEARCHES],
    )
    patch_size: int = setting(
        5, "Pixels along a patch, an odd number.", Range(3, MAX_PATCH_SIZE), check=_checked_odd
    )
    pyramid_levels: int | None = setting(
        None,
        "Sizes to work at, each twice the last. If not given, as many as the pictures allow.",
        Range(1),
    )
    iterations: int = setting(6, "Rounds of search and vote at each size.", Range(0))
    search_steps: int = setting(
        4,
        "PatchMatch steps in a round. Large sizes take fewer, and small ones more.",
        Range(0),
        when=[_ITERATES],
    )
    stop_threshold: float = setting(
        5,
        "At the two largest sizes, tiles whose colours change by less than this rest. 0 rests "
        "none.",
        Range(0, 1e9),
        when=[_ITERATES, _SEARCHES],
    )
    extra_pass: bool = setting(
        False, "Finish with 3x3 patches and no uniformity, which sharpens fine detail."
    )
    seed: int = setting(0, "Picks another arrangement of patches.")
    background: str | None = setting(
        None,
        "The word transparent, a colour or an image file, to lie under the result.",
        check=checked_background,
    )


@documented
@dataclass(frozen=True, kw_only=True)
class TransferSettings(DeclaredSettings):
    """How a painting's colours and strokes are put on a photo."""

    alpha: float = setting(
        0.5,
        "How much the painting counts against the photo. Higher is more painted.",
        Range(0, MAX_WEIGHT, slider=(0.02, 8), logarithmic=True),
        label="Strength",
    )
    patch_size: int = setting(
        3,
        "Pixels along a patch, an odd number. Larger keeps longer strokes and less of the photo.",
        Range(3, MAX_PATCH_SIZE, slider=(3, 21), text="%d px", step=2),
        check=_checked_odd,
    )
    adaptive: bool = setting(
        False,
        "Grow patches where the photo is even, so sky takes long strokes and detail stays legible.",
    )
    max_patch_size: int = setting(
        11,
        "The size that adaptive patches grow to.",
        Range(3, MAX_PATCH_SIZE, slider=(3, 31), text="%d px", step=2),
        when=[_ADAPTIVE],
        check=_checked_odd,
    )
    working_size: int = setting(
        300,
        "Both pictures are shrunk to this many pixels on the short side for the search. Smaller "
        "gives larger strokes. 0 leaves them as they are.",
        Range(0, slider=(100, 1200), text="%d px", logarithmic=True),
    )
    enlarge: bool = setting(
        True, "Paint the result at the photo's own size, not the working size.", when=[_SHRUNK]
    )
    pyramid_levels: int = setting(
        4, "Sizes to work at, each twice the last.", Range(1, slider=(1, 7))
    )
    tolerance: float = setting(
        0.003,
        "A size is done once an iteration lowers the energy by less than this share.",
        Range(1e-6, 1, slider=(0.0003, 0.1), text="%.4f", logarithmic=True),
    )
    seed: int = setting(0, "Picks another arrangement of patches.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.adaptive and self.max_patch_size < self.patch_size:
            raise SettingsError(
                f"max_patch_size must be at least patch_size, {self.patch_size}, "
                f"not {self.max_patch_size}"
            )
        if 0 < self.working_size < self.patch_size:
            raise SettingsError(
                f"working_size must be 0 or at least patch_size, {self.patch_size}, "
                f"not {self.working_size}"
            )


def check_holds_patch(name: str, size: Size, patch_size: int) -> None:
    if min(size) < patch_size:
        raise InputError(
            "{0} is {1}x{2}, smaller than one {3}x{3} patch".format(name, *size, patch_size)
        )

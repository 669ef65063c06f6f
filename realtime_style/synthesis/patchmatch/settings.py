"""The options of synthesis and transfer. The command line makes its flags from these classes."""

from dataclasses import dataclass

from realtime_style.core.applicability import Condition, setting
from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_choice, check_number, make_plain
from realtime_style.core.errors import InputError, SettingsError
from realtime_style.files.images.background import checked_background
from realtime_style.styles.guide_images.pairing import check_weight

MAX_PATCH_SIZE = 63

_ITERATES = Condition(lambda search, _: search.iterations, "with --iterations 0")
_SEARCHES = Condition(lambda search, _: search.search_steps, "with --search-steps 0")
_ADAPTIVE = Condition(lambda look, _: look.adaptive, "without --adaptive")
_SHRUNK = Condition(lambda look, _: look.working_size, "with --working-size 0")


@dataclass(frozen=True, kw_only=True)
class SynthSettings:
    """How guided synthesis searches.

    Attributes
    ----------
    style_weight
        How much the paint's own continuity counts, beside the weights of the guides.
    uniformity
        The cost of reusing parts of the painting. Higher keeps its variety and contrast; lower
        follows the guides more closely.
    patch_size
        Pixels along a patch, an odd number.
    pyramid_levels
        Sizes to work at, each twice the last. If not given, as many as the pictures allow.
    iterations
        Rounds of search and vote at each size.
    search_steps
        PatchMatch steps in a round. Large sizes take fewer, and small ones more.
    stop_threshold
        At the two largest sizes, tiles whose colours change by less than this rest. 0 rests none.
    extra_pass
        Finish with 3x3 patches and no uniformity, which sharpens fine detail.
    seed
        Picks another arrangement of patches.
    background
        The word transparent, a colour or an image file, to lie under the result.
    """

    style_weight: float = setting(1, _ITERATES, _SEARCHES)
    uniformity: float = setting(3500, _ITERATES, _SEARCHES)
    patch_size: int = 5
    pyramid_levels: int | None = None
    iterations: int = 6
    search_steps: int = setting(4, _ITERATES)
    stop_threshold: float = setting(5, _ITERATES, _SEARCHES)
    extra_pass: bool = False
    seed: int = 0
    background: str | None = None

    def __post_init__(self) -> None:
        check_weight("style_weight", self.style_weight)
        check_weight("uniformity", self.uniformity)
        _check_patch_size("patch_size", self.patch_size)
        if self.pyramid_levels is not None:
            check_number("pyramid_levels", self.pyramid_levels, 1, whole=True)
        check_number("iterations", self.iterations, 0, whole=True)
        check_number("search_steps", self.search_steps, 0, whole=True)
        check_number("stop_threshold", self.stop_threshold, 0, 1e9)
        check_choice("extra_pass", self.extra_pass, (True, False))
        check_number("seed", self.seed, whole=True)
        object.__setattr__(self, "background", checked_background(self.background))
        make_plain(self)


@dataclass(frozen=True, kw_only=True)
class TransferSettings:
    """How a painting's colours and strokes are put on a photo.

    Attributes
    ----------
    alpha
        How much the painting counts against the photo. Higher is more painted.
    patch_size
        Pixels along a patch, an odd number. Larger keeps longer strokes and less of the photo.
    adaptive
        Grow patches where the photo is even, so sky takes long strokes and detail stays legible.
    max_patch_size
        The size that adaptive patches grow to.
    working_size
        Both pictures are shrunk to this many pixels on the short side for the search. Smaller
        gives larger strokes. 0 leaves them as they are.
    enlarge
        Paint the result at the photo's own size, not the working size.
    pyramid_levels
        Sizes to work at, each twice the last.
    tolerance
        A size is done once an iteration lowers the energy by less than this share.
    seed
        Picks another arrangement of patches.
    """

    alpha: float = 0.5
    patch_size: int = 3
    adaptive: bool = False
    max_patch_size: int = setting(11, _ADAPTIVE)
    working_size: int = 300
    enlarge: bool = setting(True, _SHRUNK)
    pyramid_levels: int = 4
    tolerance: float = 0.003
    seed: int = 0

    def __post_init__(self) -> None:
        check_weight("alpha", self.alpha)
        _check_patch_size("patch_size", self.patch_size)
        check_choice("adaptive", self.adaptive, (True, False))
        _check_patch_size("max_patch_size", self.max_patch_size)
        if self.adaptive and self.max_patch_size < self.patch_size:
            raise SettingsError(
                f"max_patch_size must be at least patch_size, {self.patch_size}, "
                f"not {self.max_patch_size}"
            )
        check_number("working_size", self.working_size, 0, whole=True)
        if 0 < self.working_size < self.patch_size:
            raise SettingsError(
                f"working_size must be 0 or at least patch_size, {self.patch_size}, "
                f"not {self.working_size}"
            )
        check_choice("enlarge", self.enlarge, (True, False))
        check_number("pyramid_levels", self.pyramid_levels, 1, whole=True)
        check_number("tolerance", self.tolerance, 1e-6, 1)
        check_number("seed", self.seed, whole=True)
        make_plain(self)


def check_holds_patch(name: str, size: Size, patch_size: int) -> None:
    if min(size) < patch_size:
        raise InputError(
            "{0} is {1}x{2}, smaller than one {3}x{3} patch".format(name, *size, patch_size)
        )


def _check_patch_size(name: str, value: int) -> None:
    check_number(name, value, 3, MAX_PATCH_SIZE, whole=True)
    if value % 2 == 0:
        raise SettingsError(
            f"{name} must be odd, so that a patch has a centre: {value - 1} or {value + 1}, "
            f"not {value}"
        )

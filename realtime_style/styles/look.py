"""The settings of a material: how one style is put on one model."""

from dataclasses import dataclass
from typing import Literal, get_args

from realtime_style.core.applicability import Condition, Situation, is_on, setting
from realtime_style.core.checks import check_choice, check_number
from realtime_style.styles.limits import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE

Method = Literal["blit", "matcap", "patchmatch"]
Motion = Literal["stable", "screen", "boil"]

MAX_LEVELS = 8  # four bits a level in the 32-bit texel of the nearest-seed tile

ON_A_MODEL = Condition(lambda _, job: job.style in ("sphere", "painting"), "on pictures")
_COLOURED = Condition(lambda _, job: not job.white_model, "on a model without colours")
_SPHERE = Condition(lambda _, job: job.style == "sphere", "unless the style is a sphere")
_HAS_FEATURES = Condition(
    lambda _, job: job.style in ("painting", "portrait"),
    "unless the style is a painted model or a portrait",
)
COPIED = Condition(lambda look, _: look.method != "matcap", "with --method matcap")
_CHUNKED = Condition(lambda look, _: look.levels > 0, "with --levels 0")
_BOILING = Condition(lambda look, _: look.motion == "boil", "without --motion boil")
SMOOTH = Condition(lambda look, job: not is_pixel_art(look, job), "in pixel art")
_RANDOM = Condition(
    lambda look, job: look.method != "matcap" or is_on(look, "grain", job),
    "with --method matcap and no grain",
)
_RANDOM_CHUNKS = Condition(
    lambda look, job: (
        look.levels or look.method != "blit" or job.style != "sphere" or is_on(look, "grain", job)
    ),
    "with --levels 0 and no grain",
)
_MOVES = Condition(
    lambda look, job: ON_A_MODEL.holds(look, job) or look.motion == "boil",
    "on pictures, unless it is boil",
)


@dataclass(frozen=True, kw_only=True)
class Look:
    """The settings that belong to a material."""

    threshold: float = setting(24, COPIED)
    levels: int = setting(7, COPIED)
    exemplar_size: int | None = setting(None, ON_A_MODEL)
    exemplar_rotation: float = setting(0, _SPHERE)
    detail_sigma: float = setting(0, ON_A_MODEL, COPIED, SMOOTH, off=0)
    spread: float = setting(0, _SPHERE, COPIED, off=0)
    appearance: float = setting(1, _HAS_FEATURES, COPIED)
    tint: float = setting(0, ON_A_MODEL, _COLOURED, off=0)
    seed: int = setting(0, _RANDOM, _RANDOM_CHUNKS)
    motion: Motion = setting("stable", COPIED, _CHUNKED, _MOVES)
    boil_rate: float = setting(8, COPIED, _CHUNKED, _BOILING)
    method: Method = "blit"
    pixel_art: bool | None = setting(None, ON_A_MODEL)

    def __post_init__(self) -> None:
        check_number("threshold", self.threshold, 0, 765)
        check_number("levels", self.levels, 0, MAX_LEVELS, whole=True)
        if self.exemplar_size is not None:
            limits = MIN_EXEMPLAR_SIZE, MAX_EXEMPLAR_SIZE
            check_number("exemplar_size", self.exemplar_size, *limits, whole=True)
        check_number("exemplar_rotation", self.exemplar_rotation)
        check_number("detail_sigma", self.detail_sigma, 0, 100)
        check_number("spread", self.spread, 0, 1)
        check_number("appearance", self.appearance, 0, 10)
        check_number("tint", self.tint, 0, 1)
        check_number("seed", self.seed, whole=True)
        check_choice("motion", self.motion, get_args(Motion))
        check_number("boil_rate", self.boil_rate, 0.001, 1000)
        check_choice("method", self.method, get_args(Method))
        check_choice("pixel_art", self.pixel_art, (True, False, None))


def is_chunked(look: Look) -> bool:
    """Whether paint is copied in chunks, rather than looked up for each pixel."""
    return look.method != "matcap" and look.levels > 0


def is_pixel_art(look: Look, situation: Situation) -> bool:
    wanted = situation.pixel_style if look.pixel_art is None else look.pixel_art
    return bool(wanted and ON_A_MODEL.holds(look, situation))


def boils(look: Look) -> bool:
    return look.motion == "boil" and is_chunked(look)

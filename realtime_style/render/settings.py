"""The options of a look. The command line makes its flags and help from this one class."""

import os
from dataclasses import dataclass
from typing import Literal, get_args

from realtime_style.core.applicability import Condition, Situation, setting
from realtime_style.core.checks import check_choice, check_number, make_plain, shown
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.background import checked_background
from realtime_style.styles.limits import MAX_BLEND_RADIUS, MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE
from realtime_style.synthesis.laplacian.exemplar import MAX_TEXTURE_SCALE, MIN_TEXTURE_SCALE

Method = Literal["blit", "matcap", "patchmatch"]
Motion = Literal["stable", "screen", "boil"]

MAX_LEVELS = 8  # four bits a level in the 32-bit texel of the nearest-seed tile

_ON_A_MODEL = Condition(lambda _, job: job.style in ("sphere", "painting"), "on pictures")
_COLOURED = Condition(lambda _, job: not job.white_model, "on a model without colours")
_SPHERE = Condition(lambda _, job: job.style == "sphere", "unless the style is a sphere")
_HAS_FEATURES = Condition(
    lambda _, job: job.style in ("painting", "portrait"),
    "unless the style is a painted model or a portrait",
)
_COPIED = Condition(lambda look, _: look.method != "matcap", "with --method matcap")
_CHUNKED = Condition(lambda look, _: look.levels > 0, "with --levels 0")
_REFINED = Condition(lambda look, _: look.method == "patchmatch", "without --method patchmatch")
_BOILING = Condition(lambda look, _: look.motion == "boil", "without --motion boil")
_PIXEL_ART = Condition(lambda look, job: is_pixel_art(look, job), "without --pixel-art")
_SMOOTH = Condition(lambda look, job: not is_pixel_art(look, job), "in pixel art")
_GRAINED = Condition(lambda look, _: look.grain, "without --grain")
_GRAIN_SHOWS = Condition(lambda look, _: look.grain_alpha or not look.grain, "with --grain-alpha 0")
_RANDOM = Condition(
    lambda look, job: look.method != "matcap" or has_grain(look, job),
    "with --method matcap and no grain",
)
_RANDOM_CHUNKS = Condition(
    lambda look, job: (
        look.levels or look.method != "blit" or job.style != "sphere" or has_grain(look, job)
    ),
    "with --levels 0 and no grain",
)
_MOVES = Condition(
    lambda look, job: _ON_A_MODEL.holds(look, job) or look.motion == "boil",
    "on pictures, unless it is boil",
)


@dataclass(frozen=True, kw_only=True)
class BlitSettings:
    """How a style is put on a model.

    Attributes
    ----------
    threshold
        Largest guide error inside a chunk. Higher keeps more of each stroke; lower keeps more
        of the model's shape.
    levels
        Levels of seeds, 0 to 8. Chunks are at most about 2^levels pixels across.
    blend_radius
        Radius of the vote that hides the seams between chunks, 0 to 8.
    exemplar_size
        The sphere's diameter in output pixels, which sets the size of the strokes.
        Picked from the model and the frame if not given.
    exemplar_rotation
        Turns the sphere anticlockwise by this many degrees, which moves the light.
    detail_sigma
        Above 0, shade smoothly with the sphere blurred by this many pixels, and copy only the
        remaining detail in chunks.
    spread
        From 0 to 1, how hard to work against strokes that repeat on flat faces and in close-ups.
    align
        Iterations that shift chunks until a regular pattern, such as brick, joins at their seams.
    appearance
        Weight of the guide that keeps a portrait's likeness, or the features of a painted model.
        Lower keeps more of each stroke.
    tint
        From 0 to 1, how much the paint takes on each material's own colour.
    outline
        Width in pixels of lines along silhouettes, creases and borders between segments.
    antialias
        Smooth silhouettes and creases.
    seed
        Picks another arrangement of chunks.
    motion
        Strokes travel with the surface, stay fixed to the screen as in the paper, or boil like
        hand-drawn animation.
    boil_rate
        New arrangements a second when motion is boil.
    method
        StyleBlit, a plain MatCap lookup, or StyleBlit refined by PatchMatch, which removes the
        seams between chunks for a final still and needs OpenGL 4.3.
    refine
        Iterations of PatchMatch when the method is patchmatch.
    pixel_art
        Output only the sphere's own colours, in enlarged pixels. If not given, it is on for
        the built-in pixel style alone.
    pixel_scale
        Output pixels along one pixel-art pixel. Picked from the exemplar size if not given.
    background
        The word transparent, a colour (white, #f4efe4) or an image file. If not given:
        transparent, or white in a JPEG, MP4 or GIF.
    grain
        A surface to mix into the finished frame: canvas, paper, film or an image file. It needs
        OpenGL 4.3, and pixel art has none.
    grain_alpha
        From 0 to 1, how strong the grain is.
    grain_scale
        Enlarges the grain by this factor.
    grain_moves
        Lay the grain anew at each moment. If not given, it is on for the built-in film alone.
    """

    threshold: float = setting(24, _COPIED)
    levels: int = setting(7, _COPIED)
    blend_radius: int = setting(1, _COPIED, _SMOOTH, off=0)
    exemplar_size: int | None = setting(None, _ON_A_MODEL)
    exemplar_rotation: float = setting(0, _SPHERE)
    detail_sigma: float = setting(0, _ON_A_MODEL, _COPIED, _SMOOTH, off=0)
    spread: float = setting(0, _SPHERE, _COPIED, off=0)
    align: int = setting(0, _COPIED)
    appearance: float = setting(1, _HAS_FEATURES, _COPIED)
    tint: float = setting(0, _ON_A_MODEL, _COLOURED, off=0)
    outline: float = setting(0, _ON_A_MODEL, off=0)
    antialias: bool = setting(True, _SMOOTH, off=False)
    seed: int = setting(0, _RANDOM, _RANDOM_CHUNKS)
    motion: Motion = setting("stable", _COPIED, _CHUNKED, _MOVES)
    boil_rate: float = setting(8, _COPIED, _CHUNKED, _BOILING)
    method: Method = "blit"
    refine: int = setting(4, _REFINED)
    pixel_art: bool | None = setting(None, _ON_A_MODEL)
    pixel_scale: int | None = setting(None, _PIXEL_ART)
    background: str | None = None
    grain: str | None = setting(None, _SMOOTH, _GRAIN_SHOWS, off=None)
    grain_alpha: float = setting(0.04, _SMOOTH, _GRAINED)
    grain_scale: float = setting(1, _SMOOTH, _GRAINED, _GRAIN_SHOWS)
    grain_moves: bool | None = setting(None, _SMOOTH, _GRAINED, _GRAIN_SHOWS)

    def __post_init__(self) -> None:
        check_number("threshold", self.threshold, 0, 765)
        check_number("levels", self.levels, 0, MAX_LEVELS, whole=True)
        check_number("blend_radius", self.blend_radius, 0, MAX_BLEND_RADIUS, whole=True)
        if self.exemplar_size is not None:
            limits = MIN_EXEMPLAR_SIZE, MAX_EXEMPLAR_SIZE
            check_number("exemplar_size", self.exemplar_size, *limits, whole=True)
        check_number("exemplar_rotation", self.exemplar_rotation)
        check_number("detail_sigma", self.detail_sigma, 0, 100)
        check_number("spread", self.spread, 0, 1)
        check_number("align", self.align, 0, 32, whole=True)
        check_number("appearance", self.appearance, 0, 10)
        check_number("tint", self.tint, 0, 1)
        check_number("outline", self.outline, 0, 32)
        check_choice("antialias", self.antialias, (True, False))
        check_number("seed", self.seed, whole=True)
        check_choice("motion", self.motion, get_args(Motion))
        check_number("boil_rate", self.boil_rate, 0.001, 1000)
        check_choice("method", self.method, get_args(Method))
        check_number("refine", self.refine, 0, 100, whole=True)
        check_choice("pixel_art", self.pixel_art, (True, False, None))
        if self.pixel_scale is not None:
            check_number("pixel_scale", self.pixel_scale, 1, 256, whole=True)
        object.__setattr__(self, "background", checked_background(self.background))
        if self.grain is not None:
            object.__setattr__(self, "grain", _checked_grain(self.grain))
        check_number("grain_alpha", self.grain_alpha, 0, 1)
        check_number("grain_scale", self.grain_scale, MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE)
        check_choice("grain_moves", self.grain_moves, (True, False, None))
        make_plain(self)


def is_chunked(settings: BlitSettings) -> bool:
    """Whether paint is copied in chunks, rather than looked up for each pixel."""
    return settings.method != "matcap" and settings.levels > 0


def is_pixel_art(settings: BlitSettings, situation: Situation) -> bool:
    wanted = situation.pixel_style if settings.pixel_art is None else settings.pixel_art
    return bool(wanted and _ON_A_MODEL.holds(settings, situation))


def has_grain(settings: BlitSettings, situation: Situation) -> bool:
    return bool(settings.grain and settings.grain_alpha) and not is_pixel_art(settings, situation)


def boils(settings: BlitSettings) -> bool:
    return settings.motion == "boil" and is_chunked(settings)


def changes_with_time(settings: BlitSettings, situation: Situation) -> bool:
    """Whether the picture of something that stands still does."""
    return boils(settings) or (has_grain(settings, situation) and has_moving_grain(settings))


def has_moving_grain(settings: BlitSettings) -> bool:
    moves = settings.grain == "film" if settings.grain_moves is None else settings.grain_moves
    return bool(moves and settings.grain and settings.grain_alpha)


def _checked_grain(grain: object) -> str:
    if not isinstance(grain, str | os.PathLike) or not grain or "\0" in str(grain):
        raise SettingsError(
            f"grain must be canvas, paper, film or the path of an image, not {shown(grain)}"
        )
    return str(os.fspath(grain))

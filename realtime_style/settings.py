"""The options of a look. The command line makes its flags and help from this one class."""

import os
from dataclasses import dataclass
from typing import Literal, get_args

from realtime_style.checks import check_choice, check_number, make_plain, shown
from realtime_style.errors import SettingsError

Method = Literal["blit", "matcap", "patchmatch"]
Motion = Literal["stable", "screen", "boil"]

MAX_LEVELS = 8  # four bits a level in the 32-bit texel of the nearest-seed tile
MAX_BLEND_RADIUS = 8
MIN_EXEMPLAR_SIZE = 4
MAX_EXEMPLAR_SIZE = 4000  # with its margin it must fit 12-bit source coordinates
MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE = 0.1, 8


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

    threshold: float = 24
    levels: int = 7
    blend_radius: int = 1
    exemplar_size: int | None = None
    exemplar_rotation: float = 0
    detail_sigma: float = 0
    spread: float = 0
    align: int = 0
    appearance: float = 1
    tint: float = 0
    outline: float = 0
    antialias: bool = True
    seed: int = 0
    motion: Motion = "stable"
    boil_rate: float = 8
    method: Method = "blit"
    refine: int = 4
    pixel_art: bool | None = None
    pixel_scale: int | None = None
    background: str | None = None
    grain: str | None = None
    grain_alpha: float = 0.04
    grain_scale: float = 1
    grain_moves: bool | None = None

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


def has_moving_grain(settings: BlitSettings) -> bool:
    moves = settings.grain == "film" if settings.grain_moves is None else settings.grain_moves
    return bool(moves and settings.grain and settings.grain_alpha)


def checked_background(background: object) -> str | None:
    if isinstance(background, os.PathLike):
        return str(os.fspath(background))
    if not isinstance(background, str | None):
        raise SettingsError(
            'background must be "transparent", a colour such as "#f4efe4" or the path of '
            f"an image, not a {type(background).__name__}"
        )
    if background and "\0" in background:
        raise SettingsError(f"background must be a colour or a path, not {shown(background)}")
    return background


def _checked_grain(grain: object) -> str:
    if not isinstance(grain, str | os.PathLike) or not grain or "\0" in str(grain):
        raise SettingsError(
            f"grain must be canvas, paper, film or the path of an image, not {shown(grain)}"
        )
    return str(os.fspath(grain))

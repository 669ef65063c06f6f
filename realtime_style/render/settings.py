"""The settings of a frame, and `BlitSettings`, which joins them with those of a material."""

import os
from dataclasses import dataclass
from typing import Any

from realtime_style.core.applicability import Condition, Situation, is_on, setting
from realtime_style.core.checks import check_choice, check_number, make_plain, shown
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.background import checked_background
from realtime_style.styles.limits import MAX_BLEND_RADIUS
from realtime_style.styles.look import COPIED, ON_A_MODEL, SMOOTH, Look, boils, is_pixel_art
from realtime_style.synthesis.laplacian.exemplar import MAX_TEXTURE_SCALE, MIN_TEXTURE_SCALE

_REFINED = Condition(lambda look, _: look.method == "patchmatch", "without --method patchmatch")
_PIXEL_ART = Condition(lambda look, job: is_pixel_art(look, job), "without --pixel-art")
_GRAINED = Condition(lambda look, _: look.grain, "without --grain")
_GRAIN_SHOWS = Condition(lambda look, _: look.grain_alpha or not look.grain, "with --grain-alpha 0")


@dataclass(frozen=True, kw_only=True)
class FrameSettings:
    """The settings that belong to a whole frame."""

    blend_radius: int = setting(1, COPIED, SMOOTH, off=0)
    align: int = setting(0, COPIED)
    outline: float = setting(0, ON_A_MODEL, off=0)
    antialias: bool = setting(True, SMOOTH, off=False)
    refine: int = setting(4, _REFINED)
    pixel_scale: int | None = setting(None, _PIXEL_ART)
    background: str | None = None
    grain: str | None = setting(None, SMOOTH, _GRAIN_SHOWS, off=None)
    grain_alpha: float = setting(0.04, SMOOTH, _GRAINED)
    grain_scale: float = setting(1, SMOOTH, _GRAINED, _GRAIN_SHOWS)
    grain_moves: bool | None = setting(None, SMOOTH, _GRAINED, _GRAIN_SHOWS)

    def __post_init__(self) -> None:
        check_number("blend_radius", self.blend_radius, 0, MAX_BLEND_RADIUS, whole=True)
        check_number("align", self.align, 0, 32, whole=True)
        check_number("outline", self.outline, 0, 32)
        check_choice("antialias", self.antialias, (True, False))
        check_number("refine", self.refine, 0, 100, whole=True)
        if self.pixel_scale is not None:
            check_number("pixel_scale", self.pixel_scale, 1, 256, whole=True)
        object.__setattr__(self, "background", checked_background(self.background))
        if self.grain is not None:
            object.__setattr__(self, "grain", _checked_grain(self.grain))
        check_number("grain_alpha", self.grain_alpha, 0, 1)
        check_number("grain_scale", self.grain_scale, MIN_TEXTURE_SCALE, MAX_TEXTURE_SCALE)
        check_choice("grain_moves", self.grain_moves, (True, False, None))


@dataclass(frozen=True, kw_only=True)
class _ReleasedOrder:
    """A dataclass lists its last base's fields first, so this keeps the released order."""

    __annotations__ = dict.fromkeys(
        [
            "threshold",
            "levels",
            "blend_radius",
            "exemplar_size",
            "exemplar_rotation",
            "detail_sigma",
            "spread",
            "align",
            "appearance",
            "tint",
            "outline",
            "antialias",
            "seed",
            "motion",
            "boil_rate",
            "method",
            "refine",
            "pixel_art",
            "pixel_scale",
            "background",
            "grain",
            "grain_alpha",
            "grain_scale",
            "grain_moves",
        ],
        Any,
    )


@dataclass(frozen=True, kw_only=True)
class BlitSettings(Look, FrameSettings, _ReleasedOrder):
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

    def __post_init__(self) -> None:
        Look.__post_init__(self)
        FrameSettings.__post_init__(self)
        make_plain(self)


def has_grain(settings: BlitSettings, situation: Situation) -> bool:
    return is_on(settings, "grain", situation)


def changes_with_time(settings: BlitSettings, situation: Situation) -> bool:
    """Whether the picture of something that stands still does."""
    return boils(settings) or (has_grain(settings, situation) and has_moving_grain(settings))


def has_moving_grain(settings: FrameSettings) -> bool:
    moves = settings.grain == "film" if settings.grain_moves is None else settings.grain_moves
    return bool(moves and settings.grain and settings.grain_alpha)


def _checked_grain(grain: object) -> str:
    if not isinstance(grain, str | os.PathLike) or not grain or "\0" in str(grain):
        raise SettingsError(
            f"grain must be canvas, paper, film or the path of an image, not {shown(grain)}"
        )
    return str(os.fspath(grain))

"""The settings of `paint` and `strokes`, and the samples that both take."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from realtime_style.core.checks import check_choice, checked_array
from realtime_style.core.declarations import Condition, DeclaredSettings, Range, documented, setting
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture

DirectionRule = Literal["medial", "main", "photo"]

FINDS_REGIONS = Condition(lambda _, situation: not situation.label_map, "with --regions")
_FINDS_DIRECTIONS = Condition(lambda _, situation: not situation.direction_field, "with --field")
_DIRECTIONS_VARY = Condition(
    lambda settings, situation: situation.direction_field or isinstance(settings.direction, str),
    "with a fixed --direction",
)
_RECOLOURED = Condition(lambda settings, _: settings.colour != "none", "with --colour none")
_DABBED = Condition(lambda settings, _: settings.colour == "dabs", "without --colour dabs")

_DIRECTION = Range(slider=(-90, 90), text="%.0f°")
_SCALE = Range(0.25, 8, text="%.2fx", logarithmic=True)
_CHROMA = Range(0, 4, slider=(0, 2))


def _checked_direction(name: str, direction: str | float) -> str | float:
    if isinstance(direction, str) and direction not in get_args(DirectionRule):
        rules = ", ".join(get_args(DirectionRule))
        raise SettingsError(f"{name} must be {rules} or a number of degrees, not {direction!r}")
    return direction


@documented
@dataclass(frozen=True, kw_only=True)
class PaintSettings(DeclaredSettings):
    """How `paint` covers a photo with patches of a painting."""

    direction: DirectionRule | float = setting(
        "medial",
        "Strokes follow each region's medial axis, its main direction, or the photo's own "
        "structures; or they run at this many degrees, anticlockwise from level.",
        _DIRECTION,
        when=[_FINDS_DIRECTIONS],
        check=_checked_direction,
    )
    scale: float = setting(1, "Enlarges the strokes by this factor.", _SCALE)
    kappa: float = setting(
        1, "How strongly the strokes show: 1 is as in the painting.", Range(0, 4), label="Strength"
    )
    chroma: float = setting(
        0,
        "How much of the strokes' variation in colour is carried too: 1 is as in the painting.",
        _CHROMA,
    )
    tone: Literal["dabs", "photo", "region"] = setting(
        "dabs",
        "What lies under the strokes: one colour for each dab of paint, the photo itself, or one "
        "lightness for each region.",
    )
    cell_size: Literal[4, 8, 16, 32, 64] = setting(
        32, "Pixels along the largest patch.", label="Largest patch"
    )
    tolerance: float = setting(
        30,
        "Degrees by which directions in a patch may differ. Lower follows curves with smaller "
        "ones.",
        Range(5, 180, text="%.0f°"),
        when=[_DIRECTIONS_VARY],
    )
    spatial_bandwidth: int = setting(
        7,
        "Pixels over which mean shift evens out the photo to find its regions.",
        Range(1, 32, text="%d px"),
        label="Merge distance",
        when=[FINDS_REGIONS],
    )
    colour_bandwidth: float = setting(
        6.5,
        "The difference of colour, in CIELUV, that it evens out. Higher gives fewer regions.",
        Range(1, 50, text="%.1f", logarithmic=True),
        label="Merge colours",
        when=[FINDS_REGIONS],
    )
    min_region: int = setting(
        100,
        "Pixels in the smallest region.",
        Range(10, 1_000_000, slider=(10, 20_000), text="%d px", logarithmic=True),
        label="Smallest region",
        when=[FINDS_REGIONS],
    )
    seed: int = setting(0, "Picks another arrangement of patches.")


@documented
@dataclass(frozen=True, kw_only=True)
class StrokeSettings(DeclaredSettings):
    """How `strokes` repaints a photo stroke by stroke."""

    direction: DirectionRule | float = setting(
        "photo",
        "Strokes follow the photo's own structures, each region's medial axis, or its main "
        "direction; or they run at this many degrees, anticlockwise from level.",
        _DIRECTION,
        when=[_FINDS_DIRECTIONS],
        check=_checked_direction,
    )
    scale: float = setting(1, "Enlarges the strokes by this factor.", _SCALE)
    stroke_width: float | None = setting(
        None,
        "Pixels across a stroke that fills a region. If not given, 18 in a photo of 500x500, and "
        "in proportion to its size and the scale.",
        Range(6, 500, slider=(6, 200), text="%.0f px", logarithmic=True),
    )
    outline_width: float | None = setting(
        None,
        "Pixels across a stroke along a contour; 0 draws none. If not given, 5.5 in a photo of "
        "500x500, and likewise in proportion.",
        Range(0, 200, slider=(0, 40), text="%.1f px"),
    )
    colour: Literal["dabs", "region", "whole", "none"] = setting(
        "dabs",
        "Where the photo's colours are given back: in each dab of paint, in each region, to the "
        "whole picture at once, or nowhere.",
    )
    contrast: float = setting(
        1, "How strongly the strokes show in the photo's colours.", Range(0, 4), when=[_RECOLOURED]
    )
    chroma: float = setting(
        0.7,
        "How much of the strokes' variation in colour is kept, where the colour is by dab.",
        _CHROMA,
        when=[_DABBED],
    )
    region_count: int = setting(
        60,
        "The most regions that the photo is divided into.",
        Range(1, 1000, slider=(2, 400), logarithmic=True),
        when=[FINDS_REGIONS],
    )
    seed: int = setting(0, "Picks other strokes.")


@dataclass(frozen=True, eq=False)
class PaintSample:
    """A part of a painting whose strokes are alike.

    `rectangle` is x, y, width and height from the top left; None is all of it. `painting` is
    another than the first style. The regions under the photo's points `at`, each x, y, take this
    sample. With `keep_colour`, what it paints has the painting's colours, not the photo's.
    """

    rectangle: tuple[int, int, int, int] | None = None
    _: KW_ONLY
    painting: Picture | None = None
    at: Sequence[tuple[int, int]] = ()
    keep_colour: bool = False

    def __post_init__(self) -> None:
        if self.rectangle is not None:
            numbers = checked_array("a sample's rectangle", self.rectangle, (4,)).tolist()
            object.__setattr__(self, "rectangle", tuple(map(round, numbers)))
        if not (isinstance(self.at, tuple | list) and not self.at):
            points = checked_array("a sample's points", self.at, ("n", 2), (2,)).reshape(-1, 2)
            object.__setattr__(self, "at", tuple((int(x // 1), int(y // 1)) for x, y in points))
        check_choice("keep_colour", self.keep_colour, (True, False))

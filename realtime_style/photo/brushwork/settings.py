"""The options of `paint` and `strokes`. The command line makes its flags from them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from realtime_style.core.applicability import Condition, setting
from realtime_style.core.checks import check_choice, check_number, checked_array, make_plain
from realtime_style.core.errors import SettingsError
from realtime_style.files.images.pictures import Picture

Guidance = Literal["medial", "main", "photo"]
Tone = Literal["dabs", "photo", "region"]
Colour = Literal["dabs", "region", "whole", "none"]
CellSize = Literal[4, 8, 16, 32, 64]

MIN_SCALE, MAX_SCALE = 0.25, 8

FINDS_REGIONS = Condition(lambda _, job: not job.label_map, "with --regions")
_FINDS_DIRECTIONS = Condition(lambda _, job: not job.direction_field, "with --field")
_DIRECTIONS_VARY = Condition(
    lambda look, job: job.direction_field or isinstance(look.direction, str),
    "with a fixed --direction",
)
_RECOLOURED = Condition(lambda look, _: look.colour != "none", "with --colour none")
_DABBED = Condition(lambda look, _: look.colour == "dabs", "without --colour dabs")


@dataclass(frozen=True, kw_only=True)
class PaintSettings:
    """How `paint` covers a photo with patches of a painting.

    Attributes
    ----------
    direction
        Strokes follow each region's medial axis, its main direction, or the photo's own
        structures; or they run at this many degrees, anticlockwise from level.
    scale
        Enlarges the strokes by this factor.
    kappa
        How strongly the strokes show: 1 is as in the painting.
    chroma
        How much of the strokes' variation in colour is carried too: 1 is as in the painting.
    tone
        What lies under the strokes: one colour for each dab of paint, the photo itself, or one
        lightness for each region.
    cell_size
        Pixels along the largest patch.
    tolerance
        Degrees by which directions in a patch may differ. Lower follows curves with smaller ones.
    spatial_bandwidth
        Pixels over which mean shift evens out the photo to find its regions.
    colour_bandwidth
        The difference of colour, in CIELUV, that it evens out. Higher gives fewer regions.
    min_region
        Pixels in the smallest region.
    seed
        Picks another arrangement of patches.
    """

    direction: Guidance | float = setting("medial", _FINDS_DIRECTIONS)
    scale: float = 1
    kappa: float = 1
    chroma: float = 0
    tone: Tone = "dabs"
    cell_size: CellSize = 32
    tolerance: float = setting(30, _DIRECTIONS_VARY)
    spatial_bandwidth: int = setting(7, FINDS_REGIONS)
    colour_bandwidth: float = setting(6.5, FINDS_REGIONS)
    min_region: int = setting(100, FINDS_REGIONS)
    seed: int = 0

    def __post_init__(self) -> None:
        _check_shared(self)
        check_number("kappa", self.kappa, 0, 4)
        check_choice("tone", self.tone, get_args(Tone))
        check_number("cell_size", self.cell_size, whole=True)
        check_choice("cell_size", self.cell_size, get_args(CellSize))
        check_number("tolerance", self.tolerance, 5, 180)
        check_number("spatial_bandwidth", self.spatial_bandwidth, 1, 32, whole=True)
        check_number("colour_bandwidth", self.colour_bandwidth, 1, 50)
        check_number("min_region", self.min_region, 10, 1_000_000, whole=True)
        make_plain(self)


@dataclass(frozen=True, kw_only=True)
class StrokeSettings:
    """How `strokes` repaints a photo stroke by stroke.

    Attributes
    ----------
    direction
        Strokes follow the photo's own structures, each region's medial axis, or its main
        direction; or they run at this many degrees, anticlockwise from level.
    scale
        Enlarges the strokes by this factor.
    stroke_width
        Pixels across a stroke that fills a region. If not given, 18 in a photo of 500x500, and in
        proportion to its size and the scale.
    outline_width
        Pixels across a stroke along a contour; 0 draws none. If not given, 5.5 in a photo of
        500x500, and likewise in proportion.
    colour
        Where the photo's colours are given back: in each dab of paint, in each region, to the
        whole picture at once, or nowhere.
    contrast
        How strongly the strokes show in the photo's colours.
    chroma
        How much of the strokes' variation in colour is kept, where the colour is by dab.
    region_count
        The most regions that the photo is divided into.
    seed
        Picks other strokes.
    """

    direction: Guidance | float = setting("photo", _FINDS_DIRECTIONS)
    scale: float = 1
    stroke_width: float | None = None
    outline_width: float | None = None
    colour: Colour = "dabs"
    contrast: float = setting(1, _RECOLOURED)
    chroma: float = setting(0.7, _DABBED)
    region_count: int = setting(60, FINDS_REGIONS)
    seed: int = 0

    def __post_init__(self) -> None:
        _check_shared(self)
        if self.stroke_width is not None:
            check_number("stroke_width", self.stroke_width, 6, 500)
        if self.outline_width is not None:
            check_number("outline_width", self.outline_width, 0, 200)
        check_choice("colour", self.colour, get_args(Colour))
        check_number("contrast", self.contrast, 0, 4)
        check_number("region_count", self.region_count, 1, 1000, whole=True)
        make_plain(self)


def _check_shared(settings: PaintSettings | StrokeSettings) -> None:
    if isinstance(settings.direction, str):
        if settings.direction not in get_args(Guidance):
            raise SettingsError(
                f"direction must be {', '.join(get_args(Guidance))} or a number of degrees, "
                f"not {settings.direction!r}"
            )
    else:
        check_number("direction", settings.direction)
    check_number("scale", settings.scale, MIN_SCALE, MAX_SCALE)
    check_number("chroma", settings.chroma, 0, 4)
    check_number("seed", settings.seed, whole=True)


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

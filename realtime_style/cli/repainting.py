"""`paint` and `strokes`."""

import re
from typing import Annotated

from cyclopts import Parameter

import realtime_style as rs
from realtime_style.cli import options
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.progress import share_progress
from realtime_style.core.applicability import Situation, without_effect

StylesFlag = Annotated[
    tuple[str, ...],
    Parameter(negative=(), metavar="FILE", help="The painting. Repeat it to mix several."),
]
SamplesFlag = Annotated[
    options.RepeatedFlag, Parameter(allow_leading_hyphen=True, metavar="X,Y,W,H")
]
LabelMapFlag = Annotated[
    str | None, Parameter(help="A label map: a picture with a flat colour for each region.")
]
FieldFlag = Annotated[
    str | None,
    Parameter(
        help="The direction at each pixel: a flow map with x in red and y in green, or an NPY or "
        "EXR file of vectors or degrees."
    ),
]
StagesFlag = Annotated[
    str | None,
    Parameter(help="A folder for pictures of the samples, regions, directions and brushwork."),
]

_NUMBER = r"\s*-?\d{1,9}\s*"
_SAMPLE = re.compile(
    rf"(?:(?P<painting>.+):)?(?P<rectangle>all|{_NUMBER}(?:,{_NUMBER}){{3}})"
    rf"(?P<points>(?:@{_NUMBER},{_NUMBER})*)(?P<colour>\+colou?r)?"
)


def paint(
    photo: options.PhotoArgument,
    /,
    *,
    style: StylesFlag,
    output: options.PictureOutputFlag,
    sample: SamplesFlag = (),
    regions: LabelMapFlag = None,
    field: FieldFlag = None,
    save_stages: StagesFlag = None,
    quiet: options.QuietFlag = False,
    look: Annotated[rs.PaintSettings | None, options.LOOK] = None,
) -> None:
    """Paint a photo in its own colours, with a painting's strokes turned to follow its shapes.

    Parameters
    ----------
    sample
        A rectangle of alike strokes, from the painting's top left, or the word all. Start with
        FILE: for another painting, add @X,Y for each point of the photo whose region takes it,
        and end with +colour to keep its colours. Repeat it for more. Picked if not given.
    """
    samples = [_sample(text) for text in sample]
    _warn_of_idle_flags(look or rs.PaintSettings(), style, regions, field, picking=not samples)
    with share_progress(quiet) as report:
        rs.render_paint(
            photo,
            style,
            output,
            settings=look,
            samples=samples,
            regions=regions,
            field=field,
            save_stages=save_stages,
            on_progress=report,
        )


def strokes(
    photo: options.PhotoArgument,
    /,
    *,
    style: StylesFlag,
    output: options.PictureOutputFlag,
    sample: SamplesFlag = (),
    outline_sample: SamplesFlag = (),
    regions: LabelMapFlag = None,
    field: FieldFlag = None,
    save_stages: StagesFlag = None,
    quiet: options.QuietFlag = False,
    look: Annotated[rs.StrokeSettings | None, options.LOOK] = None,
) -> None:
    """Repaint a photo stroke by stroke, with fills and outlines taken from a painting.

    Parameters
    ----------
    sample
        A rectangle of strokes to fill regions with, written as for paint.
    outline_sample
        Likewise, a rectangle round a line to draw contours with.
    """
    fills, outlines = ([_sample(text) for text in texts] for texts in (sample, outline_sample))
    settings = look or rs.StrokeSettings()
    picking = not fills or (settings.outline_width != 0 and not outlines)
    _warn_of_idle_flags(settings, style, regions, field, picking=picking)
    with share_progress(quiet) as report:
        rs.render_strokes(
            photo,
            style,
            output,
            settings=look,
            samples=fills,
            outlines=outlines,
            regions=regions,
            field=field,
            save_stages=save_stages,
            on_progress=report,
        )


def _warn_of_idle_flags(
    settings: object, styles: StylesFlag, regions: str | None, field: str | None, *, picking: bool
) -> None:
    """`picking` says that samples are picked automatically, which alone uses further styles."""
    situation = Situation(label_map=regions is not None, direction_field=field is not None)
    idle = without_effect(settings, situation)
    if len(styles) > 1 and not picking:
        idle["style"] = "after the first, if no sample is picked"
    if isinstance(settings, rs.StrokeSettings) and settings.outline_width == 0:
        idle["outline_sample"] = "with --outline-width 0"
    warn_of_idle_flags(idle)


def _sample(text: str) -> rs.PaintSample:
    parts = _SAMPLE.fullmatch(text)
    if not parts:
        raise rs.SettingsError(
            "a sample is [FILE:]X,Y,W,H[@X,Y][+colour] in whole pixels, "
            f"such as 40,60,120,90 or knit.png:all, not {text!r}"
        )
    rectangle = None
    if parts["rectangle"] != "all":
        x, y, width, height = map(int, parts["rectangle"].split(","))
        rectangle = x, y, width, height
    points = (point.split(",") for point in parts["points"].split("@")[1:])
    return rs.PaintSample(
        rectangle,
        painting=parts["painting"],
        at=[(int(x), int(y)) for x, y in points],
        keep_colour=bool(parts["colour"]),
    )

"""`paint` and `strokes`."""

import re
from typing import Annotated

from cyclopts import Group, Parameter

import realtime_style as rs
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.options import Output, Quiet
from realtime_style.cli.progress import share_progress
from realtime_style.core.applicability import Situation, without_effect

_LOOK = Parameter(name="*", group=Group("Look", sort_key=3))
_SPEC = "[FILE:]X,Y,W,H[@X,Y][+colour]"

Styles = Annotated[
    tuple[str, ...],
    Parameter(negative=(), metavar="FILE", help="The painting. Repeat it to mix several."),
]
Samples = Annotated[
    tuple[str, ...],
    Parameter(negative=(), show_default=False, allow_leading_hyphen=True, metavar="X,Y,W,H"),
]
Regions = Annotated[
    str | None, Parameter(help="A label map: a picture with a flat colour for each region.")
]
Field = Annotated[
    str | None,
    Parameter(
        help="The direction at each pixel: a flow map with x in red and y in green, or an NPY or "
        "EXR file of vectors or degrees."
    ),
]
Stages = Annotated[
    str | None,
    Parameter(help="A folder for pictures of the samples, regions, directions and brushwork."),
]

_NUMBER = r"\s*-?\d{1,9}\s*"
_SAMPLE = re.compile(
    rf"(?:(?P<painting>.+):)?(?P<rectangle>all|{_NUMBER}(?:,{_NUMBER}){{3}})"
    rf"(?P<points>(?:@{_NUMBER},{_NUMBER})*)(?P<colour>\+colou?r)?"
)


def paint(
    photo: str,
    /,
    *,
    style: Styles,
    output: Output,
    sample: Samples = (),
    regions: Regions = None,
    field: Field = None,
    save_stages: Stages = None,
    quiet: Quiet = False,
    look: Annotated[rs.PaintSettings | None, _LOOK] = None,
) -> None:
    """Paint a photo in its own colours, with a painting's strokes turned to follow its shapes.

    Parameters
    ----------
    photo
        A picture.
    output
        A .png, .jpg, .webp or .tif file.
    sample
        A rectangle of alike strokes, from the painting's top left, or the word all. Start with
        FILE: for another painting, add @X,Y for each point of the photo whose region takes it,
        and end with +colour to keep its colours. Repeat it for more. Picked if not given.
    """
    samples = [_sample(text) for text in sample]
    _warn_of_idle_look(
        look or rs.PaintSettings(), regions, field, _idle_styles(style, picking=not samples)
    )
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
    photo: str,
    /,
    *,
    style: Styles,
    output: Output,
    sample: Samples = (),
    outline_sample: Samples = (),
    regions: Regions = None,
    field: Field = None,
    save_stages: Stages = None,
    quiet: Quiet = False,
    look: Annotated[rs.StrokeSettings | None, _LOOK] = None,
) -> None:
    """Repaint a photo stroke by stroke, with fills and outlines taken from a painting.

    Parameters
    ----------
    photo
        A picture.
    output
        A .png, .jpg, .webp or .tif file.
    sample
        A rectangle of strokes to fill regions with, written as for paint.
    outline_sample
        Likewise, a rectangle round a line to draw contours with.
    """
    fills, outlines = ([_sample(it) for it in texts] for texts in (sample, outline_sample))
    settings = look or rs.StrokeSettings()
    outlined = settings.outline_width != 0
    idle = _idle_styles(style, picking=not fills or (outlined and not outlines))
    if not outlined:
        idle["outline_sample"] = "with --outline-width 0"
    _warn_of_idle_look(settings, regions, field, idle)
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


def _idle_styles(styles: Styles, *, picking: bool) -> dict[str, str]:
    return (
        {} if picking or len(styles) < 2 else {"style": "after the first, if no sample is picked"}
    )


def _warn_of_idle_look(
    settings: object, regions: Regions, field: Field, own: dict[str, str]
) -> None:
    situation = Situation(label_map=regions is not None, direction_field=field is not None)
    warn_of_idle_flags(own, without_effect(settings, situation))


def _sample(text: str) -> rs.PaintSample:
    parts = _SAMPLE.fullmatch(text)
    if not parts:
        raise rs.SettingsError(
            f"a sample is {_SPEC} in whole pixels, "
            f"such as 40,60,120,90 or knit.png:all, not {text!r}"
        )
    rectangle = None
    if parts["rectangle"] != "all":
        x, y, width, height = map(int, parts["rectangle"].split(","))
        rectangle = x, y, width, height
    points = (it.split(",") for it in parts["points"].split("@")[1:])
    return rs.PaintSample(
        rectangle,
        painting=parts["painting"],
        at=[(int(x), int(y)) for x, y in points],
        keep_colour=bool(parts["colour"]),
    )

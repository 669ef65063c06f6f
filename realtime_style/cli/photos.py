"""`transfer`, `augment`, `paint` and `strokes`, and the parsing of their regions and samples."""

import re
from typing import Annotated, cast

from cyclopts import Parameter

import realtime_style as rs
from realtime_style.cli import discard_output, options
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.progress import painting_bar
from realtime_style.core.arrays import Rect
from realtime_style.core.declarations import Situation, without_effect
from realtime_style.files.images.pictures import Picture
from realtime_style.files.images.stills import holds_alpha
from realtime_style.files.outputs import check_writable
from realtime_style.files.tracking import record_inputs
from realtime_style.jobs.transfer import Intensity
from realtime_style.photo.augment.layers import is_builtin_grain
from realtime_style.synthesis.patchmatch.result import Energy

RegionsFlag = Annotated[
    tuple[tuple[str, str, str], ...],
    Parameter(
        negative=(), show_default=False, allow_leading_hyphen=True, metavar="WHERE TEXTURE ALPHA"
    ),
]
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

_SAME = "same"
_GRAB = re.compile(r"(?:(-?\d{1,9}(?:,\s*-?\d{1,9}){3})(?:,(?=scribbles=)|$))?(?:scribbles=(.+))?")
_NUMBER = r"\s*-?\d{1,9}\s*"
_SAMPLE = re.compile(
    rf"(?:(?P<painting>.+):)?(?P<rectangle>all|{_NUMBER}(?:,{_NUMBER}){{3}})"
    rf"(?P<points>(?:@{_NUMBER},{_NUMBER})*)(?P<colour>\+colou?r)?"
)


def transfer(
    photo: options.PhotoArgument,
    /,
    *,
    style: str,
    output: options.PictureOutputFlag,
    intensity: Intensity = "off",
    plot: str | None = None,
    quiet: options.QuietFlag = False,
    device: options.DeviceFlag = None,
    look: Annotated[rs.TransferSettings | None, options.LOOK] = None,
) -> None:
    """Repaint a photo with the colours and strokes of any painting.

    Parameters
    ----------
    style
        The painting.
    intensity
        Whether to give the photo the painting's range of light and dark first. With both, the
        adjusted one is a second file: out_adjusted.png beside out.png.
    plot
        A .png, .svg or .pdf file for a graph of the energy.
    """
    last: Energy | None = None

    def report(energy: Energy) -> None:
        nonlocal last
        line = f"level {energy.level}  iteration {energy.iteration:2}  energy {energy.value:.5e}"
        if last and energy.iteration and last.value:
            line += f"  {energy.value / last.value - 1:+7.2%}"
        elif last and not energy.iteration and energy.level >= last.level:
            line = f"with the intensity adjusted:\n{line}"
        try:
            print(line, flush=True)
        except BrokenPipeError:  # A reader such as `head` has stopped, but the picture is wanted.
            discard_output()
        last = energy

    warn_of_idle_flags(without_effect(look or rs.TransferSettings(), Situation()))
    rs.render_transfer(
        photo,
        style,
        output,
        settings=look,
        intensity=intensity,
        plot=plot,
        device=device,
        on_iteration=None if quiet else report,
    )


def augment(
    photo: options.PhotoArgument,
    /,
    *,
    texture: str | None = None,
    output: options.PictureOutputFlag,
    isotropic: str | None = None,
    region: RegionsFlag = (),
    save_stages: str | None = None,
    quiet: options.QuietFlag = False,
    device: options.DeviceFlag = None,
    look: Annotated[rs.AugmentSettings | None, options.LOOK] = None,
) -> None:
    """Add the fine detail of a texture to a photo, and keep its colours and edges.

    Parameters
    ----------
    texture
        A picture of the texture, or a built-in grain: canvas, paper or film.
    isotropic
        A second texture, for where the photo has no clear direction.
    region
        Gives a part of the photo its own texture and alpha; either may be the word same. WHERE is
        a mask image, or for GrabCut a rectangle X,Y,W,H, or scribbles=FILE, or both with a comma
        between. Repeat it for more.
    save_stages
        A folder for the patches, orientation, selected regions, masks and synthesized textures.
    """
    record_inputs([grab[2] for where, _, _ in region if (grab := _GRAB.fullmatch(where))])
    holds_alpha(output)  # A bad output is refused now, since GrabCut is slow.
    check_writable(output)
    regions = [_region(photo, *words) for words in region]
    textures = [name for name in (texture, isotropic, *(each[1] for each in region)) if name]
    only_grains = all(name == _SAME or is_builtin_grain(name) for name in textures)
    situation = Situation(isotropic=isotropic is not None, only_grains=only_grains)
    # --isotropic-alpha without --isotropic is refused below, and needs no warning as well.
    if isotropic or look is None or look.isotropic_alpha is None:
        warn_of_idle_flags(without_effect(look or rs.AugmentSettings(), situation))
    with painting_bar(quiet) as bar:
        rs.render_augment(
            photo,
            texture,
            output,
            settings=look,
            isotropic=isotropic,
            regions=regions,
            save_stages=save_stages,
            device=device,
            on_progress=bar.report,
        )


def _region(photo: str, where: str, texture: str, alpha: str) -> rs.TextureRegion:
    try:
        strength = None if alpha == _SAME else float(alpha)
    except ValueError:
        raise rs.SettingsError(
            f"--region takes WHERE TEXTURE ALPHA, and {alpha!r} is no number"
        ) from None
    mask: Picture = where
    if where and (grab := _GRAB.fullmatch(where)):
        box = None if grab[1] is None else cast(Rect, tuple(map(int, grab[1].split(","))))
        mask = rs.grab_cut(photo, rectangle=box, scribbles=grab[2])
    elif re.fullmatch(r"[-\d.\s]*,[-\d.,\s]*", where):
        raise rs.SettingsError(f"a region's rectangle is X,Y,W,H in whole pixels, not {where!r}")
    return rs.TextureRegion(mask, texture=None if texture == _SAME else texture, alpha=strength)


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
    _warn_of_idle_brushwork(look or rs.PaintSettings(), style, regions, field, picking=not samples)
    with painting_bar(quiet) as bar:
        rs.render_paint(
            photo,
            style,
            output,
            settings=look,
            samples=samples,
            regions=regions,
            field=field,
            save_stages=save_stages,
            on_progress=bar.report,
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
    _warn_of_idle_brushwork(settings, style, regions, field, picking=picking)
    with painting_bar(quiet) as bar:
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
            on_progress=bar.report,
        )


def _warn_of_idle_brushwork(
    settings: object, styles: StylesFlag, regions: str | None, field: str | None, *, picking: bool
) -> None:
    """Warn of flags with no effect. Extra styles count only if samples are picked (`picking`)."""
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

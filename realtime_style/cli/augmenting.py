"""`augment`, and the parsing of its regions."""

import re
from typing import Annotated, cast

from cyclopts import Parameter

import realtime_style as rs
from realtime_style.cli import options
from realtime_style.cli.idle_flags import warn_of_idle_flags
from realtime_style.cli.progress import share_progress
from realtime_style.core.applicability import Situation, without_effect
from realtime_style.core.arrays import Rect
from realtime_style.files.images.pictures import Picture
from realtime_style.files.images.stills import holds_alpha
from realtime_style.files.outputs import check_writable
from realtime_style.files.tracking import record_inputs
from realtime_style.photo.augment.layers import is_builtin_grain

RegionsFlag = Annotated[
    tuple[tuple[str, str, str], ...],
    Parameter(
        negative=(), show_default=False, allow_leading_hyphen=True, metavar="WHERE TEXTURE ALPHA"
    ),
]

_SAME = "same"
_GRAB = re.compile(r"(?:(-?\d{1,9}(?:,\s*-?\d{1,9}){3})(?:,(?=scribbles=)|$))?(?:scribbles=(.+))?")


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
    with share_progress(quiet) as report:
        rs.render_augment(
            photo,
            texture,
            output,
            settings=look,
            isotropic=isotropic,
            regions=regions,
            save_stages=save_stages,
            device=device,
            on_progress=report,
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

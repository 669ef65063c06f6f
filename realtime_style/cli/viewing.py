"""`view`."""

from typing import Annotated

from cyclopts import Parameter

from realtime_style.cli.options import Inputs, Look, Mesh, ViewFlags, parse_size
from realtime_style.core.resources import DEFAULT_MESH
from realtime_style.scene.camera import Viewpoint

_INPUTS, _VIEWPOINT = Inputs(), Viewpoint()


def view(
    mesh: Mesh = DEFAULT_MESH,
    /,
    *,
    style_folder: str | None = None,
    size: str | None = None,
    photo: str | None = None,
    painting: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)] = (),
    inputs: Inputs = _INPUTS,
    viewpoint: ViewFlags = _VIEWPOINT,
    look: Look = None,
) -> None:
    """Open the interactive viewer.

    Parameters
    ----------
    style_folder
        A folder of your own painted spheres, to show in the gallery.
    size
        WIDTHxHEIGHT of the window, before the display's scaling.
    photo
        Start in photo mode, with this picture as the photo.
    painting
        Start in photo mode, with this painting. Repeat it for more.
    """
    from realtime_style import viewer  # the other commands start sooner without it

    viewer.view(
        mesh,
        inputs.style,
        settings=look,
        style_folder=style_folder,
        size=None if size is None else parse_size(size),
        photo=photo,
        paintings=painting,
        **inputs.look_keywords(),
        **inputs.scene_keywords(),
        **vars(viewpoint),
    )

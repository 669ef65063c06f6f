"""`view`. It has its own module so that its help does not wait for the jobs to be imported."""

from realtime_style.cli import options
from realtime_style.cli.inputs import BlitFlags, InputFlags
from realtime_style.core.resources import DEFAULT_MESH
from realtime_style.scene.camera import Viewpoint

_INPUTS, _VIEW = InputFlags(), Viewpoint()


def view(
    mesh: options.MeshArgument = DEFAULT_MESH,
    /,
    *,
    style_folder: str | None = None,
    size: str | None = None,
    photo: str | None = None,
    painting: options.RepeatedFlag = (),
    inputs: InputFlags = _INPUTS,
    viewpoint: options.ViewFlags = _VIEW,
    look: BlitFlags = None,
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
    from realtime_style.viewer import view  # The help is quicker without it.

    view(
        mesh,
        inputs.style,
        settings=look,
        style_folder=style_folder,
        size=None if size is None else options.parse_size(size),
        photo=photo,
        paintings=painting,
        **inputs.look_keywords(),
        **inputs.scene_keywords(),
        **vars(viewpoint),
    )

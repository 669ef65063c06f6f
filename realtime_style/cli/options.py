"""Flags that several commands share."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

import realtime_style as rs
from realtime_style.arrays import Size
from realtime_style.jobs import DEFAULT_SIZE
from realtime_style.resources import DEFAULT_STYLE, builtin_names
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, UpAxis

Mesh = Annotated[
    str, Parameter(help=f"A mesh file, or a built-in: {', '.join(builtin_names('meshes'))}.")
]
StyleName = Annotated[
    str, Parameter(help=f"A painted sphere, or a built-in: {', '.join(builtin_names('styles'))}.")
]
Device = Annotated[int | None, Parameter(help="The EGL device to draw on; info lists them.")]
Look = Annotated[rs.BlitSettings | None, Parameter(name="*", group=Group("Look", sort_key=3))]


@Parameter(name="*", group=Group("Inputs", sort_key=1))
@dataclass(frozen=True, kw_only=True)
class Inputs:
    """How the mesh and the style are read.

    Attributes
    ----------
    circle
        X,Y,RADIUS of the sphere in the style image, in pixels. Found automatically if not given.
    up
        The model's axis that points up. CAD and print files mostly need z.
    crease_angle
        Where the mesh has no normals, edges that bend by this many degrees or more stay sharp.
    """

    style: StyleName = DEFAULT_STYLE
    circle: str | None = None
    up: Annotated[UpAxis, Parameter(allow_leading_hyphen=True)] = "y"
    crease_angle: float = DEFAULT_CREASE_ANGLE

    def load(self, mesh: str) -> tuple[rs.Scene, rs.Style]:
        circle = None if self.circle is None else _parse_circle(self.circle)
        style = rs.load_style(self.style, circle=circle)
        return rs.load_scene(mesh, up=self.up, crease_angle=self.crease_angle), style


@Parameter(name="*", group=Group("View", sort_key=2))
@dataclass(frozen=True, kw_only=True)
class View:
    """The frame and the camera.

    Attributes
    ----------
    size
        WIDTHxHEIGHT in pixels.
    yaw
        Degrees round the model; 0 faces its +Z side.
    pitch
        Degrees above the model.
    zoom
        Magnification; at 1 the model fits from every side.
    orthographic
        Draw without perspective.
    """

    size: str = "{}x{}".format(*DEFAULT_SIZE)
    yaw: float = 0
    pitch: float = 0
    zoom: float = 1
    orthographic: bool = False

    def keywords(self) -> dict[str, Any]:
        return {**vars(self), "size": parse_size(self.size)}


def parse_size(text: str) -> Size:
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)
    if match is None:
        raise rs.SettingsError(f"--size must be WIDTHxHEIGHT, such as 3840x2160, not {text!r}")
    return int(match[1]), int(match[2])


def _parse_circle(text: str) -> tuple[float, float, float]:
    try:
        x, y, radius = map(float, text.split(","))
    except ValueError:
        raise rs.SettingsError(f"--circle must be X,Y,RADIUS in pixels, not {text!r}") from None
    return x, y, radius

"""Flags that several commands share."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

import realtime_style as rs
from realtime_style.arrays import Size
from realtime_style.resources import DEFAULT_STYLE, builtin_names
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, UpAxis

_VIEW_GROUP = Group("View", sort_key=2)

Mesh = Annotated[
    str, Parameter(help=f"A mesh file, or a built-in: {', '.join(builtin_names('meshes'))}.")
]
StyleName = Annotated[
    str, Parameter(help=f"A painted sphere, or a built-in: {', '.join(builtin_names('styles'))}.")
]
Device = Annotated[int | None, Parameter(help="The EGL device to draw on; info lists them.")]
FrameSize = Annotated[str, Parameter(help="WIDTHxHEIGHT in pixels.", group=_VIEW_GROUP)]
Look = Annotated[rs.BlitSettings | None, Parameter(name="*", group=Group("Look", sort_key=3))]


@Parameter(name="*", group=Group("Inputs", sort_key=1))
@dataclass(frozen=True, kw_only=True)
class Inputs:
    """How the mesh and the style are read.

    Attributes
    ----------
    preset
        A look saved as a TOML file. Flags that are given win over it.
    circle
        X,Y,RADIUS of the sphere in the style image, in pixels. Found automatically if not given.
    up
        The model's axis that points up. CAD and print files mostly need z.
    crease_angle
        Where the mesh has no normals, edges that bend by this many degrees or more stay sharp.
    clip
        The animation to play: its name, its index from 0, or none for the rest pose.
    """

    style: StyleName = DEFAULT_STYLE
    preset: str | None = None  # read by `fill_from_preset`, while the flags are parsed
    circle: str | None = None
    up: Annotated[UpAxis, Parameter(allow_leading_hyphen=True)] = "y"
    crease_angle: float = DEFAULT_CREASE_ANGLE
    clip: Annotated[str, Parameter(show_default=lambda _: "the first")] = "0"

    def load(self, mesh: str) -> tuple[rs.Scene, rs.Style]:
        style = rs.load_style(self.style, circle=self.parsed_circle())
        return rs.load_scene(mesh, **self.scene_keywords()), style

    def parsed_circle(self) -> tuple[float, float, float] | None:
        return None if self.circle is None else _parse_circle(self.circle)

    def scene_keywords(self) -> dict[str, Any]:
        return {"up": self.up, "crease_angle": self.crease_angle, "clip": _parse_clip(self.clip)}


@Parameter(name="*", group=_VIEW_GROUP)
@dataclass(frozen=True, kw_only=True)
class Viewpoint:
    """The camera.

    Attributes
    ----------
    yaw
        Degrees round the model; 0 faces its +Z side.
    pitch
        Degrees above the model.
    zoom
        Magnification; at 1 the model fits from every side.
    orthographic
        Draw without perspective.
    """

    yaw: float = 0
    pitch: float = 0
    zoom: float = 1
    orthographic: bool = False


def parse_size(text: str) -> Size:
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)
    if match is None:
        raise rs.SettingsError(f"--size must be WIDTHxHEIGHT, such as 3840x2160, not {text!r}")
    return int(match[1]), int(match[2])


def _parse_clip(text: str) -> str | int | None:
    """Other digits stay text, which `load_scene` tries as a name before an index."""
    return {"none": None, "0": 0}.get(text, text)


def _parse_circle(text: str) -> tuple[float, float, float]:
    try:
        x, y, radius = map(float, text.split(","))
    except ValueError:
        raise rs.SettingsError(f"--circle must be X,Y,RADIUS in pixels, not {text!r}") from None
    return x, y, radius

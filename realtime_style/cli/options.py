"""Flags that several commands share."""

from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

import realtime_style as rs
from realtime_style.core.arrays import Size
from realtime_style.core.checks import size_from_text
from realtime_style.core.paths import as_text
from realtime_style.core.resources import DEFAULT_STYLE, builtin_names
from realtime_style.files.video.writing import animation_kind, names_animation
from realtime_style.scene.camera import Viewpoint
from realtime_style.scene.scene import DEFAULT_CREASE_ANGLE, UpAxis, contents_of

VERBATIM = "\0"  # stands for the = of a preset's segment, whose name may have one of its own

_VIEW_GROUP = Group("View", sort_key=2)

Mesh = Annotated[
    str, Parameter(help=f"A mesh file, or a built-in: {', '.join(builtin_names('meshes'))}.")
]
StyleName = Annotated[
    str,
    Parameter(
        help="A painted sphere, view or unwrap; texture, for the model's own; or a built-in: "
        f"{', '.join(builtin_names('styles'))}."
    ),
]
Segments = Annotated[
    str,
    Parameter(
        help="Divide the model by object, material or connected part, or by the colours of an "
        "image that is painted on its unwrap."
    ),
]
Up = Annotated[
    UpAxis | None,
    Parameter(
        help="The model's axis that points up, which is y if not given. CAD and print "
        "files mostly need z.",
        allow_leading_hyphen=True,
    ),
]
CreaseAngle = Annotated[
    float,
    Parameter(
        help="Where the mesh has no normals, edges that bend by this many degrees or more stay "
        "sharp."
    ),
]
AllowOutside = Annotated[
    bool,
    Parameter(
        help="Let the model refer to buffers, materials and textures outside its own folder.",
        negative=(),
    ),
]
Output = Annotated[str, Parameter(alias="-o")]
Device = Annotated[int | None, Parameter(help="The EGL device to draw on; info lists them.")]
Quiet = Annotated[bool, Parameter(help="Show no progress.", negative=())]
ViewFlags = Annotated[Viewpoint, Parameter(name="*", group=_VIEW_GROUP)]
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
    template
        What the style image was painted over: a .template.toml file, or unwrap for any texture.
        One that lies beside the image is found automatically.
    segment_style
        NAME=STYLE gives a segment, or all that a pattern such as wheel* matches, its own sphere.
        Repeat it for more. The segments command lists the names.
    clip
        The animation to play: its name, its index from 0, or none for the rest pose.
    """

    style: StyleName = DEFAULT_STYLE
    preset: str | None = None  # read by `fill_from_preset`, while the flags are parsed
    circle: str | None = None
    template: str | None = None
    segments: Segments = "object"
    segment_style: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)] = ()
    up: Up = None
    crease_angle: CreaseAngle = DEFAULT_CREASE_ANGLE
    clip: Annotated[str, Parameter(show_default=lambda _: "the first")] = "0"
    allow_outside: AllowOutside = False

    def load(self, mesh: str) -> tuple[rs.Scene, rs.Style]:
        style = rs.Preset(style=self.style, **self.look_keywords()).load_style()
        return rs.load_scene(mesh, segments=self.segments, **self.scene_keywords()), style

    def look_keywords(self) -> dict[str, Any]:
        return {
            "circle": None if self.circle is None else _parse_circle(self.circle),
            "template": self.template,
            "segments": self.segments,
            "segment_styles": _parse_segment_styles(self.segment_style),
        }

    def scene_keywords(self) -> dict[str, Any]:
        return {
            "up": self.up,
            "crease_angle": self.crease_angle,
            "clip": _parse_clip(self.clip),
            "allow_outside": self.allow_outside,
        }


def idle_model_flags(scene: rs.Scene) -> dict[str, str]:
    """The flags for reading a model that have no effect on this one."""
    reasons = {} if scene.clips else {"clip": "on a model without animations"}
    if all(mesh.has_own_normals for mesh in contents_of(scene).meshes):
        reasons["crease_angle"] = "on a model that has its own normals"
    return reasons


def idle_fps(output: str, *, timed: bool) -> dict[str, str]:
    """A frame rate counts for a video, and for frames that are `timed`: that change with time."""
    if timed or (names_animation(output) and animation_kind(output) != "folder"):
        return {}
    return {"fps": "unless the output is a video, or the picture changes with time"}


def parse_size(text: str) -> Size:
    if (size := size_from_text(text)) is None:
        raise rs.SettingsError(f"--size must be WIDTHxHEIGHT, such as 3840x2160, not {text!r}")
    return size


def _parse_clip(text: str) -> str | int | None:
    """Other digits stay text, which `load_scene` tries as a name before an index."""
    return {"none": None, "0": 0}.get(text, as_text(text))


def _parse_segment_styles(pairs: tuple[str, ...]) -> dict[str, str]:
    styles: dict[str, str] = {}
    for pair in pairs:
        if pair == "none":
            styles.clear()
            continue
        name, _, style = pair.partition(VERBATIM if VERBATIM in pair else "=")
        if not name or not style:
            raise rs.SettingsError(
                f"--segment-style must be NAME=STYLE, such as lid=ink, not {pair!r}"
            )
        name = as_text(name)
        styles.pop(name, None)  # the order decides between patterns
        styles[name] = style
    return styles


def _parse_circle(text: str) -> tuple[float, float, float]:
    try:
        x, y, radius = map(float, text.split(","))
    except ValueError:
        raise rs.SettingsError(f"--circle must be X,Y,RADIUS in pixels, not {text!r}") from None
    return x, y, radius

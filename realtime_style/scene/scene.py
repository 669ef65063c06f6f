"""A loaded model: its meshes, their placements and its bounds."""

import copy
import itertools
import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from realtime_style.core.arrays import Floats, lengths, normalized
from realtime_style.core.checks import check_choice, check_number
from realtime_style.core.errors import InputError, StyleWarning
from realtime_style.core.resources import find_input
from realtime_style.files.meshes.model import Model
from realtime_style.files.meshes.model import UpAxis as UpAxis
from realtime_style.files.tracking import tracking
from realtime_style.scene.animation import Animation, ClipChoice
from realtime_style.scene.mesh import Losses, Mesh, prepare_mesh
from realtime_style.scene.normals import area_vectors
from realtime_style.scene.pose import Pose, deformed, placements
from realtime_style.scene.segments import SegmentSource, segment

if TYPE_CHECKING:
    import trimesh

DEFAULT_CREASE_ANGLE = 60.0

# Rotations that turn each axis to +Y. With Z up, -Y is the front, as in Blender.
_TO_Y_UP = {
    "y": [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "-y": [(-1, 0, 0), (0, -1, 0), (0, 0, 1)],
    "z": [(1, 0, 0), (0, 0, 1), (0, -1, 0)],
    "-z": [(1, 0, 0), (0, 0, -1), (0, 1, 0)],
    "x": [(0, -1, 0), (1, 0, 0), (0, 0, 1)],
    "-x": [(0, 1, 0), (-1, 0, 0), (0, 0, 1)],
}
_CURVATURE_SAMPLE = 20_000  # faces a mesh
_MOST_NOTES = 5
_REMEDIES = {
    "points": "make a surface of them, as with Screened Poisson in MeshLab",
    "lines": "give them a thickness, and export them as a mesh",
    "NURBS surfaces": "export them as polygons",
}


class Scene:
    """A model ready to render, made by `load_scene`. It needs no GL context.

    `clips` has the length in seconds of each of its animations, by name, and `clip` names the
    one that `time` plays. `center` and `radius` give the sphere, in world units, that holds the
    model throughout that clip. `segments` names the regions that strokes stay within.
    """

    def __init__(
        self,
        meshes: list[Mesh],
        animation: Animation,
        clip: ClipChoice,
        segments: SegmentSource = "object",
        files: tuple[Path, ...] = (),
    ) -> None:
        self._name = animation.source
        self._model_files = files  # its own, and each that it refers to, even if missing
        self._meshes = meshes
        self._animation = animation
        self._curvature_radius = _curvature_radius(meshes)
        self._is_white = all(mesh.colours is None and mesh.material.is_white for mesh in meshes)
        self.object_count = sum(len(mesh.transforms) for mesh in meshes)
        self.triangle_count = sum(len(mesh.faces) * len(mesh.transforms) for mesh in meshes)
        self._play(clip)
        self._divide(segments)

    def with_clip(self, clip: ClipChoice) -> "Scene":
        """The same model playing another clip: a name, an index, or None for the rest pose."""
        scene = copy.copy(self)
        scene._play(clip)
        return scene

    def with_segments(self, segments: SegmentSource) -> "Scene":
        """The same model divided by "object", "material", "part" or a label map."""
        scene = copy.copy(self)
        scene._divide(segments)
        return scene

    def _divide(self, segments: SegmentSource) -> None:
        with tracking() as tracker:
            self._segmentation = segment(self._meshes, segments, self._name)
        self._files = (*self._model_files, *tracker.input_paths)
        self.segments = self._segmentation.names

    def _play(self, clip: ClipChoice) -> None:
        self.clips = {name: it.seconds for name, it in self._animation.clips.items()}
        self.clip = self._animation.choose(clip)
        self._player, bounds = self._animation.prepare(self.clip)
        x, y, z = map(float, bounds.centre)
        self.center, self.radius = (x, y, z), bounds.radius
        sides = zip(bounds.low, bounds.high, strict=True)
        self._corners = np.array(list(itertools.product(*sides, [1.0])))
        self._roundness = self._curvature_radius / self.radius

    def _pose(self, time: float) -> Pose | None:
        """None if the meshes are to be drawn as they are, which is never so if any deforms."""
        return None if self._player is None else self._player.pose(time)

    def _rest_shapes(self) -> list[tuple[Floats, Floats, Floats]]:
        """Each mesh's positions, normals and world transforms, as drawn without a clip.

        Instances that deform differently all get the shape of the first.
        """
        pose, shapes = self.with_clip(None)._pose(0), []
        for index, mesh in enumerate(self._meshes):
            shape, transforms = (mesh.positions, mesh.normals), None
            if pose is not None:
                transforms = pose.transforms[index]
                if mesh.deforms:
                    parts = pose.joints[index], pose.weights[index]
                    shape = deformed(mesh, *(None if it is None else it[0] for it in parts))
            shapes.append((*shape, mesh.transforms if transforms is None else transforms))
        return shapes

    @property
    def _clip_seconds(self) -> float:
        return 0 if self.clip is None else self.clips[self.clip]

    def __repr__(self) -> str:
        return f"<Scene: {self.object_count} objects, {self.triangle_count} triangles>"


def load_scene(
    source: "str | os.PathLike[str] | trimesh.Trimesh | trimesh.Scene",
    *,
    up: UpAxis | None = None,
    crease_angle: float = DEFAULT_CREASE_ANGLE,
    clip: ClipChoice = 0,
    segments: SegmentSource = "object",
    allow_outside: bool = False,
) -> Scene:
    """Load a mesh file, a built-in mesh or a trimesh object.

    `up` is the model's axis that should point up; without it, y does. Where the model
    has no normals, edges that bend by `crease_angle` degrees or more stay sharp and the others are
    smoothed. `clip` is the glTF animation that `time` plays: a name, an index, or None for the rest
    pose. `segments` divides the model by "object", "material", connected "part", or the colours of
    a label map: a path, Pillow image or array that is painted on the unwrap. `allow_outside` lets
    the model refer to buffers, materials and textures outside its own folder.
    """
    if up is not None:
        check_choice("up", up, _TO_Y_UP)
    check_number("crease_angle", crease_angle, 0, 180)
    check_choice("allow_outside", allow_outside, (True, False))
    name = str(source) if isinstance(source, str | os.PathLike) else "the trimesh object"
    try:
        model = _read(source, allow_outside)
        upright = np.eye(4)
        upright[:3, :3] = _TO_Y_UP[up or "y"]
        meshes, losses = _prepared(name, model, upright, crease_angle)
        animation = Animation(name, meshes, model.rig, model.clips, upright)
        scene = Scene(meshes, animation, clip, segments, model.files)
    except MemoryError:
        raise InputError(f"{name}: not enough memory to load it; decimate the model") from None
    notes = [*model.notes, *losses.notes(scene.triangle_count)]
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"it has {len(notes) - _MOST_NOTES} more faults"]
    if up is None and model.up != "y":  # turning it unasked would strand its templates
        notes.append(f"it states that {model.up} is up; --up {model.up} stands it upright")
    for note in notes:
        warnings.warn(" ".join(f"{name}: {note}".split("\n")), StyleWarning, stacklevel=2)
    return scene


def _read(source: object, allow_outside: bool) -> Model:
    if isinstance(source, str | os.PathLike):
        from realtime_style.files.meshes.reading import read_model

        return read_model(find_input(source, "meshes"), allow_outside)
    import trimesh  # slow to import, and files are read without it

    from realtime_style.files.meshes.trimeshes import meshes_of

    if not isinstance(source, trimesh.Trimesh | trimesh.Scene):
        raise InputError(
            "a scene is loaded from a path, a built-in name, a trimesh.Trimesh or a "
            f"trimesh.Scene, not from a {type(source).__name__}"
        )
    return Model(meshes_of(source))


def _prepared(
    name: str, model: Model, upright: Floats, crease_angle: float
) -> tuple[list[Mesh], Losses]:
    placed, losses = [mesh.transforms for mesh in model.meshes], Losses()
    try:
        with np.errstate(all="ignore"):  # what is not finite is counted in `losses`
            if model.rig is not None and model.meshes:
                placed = placements(model.rig, [it.binding for it in model.meshes if it.binding])
            prepared = [
                prepare_mesh(replace(mesh, transforms=upright @ transforms), crease_angle, losses)
                for mesh, transforms in zip(model.meshes, placed, strict=True)
            ]
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    if meshes := [mesh for mesh in prepared if mesh is not None]:
        return meshes, losses
    if model.instead:
        raise InputError(f"{name}: {model.instead} only, no triangles; {_REMEDIES[model.instead]}")
    causes = [*model.notes, *losses.notes(0)]
    if not causes and any(mesh.faces.size for mesh in model.meshes):
        causes = ["every one has no area, or is scaled to nothing"]
    raise InputError(
        " ".join("; ".join([f"{name}: no triangles to draw", *causes[:1]]).split("\n"))
    )


def _curvature_radius(meshes: list[Mesh]) -> float:
    """The radius of the sphere whose normals turn as fast as the surface's typically do.

    That is the median, by area, of each face's size over the size of its normals' spread.
    """
    radii, areas = [], []
    for mesh in meshes:
        stride = 1 + len(mesh.faces) // _CURVATURE_SAMPLE
        faces = mesh.faces[::stride]
        neighbours = faces[:, [1, 2, 0]]
        size, turn = (
            lengths(values[faces] - values[neighbours]).sum(axis=1)
            for values in (mesh.positions, normalized(mesh.normals))
        )
        scales = np.linalg.norm(mesh.transforms[:, :3, :3], axis=(1, 2)) / np.sqrt(3)
        radii.append(size / np.maximum(turn, 1e-9) * scales.mean())
        areas.append(lengths(area_vectors(mesh.positions, faces)) * stride * (scales**2).sum())
    weights = np.concatenate(areas) + 1e-300
    return float(np.quantile(np.concatenate(radii), 0.5, weights=weights, method="inverted_cdf"))

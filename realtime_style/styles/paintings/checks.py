"""Whether a model has what a painting needs."""

import numpy as np

from realtime_style.core.arrays import Floats
from realtime_style.core.errors import InputError
from realtime_style.scene.mesh import absence_of, warn_of_absence
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.paintings.template import TemplateView

_MOST_MOVED = 0.05  # of the model's size, by which its box may differ from the template's


def checked_uvs(scene: Scene, need: str) -> list[Floats]:
    """Each mesh's texture coordinates. `need` starts the message if any has none."""
    meshes = contents_of(scene).meshes
    if bare := [f"{mesh.names[0]} ({mesh.material.name})" for mesh in meshes if mesh.uvs is None]:
        where = "" if len(bare) == len(meshes) else f" on {bare[0]}"
        raise InputError(
            f"{need}, but {contents_of(scene).name} has no UVs{where}; "
            "unwrap it, or paint over a view of it"
        )
    uvs = [mesh.uvs for mesh in meshes if mesh.uvs is not None]
    return [np.nan_to_num(each, posinf=0, neginf=0) for each in uvs]


def check_textured(scene: Scene) -> None:
    name, meshes = contents_of(scene).name, contents_of(scene).meshes
    materials = [mesh.material for mesh in meshes]
    if all(material.texture is None or material.uvs is None for material in materials):
        if absent := absence_of(meshes):
            cause = f"its {absent.kind} {absent.name} {absent.reason}"
        elif any(material.texture is not None for material in materials):
            cause = "it has a colour texture, but no UVs"
        else:
            cause = "it has no colour texture"
        raise InputError(
            f"{name}: {cause}; give its picture as the style: --style PICTURE --template unwrap"
        )
    warn_of_absence(name, meshes)


def rest_bounds(scene: Scene) -> Floats:
    corners = contents_of(scene.with_clip(None)).corners[:, :3]
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def check_same_model(name: str, view: TemplateView, scene: Scene) -> None:
    moved = np.abs(rest_bounds(scene) - view.bounds).max()
    if moved > _MOST_MOVED * np.ptp(view.bounds, axis=0).max():
        raise InputError(
            f"{name} was painted over {view.model}, "
            f"and {contents_of(scene).name} has another shape, "
            "place or up axis"
        )

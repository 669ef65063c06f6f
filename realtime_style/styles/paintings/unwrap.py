"""Fitting a painting that follows a model's texture coordinates."""

import numpy as np
import scipy
from PIL import Image

from realtime_style.core.arrays import Floats, Ints, Mask, Pixels, Size
from realtime_style.core.errors import InputError
from realtime_style.files.images.pictures import size_of
from realtime_style.files.images.stills import on_white
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.scene.uv import draw_triangles, pixel_corners, wrap_triangles
from realtime_style.styles.baked import Baked, extend_paint
from realtime_style.styles.paintings.atlas import Place, pack_textures, texel_density
from realtime_style.styles.paintings.fitted import (
    Fit,
    FittedPainting,
    PaintingLimits,
    Projection,
    SurfaceMapping,
)

_LEAST_SWATCH = 3  # pixels, as drawn, across the middle of a plain colour
_WHOLE = (1.0, 1.0, 0.0, 0.0)  # the `Place` of a texture that fills the picture
# These are loose: rotated UV islands cut chunks short, and are often far coarser than the screen.
_LIMITS = PaintingLimits(span=1.5, most_enlarged=4)


def checked_uvs(scene: Scene, need: str) -> list[Floats]:
    """Each mesh's texture coordinates. `need` starts the message if any has none."""
    name, meshes = contents_of(scene).name, contents_of(scene).meshes
    if bare := [f"{mesh.names[0]} ({mesh.material.name})" for mesh in meshes if mesh.uvs is None]:
        where = "" if len(bare) == len(meshes) else f" on {bare[0]}"
        raise InputError(
            f"{need}, but {name} has no UVs{where}; unwrap it, or paint over a view of it"
        )
    return [np.nan_to_num(mesh.uvs, posinf=0, neginf=0) for mesh in meshes if mesh.uvs is not None]


def fit_unwrap(name: str, pixels: Pixels, has_paint: Mask, scene: Scene, uvs: list[Floats]) -> Fit:
    size, contents = size_of(pixels), contents_of(scene)
    islands = _islands(scene, uvs, [_WHOLE] * len(uvs), size)
    painted = (islands >= 0) & has_paint
    if not painted.any():
        raise InputError(f"{name}: there is no paint on the unwrap of {contents.name}")
    unwrapped = [(mesh, uv * size) for mesh, uv in zip(contents.meshes, uvs, strict=True)]
    radius = _radius(scene, texel_density(unwrapped), size)
    paint = extend_paint(np.asarray(on_white(pixels)), painted)
    mapping = SurfaceMapping(Projection.UNWRAP, Baked())
    return FittedPainting(paint, _grown(islands), radius, _LIMITS), mapping


def fit_textures(scene: Scene) -> Fit:
    atlas = pack_textures(scene)
    size = size_of(atlas.pixels)
    islands = _islands(scene, atlas.uvs, atlas.places, size)
    for swatch in atlas.swatches:
        islands[swatch] = islands[swatch].max()
    least_scale = max((_LEAST_SWATCH / len(islands[part]) for part in atlas.swatches), default=0)
    limits = _LIMITS._replace(least_scale=min(least_scale, 1))
    each_mesh = [Baked(numbers={"to_atlas": place}) for place in atlas.places]
    mapping = SurfaceMapping(Projection.ATLAS, Baked(), each_mesh)
    radius = _radius(scene, atlas.density, size)
    return FittedPainting(atlas.pixels, _grown(islands), radius, limits), mapping


def _radius(scene: Scene, density: float, size: Size) -> float:
    """The model's radius in pixels. `density` is 0 if each face has all its UVs at one point."""
    return density * scene.with_clip(None).radius or max(size) / 2


def _islands(scene: Scene, uvs: list[Floats], places: list[Place], size: Size) -> Ints:
    """Label each pixel by its UV island and segment, or -1 if no face covers it."""
    image = Image.new("I", size, -1)
    segmentation = contents_of(scene).segmentation
    for index, (mesh, place) in enumerate(zip(contents_of(scene).meshes, places, strict=True)):
        triangles, faces = wrap_triangles(uvs[index][mesh.faces])
        ids = np.full(len(faces), segmentation.firsts[index][0])
        if (local := segmentation.local[index]) is not None:
            ids += local[mesh.faces[faces, 0]]
        if place != _WHOLE:  # Another texture lies beyond its edge.
            triangles = triangles.clip(0, 1)
        draw_triangles(image, pixel_corners(triangles * place[:2] + place[2:], size), ids)
    segments = np.asarray(image).astype(np.int64)
    covered = segments >= 0
    if segmentation.labels is not None and set(places) == {_WHOLE}:
        labels = Image.fromarray(segmentation.labels).resize(size, Image.Resampling.NEAREST)
        segments = np.asarray(labels).astype(np.int64)
    keys = scipy.ndimage.label(covered)[0].astype(np.int64) << 32 | segments
    islands = np.full(covered.shape, -1)
    islands[covered] = np.unique(keys[covered], return_inverse=True)[1]
    return islands


def _grown(islands: Ints) -> Ints:
    """The islands with a pixel more all round, since a lookup on an edge may round off it."""
    return np.where(islands < 0, scipy.ndimage.maximum_filter(islands, 3), islands)

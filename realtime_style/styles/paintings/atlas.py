"""A model's colour textures and plain colours, side by side in one picture."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import compress

import numpy as np
from PIL import Image

from realtime_style.core.arrays import Floats, Pixels, Size, lengths
from realtime_style.core.errors import InputError
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.normals import area_vectors
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE

Place = tuple[float, float, float, float]  # scale and offset from a mesh's UVs to the picture's

_GUTTER = 8  # pixels round each texture, so that filtering stays within it
_SWATCHES_A_SIDE = 8  # A plain colour gets this part of the longest side, to survive shrinking.
_MOST_RESIZED = 4.0  # the largest factor by which a texture is resized to the others' density


@dataclass(frozen=True)
class Atlas:
    """The packed picture, and where each mesh lies in it."""

    pixels: Pixels  # RGB
    density: float  # pixels to a world unit
    uvs: list[Floats]  # for each mesh
    places: list[Place]
    swatches: list[tuple[slice, slice]]  # the rows and columns of the middle of each plain colour


def texel_density(unwrapped: list[tuple[Mesh, Floats]]) -> float:
    """The median, by area, of pixels to a world unit. Each mesh comes with its UVs in pixels."""
    densities, areas = [], []
    for mesh, pixels in unwrapped:
        linear = mesh.transforms[0, :3, :3]
        in_world = lengths(area_vectors(mesh.positions @ linear.T, mesh.faces))
        in_picture = lengths(area_vectors(np.pad(pixels, ((0, 0), (0, 1))), mesh.faces))
        densities.append(np.sqrt(in_picture / np.maximum(in_world, 1e-300)))
        areas.append(in_world * len(mesh.transforms) + 1e-300)
    weights = np.concatenate(areas)
    return float(
        np.quantile(np.concatenate(densities), 0.5, weights=weights, method="inverted_cdf")
    )


def pack_textures(scene: Scene) -> Atlas:
    """Pack the materials, scaled to one texel density so that all strokes have one size."""
    meshes = contents_of(scene).meshes
    uvs = [_material_uvs(mesh) for mesh in meshes]
    users = defaultdict(list)
    for index, mesh in enumerate(meshes):
        users[id(mesh.material.texture), mesh.material.colour].append(index)
    groups = list(users.values())
    images = [_coloured(meshes[group[0]]) for group in groups]
    unwrapped = [
        [(meshes[index], uvs[index] * image.size) for index in group]
        for image, group in zip(images, groups, strict=True)
    ]
    densities = list(map(texel_density, unwrapped))
    textured = [mesh for group in compress(unwrapped, densities) for mesh in group]
    density = texel_density(textured) if textured else 0
    scales = [
        np.clip(density / own, 1 / _MOST_RESIZED, _MOST_RESIZED) if own else 1 for own in densities
    ]
    longest = max(max(image.size) * own for image, own in zip(images, scales, strict=True))
    swatch = longest / max(_SWATCHES_A_SIDE, math.sqrt(len(images)))
    scales = np.where([image.size == (1, 1) for image in images], swatch, scales).tolist()
    gutter, shrink = _GUTTER * (len(images) > 1), 1.0
    while True:
        sizes = [
            (math.ceil(image.width * scale * shrink), math.ceil(image.height * scale * shrink))
            for image, scale in zip(images, scales, strict=True)
        ]
        corners, (width, height) = _shelve(sizes, gutter)
        if max(width, height) <= MAX_EXEMPLAR_SIZE:
            break
        if shrink < 1e-4:
            raise InputError(
                f"{contents_of(scene).name}: its {len(images)} materials do not fit one picture"
            )
        shrink *= min(MAX_EXEMPLAR_SIZE / max(width, height), 0.97)
    pixels, places = np.zeros((height, width, 3), np.uint8), dict[int, Place]()
    swatches = []
    for image, group, (w, h), (x, y) in zip(images, groups, sizes, corners, strict=True):
        resized = np.asarray(image.resize((w, h), Image.Resampling.LANCZOS))
        padded = np.pad(resized, ((gutter,) * 2, (gutter,) * 2, (0, 0)), "edge")
        pixels[y - gutter : y + h + gutter, x - gutter : x + w + gutter] = padded
        place: Place = w / width, h / height, x / width, 1 - (y + h) / height
        if image.size == (1, 1):
            place = 0, 0, (x + w / 2) / width, 1 - (y + h / 2) / height
            swatches.append(np.s_[y + h // 3 : y + h - h // 3, x + w // 3 : x + w - w // 3])
        places |= dict.fromkeys(group, place)
    in_order = [places[index] for index in range(len(meshes))]
    return Atlas(pixels, density * shrink, uvs, in_order, swatches)


def _material_uvs(mesh: Mesh) -> Floats:
    if mesh.material.texture is None or mesh.material.uvs is None:
        return np.zeros((len(mesh.positions), 2))
    return np.nan_to_num(mesh.material.uvs, posinf=0, neginf=0)


def _coloured(mesh: Mesh) -> Image.Image:
    texture = mesh.material.texture
    rgb = np.full((1, 1, 3), 255, np.uint8) if texture is None else texture[..., :3]
    return Image.fromarray(
        np.rint(rgb * np.array(mesh.material.colour, np.float32)).astype(np.uint8)
    )


def _shelve(sizes: list[Size], gutter: int) -> tuple[list[Size], Size]:
    """Shelf packing, tallest first: each picture's top left corner, and the whole size."""
    padded = [(w + 2 * gutter, h + 2 * gutter) for w, h in sizes]
    limit = max(max(w for w, _ in padded), 1.1 * math.sqrt(sum(w * h for w, h in padded)))
    corners, x, top, width, height = [(0, 0)] * len(sizes), 0, 0, 0, 0
    for index in sorted(range(len(sizes)), key=lambda each: -padded[each][1]):
        w, h = padded[index]
        if x + w > limit:
            x, top = 0, height
        corners[index] = x + gutter, top + gutter
        x += w
        width, height = max(width, x), max(height, top + h)
    return corners, (width, height)

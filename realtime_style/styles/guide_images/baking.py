"""Baking an exemplar with guide images: its guide vectors, and the index that finds them."""

from typing import NamedTuple

import numpy as np

from realtime_style.core.arrays import Array, Pixels, Size
from realtime_style.core.errors import DriverError
from realtime_style.styles.baked import Baked, Texels
from realtime_style.styles.guide_images.index import TABLE_DIMENSIONS
from realtime_style.styles.guide_images.lookup import Encoded, Lookup


class VectorLayers(NamedTuple):
    """Guide vectors in one texture, as layers of up to four channels that lie `step` apart."""

    texels: Texels
    layers: int
    step: Size


def lay_out_vectors(guides: Encoded, longest: int) -> VectorLayers:
    """The layout that vectors.glsl reads, in a texture of at most `longest` texels a side."""
    (width, height), vectors = guides.size, guides.vectors[::-1]
    count, components = _layout(vectors)
    x, y = (width, 0) if width < height else (0, height)
    shape = height + y * (count - 1), width + x * (count - 1)
    if max(shape) > longest:
        raise DriverError(
            "{}: {}x{} guides of {} channels do not fit this driver's textures of {} a side".format(
                guides.name, *guides.size, vectors.shape[-1], longest
            )
        )
    texels = np.zeros((*shape, components), np.float32)
    for index in range(count):
        layer = vectors[..., 4 * index : 4 * index + 4]
        texels[index * y :, index * x :][:height, :width, : layer.shape[-1]] = layer
    return VectorLayers(Texels(texels[::-1], "f4"), count, (x, y))


def bake_guided(paint: Pixels, lookup: Lookup, longest: int) -> Baked:
    """The exemplar, the source's inputs for pairs.glsl, and the index for lookup.frag."""
    source, index = lookup.source, lookup.index
    vectors = lay_out_vectors(source, longest)
    count, components = _layout(index.vectors)
    distinct = np.pad(index.vectors, ((0, 0), (0, count * components - index.vectors.shape[1])))
    tables = {"entries": index.entries, "firsts": index.firsts, "pixels": index.pixels}
    if index.nodes is not None:
        tables["nodes"] = index.nodes
    textures = {
        "paint": Texels(paint),
        "sources": vectors.texels,
        "source_marks": Texels(np.dstack([source.tags, lookup.tones]), "u1"),
        "distinct": Texels(distinct.reshape(-1, components), "f4"),
        **{name: Texels(rows.reshape(len(rows), -1), "u4") for name, rows in tables.items()},
    }
    width, height = source.size
    numbers: dict[str, object] = {
        "source_step": vectors.step,
        "last_source": (width - 1, height - 1),
    }
    if grid := index.grid:
        unused = TABLE_DIMENSIONS - len(grid.shape)
        corner, sides = (*grid.corner, *(0,) * unused), (*grid.shape, *(1,) * unused)
        numbers.update(corner=corner, sides=sides, density=grid.density)
    return Baked(textures, numbers)


def _layout(vectors: Array) -> tuple[int, int]:
    """The number of layers, and of channels in each. Drivers pad three channels slowly."""
    dimensions = vectors.shape[-1]
    return -(-dimensions // 4), dimensions if dimensions < 3 else 4

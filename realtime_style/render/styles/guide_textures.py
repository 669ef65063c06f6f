"""A guided style and a set of targets, on the GPU."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Size
from realtime_style.core.errors import DriverError
from realtime_style.gpu.objects import Owner
from realtime_style.styles.guide_images.index import TABLE_DIMENSIONS
from realtime_style.styles.guide_images.lookup import Encoded
from realtime_style.styles.guide_images.style import GuidedStyle

_ROW = 4096  # texels; TABLE_ROW in shaders/lib/table.glsl


class VectorTextures(Owner):
    """Room for guides like `example`, laid out as vectors.glsl reads them."""

    def __init__(self, ctx: moderngl.Context, example: Encoded) -> None:
        super().__init__(ctx)
        (width, height), (self.layers, components) = example.size, _layout(example.vectors)
        self.step = (width, 0) if width < height else (0, height)
        x, y = (step * (self.layers - 1) for step in self.step)
        self.shape = example.vectors.shape
        with self.building():
            size = _checked(ctx, example, (width + x, height + y))
            self.vectors = self.texture(size, components, "f4")

    def write(self, guides: Encoded) -> None:
        layers = _in_layers(guides.vectors[::-1])
        for index in range(self.layers):
            corner = (index * self.step[0], index * self.step[1])
            self.vectors.write(np.ascontiguousarray(layers[..., index, :]), (*corner, *guides.size))


class StyleTextures(Owner):
    """`judging` holds the source's inputs for pairs.glsl, and `finding` its index."""

    def __init__(self, ctx: moderngl.Context, style: GuidedStyle) -> None:
        super().__init__(ctx)
        source, index = style._lookup.source, style._lookup.index
        self.has_tree = index.nodes is not None

        def folded(rows: Array, dtype: str = "u4") -> moderngl.Texture:
            rows = rows.reshape(len(rows), -1)
            size = _checked(ctx, source, (_ROW, -(-len(rows) // _ROW)))
            texture = self.texture(size, rows.shape[1], dtype)
            texture.write(np.pad(rows, ((0, -len(rows) % _ROW), (0, 0))))
            return texture

        with self.building():
            self.paint = self.picture(style._paint)
            self.marks = self.picture(np.dstack([source.tags, style._lookup.tones]), "u1")
            self.source = self.keep(VectorTextures(ctx, source))
            self.source.write(source)
            self.judging: dict[str, Any] = {
                "sources": self.source.vectors,
                "source_marks": self.marks,
                "source_step": self.source.step,
                "last_source": (style.size[0] - 1, style.size[1] - 1),
            }
            distinct = _in_layers(index.vectors)
            self.finding: dict[str, Any] = {
                "distinct": folded(distinct.reshape(-1, distinct.shape[-1]), "f4"),
                "entries": folded(index.entries),
                "firsts": folded(index.firsts),
                "pixels": folded(index.pixels),
            }
            if index.nodes is not None:
                self.finding["nodes"] = folded(index.nodes)
            if grid := index.grid:
                unused = TABLE_DIMENSIONS - len(grid.shape)
                corner, sides = (*grid.corner, *(0,) * unused), (*grid.shape, *(1,) * unused)
                self.finding.update(corner=corner, sides=sides, density=grid.density)


def _layout(vectors: Array) -> tuple[int, int]:
    """Layers, and channels in each. Drivers convert three channels to four slowly."""
    dimensions = vectors.shape[-1]
    return -(-dimensions // 4), dimensions if dimensions < 3 else 4


def _in_layers(vectors: Array) -> Array:
    layers, components = _layout(vectors)
    padded = np.zeros((*vectors.shape[:-1], layers * components), np.float32)
    padded[..., : vectors.shape[-1]] = vectors
    return padded.reshape(*vectors.shape[:-1], layers, components)


def _checked(ctx: moderngl.Context, guides: Encoded, size: Size) -> Size:
    if max(size) > (limit := ctx.info["GL_MAX_TEXTURE_SIZE"]):
        raise DriverError(
            "{}: {}x{} guides of {} channels do not fit this driver's textures of {} a side".format(
                guides.name, *guides.size, guides.vectors.shape[-1], limit
            )
        )
    return size

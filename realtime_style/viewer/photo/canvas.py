"""Draws a pane of photo mode: a picture, its result beyond a divider, and regions over both."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import moderngl
import numpy as np
from PIL import Image

from realtime_style.core.arrays import Array, Ints, Pixels, Size
from realtime_style.files.images.pictures import size_of
from realtime_style.gpu.device import Device
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.uploads import LastResult
from realtime_style.viewer.photo.geometry import PaneTransform

_TABLE_WIDTH = 256


@dataclass(frozen=True)
class RegionMarks:
    """How regions are drawn: a tint for some, and the colour `highlight` for the `hovered` one."""

    tints: tuple[tuple[int, int], ...] = ()  # regions, each with a colour as 0xRRGGBB
    hovered: int | None = None
    highlight: int = 0x6C9DE6
    line: int = 1  # pixels


class PaneCanvas(Owner):
    """Draws a pane into the texture `image`, only when something has changed."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._device, self._output = self.keep(Device(ctx)), self.keep(LastResult(ctx))
        self._before, self._after, self._labels = (self.keep(LastResult(ctx)) for _ in range(3))
        self._shown: object = None

    def show(
        self,
        transform: PaneTransform,
        before: Pixels,
        after: Pixels | None = None,
        divider: int = 0,
        labels: Ints | None = None,
        marks: RegionMarks | None = None,
    ) -> None:
        """Draw `before`, and from the pane's column `divider` on, `after` at the same size."""
        marks = marks or RegionMarks()
        pictures = [_cached(self._before, before, _picture_texture)]
        if after is not None:
            pictures.append(_cached(self._after, after, _picture_texture))
        regions = None if labels is None else _cached(self._labels, labels, _label_texture)
        request = transform, pictures, divider, regions, marks
        if request == self._shown:
            return
        self._shown = request
        self.image, target = self._output.get(transform.pane, partial(_target, transform.pane))
        width, height = transform.pane
        shader = self._device.shader("viewer/photo.frag", REGIONS=int(regions is not None))
        with Owner(self.ctx).scope() as scratch:
            overlay: dict[str, Any] = {}
            if regions is not None:
                overlay = {
                    "labels": regions,
                    "tints": scratch.picture(_tint_table(marks)[::-1]),
                    "hovered": -1 if marks.hovered is None else marks.hovered,
                    "brush": tuple(level / 255 for level in marks.highlight.to_bytes(3)),
                    "line": marks.line,
                }
            cut = width if after is None else min(max(divider, 0), width)
            for picture, (left, right) in zip(pictures, ((0, cut), (cut, width)), strict=False):
                part = left, 0, right - left, height
                self._device.begin_pass("photo", target, region=part)
                shader.draw(
                    picture=picture,
                    corner=(transform.corner[0], height - transform.corner[1]),
                    extent=tuple(side * transform.zoom for side in transform.picture),
                    **overlay,
                )


def _target(size: Size, owner: Owner) -> tuple[moderngl.Texture, moderngl.Framebuffer]:
    image = owner.texture(size, 4)
    return image, owner.framebuffer(image)


def _cached(
    cache: LastResult, array: Array, upload: Callable[[Owner, Array], moderngl.Texture]
) -> moderngl.Texture:
    # The entry keeps the array alive, so that no other array can get its id.
    return cache.get(id(array), lambda owner: (upload(owner, array), array))[0]


def _shrink_factor(owner: Owner, array: Array) -> int:
    """The factor by which an array must shrink to be a texture."""
    limit: int = owner.ctx.info["GL_MAX_TEXTURE_SIZE"]
    return math.ceil(max(size_of(array)) / limit)


def _picture_texture(owner: Owner, pixels: Pixels) -> moderngl.Texture:
    # Premultiplied, so that the colour under clear pixels stays out of the mipmaps.
    image = Image.fromarray(pixels).convert("RGBa").reduce(_shrink_factor(owner, pixels))
    texture = owner.picture(np.asarray(image)[::-1])
    texture.build_mipmaps()
    return texture


def _label_texture(owner: Owner, labels: Ints) -> moderngl.Texture:
    step = _shrink_factor(owner, labels)
    return owner.picture(labels[::step, ::step, None][::-1], "u4")


def _tint_table(marks: RegionMarks) -> Pixels:
    rows = max((region for region, _ in marks.tints), default=0) // _TABLE_WIDTH + 1
    table = np.zeros((rows, _TABLE_WIDTH, 4), np.uint8)
    for region, colour in marks.tints:
        table[divmod(region, _TABLE_WIDTH)] = *colour.to_bytes(3), 255
    return table

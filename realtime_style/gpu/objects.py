"""Ownership of GL objects. `gc_mode` belongs to the host, so everything is released by hand."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Protocol, Self, TypeVar

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Size
from realtime_style.core.errors import DriverError, SettingsError, cause_of
from realtime_style.gpu import enums
from realtime_style.gpu.context import max_frame_side
from realtime_style.gpu.gl import GL


class Releasable(Protocol):
    def release(self) -> None: ...


Kept = TypeVar("Kept", bound=Releasable)

FRACTIONS = ("f1", "f2", "f4", "nu1", "nu2")  # the dtypes that can hold values from 0 to 1
_TABLE_ROW = 4096  # texels, as in table.glsl
_DTYPES = {"f1": "u1", "f2": "f2", "f4": "f4", "u1": "u1", "u2": "u2", "u4": "u4"}


class Owner:
    """Makes GL objects and releases them together."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._objects: list[Releasable] = []

    @cached_property
    def gl(self) -> GL:
        return GL(self.ctx)

    def keep(self, item: Kept) -> Kept:
        self._objects.append(item)
        return item

    def texture(self, size: Size, components: int, dtype: str = "f1") -> moderngl.Texture:
        """An unfiltered, edge-clamped texture. `dtype` is moderngl's."""
        return self._unfiltered(self.ctx.texture(size, components, dtype=dtype))

    def texture_array(self, size: Size, count: int, components: int) -> moderngl.TextureArray:
        """An unfiltered array of `count` textures of 32-bit words."""
        array = self.ctx.texture_array((*size, count), components, dtype="u4")
        array.filter = moderngl.NEAREST, moderngl.NEAREST
        return self.keep(array)

    def table(self, texels: int, components: int, dtype: str) -> moderngl.Texture:
        """A texture that a shader reads as one long list, with shaders/lib/table.glsl."""
        size = min(texels, _TABLE_ROW), -(-texels // _TABLE_ROW)
        if max(size) > max_frame_side(self.ctx):
            raise DriverError("a mesh has more skin, morph or instance data than a texture holds")
        return self.texture(size, components, dtype)

    def depth_texture(self, size: Size) -> moderngl.Texture:
        """A depth and stencil buffer, whose depths shaders can read as plain numbers."""
        texture = self._unfiltered(self.ctx.depth_texture(size))
        texture.compare_func = ""
        texture.use(self.ctx.default_texture_unit)  # moderngl has no stencil format.
        layout = enums.DEPTH_STENCIL, enums.UNSIGNED_INT_24_8
        self.gl.TexImage2D(enums.TEXTURE_2D, 0, enums.DEPTH24_STENCIL8, *size, 0, *layout, None)
        return texture

    def picture(self, pixels: Array, dtype: str = "f1") -> moderngl.Texture:
        """A texture of `pixels`, which come top row first."""
        height, width, components = pixels.shape
        texture = self.texture((width, height), components, dtype)
        texture.write(np.ascontiguousarray(pixels[::-1], _DTYPES[dtype]))
        return texture

    def buffer(self, values: Array, dtype: str = "f4") -> moderngl.Buffer:
        return self.keep(self.ctx.buffer(np.ascontiguousarray(values, dtype)))

    def framebuffer(
        self, *colours: moderngl.Texture, depth: moderngl.Texture | None = None
    ) -> moderngl.Framebuffer:
        """A framebuffer. Its `depth` must come from `depth_texture`."""
        try:
            framebuffer = self.keep(self.ctx.framebuffer(colours, depth))
        except moderngl.Error as error:
            width, height = (depth or colours[0]).size
            raise DriverError(
                f"the driver cannot make a {width}x{height} frame, and may be out of memory "
                f"({cause_of(error)})"
            ) from error
        if depth is not None:
            gl, target = self.gl, enums.DRAW_FRAMEBUFFER
            before = gl.integer(enums.DRAW_FRAMEBUFFER_BINDING)
            gl.BindFramebuffer(target, framebuffer.glo)
            gl.FramebufferTexture2D(
                target, enums.STENCIL_ATTACHMENT, enums.TEXTURE_2D, depth.glo, 0
            )
            gl.BindFramebuffer(target, before)
        return framebuffer

    def hand_over(self) -> "Owner":
        """A new owner of everything that has been made so far."""
        owner = Owner(self.ctx)
        owner._objects, self._objects = self._objects, []
        return owner

    def release(self) -> None:
        while self._objects:
            item = self._objects.pop()
            if item is self.ctx.fbo:  # moderngl would bind it again after many calls.
                self.ctx.detect_framebuffer(0).use()
            item.release()

    @contextmanager
    def building(self) -> Iterator[None]:
        """Releases everything if the block fails. In a constructor, nobody else could."""
        try:
            yield
        except BaseException:
            self.release()
            raise

    @contextmanager
    def scope(self) -> Iterator[Self]:
        """Releases everything when the block ends."""
        try:
            yield self
        finally:
            self.release()

    def _unfiltered(self, texture: moderngl.Texture) -> moderngl.Texture:
        texture.filter = moderngl.NEAREST, moderngl.NEAREST
        texture.repeat_x = texture.repeat_y = False
        return self.keep(texture)


def check_usable(
    name: str, item: moderngl.Texture | moderngl.Framebuffer, ctx: moderngl.Context
) -> None:
    """Raise unless a host's object is alive and belongs to `ctx`."""
    if isinstance(item.mglo, moderngl.InvalidObject):
        raise SettingsError(f"{name} has been released")
    if item.ctx is not ctx:
        raise SettingsError(f"{name} belongs to another context: use Renderer(size, ctx=ctx)")


def check_texture(
    name: str,
    texture: moderngl.Texture,
    ctx: moderngl.Context,
    size: Size,
    components: int,
    dtypes: tuple[str, ...],
) -> None:
    """Raise unless a renderer of `size` can read a host's texture."""
    if not isinstance(texture, moderngl.Texture):
        raise SettingsError(
            f"{name} must be a moderngl.Texture, not a {type(texture).__name__} "
            "(ctx.external_texture wraps a raw one)"
        )
    check_usable(name, texture, ctx)
    if texture.size != size:
        raise SettingsError(
            "{} is {}x{}, but the renderer is {}x{}".format(name, *texture.size, *size)
        )
    if texture.samples:
        raise SettingsError(f"{name} must not be multisampled")
    if texture.components < components or texture.dtype not in dtypes:
        raise SettingsError(
            f"{name} must have {components} or more components of dtype {', '.join(dtypes)}, "
            f"not {texture.components} of {texture.dtype}"
        )


def read_texture(texture: moderngl.Texture) -> Array:
    """A texture's texels as (h, w, components), top row first."""
    texels = np.empty((texture.height, texture.width, texture.components), _DTYPES[texture.dtype])
    texture.read_into(texels)
    return texels[::-1]


def write_table(table: moderngl.Texture, values: Array) -> None:
    """Write `values` at the start of a table, and keep what comes after them."""
    texels = np.ascontiguousarray(values, table.dtype).reshape(-1, table.components)
    rows, rest = divmod(len(texels), table.width)
    if rows:
        table.write(texels[: rows * table.width], (0, 0, table.width, rows))
    if rest:
        table.write(texels[rows * table.width :], (0, rows, rest, 1))


def fill_table(table: moderngl.Texture, values: Array) -> moderngl.Texture:
    """Write `values` at the start of a table, and zeros after them."""
    texels = np.zeros(table.width * table.height * table.components, table.dtype)
    texels[: values.size] = values.ravel()
    table.write(texels)
    return table

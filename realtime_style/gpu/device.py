"""One context's compiled programs, and the calls that every pass is made of."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any

import moderngl

from realtime_style.core.arrays import Rect, Rgba
from realtime_style.gpu import enums
from realtime_style.gpu.compute import Kernels, require_compute
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import compile_program
from realtime_style.gpu.state import blend_setters
from realtime_style.gpu.uniforms import Inputs, Uniforms

FULLSCREEN = "gpu/fullscreen.vert"


class Depth(Enum):
    """What a pass does with its target's depth buffer. The value is the comparison."""

    IGNORE = ""
    WRITE = "<"
    VISIBLE = "<="  # Geometry that is drawn again passes where it was in front before.
    # The fullscreen triangle lies on the far plane, so this passes only where geometry was drawn.
    COVERED = ">"


@dataclass(frozen=True, eq=False)
class Shader:
    """A program, with an attribute-less vertex array to draw it by."""

    program: moderngl.Program
    vertices: moderngl.VertexArray
    uniforms: Uniforms

    def bind(self, *shared: Inputs, unit: int = 0, **own: Any) -> int:
        """Set the inputs as `Uniforms.set` does, and return the first free texture unit."""
        return self.uniforms.set(shared, own, unit)

    def draw(self, *shared: Inputs, vertices: int = 3, **own: Any) -> None:
        self.uniforms.set(shared, own)
        self.vertices.render(moderngl.TRIANGLES, vertices)


class Device(Owner):
    """Compiles each shader variant once, and sets the state that a pass draws with."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._shaders: dict[tuple[object, ...], Shader] = {}
        self.on_pass: Callable[[str], None] | None = None  # a profiler's hook
        self.on_progress: Callable[[float], object] | None = None  # A slow pass reports to this.
        self._kernels = self.keep(Kernels(ctx))

    @contextmanager
    def computing(self, name: str, purpose: str) -> Iterator[Kernels]:
        """Begin a compute pass, and yield the kernels. Errors call the work `purpose`."""
        require_compute(self.ctx, purpose)
        if self.on_pass:
            self.on_pass(name)
        with self._kernels.protect_host():
            yield self._kernels

    def shader(self, fragment: str, vertex: str = FULLSCREEN, /, **defines: int | str) -> Shader:
        key = (fragment, vertex, *defines.items())
        if key not in self._shaders:
            program, uniforms = compile_program(self.ctx, vertex, fragment, defines)
            vertices = self.keep(self.ctx.vertex_array(self.keep(program), []))
            self._shaders[key] = Shader(program, vertices, uniforms)
        return self._shaders[key]

    def begin_pass(
        self,
        name: str,
        target: moderngl.Framebuffer,
        *,
        depth: Depth = Depth.IGNORE,
        region: Rect | None = None,
        clear: Rgba | None = None,
    ) -> None:
        """Bind `target` for a pass. `clear` fills all of it, but drawing stays in `region`."""
        if self.on_pass:
            self.on_pass(name)
        self.ctx.enable_only(moderngl.NOTHING if depth is Depth.IGNORE else moderngl.DEPTH_TEST)
        if depth is not Depth.IGNORE:
            self.ctx.depth_func = depth.value
        target.depth_mask = depth is Depth.WRITE
        whole = (0, 0, *target.size)
        target.scissor = whole
        target.use()
        if clear is not None:
            self._clear(target, clear, depth=depth is Depth.WRITE)
        if region is not None:
            target.scissor = region

    def blend(self, colour: tuple[int, int], alpha: tuple[int, int]) -> None:
        """Blend into the first draw buffer until the next pass, by source and destination factors.

        moderngl's `blend_func` sets every buffer's, and the host guard restores only the first's.
        """
        set_factors, set_equations = blend_setters(self.gl)
        self.gl.Enablei(enums.BLEND, 0)
        set_factors(*colour, *alpha)
        set_equations(moderngl.FUNC_ADD, moderngl.FUNC_ADD)

    def _clear(self, target: moderngl.Framebuffer, colour: Rgba, *, depth: bool) -> None:
        """moderngl clears with glClear, whose result on an integer attachment is undefined."""
        gl = self.gl
        for index, attachment in enumerate(target.color_attachments):
            kind = attachment.dtype[0]
            if kind == "u":
                gl.ClearBufferuiv(enums.COLOR, index, (ctypes.c_uint * 4)(*map(int, colour)))
            elif kind == "i":
                gl.ClearBufferiv(enums.COLOR, index, (ctypes.c_int * 4)(*map(int, colour)))
            else:
                gl.ClearBufferfv(enums.COLOR, index, (ctypes.c_float * 4)(*colour))
        if depth:
            gl.ClearBufferfv(enums.DEPTH, 0, (ctypes.c_float * 1)(1))

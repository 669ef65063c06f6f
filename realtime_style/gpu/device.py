"""One context's compiled programs, and the calls that every pass is made of."""

import ctypes
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import moderngl

from realtime_style.core.arrays import Rect, Rgba
from realtime_style.gpu import enums
from realtime_style.gpu.compute import Kernels, require_compute
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import compile_program
from realtime_style.gpu.state import blend_setters, list_stencil_states, neutral
from realtime_style.gpu.uniforms import Inputs, Uniforms

FULLSCREEN = "gpu/fullscreen.vert"


class Depth(Enum):
    """What a pass does with its target's depth buffer."""

    IGNORE = auto()
    WRITE = auto()
    RESET = auto()  # It writes without a test, so the fullscreen triangle clears the depth.
    VISIBLE = auto()  # Geometry that is drawn again passes where it was in front before.
    MARK = auto()  # It is VISIBLE, and writes the stencil buffer instead of testing it.
    # The fullscreen triangle lies on the far plane, so this passes only where geometry was drawn.
    COVERED = auto()


_COMPARISONS = {
    Depth.WRITE: "<",
    Depth.RESET: "1",
    Depth.VISIBLE: "<=",
    Depth.MARK: "<=",
    Depth.COVERED: ">",
}


class Patches:
    """The parts of its region that the current pass draws in, if `target` is set."""

    target: moderngl.Framebuffer | None = None
    rectangles: Sequence[Rect] = ()

    def render(self, array: moderngl.VertexArray, vertices: int) -> None:
        if self.target is None:
            array.render(moderngl.TRIANGLES, vertices)
            return
        region = self.target.scissor
        for rectangle in self.rectangles:
            self.target.scissor = rectangle
            array.render(moderngl.TRIANGLES, vertices)
        self.target.scissor = region


@dataclass(frozen=True, eq=False)
class Shader:
    """A program, with an attribute-less vertex array to draw it by."""

    program: moderngl.Program
    vertices: moderngl.VertexArray
    uniforms: Uniforms
    patches: Patches

    def bind(self, *shared: Inputs, unit: int = 0, **own: Any) -> int:
        """Set the inputs as `Uniforms.set` does, and return the first free texture unit."""
        return self.uniforms.set(shared, own, unit)

    def draw(self, *shared: Inputs, vertices: int = 3, **own: Any) -> None:
        self.uniforms.set(shared, own)
        self.patches.render(self.vertices, vertices)


class Device(Owner):
    """Compiles each shader variant once, and sets the state that a pass draws with."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._shaders: dict[tuple[object, ...], Shader] = {}
        self.on_pass: Callable[[str], None] | None = None  # a profiler's hook
        self.on_progress: Callable[[float], object] | None = None  # A slow pass reports to this.
        self._kernels = self.keep(Kernels(ctx))
        # Within `stencilling`, a pass that writes depth writes this number to the stencil buffer,
        # and one that tests depth draws only where it finds this number. 0 turns both off.
        self.stencil = 0
        # A `Depth.COVERED` pass with a region then draws only in these parts of it. Even a pixel
        # that the stencil test rejects takes a software driver some time.
        self.stencil_patches: Sequence[Rect] = ()
        self._patches = Patches()
        self._stencilling = False
        self._stencil_states = list_stencil_states(self.gl)

    @contextmanager
    def computing(self, name: str, purpose: str) -> Iterator[Kernels]:
        """Begin a compute pass, and yield the kernels. Errors call the work `purpose`."""
        require_compute(self.ctx, purpose)
        if self.on_pass:
            self.on_pass(name)
        with self._kernels.protect_host():
            yield self._kernels

    @contextmanager
    def stencilling(self, target: moderngl.Framebuffer) -> Iterator[None]:
        """A block that may set `stencil`, and may nest. `target` must have a stencil buffer."""
        before = self.stencil, self.stencil_patches, self._stencilling
        if not self._stencilling:
            target.use()
        with neutral(() if self._stencilling else self._stencil_states):
            try:
                self._stencilling = True
                yield
            finally:
                self.stencil, self.stencil_patches, self._stencilling = before
                self._patches.target = None

    def shader(self, fragment: str, vertex: str = FULLSCREEN, /, **defines: int | str) -> Shader:
        key = (fragment, vertex, *defines.items())
        if key not in self._shaders:
            program, uniforms = compile_program(self.ctx, vertex, fragment, defines)
            vertices = self.keep(self.ctx.vertex_array(self.keep(program), []))
            self._shaders[key] = Shader(program, vertices, uniforms, self._patches)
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
            self.ctx.depth_func = _COMPARISONS[depth]
        if self._stencilling:
            self._set_stencil(depth)
        target.depth_mask = depth in (Depth.WRITE, Depth.RESET)
        whole = (0, 0, *target.size)
        target.scissor = whole
        target.use()
        if clear is not None:
            self.clear_colour(target, clear)
            if depth is Depth.WRITE:
                self.clear_depth()
        if region is not None:
            target.scissor = region
        patched = depth is Depth.COVERED and region is not None and len(self.stencil_patches) > 1
        self._patches.target = target if patched else None
        self._patches.rectangles = self.stencil_patches

    def blend(self, colour: tuple[int, int], alpha: tuple[int, int]) -> None:
        """Blend into the first draw buffer until the next pass, by source and destination factors.

        moderngl's `blend_func` sets every buffer's, and the host guard restores only the first's.
        """
        set_factors, set_equations = blend_setters(self.gl)
        self.gl.Enablei(enums.BLEND, 0)
        set_factors(*colour, *alpha)
        set_equations(moderngl.FUNC_ADD, moderngl.FUNC_ADD)

    def clear_depth(self) -> None:
        """Clear the depth and the stencil buffer, in a pass that writes depth."""
        self.gl.ClearBufferfi(enums.DEPTH_STENCIL, 0, 1, 0)

    def clear_colour(
        self, target: moderngl.Framebuffer, colour: Rgba, only: Container[object] | None = None
    ) -> None:
        """Clear the pass's target, or `only` some of its textures.

        moderngl clears with glClear, which is undefined on an integer attachment.
        """
        gl = self.gl
        for index, attachment in enumerate(target.color_attachments):
            if only is not None and attachment not in only:
                continue
            kind = attachment.dtype[0]
            if kind == "u":
                gl.ClearBufferuiv(enums.COLOR, index, (ctypes.c_uint * 4)(*map(int, colour)))
            elif kind == "i":
                gl.ClearBufferiv(enums.COLOR, index, (ctypes.c_int * 4)(*map(int, colour)))
            else:
                gl.ClearBufferfv(enums.COLOR, index, (ctypes.c_float * 4)(*colour))

    def _set_stencil(self, depth: Depth) -> None:
        gl, writes = self.gl, depth in (Depth.WRITE, Depth.MARK)
        on = depth is Depth.MARK or (self.stencil and depth is not Depth.IGNORE)
        (gl.Enable if on else gl.Disable)(enums.STENCIL_TEST)
        if depth is Depth.IGNORE:
            return
        gl.StencilFunc(enums.ALWAYS if writes else enums.EQUAL, self.stencil, 255)
        gl.StencilOp(enums.KEEP, enums.KEEP, enums.REPLACE if writes else enums.KEEP)
        gl.StencilMask(255 if writes else 0)  # A shader that discards then keeps its early test.

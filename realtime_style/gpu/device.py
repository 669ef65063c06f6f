"""One context's compiled programs, and the calls that every pass is made of."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any

import moderngl

from realtime_style.arrays import Rect
from realtime_style.gpu.compute import Kernels, require_compute
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import compile_program
from realtime_style.gpu.uniforms import Uniforms, bind_inputs, uniforms_of

FULLSCREEN = "gpu/fullscreen.vert"


class Depth(Enum):
    """What a pass does with its target's depth buffer. The value is the comparison."""

    IGNORE = ""
    WRITE = "<"
    VISIBLE = "<="  # geometry that is drawn again passes where it won before
    # The fullscreen triangle lies on the far plane, so this passes only where geometry was drawn.
    COVERED = ">"


@dataclass(frozen=True, eq=False)
class Shader:
    """A program, with an attribute-less vertex array to draw it by."""

    program: moderngl.Program
    vertices: moderngl.VertexArray
    uniforms: Uniforms

    def bind(self, unit: int = 0, /, **inputs: Any) -> int:
        return bind_inputs(self.uniforms, inputs, unit)

    def draw(self, vertices: int = 3, /, **inputs: Any) -> None:
        self.bind(**inputs)
        self.vertices.render(moderngl.TRIANGLES, vertices)


class Device(Owner):
    """Compiles each shader variant once, and sets the state that a pass draws with."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._shaders: dict[tuple[object, ...], Shader] = {}
        self.on_pass: Callable[[str], None] | None = None  # a profiler's hook
        self.on_progress: Callable[[float], object] | None = None  # of a pass that takes seconds
        self._kernels = self.keep(Kernels(ctx))

    @contextmanager
    def computing(self, name: str, purpose: str) -> Iterator[Kernels]:
        """A pass of compute shaders. `purpose` is what an error calls it."""
        require_compute(self.ctx, purpose)
        if self.on_pass:
            self.on_pass(name)
        with self._kernels.sparing_host():
            yield self._kernels

    def shader(self, fragment: str, vertex: str = FULLSCREEN, /, **defines: int | str) -> Shader:
        key = (fragment, vertex, *defines.items())
        if key not in self._shaders:
            program = self.keep(compile_program(self.ctx, vertex, fragment, defines))
            vertices = self.keep(self.ctx.vertex_array(program, []))
            self._shaders[key] = Shader(program, vertices, uniforms_of(program))
        return self._shaders[key]

    def begin_pass(
        self,
        name: str,
        target: moderngl.Framebuffer,
        *,
        depth: Depth = Depth.IGNORE,
        region: Rect | None = None,
        clear: tuple[float, float, float, float] | None = None,
    ) -> None:
        """Make `target` current. `clear` covers all of it; drawing stays inside `region`."""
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
            target.clear(*clear)
        if region is not None:
            target.scissor = region

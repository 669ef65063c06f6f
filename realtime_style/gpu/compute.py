"""Compute shaders: one invocation a pixel, in dispatches too short for a driver to time out."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from typing import Any

import moderngl

from realtime_style.core.arrays import Size
from realtime_style.core.errors import DriverError
from realtime_style.gpu.context import COMPUTE_VERSION, Headless
from realtime_style.gpu.objects import Owner
from realtime_style.gpu.shaders import compile_compute
from realtime_style.gpu.state import list_compute_states, neutral
from realtime_style.gpu.uniforms import Image, Inputs, Uniforms

GROUP = 8  # pixels along a work group, as in shaders/gpu/invocation.glsl
IMAGE_UNITS = 4  # the most that one pass may write
TEXTURE_UNITS = 16  # the most that it may sample

_FETCHES_A_DISPATCH = 2**28  # Windows resets a GPU that is busy for two seconds.


def require_compute(ctx: moderngl.Context, purpose: str) -> None:
    if ctx.version_code < COMPUTE_VERSION:
        major, minor = divmod(ctx.version_code // 10, 10)
        raise DriverError(
            f"{purpose} needs the compute shaders of OpenGL 4.3, but {ctx.info['GL_RENDERER']} "
            f"offers {major}.{minor} (macOS stops at 4.1, and a host that makes its own context "
            "has to ask for 4.3); "
            "StyleBlit works without them, as --method blit of render and synth, with no grain"
        )


@dataclass(frozen=True, eq=False)
class Kernel:
    """A compiled compute shader."""

    ctx: moderngl.Context
    program: moderngl.ComputeShader
    uniforms: Uniforms

    def run(
        self, size: Size, writes: Sequence[Image], /, *shared: Inputs, fetches: int = 1, **own: Any
    ) -> None:
        """Run the shader on each pixel of `size`. `fetches` estimates the texels read a pixel.

        `writes` go to the shader's bindings from 0: moderngl cannot set an integer image's unit.
        The inputs are as for `Uniforms.set`. Later passes see all that was written.
        """
        for unit, image in enumerate(writes):
            if any(image is value for inputs in (*shared, own) for value in inputs.values()):
                raise ValueError("a pass must not read an image that it writes")
            image.bind_to_image(unit)
        self.uniforms.set(shared, own)
        width, height = size
        rows = max(_FETCHES_A_DISPATCH // (width * fetches * GROUP), 1) * GROUP
        for start in range(0, height, rows):
            count = min(rows, height - start)
            self.uniforms.set((), {"region": (0, start, width, count)})
            self.program.run(-(-width // GROUP), -(-count // GROUP))
            if rows < height:
                self.ctx.finish()  # Otherwise the driver may send all the bands as one batch.
        self.ctx.memory_barrier()


class Kernels(Owner):
    """Compiles each variant of a compute shader once."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._compiled: dict[tuple[object, ...], Kernel] = {}

    def protect_host(self) -> AbstractContextManager[None]:
        """Restores the units that only compute passes bind, which a `HostGuard` leaves out."""
        units = sorted({*range(TEXTURE_UNITS), self.ctx.default_texture_unit})
        return neutral(list_compute_states(self.gl, units, IMAGE_UNITS))

    def get(self, name: str, /, **defines: int | str) -> Kernel:
        key = (name, *defines.items())
        if key not in self._compiled:
            program, uniforms = compile_compute(self.ctx, name, defines)
            self._compiled[key] = Kernel(self.ctx, self.keep(program), uniforms)
        return self._compiled[key]


@contextmanager
def open_engine(purpose: str, device: int | None) -> Iterator[Kernels]:
    """Kernels in a headless context, for work without a renderer. Errors call it `purpose`."""
    with closing(Headless(device)) as headless, headless.current():
        require_compute(headless.ctx, purpose)
        with Kernels(headless.ctx).scope() as kernels:
            yield kernels

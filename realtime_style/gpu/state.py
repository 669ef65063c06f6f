"""The OpenGL state that our passes change or depend on, and how to read and write each piece."""

import ctypes
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from realtime_style.gpu import enums as e
from realtime_style.gpu.gl import GL

Function = Callable[..., object]
Arguments = Sequence[Any]  # a value, as the call that sets it takes it


class StateItem(NamedTuple):
    """One piece of OpenGL state, with the calls that read and write it."""

    read: Callable[[], Arguments]
    write: Function
    neutral: Arguments | None = None  # what the passes expect; None where they set it themselves
    touched: bool = True  # False if the passes always leave it neutral


def list_states(gl: GL, units: Sequence[int]) -> list[StateItem]:
    """The state that affects raster passes on texture `units`. Restore it in reverse order."""
    legacy = _is_legacy(gl)
    return [
        *_feedback(gl),  # No program can be bound until transform feedback is paused.
        *_capabilities(gl, legacy),
        *_bindings(gl),
        *_rasterizer(gl, legacy),
        *_viewports(gl),
        *_draw_buffers(gl),
        *_pixel_transfer(gl, legacy),
        StateItem(_integers(gl, e.ACTIVE_TEXTURE), gl.ActiveTexture),
        *(state for unit in units for state in _texture_unit(gl, unit, legacy)),
    ]


def list_compute_states(gl: GL, units: Sequence[int], image_units: int) -> list[StateItem]:
    """The extra state that compute passes change: texture units, array textures, image units."""
    legacy = _is_legacy(gl)
    return [
        StateItem(_integers(gl, e.ACTIVE_TEXTURE), gl.ActiveTexture),
        *(state for unit in units for state in _texture_unit(gl, unit, legacy, arrays=True)),
        *(_image_unit(gl, unit) for unit in range(image_units)),
    ]


def list_stencil_states(gl: GL) -> list[StateItem]:
    """The extra state that passes with a stencil test change.

    Read it with a stencil buffer bound: the reference comes back clamped to that buffer's range.
    """
    states = []
    for face, (function, operations, mask) in (
        (e.FRONT, e.STENCIL_FRONT),
        (e.BACK, e.STENCIL_BACK),
    ):
        states += [
            StateItem(_integers(gl, *function), partial(gl.StencilFuncSeparate, face)),
            StateItem(_integers(gl, *operations), partial(gl.StencilOpSeparate, face)),
            StateItem(_integers(gl, mask), partial(gl.StencilMaskSeparate, face), [255]),
        ]
    return [*states, _capability(gl, e.STENCIL_TEST)]


@contextmanager
def neutral(states: Sequence[StateItem]) -> Iterator[None]:
    """Set `states` to their neutral values for a block, and restore them afterwards."""
    saved = [(state, state.read()) for state in states]
    saved = [(state, value) for state, value in saved if state.touched or value != state.neutral]
    try:
        for state, value in saved:
            if state.neutral is not None and value != state.neutral:
                state.write(*state.neutral)
        yield
    finally:
        for state, value in reversed(saved):
            state.write(*value)


def blend_setters(gl: GL) -> tuple[Function, Function]:
    """The calls that set the first draw buffer's blend factors and equations.

    They leave the other buffers' alone where those can differ, which saves six queries for each.
    """
    if gl.has("GL_ARB_draw_buffers_blend", 400):
        return partial(gl.BlendFuncSeparatei, 0), partial(gl.BlendEquationSeparatei, 0)
    return gl.BlendFuncSeparate, gl.BlendEquationSeparate


def _is_legacy(gl: GL) -> bool:
    # A context made without naming a profile may set neither the core nor the compatibility bit.
    return not gl.integer(e.CONTEXT_PROFILE_MASK) & e.CONTEXT_CORE_PROFILE_BIT


def _feedback(gl: GL) -> Iterator[StateItem]:
    def read() -> Arguments:
        active = gl.integer(e.TRANSFORM_FEEDBACK_ACTIVE)
        return [bool(active and not gl.integer(e.TRANSFORM_FEEDBACK_PAUSED))]

    def write(recording: bool) -> None:
        if [recording] != read():
            (gl.ResumeTransformFeedback if recording else gl.PauseTransformFeedback)()

    if gl.has("GL_ARB_transform_feedback2", 400):
        yield StateItem(read, write, [False], touched=False)


def _capabilities(gl: GL, legacy: bool) -> Iterator[StateItem]:
    for name in (e.CULL_FACE, e.DEPTH_TEST, e.PROGRAM_POINT_SIZE, e.RASTERIZER_DISCARD):
        yield _capability(gl, name)
    names = [
        *(e.DEPTH_CLAMP, e.STENCIL_TEST, e.COLOR_LOGIC_OP, e.DITHER),
        *(e.FRAMEBUFFER_SRGB, e.POLYGON_OFFSET_FILL, e.POLYGON_SMOOTH, e.PRIMITIVE_RESTART),
        *(e.SAMPLE_COVERAGE, e.SAMPLE_MASK, e.SAMPLE_ALPHA_TO_COVERAGE, e.SAMPLE_ALPHA_TO_ONE),
        *(e.POLYGON_OFFSET_LINE, e.POLYGON_OFFSET_POINT),  # llvmpipe lets them move faces too
        *range(e.CLIP_DISTANCE0, e.CLIP_DISTANCE0 + gl.integer(e.MAX_CLIP_DISTANCES)),
    ]
    optional = {
        e.ALPHA_TEST: legacy,
        e.POINT_SMOOTH: legacy,
        e.POLYGON_STIPPLE: legacy,
        e.SAMPLE_SHADING: gl.has("GL_ARB_sample_shading", 400),
        e.PRIMITIVE_RESTART_FIXED_INDEX: gl.has("GL_ARB_ES3_compatibility", 430),
        e.DEPTH_BOUNDS_TEST_EXT: gl.has("GL_EXT_depth_bounds_test"),
        e.CONSERVATIVE_RASTERIZATION_NV: gl.has("GL_NV_conservative_raster"),
        e.CONSERVATIVE_RASTERIZATION_INTEL: gl.has("GL_INTEL_conservative_rasterization"),
    }
    for name in [*names, *(name for name, present in optional.items() if present)]:
        yield _capability(gl, name)._replace(touched=False)


def _bindings(gl: GL) -> Iterator[StateItem]:
    yield _binding(gl, e.CURRENT_PROGRAM, gl.UseProgram, gl.IsProgram)
    yield _binding(gl, e.VERTEX_ARRAY_BINDING, gl.BindVertexArray, gl.IsVertexArray)
    bind = partial(gl.BindRenderbuffer, e.RENDERBUFFER)
    yield _binding(gl, e.RENDERBUFFER_BINDING, bind, gl.IsRenderbuffer)
    for target, name in (
        (e.DRAW_FRAMEBUFFER, e.DRAW_FRAMEBUFFER_BINDING),
        (e.READ_FRAMEBUFFER, e.READ_FRAMEBUFFER_BINDING),
    ):
        yield _binding(gl, name, partial(gl.BindFramebuffer, target), gl.IsFramebuffer)
    for target, name in (
        (e.ARRAY_BUFFER, e.ARRAY_BUFFER_BINDING),
        (e.COPY_READ_BUFFER, e.COPY_READ_BUFFER_BINDING),
        (e.COPY_WRITE_BUFFER, e.COPY_WRITE_BUFFER_BINDING),
        (e.PIXEL_PACK_BUFFER, e.PIXEL_PACK_BUFFER_BINDING),
        (e.PIXEL_UNPACK_BUFFER, e.PIXEL_UNPACK_BUFFER_BINDING),
    ):
        yield _binding(gl, name, partial(gl.BindBuffer, target), gl.IsBuffer)._replace(neutral=[0])


def _rasterizer(gl: GL, legacy: bool) -> Iterator[StateItem]:
    def set_polygon_modes(front: int, back: int) -> None:
        gl.PolygonMode(e.FRONT_AND_BACK, front)
        if legacy and back != front:
            gl.PolygonMode(e.BACK, back)

    modes = _vector(gl.GetIntegerv, ctypes.c_int, 2, e.POLYGON_MODE)
    yield StateItem(modes, set_polygon_modes, [e.FILL, e.FILL], touched=False)
    yield StateItem(_integers(gl, e.FRONT_FACE), gl.FrontFace, [e.CCW])
    yield StateItem(_integers(gl, e.CULL_FACE_MODE), gl.CullFace, [e.BACK])
    provoking = _integers(gl, e.PROVOKING_VERTEX)
    yield StateItem(provoking, gl.ProvokingVertex, [e.LAST_VERTEX_CONVENTION], touched=False)
    yield StateItem(_integers(gl, e.DEPTH_FUNC), gl.DepthFunc, [e.LESS])
    yield StateItem(_integers(gl, e.DEPTH_WRITEMASK), gl.DepthMask)
    yield StateItem(_vector(gl.GetDoublev, ctypes.c_double, 1, e.DEPTH_CLEAR_VALUE), gl.ClearDepth)
    yield StateItem(_vector(gl.GetFloatv, ctypes.c_float, 4, e.COLOR_CLEAR_VALUE), gl.ClearColor)
    yield _parameter(gl, gl.Hint, e.FRAGMENT_SHADER_DERIVATIVE_HINT, [e.DONT_CARE])
    if gl.has("GL_ARB_clip_control", 450):
        control = _integers(gl, e.CLIP_ORIGIN, e.CLIP_DEPTH_MODE)
        usual = [e.LOWER_LEFT, e.NEGATIVE_ONE_TO_ONE]
        yield StateItem(control, gl.ClipControl, usual, touched=False)
    if legacy:
        yield _parameter(gl, gl.ClampColor, e.CLAMP_FRAGMENT_COLOR, [e.FIXED_ONLY])


def _viewports(gl: GL) -> Iterator[StateItem]:
    depth_range = _vector(gl.GetDoublev, ctypes.c_double, 2, e.DEPTH_RANGE)
    if not gl.has("GL_ARB_viewport_array", 410):
        yield StateItem(partial(gl.rectangle, e.VIEWPORT), gl.Viewport)
        yield StateItem(partial(gl.rectangle, e.SCISSOR_BOX), gl.Scissor)
        yield StateItem(depth_range, gl.DepthRange, [0, 1])
        yield _capability(gl, e.SCISSOR_TEST)
        return
    # glViewport, glScissor and the like set every viewport of the array, not only ours.
    count = gl.integer(e.MAX_VIEWPORTS)
    viewports = _table(gl.GetFloati_v, ctypes.c_float, 4, count, e.VIEWPORT)
    pack = struct.Struct(f"{4 * count}f").pack
    yield StateItem(viewports, lambda *values: gl.ViewportArrayv(0, count, pack(*values)))
    boxes = _table(gl.GetIntegeri_v, ctypes.c_int, 4, count, e.SCISSOR_BOX)
    yield StateItem(boxes, _by_row(count, gl.ScissorIndexed, gl.Scissor))
    yield _indexed_capability(gl, e.SCISSOR_TEST, count)
    yield StateItem(depth_range, partial(gl.DepthRangeIndexed, 0), [0, 1])


def _draw_buffers(gl: GL) -> Iterator[StateItem]:
    count = gl.integer(e.MAX_DRAW_BUFFERS)
    yield _indexed_capability(gl, e.BLEND, count)
    masks = _table(gl.GetBooleani_v, ctypes.c_ubyte, 4, count, e.COLOR_WRITEMASK)
    yield StateItem(masks, _by_row(count, gl.ColorMaski, gl.ColorMask))
    set_factors, set_equations = blend_setters(gl)
    # A query without an index gives the first draw buffer's.
    yield StateItem(_integers(gl, *e.BLEND_FACTORS), set_factors)
    yield StateItem(_integers(gl, *e.BLEND_EQUATIONS), set_equations)


def _pixel_transfer(gl: GL, legacy: bool) -> Iterator[StateItem]:
    yield _parameter(gl, gl.ClampColor, e.CLAMP_READ_COLOR)
    for name in (e.PACK_ALIGNMENT, e.UNPACK_ALIGNMENT):
        yield _parameter(gl, gl.PixelStorei, name)
    for name in (*e.PACK_LAYOUT, *e.UNPACK_LAYOUT):
        yield _parameter(gl, gl.PixelStorei, name, [0])._replace(touched=False)
    for name in (*e.COLOR_SCALES, *e.COLOR_BIASES, e.MAP_COLOR) if legacy else ():
        read = _vector(gl.GetFloatv, ctypes.c_float, 1, name)
        neutral = [int(name in e.COLOR_SCALES)]
        yield StateItem(read, partial(gl.PixelTransferf, name), neutral, touched=False)


def _texture_unit(gl: GL, unit: int, legacy: bool, arrays: bool = False) -> Iterator[StateItem]:
    def on_unit(state: StateItem) -> StateItem:
        def read() -> Arguments:
            gl.ActiveTexture(e.TEXTURE0 + unit)
            return state.read()

        def write(*value: Any) -> None:
            gl.ActiveTexture(e.TEXTURE0 + unit)
            state.write(*value)

        return state._replace(read=read, write=write)

    bind = partial(gl.BindTexture, e.TEXTURE_2D)
    yield on_unit(_binding(gl, e.TEXTURE_BINDING_2D, bind, gl.IsTexture))
    if arrays:
        bind = partial(gl.BindTexture, e.TEXTURE_2D_ARRAY)
        yield on_unit(_binding(gl, e.TEXTURE_BINDING_2D_ARRAY, bind, gl.IsTexture))
    sampler = _binding(gl, e.SAMPLER_BINDING, partial(gl.BindSampler, unit), gl.IsSampler)
    yield on_unit(sampler._replace(neutral=[0]))
    if legacy:
        bias = e.TEXTURE_FILTER_CONTROL, e.TEXTURE_LOD_BIAS
        read_bias = _vector(gl.GetTexEnvfv, ctypes.c_float, 1, *bias)
        yield on_unit(StateItem(read_bias, partial(gl.TexEnvf, *bias), [0], touched=False))


def _image_unit(gl: GL, unit: int) -> StateItem:
    def write(texture: int, *how: int) -> None:
        gl.BindImageTexture(unit, texture if texture and gl.IsTexture(texture) else 0, *how)

    places = [(name, unit) for name in e.IMAGE_BINDING]
    return StateItem(_reader(gl.GetIntegeri_v, ctypes.c_int, 1, places), write)


def _binding(
    gl: GL, name: int, bind: Callable[[int], None], exists: Callable[[int], int]
) -> StateItem:
    # The object may be gone by now: a frame's texture after a resize, or a program that the host
    # had deleted, which lives only until it is unbound.
    return StateItem(
        _integers(gl, name), lambda bound: bind(bound if bound and exists(bound) else 0)
    )


def _capability(gl: GL, name: int) -> StateItem:
    return StateItem(
        lambda: [gl.IsEnabled(name)], lambda on: (gl.Enable if on else gl.Disable)(name), [False]
    )


def _indexed_capability(gl: GL, name: int, count: int) -> StateItem:
    def write_one(index: int, on: bool) -> None:
        (gl.Enablei if on else gl.Disablei)(name, index)

    read_one, write = partial(gl.IsEnabledi, name), _capability(gl, name).write
    return StateItem(
        lambda: list(map(read_one, range(count))), _by_row(count, write_one, write), [False] * count
    )


def _parameter(gl: GL, write: Function, name: int, neutral: Arguments | None = None) -> StateItem:
    """An integer state whose enum `name` serves both to read it and to write it."""
    return StateItem(_integers(gl, name), partial(write, name), neutral)


def _by_row(count: int, write_one: Function, write_all: Function) -> Function:
    """A setter for `count` rows of indexed state. Equal rows, the usual case, take one call."""

    def write(*values: Any) -> None:
        width = len(values) // count
        if values == values[:width] * count:
            write_all(*values[:width])
        else:
            for index in range(count):
                write_one(index, *values[index * width : (index + 1) * width])

    return write


def _integers(gl: GL, *names: int) -> Callable[[], Arguments]:
    return _reader(gl.GetIntegerv, ctypes.c_int, 1, [(name,) for name in names])


def _vector(get: Function, kind: Any, width: int, *where: int) -> Callable[[], Arguments]:
    return _reader(get, kind, width, [where])


def _table(
    get: Function, kind: Any, width: int, count: int, *names: int
) -> Callable[[], Arguments]:
    return _reader(get, kind, width, [(name, index) for index in range(count) for name in names])


def _reader(
    get: Function, kind: Any, width: int, places: Sequence[tuple[int, ...]]
) -> Callable[[], Arguments]:
    """A function that reads `width` values by `get(*place)` for each of `places`."""
    values = (kind * (width * len(places)))()
    step = width * ctypes.sizeof(kind)
    fills = [
        partial(get, *place, ctypes.byref(values, index * step))
        for index, place in enumerate(places)
    ]

    def read() -> Arguments:
        for fill in fills:
            fill()
        copy: Arguments = values[:]
        return copy

    return read

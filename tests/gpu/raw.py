"""Reading and spoiling a context's state through PyOpenGL, which shares no code with the guard."""

import ctypes

import moderngl
import OpenGL

OpenGL.ERROR_CHECKING = OpenGL.ERROR_LOGGING = False  # checking would consume the errors
from OpenGL import GL  # noqa: E402
from OpenGL.raw.GL.VERSION import GL_1_0, GL_3_0  # noqa: E402

TEXTURE_BINDINGS = [
    getattr(GL, f"GL_TEXTURE_BINDING_{kind}")
    for kind in ("1D", "2D", "3D", "2D_ARRAY", "CUBE_MAP", "2D_MULTISAMPLE", "BUFFER", "RECTANGLE")
]
KINDS = ("Buffer", "Framebuffer", "Program", "Renderbuffer", "Shader", "Texture", "VertexArray")


def errors():
    return list(iter(GL.glGetError, GL.GL_NO_ERROR))


def living_names(count):
    """The GL objects among the first `count` names."""
    tests = {kind: getattr(GL, f"glIs{kind}") for kind in KINDS}
    return {(kind, name) for kind, test in tests.items() for name in range(count) if test(name)}


class Inspector:
    """Tries every constant that PyOpenGL knows, and from then on reads all that were answered."""

    def __init__(self, ctx):
        self._ctx = ctx
        self._reals, self._integers = (ctypes.c_double * 1024)(), (ctypes.c_int * 16)()
        constants = {
            int(value): name
            for name, value in vars(GL).items()
            if name.startswith("GL_") and isinstance(value, int) and 0x100 < value < 0x10000
            if not name.startswith(("GL_MAX_", "GL_TIMESTAMP", "GL_IMPLEMENTATION_"))
        }
        self._places = [
            (name, constant, index)
            for constant, name in constants.items()
            for index in (None, 0, 1, 7)
            if self._read(constant, index) and not errors()
        ]

    def snapshot(self):
        state = {(name, index): self._read(place, index) for name, place, index in self._places}
        active = int(state["GL_ACTIVE_TEXTURE", None][0])
        for unit in range(self._ctx.max_texture_units):
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            bindings = [*TEXTURE_BINDINGS, GL.GL_SAMPLER_BINDING]
            state["unit", unit] = [self._read(name, None)[0] for name in bindings]
        GL.glActiveTexture(active)
        for index in (0, 1, 7):
            state["blending", index] = GL.glIsEnabledi(GL.GL_BLEND, index)
        for name in ("fbo", "depth_func", "front_face", "cull_face", "wireframe"):
            state["moderngl", name] = getattr(self._ctx.mglo, name)
        state["moderngl", "ctx"] = self._ctx.fbo, self._ctx.viewport, self._ctx.scissor
        return state

    def _read(self, constant, index):
        values = self._reals if index is None else self._integers
        values[:4] = 0, 0, 0, 0
        if index is None:
            GL_1_0.glGetDoublev(constant, values)
        else:
            GL_3_0.glGetIntegeri_v(constant, index, values)
        return values[:4]


def changes(before, after):
    return {key: (value, after[key]) for key, value in before.items() if value != after[key]}


def spoil(ctx):
    """Set all the state that can be set to something that would ruin a picture."""
    _spoil_through_moderngl(ctx)
    _spoil_capabilities()
    _spoil_values(ctx)
    _spoil_bindings(ctx)
    errors()  # an older or core context refuses some of it


def allow_reading():
    GL.glBindBuffer(GL.GL_PIXEL_PACK_BUFFER, 0)
    for name in ("SWAP_BYTES", "ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS"):
        GL.glPixelStorei(getattr(GL, f"GL_PACK_{name}"), 0)
    GL.glPixelTransferf(GL.GL_RED_SCALE, 1)
    GL.glPixelTransferf(GL.GL_BLUE_BIAS, 0)
    GL.glPixelTransferi(GL.GL_MAP_COLOR, 0)
    errors()


def _spoil_through_moderngl(ctx):
    remembered = ctx.simple_framebuffer((3, 3))
    remembered.scissor, remembered.viewport = (1, 1, 1, 1), (0, 1, 2, 1)
    remembered.use()
    ctx.enable_only(moderngl.BLEND | moderngl.CULL_FACE | moderngl.RASTERIZER_DISCARD)
    ctx.depth_func, ctx.front_face, ctx.cull_face = "==", "cw", "front"


def _spoil_capabilities():
    names = """BLEND CULL_FACE DEPTH_TEST DEPTH_CLAMP STENCIL_TEST SCISSOR_TEST COLOR_LOGIC_OP
        FRAMEBUFFER_SRGB POLYGON_OFFSET_FILL POLYGON_OFFSET_LINE POLYGON_SMOOTH PRIMITIVE_RESTART
        PROGRAM_POINT_SIZE RASTERIZER_DISCARD SAMPLE_COVERAGE SAMPLE_MASK SAMPLE_SHADING
        SAMPLE_ALPHA_TO_COVERAGE SAMPLE_ALPHA_TO_ONE CLIP_DISTANCE0 CLIP_DISTANCE5
        POLYGON_OFFSET_POINT DITHER ALPHA_TEST POLYGON_STIPPLE FOG LIGHTING TEXTURE_2D"""
    for name in names.split():
        GL.glEnable(getattr(GL, f"GL_{name}"))
    GL.glDisablei(GL.GL_BLEND, 1)
    GL.glDisablei(GL.GL_SCISSOR_TEST, 1)


def _spoil_values(ctx):
    GL.glViewport(2, 3, 40, 30)
    GL.glScissor(1, 2, 3, 4)
    GL.glDepthRange(0.75, 0.25)
    GL.glDepthFunc(GL.GL_NEVER)
    GL.glDepthMask(False)
    GL.glClearDepth(0.125)
    GL.glClearColor(0.25, 0.5, 0.75, 1)
    GL.glColorMask(False, True, False, False)
    GL.glColorMaski(1, True, False, True, False)
    GL.glBlendFuncSeparate(GL.GL_DST_COLOR, GL.GL_ONE, GL.GL_ZERO, GL.GL_SRC_COLOR)
    GL.glBlendEquationSeparate(GL.GL_MIN, GL.GL_FUNC_SUBTRACT)
    GL.glCullFace(GL.GL_FRONT_AND_BACK)
    GL.glStencilFunc(GL.GL_NEVER, 1, 255)
    GL.glStencilFuncSeparate(GL.GL_BACK, GL.GL_LESS, 7, 15)
    GL.glStencilOpSeparate(GL.GL_BACK, GL.GL_INVERT, GL.GL_ZERO, GL.GL_INCR)
    GL.glStencilMask(0)
    GL.glLogicOp(GL.GL_INVERT)
    GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_LINE)
    GL.glPolygonOffset(50, -1e6)
    GL.glPrimitiveRestartIndex(1)
    GL.glProvokingVertex(GL.GL_FIRST_VERTEX_CONVENTION)
    GL.glSampleCoverage(0, False)
    GL.glSampleMaski(0, 0)
    GL.glHint(GL.GL_FRAGMENT_SHADER_DERIVATIVE_HINT, GL.GL_NICEST)
    GL.glClampColor(GL.GL_CLAMP_READ_COLOR, GL.GL_TRUE)
    for location in range(1, 16):
        GL.glVertexAttrib4f(location, 9, 8, 7, 6)
    if "GL_ARB_clip_control" in ctx.extensions:
        GL.glClipControl(GL.GL_UPPER_LEFT, GL.GL_ZERO_TO_ONE)
    if "GL_ARB_viewport_array" in ctx.extensions:
        GL.glViewportIndexedf(1, 5, 6, 7, 8)
        GL.glScissorIndexed(7, 4, 3, 2, 1)
        GL.glDepthRangeIndexed(1, 0.5, 0.5)
    if "GL_ARB_draw_buffers_blend" in ctx.extensions:
        GL.glBlendFunci(1, GL.GL_ONE, GL.GL_ZERO)
        GL.glBlendEquationi(7, GL.GL_MAX)
    if ctx.info["GL_CONTEXT_PROFILE_MASK"] & GL.GL_CONTEXT_COMPATIBILITY_PROFILE_BIT:
        GL.glAlphaFunc(GL.GL_NEVER, 0)
        GL.glPolygonStipple(bytes(128))
        GL.glPolygonMode(GL.GL_BACK, GL.GL_POINT)
        GL.glClampColor(GL.GL_CLAMP_FRAGMENT_COLOR, GL.GL_TRUE)
        GL.glPixelTransferf(GL.GL_RED_SCALE, 0.5)
        GL.glPixelTransferf(GL.GL_BLUE_BIAS, 0.25)
        GL.glPixelTransferi(GL.GL_MAP_COLOR, 1)


def _spoil_bindings(ctx):
    program = ctx.program(vertex_shader="#version 330\nvoid main() { gl_Position = vec4(0); }")
    vertices, buffer = ctx.vertex_array(program, []), ctx.buffer(reserve=16)
    drawn, read = ctx.simple_framebuffer((5, 5)), ctx.simple_framebuffer((6, 6))
    flat, solid = ctx.texture((1, 1), 4), ctx.texture3d((1, 1, 1), 4)
    layers = ctx.texture_array((1, 1, 1), 4)
    sampler = ctx.sampler(filter=(moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR))
    ctx.default_texture_unit = 11
    for unit in range(ctx.max_texture_units):
        for item in (flat, solid, layers, sampler):
            item.use(unit)
    if ctx.version_code >= 430:
        flat.bind_to_image(0, write=False)
        layers.bind_to_image(1, read=False)
    GL.glActiveTexture(GL.GL_TEXTURE3)
    GL.glUseProgram(program.glo)
    GL.glBindVertexArray(vertices.glo)
    for index in (0, 1):
        buffer.bind_to_uniform_block(index)
    for target in (
        "ARRAY",
        "ELEMENT_ARRAY",
        "COPY_READ",
        "COPY_WRITE",
        "PIXEL_PACK",
        "PIXEL_UNPACK",
    ):
        GL.glBindBuffer(getattr(GL, f"GL_{target}_BUFFER"), buffer.glo)
    GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, drawn.glo)
    GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, read.glo)
    GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, read.depth_attachment.glo)
    store = {"ALIGNMENT": 8, "SWAP_BYTES": 1, "ROW_LENGTH": 3, "SKIP_ROWS": 1, "SKIP_PIXELS": 2}
    for way in ("PACK", "UNPACK"):
        for name, value in store.items():
            GL.glPixelStorei(getattr(GL, f"GL_{way}_{name}"), value)
    GL.glPixelStorei(GL.GL_UNPACK_SKIP_IMAGES, 1)
    GL.glPixelStorei(GL.GL_UNPACK_IMAGE_HEIGHT, 1)

"""Raw OpenGL entry points, for the state that moderngl can neither read nor set."""

import ctypes
from collections.abc import Callable
from typing import Any

import moderngl

from realtime_style.core.errors import DriverError

_TYPES: dict[str, Any] = {
    "v": None,
    "b": ctypes.c_ubyte,
    "i": ctypes.c_int,  # also for enums and object names
    "f": ctypes.c_float,
    "d": ctypes.c_double,
    "p": ctypes.c_void_p,
}
# The functions by signature. A key has a letter of _TYPES for the result, then each argument.
_SIGNATURES = {
    "v": "PauseTransformFeedback ResumeTransformFeedback",
    "vb": "DepthMask",
    "vbbbb": "ColorMask",
    "vd": "ClearDepth",
    "vdd": "DepthRange",
    "vffff": "ClearColor",
    "vi": "ActiveTexture BindVertexArray CullFace DepthFunc Disable Enable FrontFace "
    "ProvokingVertex StencilMask UseProgram",
    "vibbbb": "ColorMaski",
    "vidd": "DepthRangeIndexed",
    "vif": "PixelTransferf",
    "vii": "BindBuffer BindFramebuffer BindRenderbuffer BindSampler BindTexture "
    "BlendEquationSeparate ClampColor ClipControl Disablei Enablei Hint PixelStorei PolygonMode "
    "StencilMaskSeparate",
    "viif": "TexEnvf",
    "viifi": "ClearBufferfi",
    "viii": "BlendEquationSeparatei StencilFunc StencilOp",
    "viiii": "BlendFuncSeparate Scissor StencilFuncSeparate StencilOpSeparate Viewport",
    "viiiii": "BlendFuncSeparatei FramebufferTexture2D ScissorIndexed",
    "viiiiiiiip": "TexImage2D",
    "viiibiii": "BindImageTexture",
    "viip": "ClearBufferfv ClearBufferiv ClearBufferuiv GetBooleani_v GetFloati_v GetIntegeri_v "
    "GetTexEnvfv ViewportArrayv",
    "vip": "GetDoublev GetFloatv GetIntegerv",
    "bi": "IsBuffer IsEnabled IsFramebuffer IsProgram IsRenderbuffer IsSampler IsTexture "
    "IsVertexArray",
    "bii": "IsEnabledi",
}
_SIGNATURE_OF = {name: key for key, names in _SIGNATURES.items() for name in names.split()}

_prototype = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)  # Only Windows has the first.


class GL:
    """A context's OpenGL functions: `gl.Viewport` is glViewport, from moderngl's own loader."""

    def __init__(self, ctx: moderngl.Context) -> None:
        loader = ctx.mglo._context  # noqa: SLF001  (moderngl has no public way to it)
        self._find: Callable[[str], int] = (
            getattr(loader, "load_opengl_function", None) or loader.load
        )
        self._version, self._extensions = ctx.version_code, ctx.extensions
        self._integers = (ctypes.c_int * 4)()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _SIGNATURE_OF:
            raise AttributeError(name)
        address = self._find(f"gl{name}") or self._find(f"gl{name}ARB")
        if not address:
            raise DriverError(f"the driver lacks gl{name}, which its OpenGL version promises")
        function = _prototype(*(_TYPES[letter] for letter in _SIGNATURE_OF[name]))(address)
        setattr(self, name, function)
        return function

    def has(self, extension: str, since: int | None = None) -> bool:
        """Whether `extension` is offered, or is part of OpenGL from the version `since` on."""
        return extension in self._extensions or (since is not None and self._version >= since)

    def integer(self, name: int) -> int:
        self.GetIntegerv(name, self._integers)
        value: int = self._integers[0]
        return value

    def rectangle(self, name: int) -> tuple[int, int, int, int]:
        self.GetIntegerv(name, self._integers)
        x, y, width, height = self._integers
        return x, y, width, height

"""Headless OpenGL contexts, and what their drivers can do."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar

import glcontext  # type: ignore[import-untyped]
import moderngl

from realtime_style.core.arrays import Size
from realtime_style.core.checks import check_number
from realtime_style.core.errors import DriverError, cause_of
from realtime_style.gpu import egl
from realtime_style.gpu.current import current_binding, current_context
from realtime_style.gpu.switch import HEADLESS_CONTEXTS, Switch, is_needed, return_to, switching

COMPUTE_VERSION = 430
RASTER_VERSION = 330
# The order to ask in. NVIDIA's driver, and Intel's on Windows, give exactly the version asked for.
VERSIONS = (COMPUTE_VERSION, RASTER_VERSION)
_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render", "gdi generic")
_LINUX_ADVICE = (
    "install your GPU's driver, or Mesa (Debian, Ubuntu: sudo apt-get install libegl1 libgl1 "
    "libegl-mesa0 libgl1-mesa-dri; Fedora: sudo dnf install mesa-libEGL mesa-libGL "
    "mesa-dri-drivers)"
)
_OTHER_ADVICE = "install or update your GPU's driver (on Windows without a GPU: Mesa's llvmpipe)"


@dataclass(frozen=True)
class DriverInfo:
    """What `describe_driver` found."""

    renderer: str
    vendor: str
    version: str
    compute: bool  # compute shaders, which need OpenGL 4.3
    software: bool  # the CPU does the drawing
    max_size: int  # longest side of a frame, in pixels
    devices: tuple[str, ...]  # EGL devices by index; empty except on Linux


class Headless:
    """A context of our own, without a window.

    If a host's context was current, it is current again after each `current` block. Otherwise this
    one stays current, so that the caller can go on to use a frame's texture.
    """

    @switching()
    def __init__(self, device: int | None = None) -> None:
        # moderngl has no public way to restore its default context.
        store = moderngl._store  # type: ignore[attr-defined]  # noqa: SLF001
        before = current_binding()
        hosted, default = is_needed(before), store.default_context
        return_to(None)  # EGL cannot take over from GLX.
        try:
            self.ctx = create_context(device)
        except BaseException:
            return_to(before)
            raise
        self._handle = current_context()
        if self._handle is not None:
            HEADLESS_CONTEXTS.add(self._handle)
        self._switch = Switch(self.ctx)
        if hosted or default is not None:
            store.default_context = default  # what the host's `moderngl.get_context()` returns
        if hosted:
            return_to(before)

    @contextmanager
    def current(self) -> Iterator[None]:
        with self._switch.current():
            # Many moderngl calls end by binding the last framebuffer used, so that must never be
            # left as one that has been released.
            before: moderngl.Framebuffer | None = self.ctx.fbo
            try:
                yield
            finally:
                if before is None or isinstance(before.mglo, moderngl.InvalidObject):
                    before = self.ctx.detect_framebuffer(0)
                before.use()

    @switching()
    def close(self) -> None:
        """Destroy the context. Call it outside `current`."""
        before = current_binding()
        return_to(None)  # A current context would outlive its release.
        HEADLESS_CONTEXTS.discard(self._handle)
        self.ctx.extensions.clear()  # moderngl never frees its record of a context.
        self.ctx.release()
        if before is not None and before.context != self._handle:
            return_to(before)


class _FunctionLoader:
    """A wrapper round a glcontext context that reuses one Python integer for each GL function.

    moderngl never frees the addresses that it loads, which would leak 28 kB for every context.
    """

    _addresses: ClassVar[dict[int, int]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def load_opengl_function(self, name: str) -> int:
        address = self._context.load(name)
        return self._addresses.setdefault(address, address)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


def uses_egl() -> bool:
    return sys.platform.startswith("linux")


def create_context(device: int | None = None) -> moderngl.Context:
    """A new current context without a window. With no `device`, the first one that works."""
    if device is not None:
        check_number("device", device, 0, whole=True)
    if not uses_egl():
        if device:
            raise DriverError(f"device {device}: choosing a device needs EGL, which is Linux only")
        return _standalone(_OTHER_ADVICE)
    count = egl.count_devices()
    if count == 0:
        cause = "EGL has no driver" if egl.can_load(egl.EGL_LIBRARY) else "libEGL is missing"
        raise DriverError(f"no usable OpenGL 3.3 ({cause}): {_LINUX_ADVICE}")
    if device is not None:
        if device >= count:
            raise DriverError(
                f"device {device} does not exist: this machine has {count}, numbered from 0 "
                "(realtime-style info lists them)"
            )
        return _egl_context(device)
    for index in range(count - 1):
        try:
            return _egl_context(index)
        except DriverError:
            continue  # A listed GPU may lack a driver or permissions; Mesa's CPU device is last.
    return _egl_context(count - 1)


def describe_driver(*, device: int | None = None) -> DriverInfo:
    """Describe the driver that a headless `Renderer` would use."""
    info, version, max_size = _probe(device)
    return DriverInfo(
        renderer=info["GL_RENDERER"],
        vendor=info["GL_VENDOR"],
        version=info["GL_VERSION"],
        compute=version >= COMPUTE_VERSION,
        software=any(word in info["GL_RENDERER"].lower() for word in _SOFTWARE),
        max_size=max_size,
        devices=tuple(map(_device_name, range(egl.count_devices() if uses_egl() else 0))),
    )


def is_llvmpipe(ctx: moderngl.Context) -> bool:
    return str(ctx.info["GL_RENDERER"]).startswith("llvmpipe")


def max_frame_side(ctx: moderngl.Context) -> int:
    return int(min(ctx.info["GL_MAX_TEXTURE_SIZE"], *ctx.info["GL_MAX_VIEWPORT_DIMS"]))


def check_fits(ctx: moderngl.Context, size: Size) -> None:
    if max(size) > (limit := max_frame_side(ctx)):
        raise DriverError(
            "{}x{} is too large: this driver takes up to {} pixels a side".format(*size, limit)
        )


@switching()
def _probe(device: int | None) -> tuple[dict[str, Any], int, int]:
    """Open a device to read its `info`, version and longest side, then restore the context."""
    before = current_binding()
    try:
        with closing(Headless(device)) as headless, headless.current():
            return headless.ctx.info, headless.ctx.version_code, max_frame_side(headless.ctx)
    finally:
        return_to(before)


def _device_name(index: int) -> str:
    try:
        info, _, _ = _probe(index)
    except DriverError:
        return "unusable (no OpenGL 3.3 context)"
    return str(info["GL_RENDERER"])


def _egl_context(index: int) -> moderngl.Context:
    library = next(filter(egl.can_load, egl.GL_LIBRARIES), egl.GL_LIBRARIES[0])
    return _standalone(_LINUX_ADVICE, device_index=index, libegl=egl.EGL_LIBRARY, libgl=library)


def _standalone(advice: str, **options: Any) -> moderngl.Context:
    for version in VERSIONS:
        try:
            backend = (
                glcontext.get_backend_by_name("egl") if uses_egl() else glcontext.default_backend()
            )
            loader: Any = _FunctionLoader(backend(mode="standalone", glversion=version, **options))
            # macOS ignores the request and gives 4.1, which is enough to draw with.
            return moderngl.create_context(standalone=True, require=RASTER_VERSION, context=loader)
        except Exception as error:  # glcontext raises nothing more specific.
            failure = error
    raise DriverError(f"no usable OpenGL 3.3 ({cause_of(failure)}): {advice}") from failure

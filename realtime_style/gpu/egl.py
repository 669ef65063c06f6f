"""The EGL devices of a Linux machine, which glcontext selects by index but does not list."""

import ctypes

# Only the versioned names exist unless development packages are installed.
EGL_LIBRARY = "libEGL.so.1"
GL_LIBRARIES = ("libGL.so.1", "libOpenGL.so.0")


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def count_devices() -> int:
    """How many devices EGL offers; 0 without EGL or without a driver behind it."""
    if not can_load(EGL_LIBRARY):
        return 0
    find_function = ctypes.CDLL(EGL_LIBRARY).eglGetProcAddress
    find_function.argtypes, find_function.restype = [ctypes.c_char_p], ctypes.c_void_p
    address = find_function(b"eglQueryDevicesEXT")
    if not address:
        return 0
    signature = ctypes.CFUNCTYPE(ctypes.c_uint, ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
    count = ctypes.c_int(0)
    return count.value if signature(address)(0, None, ctypes.byref(count)) else 0

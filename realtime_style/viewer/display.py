"""Whether a window can open, found out before any window library is loaded."""

import os
import sys

from realtime_style.core.errors import DriverError


def check_display() -> None:
    # The GLFW that comes with imgui-bundle speaks X11 alone.
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        wayland = (
            "; on Wayland the viewer needs XWayland" if "WAYLAND_DISPLAY" in os.environ else ""
        )
        raise no_window(f"there is no display (DISPLAY is not set{wayland})")


def no_window(cause: str) -> DriverError:
    return DriverError(
        f"cannot open a window: {cause}. These need none: realtime-style render -o out.png, "
        "and realtime-style turntable -o out.mp4"
    )

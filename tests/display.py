"""A virtual screen, and real input on it."""

import os
import shutil
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import ImageGrab


class Display:
    """Open windows in another process: GLX refuses a thread on which an EGL context is current."""

    def __init__(self, name):
        self.name = name
        self.environment = {**os.environ, "DISPLAY": name, "SDL_VIDEODRIVER": "x11"}
        self.environment.pop("WAYLAND_DISPLAY", None)

    @contextmanager
    def running(self, *command, **environment):
        """A process on this screen, which ends with the block."""
        environment = {**self.environment, **environment}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as it:
            try:
                yield it
            finally:
                it.kill()

    def xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.check_output(command, env=self.environment, text=True, timeout=60)

    def focus(self, title):
        """Wait for a window of that title or class, move it to the top left and focus it."""
        search = ("search", "--sync", "--onlyvisible", "--name", "--class", title)
        window = self.xdotool(*search).split()[0]
        self.xdotool("windowmove", window, 0, 0, "windowfocus", "--sync", window)
        return window

    def grab(self):
        """The screen as (h, w, 3) uint8."""
        return np.array(ImageGrab.grab(xdisplay=self.name).convert("RGB"))

    def wait_for(self, condition, seconds=60):
        """The first grab for which `condition` holds."""
        deadline = time.monotonic() + seconds
        while not condition(pixels := self.grab()):
            if time.monotonic() > deadline:
                pytest.fail("the screen never showed what was expected")
            time.sleep(0.05)
        return pixels


@contextmanager
def virtual_display(size=(640, 480)):
    for program in ("Xvfb", "xdotool"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    screen = "{}x{}x24".format(*size)
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", screen]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, stderr=subprocess.DEVNULL
    ) as server:
        try:
            yield Display(f":{server.stdout.readline().strip()}")
        finally:
            server.terminate()

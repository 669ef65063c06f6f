"""A desktop with a window manager, and a viewer on it that is driven as a person would."""

import json
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
import Xlib.display
from Xlib import X, Xatom
from Xlib.protocol import event

from tests.display import virtual_display

ROOT = Path(__file__).parent.parent.parent
PATIENCE = 60  # seconds; only a failing test waits this long


def until(condition, what="the condition"):
    """The first true result of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what}")
        time.sleep(0.02)
    return result


@contextmanager
def desktop(size):
    assert shutil.which("openbox"), "install openbox"
    with virtual_display(size) as display, display.running("openbox", "--sm-disable"):
        display.x = Xlib.display.Display(display.name)
        root, managed = display.x.screen().root, display.x.intern_atom("_NET_CLIENT_LIST")
        until(lambda: root.get_full_property(managed, X.AnyPropertyType), "the window manager")
        yield display
        display.x.close()


def set_dpi(display, dpi):
    """As a desktop's scaling setting does."""
    resources = f"Xft.dpi:\t{dpi}\n".encode()
    display.x.screen().root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, resources)
    display.x.sync()


@contextmanager
def viewing(display, folder, *arguments, **environment):
    """A viewer that is started in `folder`. It must end well and print nothing."""
    report, log = folder / ".report.json", folder / ".log"
    report.unlink(missing_ok=True)
    environment = {
        **display.environment,
        "PYTHONPATH": str(ROOT),
        "XDG_DATA_HOME": str(folder / ".data"),
        "XDG_CONFIG_HOME": str(folder / ".config"),
        "LP_NUM_THREADS": "2",  # a software driver that is slow on any machine
        "MESA_GL_VERSION_OVERRIDE": "3.3",
        "MESA_GLSL_VERSION_OVERRIDE": "330",
        **environment,
    }
    command = [sys.executable, "-m", "tests.viewer.spy", report, "view", *arguments]
    with (
        log.open("w") as errors,
        subprocess.Popen(command, cwd=folder, env=environment, stderr=errors) as process,
    ):
        try:
            viewer = Viewer(display, process, report, log)
            yield viewer
            viewer.close()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
    assert "Traceback" not in log.read_text()


class Viewer:
    def __init__(self, display, process, report, log):
        self.display, self.process, self._report, self._log = display, process, report, log
        self.until(lambda: report.exists() and self.report["frames"], "the first frame")
        self.id = display.xdotool("search", "--sync", "--name", " - realtime-style").split()[0]
        self._window = display.x.create_resource_object("window", int(self.id))
        self.activate()

    @property
    def report(self):
        return json.loads(self._report.read_text())

    @property
    def title(self):
        return self.display.xdotool("getwindowname", self.id).strip()

    def until(self, condition, what="the condition"):
        def checked():
            assert self.process.poll() is None, self._log.read_text()
            return condition()

        return until(checked, what)

    def says(self, words):
        return any(words in text for text in self.report["texts"])

    def read(self, words):
        self.until(lambda: self.says(words), repr(words))

    def box(self, name):
        """Left, top, right and bottom in the window, once the layout has come to rest."""

        def found():
            report = self.report
            return report["steady"] and report["boxes"].get(name)

        return [round(edge) for edge in self.until(found, f"the widget {name}")]

    def grab(self, box=None):
        """The screen's pixels in `box`, or in the whole window."""
        origin = self.display.x.screen().root.translate_coords(self._window, 0, 0)
        size = self._window.get_geometry()
        left, top, right, bottom = box or (0, 0, size.width, size.height)
        return self.display.grab()[origin.y :, origin.x :][top:bottom, left:right]

    def picture(self):
        return self.grab(self.box("picture"))

    def see(self, condition, what="the picture"):
        """The first picture for which `condition` holds."""
        return self.until(lambda: condition(shown := self.picture()) and [shown], what)[0]

    def rest(self):
        """Wait until the viewer has slept three times in a row without drawing."""
        self.until(lambda: self.report["waits"] > 3, "the viewer to go idle")

    def activate(self):
        self.display.xdotool("windowactivate", "--sync", self.id)

    def key(self, *keys):
        """Returns once they are handled, which a last key with no meaning tells."""
        before = self.report["keys"]
        self.display.xdotool("key", "--delay", 1, *keys, "Pause")
        self.until(lambda: self.report["keys"] > before, "the keys")

    def point(self, name, across=0.5, down=0.5):
        left, top, right, bottom = self.box(name)
        self.move(round(left + across * (right - left)), round(top + down * (bottom - top)))

    def move(self, x, y):
        origin = self.display.x.screen().root.translate_coords(self._window, 0, 0)
        self.display.xdotool("mousemove", origin.x + x, origin.y + y)
        self.until(lambda: self.report["mouse"] == [x, y], "the pointer")

    @contextmanager
    def holding(self, button=1):
        self.display.xdotool("mousedown", button)
        try:
            self.until(lambda: self.report["held"], "the press")
            yield
        finally:
            self.display.xdotool("mouseup", button)
        self.until(lambda: not self.report["held"], "the release")

    def click(self, name, across=0.5, down=0.5):
        self.point(name, across, down)
        with self.holding():
            pass

    def drag(self, right, down, button=1):
        x, y = map(round, self.report["mouse"])
        with self.holding(button):
            self.move(x + right, y + down)

    def sweep(self, name, start, end):
        """Drag from one point of a widget to another, each as shares across and down."""
        self.point(name, *start)
        with self.holding():
            self.point(name, *end)

    def choose(self, name, option):
        self.click(name)
        self.click(option)

    def type(self, text, *, then="Return"):
        """Replace the text of the field that has the keyboard."""
        self.until(lambda: self.report["typing"], "a text field")
        self.key("ctrl+a")
        self.display.xdotool("type", "--delay", 1, text)
        self.key(then)

    def drop(self, *paths):
        """Play a file manager's part in the XDND protocol, and wait for the files to load."""
        opened = self.report["opened"] + len(paths)
        x, atom = self.display.x, self.display.x.intern_atom
        source = x.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        self._send("XdndEnter", source.id, 5 << 24, atom("text/uri-list"))
        self._send("XdndDrop", source.id, 0, X.CurrentTime)

        def receive(kind):
            arrived = x.next_event() if x.pending_events() else None
            return arrived is not None and arrived.type == kind and arrived

        asked = self.until(lambda: receive(X.SelectionRequest), "the request for the files")
        names = "".join(f"{Path(path).as_uri()}\r\n" for path in paths).encode()
        asked.requestor.change_property(asked.property, asked.target, 8, names)
        fields = ("time", "requestor", "selection", "target", "property")
        asked.requestor.send_event(
            event.SelectionNotify(**{field: getattr(asked, field) for field in fields})
        )
        x.sync()
        self.until(lambda: receive(X.ClientMessage), "the end of the drop")
        source.destroy()

        def loaded():
            report = self.report
            return report["opened"] == opened and not report["loading"]

        self.until(loaded, "the files")

    def close(self):
        """As the title bar's button does."""
        if self.process.poll() is None:
            self._send("WM_PROTOCOLS", self.display.x.intern_atom("WM_DELETE_WINDOW"))

    def _send(self, kind, *values):
        x, data = self.display.x, (32, [*values, 0, 0, 0, 0][:5])
        message = event.ClientMessage(
            window=self._window, client_type=x.intern_atom(kind), data=data
        )
        self._window.send_event(message)
        x.sync()

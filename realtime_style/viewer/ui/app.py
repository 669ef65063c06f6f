"""The viewer's loop: sleep until something happens, then draw."""

import time
from contextlib import closing

from imgui_bundle import imgui

from realtime_style.core.arrays import Size
from realtime_style.gpu.objects import Owner
from realtime_style.viewer.pacing import Pacer
from realtime_style.viewer.photo.easel import Easel
from realtime_style.viewer.photo.sheet import Sheet
from realtime_style.viewer.stage import Stage
from realtime_style.viewer.studio import WATCH_PERIOD, Studio
from realtime_style.viewer.ui.bars import draw_menu_bar, draw_status_bar
from realtime_style.viewer.ui.dial import Dial
from realtime_style.viewer.ui.dialogs import draw_dialogs
from realtime_style.viewer.ui.gallery import Gallery
from realtime_style.viewer.ui.modes import open_files, run_key, title_of
from realtime_style.viewer.ui.overlays import draw_overlays
from realtime_style.viewer.ui.photo.view import PhotoView
from realtime_style.viewer.ui.sidebar import draw_sidebar
from realtime_style.viewer.ui.state import State
from realtime_style.viewer.ui.theme import apply_theme, em, load_fonts
from realtime_style.viewer.ui.viewport import REST, draw_viewport
from realtime_style.viewer.ui.widgets import Box, pixels_in
from realtime_style.viewer.ui.window import NAME, Window, open_window

_BUSY_PERIOD = 0.02  # seconds between looks at work in progress
_PROGRESS_PERIOD = 0.1  # and between redrawings of its bar


def run(studio: Studio, easel: Easel, size: Size | None) -> None:
    with open_window(size) as window:
        app = App(window, studio, easel)
        try:
            app.loop()
        finally:
            app.release()


class App(Owner):
    def __init__(self, window: Window, studio: Studio, easel: Easel) -> None:
        super().__init__(window.ctx)
        self._window, self._studio, self._pacer = window, studio, Pacer()
        self._state = State(studio, self.keep(Stage(self.ctx)), easel, easel.sheet != Sheet())
        self._photo_view = self.keep(PhotoView(self.ctx))
        self._gallery, self._dial = self.keep(Gallery(self.ctx)), self.keep(Dial(self.ctx))
        self._scale = 0.0
        load_fonts()

    def loop(self) -> None:
        window, pacer = self._window, self._pacer
        with closing(self._state.picker):
            while not (window.closing or self._state.quitting):
                if window.wait(self._sleep()):
                    pacer.touched(time.monotonic())
                self._poll()
                now = time.monotonic()
                if not window.hidden and pacer.wait(now) == 0:
                    pacer.begin_frame(now)
                    self._draw()
                    self._plan(now)

    def _sleep(self) -> float:
        busy = self._studio.tasks.running or self._gallery.waiting or self._state.picker.waiting
        period = _BUSY_PERIOD if busy or self._state.easel.previewing else WATCH_PERIOD
        return period if self._window.hidden else min(period, self._pacer.wait(time.monotonic()))

    def _poll(self) -> None:
        dropped, self._window.dropped = self._window.dropped, []
        state = self._state
        if dropped:
            open_files(state, dropped, self._window.pointer)
        news = [self._studio.poll(time.monotonic()), self._gallery.poll(), state.picker.poll()]
        # While a slider is dragged, each of its values would start a process.
        if not imgui.is_any_mouse_down():
            news.append(state.easel.poll())
        if dropped or any(news):
            self._pacer.changed()

    def _draw(self) -> None:
        state, studio, window = self._state, self._studio, self._window
        if window.scale != self._scale:
            self._scale = window.scale
            apply_theme(self._scale)
        if state.photo_mode:
            studio.hold_still()
        else:
            studio.advance(time.monotonic())
        with window.frame():
            width, height = imgui.get_io().display_size
            while window.pressed:
                run_key(state, window.pressed.pop(0))
            top, bottom = draw_menu_bar(state), height - em(1.7)
            edge = max(width - em(21.5), 1) if state.sidebar else width
            picture = Box(0, top, edge, bottom)
            state.segments_box = None
            state.viewport = state.viewport if state.viewport != (1, 1) else pixels_in(picture)
            beside = Box(edge, top, width, bottom)
            if state.photo_mode:
                self._photo_view.draw(state, picture, beside)
            else:
                if state.sidebar:
                    draw_sidebar(state, beside, self._gallery, self._dial)
                draw_viewport(state, picture)
            draw_overlays(state, state.panes.photo_box if state.photo_mode else picture)
            draw_status_bar(state, Box(0, bottom, width, height))
            draw_dialogs(state)
        window.set_title(f"{title_of(state)} - {NAME}")

    def _plan(self, began: float) -> None:
        """Ask for the frames that no event will ask for."""
        pacer, studio = self._pacer, self._studio
        if imgui.get_current_context().input_events_queue.size():
            pacer.changed()  # quick input is dealt out over several frames
        if not self._state.photo_mode:
            pacer.draw_by("motion", began + studio.wait())
            if (refining := self._state.stage.refining) and not refining.done:
                pacer.draw_by("refine", time.monotonic() + _BUSY_PERIOD)
        if began < self._state.moved_at + REST:
            pacer.draw_by("rest", self._state.moved_at + REST)
        if studio.tasks.running:
            pacer.draw_by("progress", time.monotonic() + _PROGRESS_PERIOD)
        for notice in studio.notices.showing(began).values():
            pacer.draw_by("notice", notice.until)

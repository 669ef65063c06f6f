"""Decides when the window needs a frame, and which moment of an animation it shows."""

import math
from dataclasses import dataclass

from realtime_style.render.settings import BlitSettings, has_moving_grain
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.look import boils

_SETTLING_FRAMES = 3  # an immediate-mode panel finds its size a frame or two after a change
_SHORTEST_FRAME = 1 / 240  # seconds; not every driver waits for the display
TOOLTIP_DELAY = 0.35  # seconds
_TOOLTIP_REDRAW = TOOLTIP_DELAY + 0.1
_FILM_RATE = 24  # frames a second of a moving grain


class Pacer:
    """Schedules the window's frames. With nothing due, none is drawn."""

    def __init__(self) -> None:
        self._frames_due = _SETTLING_FRAMES
        self._last_frame = -math.inf
        self._deadlines: dict[str, float] = {}

    def changed(self) -> None:
        self._frames_due = _SETTLING_FRAMES

    def touched(self, now: float) -> None:
        """Note user input: draw now, and again when a resting pointer's tooltip is due."""
        self.changed()
        self._deadlines["tooltip"] = now + _TOOLTIP_REDRAW

    def draw_by(self, reason: str, moment: float) -> None:
        self._deadlines[reason] = min(moment, self._deadlines.get(reason, math.inf))

    def wait(self, now: float) -> float:
        """Seconds until the next frame is due."""
        due = now if self._frames_due else min(self._deadlines.values(), default=math.inf)
        return max(due - now, self._last_frame + _SHORTEST_FRAME - now, 0)

    def begin_frame(self, now: float) -> None:
        self._last_frame = now
        self._frames_due = max(self._frames_due - 1, 0)
        if self._deadlines.get("tooltip", math.inf) <= now:
            self.changed()
        self._deadlines = {reason: due for reason, due in self._deadlines.items() if due > now}


@dataclass
class Playback:
    """The clock of animation clips, boil and moving grain."""

    time: float = 0
    playing: bool = True

    def advance(self, seconds: float, scene: Scene, settings: BlitSettings) -> None:
        if self.playing and (contents_of(scene).clip_seconds or change_rate(settings)):
            self.time += seconds

    def moment(self, scene: Scene, settings: BlitSettings) -> float:
        """The time to render. It changes only when the picture would, so no frame is redrawn."""
        if contents_of(scene).clip_seconds:
            return self.time
        if rate := change_rate(settings):
            return (math.floor(self.time * rate) + 0.5) / rate
        return 0

    def wait(self, scene: Scene, settings: BlitSettings) -> float:
        """Seconds until the picture changes."""
        if self.playing and contents_of(scene).clip_seconds:
            return 0
        if self.playing and (rate := change_rate(settings)):
            return (1 - self.time * rate % 1) / rate
        return math.inf


def change_rate(settings: BlitSettings) -> float:
    """How many times a second the picture of a still model changes."""
    if boils(settings):
        return settings.boil_rate
    return _FILM_RATE if has_moving_grain(settings) else 0

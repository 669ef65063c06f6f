"""When the window needs a frame. With nothing due, it draws none."""

import math
from dataclasses import dataclass

from realtime_style.render.settings import BlitSettings, has_moving_grain
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.look import boils

_SETTLING_FRAMES = 3  # an immediate-mode panel finds its size a frame or two after a change
_SHORTEST_FRAME = 1 / 240  # seconds; not every driver waits for the display
TOOLTIP_DELAY = 0.35
_AFTERTHOUGHT = TOOLTIP_DELAY + 0.1


class Pacer:
    def __init__(self) -> None:
        self._owed = _SETTLING_FRAMES
        self._last_frame = -math.inf
        self._alarms: dict[str, float] = {}

    def changed(self) -> None:
        self._owed = _SETTLING_FRAMES

    def touched(self, now: float) -> None:
        """Input came. Draw now, and again when a resting pointer has earned its tooltip."""
        self.changed()
        self._alarms["tooltip"] = now + _AFTERTHOUGHT

    def draw_by(self, reason: str, moment: float) -> None:
        self._alarms[reason] = min(moment, self._alarms.get(reason, math.inf))

    def wait(self, now: float) -> float:
        """Seconds until the next frame is due."""
        due = now if self._owed else min(self._alarms.values(), default=math.inf)
        return max(due - now, self._last_frame + _SHORTEST_FRAME - now, 0)

    def begin_frame(self, now: float) -> None:
        self._last_frame = now
        self._owed = max(self._owed - 1, 0)
        if self._alarms.get("tooltip", math.inf) <= now:
            self.changed()
        self._alarms = {reason: due for reason, due in self._alarms.items() if due > now}


_FILM_RATE = 24


@dataclass
class Playback:
    time: float = 0
    playing: bool = True

    def advance(self, seconds: float, scene: Scene, settings: BlitSettings) -> None:
        if self.playing and (contents_of(scene).clip_seconds or beat_rate(settings)):
            self.time += seconds

    def moment(self, scene: Scene, settings: BlitSettings) -> float:
        """The time to render, which stands still for as long as the picture would."""
        if contents_of(scene).clip_seconds:
            return self.time
        if rate := beat_rate(settings):
            return (math.floor(self.time * rate) + 0.5) / rate
        return 0

    def wait(self, scene: Scene, settings: BlitSettings) -> float:
        """Seconds until the picture changes."""
        if self.playing and contents_of(scene).clip_seconds:
            return 0
        if self.playing and (rate := beat_rate(settings)):
            return (1 - self.time * rate % 1) / rate
        return math.inf


def beat_rate(settings: BlitSettings) -> float:
    """How many times a second the picture of a still model changes."""
    if boils(settings):
        return settings.boil_rate
    return _FILM_RATE if has_moving_grain(settings) else 0

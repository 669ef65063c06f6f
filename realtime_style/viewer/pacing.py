"""When the window needs a frame. With nothing due, it draws none."""

import math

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

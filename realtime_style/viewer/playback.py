"""The clock behind animation, boil and moving grain."""

import math
from dataclasses import dataclass

from realtime_style.render.settings import BlitSettings, has_moving_grain
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.look import boils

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

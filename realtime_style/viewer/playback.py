"""The clock behind animation and boil."""

import math
from dataclasses import dataclass

from realtime_style.scene.scene import Scene
from realtime_style.settings import BlitSettings


@dataclass
class Playback:
    time: float = 0
    playing: bool = True

    def advance(self, seconds: float, scene: Scene, settings: BlitSettings) -> None:
        if self.playing and (scene._clip_seconds or boils(settings)):
            self.time += seconds

    def moment(self, scene: Scene, settings: BlitSettings) -> float:
        """The time to render, which stands still for as long as the picture would."""
        if scene._clip_seconds:
            return self.time
        if boils(settings):
            return (math.floor(self.time * settings.boil_rate) + 0.5) / settings.boil_rate
        return 0

    def wait(self, scene: Scene, settings: BlitSettings) -> float:
        """Seconds until the picture changes."""
        if self.playing and scene._clip_seconds:
            return 0
        if self.playing and boils(settings):
            return (1 - self.time * settings.boil_rate % 1) / settings.boil_rate
        return math.inf


def boils(settings: BlitSettings) -> bool:
    return settings.motion == "boil" and settings.method != "matcap"

"""One full turn round a model, as frames that can be drawn in any order."""

import warnings
from dataclasses import replace

from realtime_style.core.errors import StyleWarning
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Viewpoint
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.style import Style

MAX_FRAMES = 1_000_000

_NOTICEABLE_SPEED = 1.25  # a clip played this much faster or slower


class Turn:
    """The scene's clip and the paint's boil are timed so that the last frame leads to the first."""

    def __init__(
        self,
        scene: Scene,
        style: Style,
        settings: BlitSettings,
        start: Viewpoint,
        frames: int,
        fps: float,
    ) -> None:
        start.camera(scene)  # This checks the numbers.
        self._scene, self._style, self._start = scene, style, start
        self._frames, self._fps = frames, fps
        self._speed = _clip_speed(scene, frames, fps)
        self.settings = _looping(settings, frames / fps, self._speed)

    def draw(self, renderer: Renderer, index: int) -> Frame:
        yaw = self._start.yaw + 360 * index / self._frames
        camera = replace(self._start, yaw=yaw).camera(self._scene)
        time = index / self._fps * self._speed
        return renderer.render(self._scene, camera, self._style, self.settings, time=time)


def _clip_speed(scene: Scene, frames: int, fps: float) -> float:
    """The speed nearest to 1 at which the scene's clip ends just as the turn does."""
    cycle = contents_of(scene).clip_seconds * fps  # in frames
    if not cycle:
        return 1
    fewer = max(1, int(frames / cycle))
    cycles = fewer if fewer * (fewer + 1) >= (frames / cycle) ** 2 else fewer + 1  # by ratio
    speed = cycles * cycle / frames
    fitting = max(1, round(cycles * cycle))
    if max(speed, 1 / speed) > _NOTICEABLE_SPEED and fitting != frames:
        warnings.warn(
            f"{contents_of(scene).name}: clip {scene.clip!r} plays at {speed:.3g} times "
            f"its speed so that the turn loops; {fitting} frames would keep its speed",
            StyleWarning,
            stacklevel=5,
        )
    return speed


def _looping(settings: BlitSettings, seconds: float, speed: float) -> BlitSettings:
    """A boil rate that fits whole beats in the loop, so that none is cut short at the join.

    Time runs at `speed` for the clip's sake, which must not change how fast the paint boils.
    """
    beats = max(1, round(settings.boil_rate * seconds))
    return replace(settings, boil_rate=min(max(beats / (seconds * speed), 0.001), 1000))

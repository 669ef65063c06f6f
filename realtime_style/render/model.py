"""`Model`: a scene with all that says how to paint it in a frame."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from realtime_style.core.arrays import Floats
from realtime_style.core.checks import check_number, check_type, checked_array
from realtime_style.core.errors import SettingsError
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import checked_transforms
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.style import ModelStyle, Style


@dataclass(frozen=True, eq=False, init=False)
class Model:
    """A scene in a style, for `Renderer.render_models`. It is cheap: make one for each frame.

    `look` gives the settings of a material, such as `method` and `threshold`; without it, the
    frame's settings do. `transforms` is as in `Renderer.render`. `time` is the time in the scene's
    clip, in seconds: a number, or one for each copy. Without it, the frame's time is used.
    A model never changes, and keeps copies of the arrays that it is given.
    """

    scene: Scene
    style: Style
    look: BlitSettings | None
    transforms: Floats | None
    time: float | Floats | None

    def __init__(
        self,
        scene: Scene,
        style: Style,
        look: BlitSettings | None = None,
        *,
        transforms: ArrayLike | None = None,
        time: ArrayLike | None = None,
    ) -> None:
        if not isinstance(scene, Scene):  # A game makes hundreds a frame, so even calls count.
            check_type("scene", scene, Scene, "load_scene")
        try:
            if ModelStyle not in type(style).__mro__:  # An abstract class's own check is slow.
                check_type("style", style, ModelStyle, "load_style")
            if look is not None:
                check_type("look", look, BlitSettings, "BlitSettings()")
            if transforms is not None:
                transforms = checked_transforms(transforms, scene.object_count)
            if time is not None:
                time = _checked_times(time, 1 if transforms is None else len(transforms))
        except SettingsError as error:
            raise SettingsError(f"the model of {contents_of(scene).name}: {error}") from None
        fields = {
            "scene": scene,
            "style": style,
            "look": look,
            "transforms": transforms,
            "time": time,
        }
        object.__setattr__(self, "__dict__", fields)


def checked_models(models: Iterable[Model]) -> list[Model]:
    if not isinstance(models, Iterable):
        raise SettingsError(f"models must be a list of Model, not a {type(models).__name__}")
    listed = list(models)
    if set(map(type, listed)) != {Model}:
        for index, model in enumerate(listed):
            check_type(f"models[{index}]", model, Model, "Model(scene, style)")
    return listed


def _checked_times(time: ArrayLike, copies: int) -> float | Floats:
    if not isinstance(time, list | tuple | range | np.ndarray):
        check_number("time", time)
        return float(time)  # type: ignore[arg-type]
    times = checked_array("time", time, (), (copies,))
    times.setflags(write=False)
    return times if times.ndim else float(times)

"""How large the sphere is on screen, which sets the size of the strokes."""

import math

from realtime_style.arrays import Size
from realtime_style.blit.stable import is_anchored
from realtime_style.blit.style import Style
from realtime_style.scene.camera import Camera, Lens
from realtime_style.scene.scene import Scene
from realtime_style.settings import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE, BlitSettings

_CURVATURE_GAIN = 2.2
_SMALLEST_SHARE = 0.42  # of the model's diameter; below it strokes repeat like scales
_LEGIBLE = 256  # pixels; below it strokes average into flat colour
_MOST_ENLARGED = 2.0  # beyond it the paint looks out of focus
_STEPS_AN_OCTAVE = 4  # zooming resamples the exemplar only at these steps
_STABLE_STEPS_AN_OCTAVE = 64  # so small that no stroke is seen to jump


def choose_sizes(
    scene: Scene | None, camera: Camera, style: Style, settings: BlitSettings, size: Size
) -> tuple[int, int]:
    """The exemplar's diameter in drawn pixels, and the output pixels along one drawn pixel."""
    native = min(max(round(style._diameter), MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)
    model, matching = _on_screen(scene, camera, size)
    if not settings.pixel_art:
        steps = _STABLE_STEPS_AN_OCTAVE if is_anchored(settings) else _STEPS_AN_OCTAVE
        fitting = _fitting(model, matching, native, steps)
        if settings.method == "matcap":
            fitting = min(fitting, native)
        return int(settings.exemplar_size or fitting), 1
    wanted = settings.exemplar_size or matching
    scale = int(settings.pixel_scale or max(1, round(wanted / native)))
    if settings.exemplar_size and (settings.pixel_scale or wanted < native):
        return max(round(wanted / scale), MIN_EXEMPLAR_SIZE), scale
    return native, scale


def _on_screen(scene: Scene | None, camera: Camera, size: Size) -> tuple[float, float]:
    """The model's diameter, and that at which a sphere curves as it does, so chunks are large.

    In a host's world the frame stands for the model, so all objects get strokes of one size.
    """
    if scene is None or not isinstance(camera._projection, Lens):
        return min(size), min(size) * _SMALLEST_SHARE
    model = 2 * scene.radius * camera._projection.pixels_per_unit(size)
    return model, model * min(max(_CURVATURE_GAIN * scene._roundness, _SMALLEST_SHARE), 1)


def _fitting(model: float, matching: float, native: int, steps: int) -> int:
    """The matching diameter, kept within what leaves the strokes readable."""
    wanted = max(matching, min(_LEGIBLE, native, model))
    step = round(math.log2(min(wanted / native, _MOST_ENLARGED)) * steps)
    diameter: int = round(native * 2 ** (step / steps))
    return min(max(diameter, MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)

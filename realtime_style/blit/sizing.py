"""How large the sphere is on screen, which sets the size of the strokes."""

import math

from realtime_style.arrays import Size
from realtime_style.blit.style import Style
from realtime_style.scene.camera import Camera, pixels_per_unit
from realtime_style.scene.scene import Scene
from realtime_style.settings import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE, BlitSettings

_CURVATURE_GAIN = 2.2
_SMALLEST_SHARE = 0.42  # of the model's diameter; below it strokes repeat like scales
_LEGIBLE = 256  # pixels; below it strokes average into flat colour
_MOST_ENLARGED = 2.0  # beyond it the paint looks out of focus
_STEPS_AN_OCTAVE = 4  # zooming resamples the exemplar only at these steps


def choose_sizes(
    scene: Scene, camera: Camera, style: Style, settings: BlitSettings, size: Size
) -> tuple[int, int]:
    """The exemplar's diameter in drawn pixels, and the output pixels along one drawn pixel."""
    native = min(max(round(style._diameter), MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)
    if settings.method == "matcap" and not settings.pixel_art:
        return int(settings.exemplar_size or min(native, _fitting(scene, camera, size, native))), 1
    if not settings.pixel_art:
        return int(settings.exemplar_size or _fitting(scene, camera, size, native)), 1
    wanted = settings.exemplar_size or _matching(scene, camera, size)
    scale = int(settings.pixel_scale or max(1, round(wanted / native)))
    if settings.exemplar_size and (settings.pixel_scale or wanted < native):
        return max(round(wanted / scale), MIN_EXEMPLAR_SIZE), scale
    return native, scale


def _matching(scene: Scene, camera: Camera, size: Size) -> float:
    """The diameter at which the sphere curves about as the model does, so chunks are large."""
    model = 2 * scene.radius * pixels_per_unit(camera, size)
    return model * min(max(_CURVATURE_GAIN * scene._roundness, _SMALLEST_SHARE), 1)


def _fitting(scene: Scene, camera: Camera, size: Size, native: int) -> int:
    """The matching diameter, kept within what leaves the strokes readable."""
    model = 2 * scene.radius * pixels_per_unit(camera, size)
    wanted = max(_matching(scene, camera, size), min(_LEGIBLE, native, model))
    octaves = round(math.log2(min(wanted / native, _MOST_ENLARGED)) * _STEPS_AN_OCTAVE)
    diameter: int = round(native * 2 ** (octaves / _STEPS_AN_OCTAVE))
    return min(max(diameter, MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)

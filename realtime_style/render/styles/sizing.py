"""How large the sphere is on screen, which sets the size of the strokes."""

import math
from typing import NamedTuple

from realtime_style.core.arrays import Size
from realtime_style.render.settings import BlitSettings
from realtime_style.render.styles.stable import glides
from realtime_style.scene.camera import Camera, OrbitLens, optics_of
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.limits import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE
from realtime_style.styles.spheres.mix import Mix
from realtime_style.styles.spheres.style import Sphere

_CURVATURE_GAIN = 2.2
_SMALLEST_SHARE = 0.42  # of the model's diameter; below it strokes repeat like scales
_LEGIBLE = 256  # pixels; below it strokes average into flat colour
_MOST_ENLARGED = 2.0  # beyond it the paint looks out of focus
_SPREAD_GROWTH = 0.3  # by which a full spread raises both limits
_STEPS_AN_OCTAVE = 4  # zooming resamples the exemplar only at these steps


class Sizes(NamedTuple):
    diameter: int  # of the exemplar, in drawn pixels
    stored: int  # the diameter to resample the style to
    scale: int  # output pixels along one drawn pixel


def choose_sizes(
    scene: Scene | None, camera: Camera, style: Sphere | Mix, settings: BlitSettings, size: Size
) -> Sizes:
    native = _within_limits((style.spheres[0] if isinstance(style, Mix) else style)._diameter)
    # A larger sphere has more strokes within the threshold of one normal.
    roomier = 1 + _SPREAD_GROWTH * settings.spread
    model, matching = _on_screen(scene, camera, size, roomier)
    if settings.pixel_art:
        wanted = settings.exemplar_size or matching
        scale = int(settings.pixel_scale or max(1, round(wanted / native)))
        if settings.exemplar_size and (settings.pixel_scale or wanted < native):
            native = _within_limits(wanted / scale)
        return Sizes(native, native, scale)
    if settings.exemplar_size:
        return Sizes(int(settings.exemplar_size), int(settings.exemplar_size), 1)

    # The matching diameter, kept within what leaves the strokes readable.
    largest = native * (1 if settings.method == "matcap" else _MOST_ENLARGED * roomier)
    wanted = min(max(matching, min(_LEGIBLE, native, model)), largest)
    step = round(math.log2(wanted / native) * _STEPS_AN_OCTAVE)
    stored = _within_limits(native * 2 ** (step / _STEPS_AN_OCTAVE))
    # Strokes that stay on the surface must grow with it smoothly.
    return Sizes(_within_limits(wanted) if glides(settings) else stored, stored, 1)


def _on_screen(scene: Scene | None, camera: Camera, size: Size, most: float) -> tuple[float, float]:
    """The model's diameter, and that at which a sphere curves as it does, so chunks are large.

    The second is at most `most` times the first, which only a flat model reaches.
    In a host's world the frame stands for the model, so all objects get strokes of one size.
    """
    lens = optics_of(camera).projection
    if scene is None or not isinstance(lens, OrbitLens):
        return min(size), min(size) * _SMALLEST_SHARE
    model = 2 * scene.radius * lens.pixels_per_unit(size)
    share = min(max(_CURVATURE_GAIN * contents_of(scene).roundness, _SMALLEST_SHARE), 1)
    return model, model * min(max(share, contents_of(scene).roundness), most)


def _within_limits(diameter: float) -> int:
    return min(max(round(diameter), MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)

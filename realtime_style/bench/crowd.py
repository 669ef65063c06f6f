"""Many models in one frame, beside the same triangles as one model."""

from dataclasses import replace
from functools import partial

from realtime_style.bench.subjects import knot_crowd, turned_spheres
from realtime_style.bench.turns import Cost, take_turns
from realtime_style.render.model import Model
from realtime_style.render.renderer import Renderer, workspace_of
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE, MIN_EXEMPLAR_SIZE
from realtime_style.styles.spheres.style import Sphere

_COLUMNS, _ROWS = 8, 6
_STYLES = 4
_ZOOM = 1.5  # The rows then fill the frame's height.
_METHODS = {"default": BlitSettings(), "material": BlitSettings(method="material")}


def compare_crowd(renderer: Renderer, style: Sphere, repeats: int) -> dict[str, dict[str, Cost]]:
    """For each method, the cost of one model, and of its pieces as models in several styles."""
    whole, pieces = knot_crowd(_COLUMNS, _ROWS)
    styles, camera = turned_spheres(style, _STYLES), Camera.orbit(whole, zoom=_ZOOM)
    models = [Model(piece, styles[index % _STYLES]) for index, piece in enumerate(pieces)]
    # The automatic size would differ between a small model and a large one.
    diameter = min(max(min(renderer.size) // 4, MIN_EXEMPLAR_SIZE), MAX_EXEMPLAR_SIZE)
    costs = {}
    for name, method in _METHODS.items():
        settings = replace(method, exemplar_size=diameter)
        runs = {
            "one model": partial(renderer.render, whole, camera, styles[0], settings),
            f"{len(models)} models in {_STYLES} styles": partial(
                renderer.render_models, models, camera, settings
            ),
        }
        with workspace_of(renderer).working():
            costs[name] = take_turns(workspace_of(renderer).device, runs, repeats)
    return costs

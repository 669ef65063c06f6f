"""A frame for each kind of guide, and for each option that adds work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from PIL import Image

from realtime_style.bench.guided import guided_frames
from realtime_style.bench.portrait import portrait_frames
from realtime_style.gpu.context import COMPUTE_VERSION
from realtime_style.jobs.still import render_still
from realtime_style.jobs.templates import write_template
from realtime_style.render.frame import Frame
from realtime_style.render.renderer import Renderer
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.camera import Camera
from realtime_style.scene.scene import Scene, contents_of
from realtime_style.styles.loading import load_style
from realtime_style.styles.spheres.mix import mix_styles
from realtime_style.styles.spheres.style import Sphere
from realtime_style.styles.style import Style

BASELINE = "normals"
_STYLES = 16
_PAINTED_YAW = 35  # degrees from the view that is timed
_OPTIONS: dict[str, dict[str, Any]] = {
    "spread 1": {"spread": 1},
    "tint 1": {"tint": 1},
    "outline 2": {"outline": 2},
    "align 1": {"align": 1},
}


def guide_frames(
    renderer: Renderer, scene: Scene, sphere: Sphere, *, yaw: float, zoom: float, device: int | None
) -> dict[str, Callable[[], Frame]]:
    """The paintings are made from `sphere`. A model without UVs has no row for its unwrap."""
    if len(scene.segments) < _STYLES:
        scene = scene.with_segments("part")
    draw = partial(renderer.render, scene, Camera.orbit(scene, yaw=yaw, zoom=zoom))
    picture, side = sphere._picture(), min(max(min(renderer.size), 64), 2048)
    spheres = [
        load_style(picture.rotate(index), circle=(picture.width / 2,) * 3)
        for index in range(_STYLES)
    ]
    each = {index: spheres[index % _STYLES] for index in range(len(scene.segments))}
    styles: dict[str, Style] = {BASELINE: sphere}
    if len(each) > 1:
        styles[f"normals, {min(len(each), _STYLES)} styles"] = mix_styles(spheres[0], each)
    if all(mesh.uvs is not None for mesh in contents_of(scene).meshes):
        styles["UV, painted unwrap"] = load_style(_tiled(picture, side), template="unwrap")
    styles["UV, painted view"] = _painted_view(scene, sphere, side, yaw + _PAINTED_YAW, device)
    computes = renderer._device.ctx.version_code >= COMPUTE_VERSION
    options = _OPTIONS | ({"grain": {"grain": "canvas"}} if computes else {})
    return {
        **{label: partial(draw, style) for label, style in styles.items()},
        **{
            f"normals, {label}": partial(draw, sphere, BlitSettings(**it))
            for label, it in options.items()
        },
        **guided_frames(renderer),
        **portrait_frames(renderer),
    }


def _tiled(picture: Image.Image, side: int) -> Image.Image:
    middle = np.asarray(
        picture.crop(tuple(np.multiply(picture.size * 2, (0.15, 0.15, 0.85, 0.85))))
    )
    return Image.fromarray(
        np.pad(middle, ((0, side), (0, side), (0, 0)), "symmetric")[:side, :side]
    )


def _painted_view(scene: Scene, sphere: Sphere, side: int, yaw: float, device: int | None) -> Style:
    with TemporaryDirectory() as folder:
        path = Path(folder, "view.png")
        write_template(path, scene, size=(side, side), yaw=yaw, device=device)
        render_still(scene.with_clip(None), sphere, path, size=(side, side), yaw=yaw, device=device)
        return load_style(path)

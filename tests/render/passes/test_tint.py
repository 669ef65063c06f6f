import numpy as np
import pytest
import trimesh
from PIL import Image
from trimesh.visual.material import PBRMaterial

import realtime_style as rs
from tests import shapes

FILLING = {"orthographic": True, "zoom": 2**0.5}


def tinted(paint, colour, amount):
    chroma = colour - colour.min(axis=-1, keepdims=True)
    yielding = np.minimum(2.5 * chroma.max(axis=-1, keepdims=True), 1)
    tone = paint + yielding * ((paint @ (0.299, 0.587, 0.114))[..., None] - paint)
    full = (1 - tone) * 0.45 * chroma + tone * (0.75 * colour + 0.25)
    return paint + amount * (full - paint)


@pytest.mark.parametrize("amount", [0.4, 1])
def test_a_texture_tints_as_the_reference_does(draw, amount):
    mesh, colours = shapes.square(), shapes.noise(64)
    mesh.visual.material = PBRMaterial(baseColorTexture=Image.fromarray(colours))
    scene, view = rs.load_scene(mesh), {"size": (64, 64), "camera": FILLING}
    paint = draw(scene, **view).read()[..., :3] / 255
    found = draw(scene, tint=amount, **view).read()[..., :3]
    assert np.abs(found - 255 * tinted(paint, colours / 255, amount)).max() < 2.5


def test_only_the_nearest_surface_tints_and_white_changes_nothing(draw):
    near, far = shapes.sphere(3), shapes.sphere(3).apply_translation((1, 0, -2))
    far.visual.vertex_colors = (255, 0, 0, 255)
    scene, grey = rs.load_scene(trimesh.Scene([near, far])), shapes.flat_style(255)
    frame = draw(scene, grey, tint=1, antialias=False)
    pixels, segments = frame.read(), frame.read_guide("segment")
    assert (pixels[segments == 0] == 255).all()
    assert (pixels[segments == 1] == (255, 64, 64, 255)).all()
    assert not pixels[segments < 0].any()

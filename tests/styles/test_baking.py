import subprocess
import sys

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.guide_images.baking import lay_out_vectors
from realtime_style.styles.guide_images.lookup import Encoded
from realtime_style.styles.look import Look
from realtime_style.styles.spheres.baking import SphereVariant, bake_spheres
from tests import shapes

INSIDE = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]
DISC = shapes.radii((shapes.DIAMETER,) * 2) < shapes.DIAMETER / 2 - 2


def baked(style, longest=4096, **look):
    return bake_spheres(
        style, SphereVariant.of(style, Look(**look), shapes.DIAMETER), longest
    ).textures


def test_a_sphere_at_its_own_size_is_baked_as_it_was_painted():
    textures = baked(shapes.noise_style(), motion="screen")
    assert textures["base"] is textures["paint"]
    assert np.array_equal(textures["paint"].values[INSIDE][DISC, :3], shapes.noise()[DISC, :3])


def test_the_layers_add_up_to_the_paint():
    textures = baked(shapes.noise_style(), motion="screen", detail_sigma=3)
    total = textures["paint"].values * 255.0 + textures["base"].values
    assert np.abs(total[INSIDE][DISC, :3] - shapes.noise()[DISC, :3]).max() < 0.5


def test_mixed_spheres_lie_in_rows_from_the_bottom_left():
    red, green, blue = colours = (255, 0, 0), (0, 255, 0), (0, 0, 255)
    first, *others = map(shapes.flat_style, colours)
    mix = rs.mix_styles(first, dict(enumerate(others)))
    paint = baked(mix)["paint"].values
    assert [tuple(paint[at][:3]) for at in ((-1, 0), (-1, -1), (0, 0))] == [red, green, blue]
    with pytest.raises(rs.DriverError, match="3 spheres of 96 pixels do not fit"):
        baked(mix, longest=200)


@pytest.mark.parametrize("shape", [(3, 5, 6), (5, 3, 6)])
def test_guide_vectors_lie_in_layers_along_the_shorter_side(shape):
    vectors = np.random.default_rng(0).random(shape, np.float32)
    layers = lay_out_vectors(Encoded("a", vectors, np.ones(shape[:2], np.uint8)), 6)
    texels, (x, y) = layers.texels.values[::-1], layers.step
    assert np.array_equal(texels[: shape[0], : shape[1]], vectors[::-1, :, :4])
    assert np.array_equal(texels[y:, x:], np.pad(vectors[::-1, :, 4:], ((0, 0), (0, 0), (0, 2))))


def test_baking_needs_no_opengl():
    code = """
import sys
sys.modules["moderngl"] = sys.modules["glcontext"] = None
import realtime_style as rs
from realtime_style.styles.look import Look
from realtime_style.styles.spheres.baking import SphereVariant, bake_spheres
style = rs.load_style("oil")
baked = bake_spheres(style, SphereVariant.of(style, Look(), 84), 4096)
print(baked.textures["paint"].values.shape)
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "(200, 200, 4)", result.stderr

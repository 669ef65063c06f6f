import numpy as np
import pytest
import trimesh
from scipy import ndimage
from trimesh.transformations import rotation_matrix

import realtime_style as rs
from tests import matrices, shapes

FLAT = {"orthographic": True}


@pytest.mark.parametrize("degrees", [3, 12, 30, 77])
def test_alpha_approaches_the_true_coverage(draw, degrees):
    turn = rotation_matrix(np.radians(degrees), (0, 0, 1))
    scene = rs.load_scene(shapes.square().apply_transform(turn))
    fine = (np.mgrid[: 120 * 8, : 160 * 8] + 0.5) / 8
    xy = np.dstack([fine[1] - 80, 60 - fine[0]]) / 60 * np.sqrt(2)
    inside = np.abs(xy @ turn[:2, :2]).max(axis=-1) < 1
    coverage = inside.reshape(120, 8, 160, 8).mean(axis=(1, 3))

    smooth, hard = (
        np.abs(draw(scene, camera=FLAT, antialias=on).read()[..., 3] / 255 - coverage).sum()
        for on in (True, False)
    )
    assert smooth < 0.4 * hard


def test_edges_are_smoothed_in_every_tile(draw, ball):
    size = (301, 203)
    alpha = draw(ball, size=size, camera={**FLAT, "zoom": 0.9}).read()[..., 3] / 255
    coverage = (0.9 * 203 / 2 + 0.5 - shapes.radii(size)).clip(0, 1)
    assert np.abs(alpha - coverage).max() < 0.45
    assert alpha.sum() == pytest.approx(coverage.sum(), rel=0.002)


def test_strokes_away_from_edges_are_untouched(draw, ball):
    smooth, hard = (draw(ball, antialias=on).read() for on in (True, False))
    inside = ndimage.binary_erosion(hard[..., 3] > 0, iterations=2)
    assert np.array_equal(smooth[inside], hard[inside])
    assert set(np.unique(hard[..., 3])) == {0, 255}
    assert len(np.unique(smooth[..., 3])) > 10


def test_creases_are_smoothed(draw):
    halves = np.zeros((64, 64, 3), np.uint8)
    halves[:32] = 200
    cube = rs.load_scene(trimesh.creation.box())
    pixels = draw(cube, rs.load_style(halves), camera={"yaw": 20, "pitch": 35}).read()
    greys = pixels[pixels[..., 3] == 255, 0]
    assert ((greys > 20) & (greys < 180)).sum() > 40


def test_alpha_is_straight_and_has_no_fringe(draw, octopus):
    pixels = draw(octopus, shapes.flat_style((250, 120, 10))).read()
    partial = (pixels[..., 3] > 0) & (pixels[..., 3] < 255)
    assert partial.sum() > 200
    assert (pixels[partial, :3] == (250, 120, 10)).all()


def specks(size, pixels):
    """A scene that covers just those pixels, counted from the bottom left, and its camera."""
    square = shapes.square().apply_scale(0.4)
    places = [(x + 0.5 - size[0] / 2, y + 0.5 - size[1] / 2, 0) for x, y in pixels]
    mesh = trimesh.util.concatenate([square.copy().apply_translation(at) for at in places])
    lens = matrices.orthographic(*size, far=400)
    return rs.load_scene(mesh), rs.Camera.from_matrices(matrices.placed(z=-100), lens)


def test_a_lone_pixel_is_smoothed_at_every_place_in_a_tile():
    size = (73, 73)  # The last tiles hold one column, or one row.
    pixels = [(9 * x + 8, 9 * y + 8) for x in range(8) for y in range(8)]
    with rs.Renderer(size) as renderer:
        alpha = renderer.render(*specks(size, pixels), shapes.flat_style(200)).read()[::-1, :, 3]
    expected = np.zeros(size, int)
    expected[8::9, 8::9] = 191  # A quarter of it is cut off.
    assert np.array_equal(alpha, expected)

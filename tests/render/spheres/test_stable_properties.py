"""What follows from the method of stable motion, whatever its constants are.

tests/reference/stable.py repeats the shader's steps, so a mistake in the method would be in both.
These tests use the public calls and geometry alone.
"""

import numpy as np
import pytest

import realtime_style as rs
from tests import matrices, shapes
from tests.matrices import placed
from tests.reference.styleblit import pixel_grid

SIDE, DIAMETER, THRESHOLD = 320, 200, 24
REACH = THRESHOLD / 255 * DIAMETER  # how far the threshold reaches from the sphere's middle
FLAT = rs.Camera.from_matrices(placed(z=-5), matrices.orthographic(1, 1))  # A wall fills it.
PIXELS = pixel_grid((SIDE, SIDE))


@pytest.fixture(scope="module")
def paint():
    style = shapes.noise_style(DIAMETER)
    with rs.Renderer((SIDE, SIDE)) as renderer:

        def paint(scene, camera=FLAT, transforms=None, style=style, **look):
            settings = rs.BlitSettings(exemplar_size=DIAMETER, threshold=THRESHOLD, **look)
            return renderer.render(scene, camera, style, settings, transforms=transforms)

        yield paint


def wall(x=0.0, y=0.0):
    """A square that faces the viewer, but is shaded as if its normal had this x and y."""
    return rs.load_scene(shapes.square((x, y, np.sqrt(1 - x * x - y * y))))


def lookup(normals):
    """Where the sphere has these normals, in the convention of `read_source_coords`."""
    return (np.asarray(normals)[..., :2] * (1, -1) + 1) / 2 * DIAMETER - 0.5


def borders(sources):
    """The shares of pixels that start a new chunk, down a column and along a row."""
    return np.array([np.diff(sources - PIXELS, axis=k).any(axis=-1).mean() for k in (0, 1)])


def test_every_source_is_within_the_threshold(paint, ball):
    frame = paint(ball, rs.Camera.orbit(ball, zoom=1.5))
    wanted = frame.read_guide("normal")
    inner = wanted[..., 2] > 0.3  # Nearer the rim, even a pixel's own lookup may exceed it.
    xy = ((frame.read_source_coords()[inner] + 0.5) / DIAMETER * 2 - 1) * (1, -1)
    found = np.column_stack([xy, np.sqrt(1 - (xy**2).sum(axis=-1))])
    error = np.abs(found - wanted[inner]).sum(axis=-1) * 127.5
    assert 0.98 * THRESHOLD < error.max() < THRESHOLD + 0.01


@pytest.mark.parametrize("normal", [(0, 0), (0.5, -0.3), (-0.2, 0.6)], ids=str)
def test_a_flat_face_is_painted_from_all_round_its_lookup(paint, normal):
    """Seeds lie on every side of the ideal one, so the paint is the MatCap's on average."""
    away = paint(wall(*normal)).read_source_coords() - lookup(normal)
    assert np.abs(away.mean(axis=(0, 1))).max() < 0.05 * REACH
    assert (np.abs(away).max(axis=-1) < 1).mean() < 0.05  # Few pixels fall back on the lookup.


def test_chunks_are_as_large_as_the_threshold_allows(paint):
    """A chunk fits in a diamond 2 * REACH across. Its mean run should be a fifth of that."""
    lengths = 1 / borders(paint(wall()).read_source_coords())
    assert lengths.prod() > (2 * REACH / 5) ** 2
    assert lengths.max() < 2 * REACH


def test_chunks_are_largest_on_a_ball_of_the_exemplars_own_size(paint, ball):
    """There a pixel's lookup less its offset from the anchor is the same all over a cell."""

    def border_share(scene, magnified=1.0):
        size = 2 * SIDE / (DIAMETER * magnified)
        camera = rs.Camera.from_matrices(placed(z=-5), matrices.orthographic(size, size))
        offsets = paint(scene, camera).read_source_coords() - PIXELS
        changes = (offsets != np.roll(offsets, (1, 1), (0, 1))).any(axis=-1)
        return changes[shapes.radii(changes.shape) < 0.4 * DIAMETER * magnified].mean()

    others = border_share(ball, 0.7), border_share(ball, 1.4), 0.75 * border_share(wall())
    assert border_share(ball) < min(others)


def test_finer_levels_fill_the_gaps_near_the_rim(paint):
    normal = (0.65, 0.65)  # The threshold reaches only a few pixels there.
    away = paint(wall(*normal)).read_source_coords() - lookup(normal)
    assert (np.abs(away).max(axis=-1) <= 0.5).mean() < 0.1


@pytest.mark.parametrize("step", [(0.01, 0), (0, 0.01)], ids=str)
def test_a_turning_normal_repaints_only_the_borders_of_chunks(paint, step):
    """The lookup moves by one pixel. A chunk does not slide with it, but gives way to another."""
    before, after = (paint(wall(*normal)).read_source_coords() for normal in [(0, 0), step])
    moves = np.abs(after - before).max(axis=-1)
    assert 0.8 < (moves == 0).mean() < 1
    assert (moves == 1).mean() < 0.005


@pytest.mark.parametrize("axis", [0, 1])
def test_paint_follows_the_surface_by_quarters_of_a_pixel(paint, axis):
    """The paint is a wave along the axis, so a pixel's phase says where it was read."""
    phases = pixel_grid((DIAMETER, DIAMETER))[..., axis] / 2
    waves = 128 + 120 * np.dstack([np.cos(phases), np.sin(phases), 0 * phases])
    style = rs.load_style(waves.round().astype(np.uint8), circle=(DIAMETER / 2,) * 3)

    def wave_at(pixels):
        move = placed(*np.eye(2)[axis] * (1, -1) * pixels / SIDE)
        colours = paint(wall(), transforms=move, style=style, blend_radius=0).read()
        return (colours[..., :2] - 128.0) @ (1, 1j)

    still = wave_at(0)
    for pixels in (0.25, 0.5, 0.75):
        assert np.median(2 * np.angle(still / wave_at(pixels))) == pytest.approx(pixels, abs=0.05)


def test_a_rolling_surface_carries_its_chunks_and_keeps_them_upright(paint):
    """Points slip against their chunk by the angle times their distance from its anchor."""
    angle = np.radians(3)
    before = paint(wall()).read_source_coords()
    after = paint(wall(), transforms=placed(roll=3)).read_source_coords()
    points = (PIXELS[40:-40, 40:-40] + 0.5 - SIDE / 2) @ (1, 1j) * np.exp(-1j * angle)
    moved = after[(points.imag + SIDE / 2).astype(int), (points.real + SIDE / 2).astype(int)]
    slip = np.linalg.norm(moved - before[40:-40, 40:-40], axis=-1)
    assert (slip < 2.5).mean() > 0.75  # The surface itself moves by up to nine pixels.
    assert borders(after) == pytest.approx(borders(before), rel=0.1)


def test_the_picture_is_the_same_from_four_times_as_far_with_a_longer_lens(paint):
    """Cells are sized on the screen, so the depth and the lens cancel."""

    def sources(depth):
        degrees = 2 * np.degrees(np.arctan(0.5 / depth))
        lens = matrices.perspective(degrees, aspect=1, far=200)
        frame = paint(wall(), rs.Camera.from_matrices(placed(z=-depth), lens))
        return frame.read_source_coords()

    # A long lens keeps the normal, as the viewer sees it, nearly the same.
    assert (sources(40) == sources(160)).all(axis=-1).mean() > 0.8


def test_twice_the_resolution_gives_the_same_chunks(draw, ball):
    def sources(factor):
        frame = draw(ball, size=(160 * factor,) * 2, exemplar_size=150 * factor, levels=8)
        return frame.read_source_coords()

    small, large = sources(1), sources(2)[::2, ::2]
    on_ball = (small >= 0).all(axis=-1)
    assert (np.abs(large / 2 - small).max(axis=-1) <= 1.5)[on_ball].mean() > 0.85


def test_another_seed_gives_other_chunks(paint):
    first, second = (paint(wall(), seed=seed).read_source_coords() for seed in (0, 1))
    assert (first == second).all(axis=-1).mean() < 0.05

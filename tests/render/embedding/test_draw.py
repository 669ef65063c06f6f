"""Frames drawn into a host's framebuffer."""

import numpy as np
import pytest
from scipy import ndimage

import realtime_style as rs
from tests import matrices, shapes
from tests.matrices import placed
from tests.render.embedding import plain

VIEW, PROJECTION = placed(z=-4.5, pitch=10), matrices.perspective()
CAMERA = rs.Camera.from_matrices(VIEW, PROJECTION)
HARD = rs.BlitSettings(antialias=False)
RED = shapes.flat_style((255, 0, 0))


def over(pixels, colour):
    alpha = pixels[..., 3:] / 255
    return pixels[..., :3] * alpha + np.multiply(colour, 1 - alpha)


@pytest.mark.parametrize(
    "look",
    [{}, {"antialias": False}, {"pixel_art": True, "pixel_scale": 7}, {"background": "#ff000080"}],
    ids=str,
)
def test_the_frame_is_blended_over_what_is_there(ctx, renderer, octopus, oil, look):
    target = plain.cleared(ctx)
    camera = rs.Camera.orbit(octopus, zoom=1.4)
    frame = renderer.render(octopus, camera, oil, rs.BlitSettings(**look))
    frame.draw(target)
    drawn = plain.colours(target)
    assert np.abs(drawn[..., :3] - over(frame.read(), (0, 0, 255))).max() <= 1
    assert (drawn[..., 3] == 255).all()
    assert np.array_equal(plain.depths(target) < 1, frame.read_guide("mask"))


def test_depth_is_what_the_host_would_write(ctx, renderer, ball):
    ours, theirs = plain.cleared(ctx), plain.cleared(ctx)
    plain.draw_mesh(ctx, plain.GREEN, shapes.sphere(), [placed(0.4)], VIEW, PROJECTION)
    renderer.render(ball, CAMERA, RED, transforms=placed(0.4)).draw(ours)
    assert (plain.depths(ours) < 1).mean() > 0.2
    assert np.quantile(np.abs(plain.depths(ours) - plain.depths(theirs)), 0.999) < 1e-5


@pytest.mark.parametrize("settings", [HARD, rs.BlitSettings()], ids=["hard", "soft"])
@pytest.mark.parametrize("painted_first", [False, True])
def test_painted_and_ordinary_objects_hide_each_other(ctx, renderer, ball, painted_first, settings):
    wall = placed(yaw=50, scale=1.6)  # it cuts through the ball
    steps = [
        lambda: plain.draw_mesh(ctx, plain.GREEN, shapes.square(), [wall], VIEW, PROJECTION),
        lambda: renderer.render(ball, CAMERA, RED, settings).draw(),
    ]
    alone = []
    for step in steps:
        target = plain.cleared(ctx)
        step()
        alone.append(plain.depths(target))
    target = plain.cleared(ctx)
    for step in steps[::-1] if painted_first else steps:
        step()
    red, green, _, _ = np.moveaxis(plain.colours(target), -1, 0)
    wall_in_front, ball_in_front = alone[0] < alone[1], alone[1] < alone[0]
    assert (wall_in_front & (alone[1] < 1)).sum() > 300
    assert (ball_in_front & (alone[0] < 1)).sum() > 300
    assert (red[ball_in_front] >= 127).all()
    assert (green[wall_in_front] >= 127).all()
    # Not even the ball's soft rim shows through the wall.
    hidden = alone[0] < ndimage.minimum_filter(alone[1], 3)
    assert not red[hidden].any()


def test_two_styles_hide_each_other(ctx, renderer, ball):
    target = plain.cleared(ctx)
    for style, x in ((RED, -0.5), (shapes.flat_style((0, 255, 0)), 0.5)):
        renderer.render(ball, CAMERA, style, transforms=placed(x)).draw(target)
    row = plain.colours(target)[60, :, :3]
    assert (row[50:80] == (255, 0, 0)).all()
    assert (row[80:110] == (0, 255, 0)).all()


def test_the_frame_fills_the_viewport_and_no_more(ctx, renderer, octopus, oil):
    target = plain.cleared(ctx, (400, 300))
    target.viewport = (30, 20, 320, 240)
    frame = renderer.render(octopus, rs.Camera.orbit(octopus, zoom=2), oil, HARD)
    expected = np.zeros((300, 400, 4))
    expected[40:280, 30:350] = frame.read().repeat(2, 0).repeat(2, 1)
    frame.draw(target)
    assert np.array_equal(plain.colours(target)[..., :3], over(expected, (0, 0, 255)))


def test_a_multisampled_target_takes_it_too(ctx, renderer, ball, oil):
    resolved, target = plain.cleared(ctx), plain.cleared(ctx, samples=4)
    frame = renderer.render(ball, CAMERA, oil)
    frame.draw()
    ctx.copy_framebuffer(resolved, target)
    assert np.abs(plain.colours(resolved)[..., :3] - over(frame.read(), (0, 0, 255))).max() <= 1


def test_bad_targets_and_stale_frames_say_so(ctx, renderer, ball):
    target = plain.cleared(ctx)
    stale, frame = (renderer.render(ball, CAMERA, RED) for _ in range(2))
    with pytest.raises(rs.StyleError, match="frame is gone"):
        stale.draw(target)
    with pytest.raises(rs.SettingsError, match="target must"):
        frame.draw(frame.texture)
    spare = ctx.simple_framebuffer((1, 1))
    spare.release()
    with pytest.raises(rs.SettingsError, match="released"):
        frame.draw(spare)


@pytest.mark.parametrize("orthographic", [False, True])
def test_frames_from_one_orbit_share_their_depths(ctx, renderer, ball, orthographic):
    camera = rs.Camera.orbit(ball, zoom=0.5, orthographic=orthographic)
    behind = rs.load_scene(shapes.sphere(3).apply_scale(3).apply_translation((0, 0, -2.1)))
    found = []
    for scene, move in [(ball, None), (ball, placed()), (behind, None), (ball, placed(z=0.1))]:
        target = plain.cleared(ctx)
        renderer.render(scene, camera, RED, transforms=move).draw()
        found.append(plain.depths(target)[60, 80])
    assert found[0] == pytest.approx(found[1], abs=1e-6)
    assert found[3] < found[0] < found[2] < 1

"""A host's camera, and its transforms."""

import numpy as np
import pytest

import realtime_style as rs
from tests import matrices, shapes
from tests.matrices import placed
from tests.reference.styleblit import pixel_grid

VIEW, PROJECTION = placed(0.3, 0, -5, pitch=20, yaw=30), matrices.perspective()
CAMERA = rs.Camera.from_matrices(VIEW, PROJECTION)
OFF_AXIS = PROJECTION + np.outer((0.3, -0.2, 0, 0), (0, 0, 1, 0))
BACK_TO_FRONT = np.diag([1, 1, -1, 1])


@pytest.mark.parametrize(
    ("view", "projection"),
    [
        (VIEW, PROJECTION),
        (VIEW, OFF_AXIS),
        (VIEW, matrices.orthographic(4, 3)),
        (VIEW @ placed(scale=1.5), PROJECTION),
        (VIEW @ placed(scale=(-1, 1, 1)), PROJECTION),
        (VIEW, np.diag([1, -1, 1, 1]) @ PROJECTION),
        (BACK_TO_FRONT @ VIEW, PROJECTION @ BACK_TO_FRONT),
    ],
    ids=["plain", "off axis", "orthographic", "scaled", "mirrored", "y down", "left-handed"],
)
@pytest.mark.parametrize("scale", [1, 7])
def test_a_ball_lands_where_the_matrices_put_it(renderer, ball, oil, view, projection, scale):
    settings = rs.BlitSettings(pixel_art=scale > 1, pixel_scale=scale)
    frame = renderer.render(ball, rs.Camera.from_matrices(view, projection), oil, settings)
    mask = frame.read_guide("mask")
    positions, normals = frame.read_guide("position")[mask], frame.read_guide("normal")[mask]
    centres = (pixel_grid(mask.shape)[mask] // scale + 0.5) * scale * (1, -1) + (0, 120)
    on_screen = matrices.to_screen(positions, projection @ view, (160, 120))
    assert np.abs(on_screen[:, :2] - centres).max() < 0.05
    assert (
        on_screen[:, 2] < matrices.to_screen([(0, 0, 0)], projection @ view, (1, 1))[0, 2]
    ).mean() > 0.9
    # Seen from anywhere, a ball's normals point away from the middle of its picture.
    outward = centres - centres.mean(axis=0)
    assert np.abs(normals[:, :2].mean(axis=0)).max() < 0.04
    assert np.corrcoef(outward.ravel(), normals[:, :2].ravel())[0, 1] > 0.995


def test_the_matrices_of_an_orbit_give_its_picture(renderer, octopus, oil):
    distance = octopus.radius / np.sin(np.radians(15))
    view = placed(z=-distance) @ placed(yaw=-25) @ placed(*np.negative(octopus.center))
    own = rs.Camera.from_matrices(view, matrices.perspective(30, near=0.1, far=10 * distance))
    settings = rs.BlitSettings(exemplar_size=90)
    expected = renderer.render(octopus, rs.Camera.orbit(octopus, yaw=25), oil, settings).read()
    found = renderer.render(octopus, own, oil, settings).read()
    assert (np.abs(found.astype(int) - expected).max(axis=-1) > 2).mean() < 0.005


def test_from_inside_a_closed_mesh_its_walls_show(renderer, ball, oil):
    camera = rs.Camera.from_matrices(np.eye(4), matrices.perspective(near=0.1))
    assert renderer.render(ball, camera, oil).read_guide("mask").all()


def test_an_orbit_looks_at_its_center(draw, ball):
    mask = draw(ball, camera={"center": (0.5, 0, 0), "orthographic": True}).read_guide("mask")
    assert pixel_grid(mask.shape)[mask & (shapes.radii((160, 120), (50, 60)) > 60.5)].size == 0
    assert mask[60, 1] and mask[60, 108]


@pytest.mark.parametrize("count", [3, 300])
def test_each_copy_is_drawn_at_its_transform(renderer, oil, count):
    ball = rs.load_scene(shapes.sphere(2))
    for seed in range(2):
        centres = np.random.default_rng(seed).uniform(-1, 1, (count, 3))
        moves = [placed(*centre, yaw=40, scale=0.1) for centre in centres]
        frame = renderer.render(ball, CAMERA, oil, transforms=moves)
        mask, ids = frame.read_guide("mask"), frame.read_guide("segment")
        gaps = np.linalg.norm(frame.read_guide("position")[mask] - centres[ids[mask]], axis=-1)
        assert np.abs(gaps - 0.099).max() < 0.002
        assert len(np.unique(ids[mask])) > 0.7 * count


def test_each_object_takes_its_own_transform_and_the_scene_stays_as_it_was(renderer, oil):
    pair = rs.load_scene(shapes.instances(shapes.sphere(3), [(-1.5, 0, 0), (1.5, 0, 0)]))
    camera = rs.Camera.from_matrices(placed(z=-5), matrices.orthographic(8, 6))
    before = renderer.render(pair, camera, oil).read()
    moves = [[placed(y=2), placed(y=-2)], [placed(x=-1, y=-1), placed(scale=0)]]
    ids = renderer.render(pair, camera, oil, transforms=moves).read_guide("segment")
    middles = [pixel_grid(ids.shape)[ids == k].mean(axis=0) + 0.5 for k in range(ids.max() + 1)]
    assert np.allclose(middles, [(50, 20), (110, 100), (30, 80)], atol=0.1)
    assert np.array_equal(renderer.render(pair, camera, oil).read(), before)


def test_a_copy_parked_far_away_does_no_harm(renderer, ball, oil):
    alone = renderer.render(ball, CAMERA, oil, transforms=placed()).read()
    moves = [placed(), placed(1e7, -1e7, 1e7)]
    assert np.array_equal(renderer.render(ball, CAMERA, oil, transforms=moves).read(), alone)


def test_an_orbit_does_not_clip_copies_outside_the_scenes_own_sphere(renderer, ball, oil):
    camera = rs.Camera.orbit(ball, zoom=0.3, orthographic=True)
    moves = [placed(-2, 0, -30), placed(2, 0, 2)]
    ids = renderer.render(ball, camera, oil, transforms=moves).read_guide("segment")
    assert (ids == 0).sum() == (ids == 1).sum() > 900


@pytest.mark.parametrize(
    "moves", [[], np.empty((0, 4, 4)), placed(z=50)], ids=["[]", "0", "behind"]
)
def test_nothing_in_view_is_an_empty_frame(renderer, ball, oil, moves):
    assert not renderer.render(ball, CAMERA, oil, transforms=moves).read().any()


@pytest.mark.parametrize(
    ("view", "projection", "message"),
    [
        (VIEW.T, PROJECTION, "view must be for column vectors"),
        (VIEW, PROJECTION.T, "transpose"),
        (VIEW, matrices.orthographic(4, 3).T, "transpose"),
        (PROJECTION, VIEW, "view must be for column vectors"),
        (np.eye(4), PROJECTION @ VIEW, "without the view"),
        (VIEW, matrices.perspective(near=20, far=0.5), "reversed Z"),
        (VIEW, np.zeros((4, 4)), "invertible"),
        (placed(scale=0), PROJECTION, "invertible"),
        (VIEW.ravel(), PROJECTION, r"shape \(4, 4\), not \(16,\)"),
        (VIEW * np.nan, PROJECTION, "finite"),
        ("camera", PROJECTION, "numbers"),
    ],
)
def test_bad_camera_matrices_name_the_cause(view, projection, message):
    with pytest.raises(rs.SettingsError, match=message):
        rs.Camera.from_matrices(view, projection)


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        (placed(1, 2, 3).T, "transpose"),
        (np.zeros((2, 3, 4, 4)), r"\(copies, 1, 4, 4\)"),
        (np.full((4, 4), np.inf), "finite"),
    ],
)
def test_bad_transforms_name_the_cause_and_spare_the_frame(renderer, ball, oil, moves, message):
    frame = renderer.render(ball, CAMERA, oil)
    with pytest.raises(rs.SettingsError, match=message):
        renderer.render(ball, CAMERA, oil, transforms=moves)
    assert frame.read().any()

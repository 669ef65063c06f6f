import numpy as np
import pytest
import trimesh

import realtime_style as rs


@pytest.mark.parametrize(
    ("yaw", "pitch", "seen"),
    [
        (0, 0, (0, 0, 1)),
        (90, 0, (1, 0, 0)),
        (-90, 0, (-1, 0, 0)),
        (0, 90, (0, 1, 0)),
        (180, -30, (0, -0.5, -0.866)),
    ],
)
def test_angles_place_the_camera(draw, ball, yaw, pitch, seen):
    frame = draw(ball, size=(201, 201), camera={"yaw": yaw, "pitch": pitch})
    assert frame.read_guide("position")[100, 100] == pytest.approx(seen, abs=0.002)


@pytest.mark.parametrize("orthographic", [False, True])
@pytest.mark.parametrize("size", [(160, 120), (120, 160)])
@pytest.mark.parametrize("zoom", [1, 0.5])
def test_the_bounding_sphere_fits_the_shorter_side(draw, ball, size, orthographic, zoom):
    frame = draw(ball, size=size, camera={"orthographic": orthographic, "zoom": zoom})
    assert frame.read_guide("mask").sum() == pytest.approx(np.pi * (60 * zoom) ** 2, rel=0.005)


def test_zoom_does_not_move_the_camera(draw, octopus):
    far, near = (
        draw(octopus, size=(201, 201), camera={"zoom": zoom}).read_guide("depth") for zoom in (1, 3)
    )
    assert near[1::3, 1::3] == pytest.approx(far[67:134, 67:134], rel=0.005)


def test_only_perspective_makes_the_far_end_smaller(draw):
    box = rs.load_scene(trimesh.creation.box((1, 1, 3)))

    def heights(orthographic):
        camera = {"yaw": 45, "orthographic": orthographic}
        columns = draw(box, camera=camera).read_guide("mask").sum(axis=0)
        return np.ptp(columns[columns > 0])

    assert heights(True) == 0
    assert heights(False) > 5


@pytest.mark.parametrize("options", [{"zoom": 0}, {"yaw": np.nan}, {"pitch": "up"}], ids=str)
def test_bad_cameras_name_the_option(ball, options):
    with pytest.raises(rs.SettingsError, match=next(iter(options))):
        rs.Camera.orbit(ball, **options)


def test_a_camera_takes_two_matrices_as_in_the_release(ball, oil):
    view, projection = np.eye(4), np.diag([0.5, 0.5, -0.1, 1])
    view[:3, 3] = 0.5, 0, -3
    with rs.Renderer((64, 64)) as renderer:
        plain, checked = (
            renderer.render(ball, make(view, projection), oil).read()
            for make in (rs.Camera, rs.Camera.from_matrices)
        )
    assert np.array_equal(plain, checked)
    assert plain[32, 40, 3] == 255 and plain[32, 20, 3] == 0

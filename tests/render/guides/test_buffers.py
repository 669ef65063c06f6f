import numpy as np
import pytest
import trimesh
from trimesh.transformations import rotation_matrix

import realtime_style as rs
from realtime_style.render.frame import state_of
from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.reference import styleblit

FLAT = {"orthographic": True}


def test_a_sphere_has_its_analytic_guides(draw):
    scene = rs.load_scene(shapes.sphere().apply_scale(3).apply_translation((10, 20, 30)))
    frame = draw(scene, size=(96, 96), camera=FLAT)
    normals, on_sphere = styleblit.source_guide(styleblit.pixel_grid((96, 96)), 96)
    inner = normals[..., 2] > 0.3
    assert (frame.read_guide("mask") != on_sphere).sum() < 10
    assert np.abs(frame.read_guide("normal") - normals)[inner].max() < 0.003
    assert np.abs(frame.read_guide("position") - (normals * 3 + (10, 20, 30)))[inner].max() < 0.01
    distance = 3 / np.sin(np.radians(15))
    assert np.abs(frame.read_guide("depth") - (distance - 3 * normals[..., 2]))[inner].max() < 0.01


def test_guides_have_their_documented_form(draw, teapot):
    frame = draw(teapot)
    before, mask = frame.read(), frame.read_guide("mask")
    forms = {
        "normal": ((3,), np.float32, 0),
        "uv": ((2,), np.float32, 0),
        "position": ((3,), np.float32, 0),
        "depth": ((), np.float32, 0),
        "segment": ((), np.int32, -1),
        "mask": ((), bool, False),
    }
    for name, (channels, dtype, outside) in forms.items():
        guide = frame.read_guide(name)
        assert (guide.shape, guide.dtype) == ((120, 160, *channels), dtype)
        assert (guide[~mask] == outside).all()
    assert np.array_equal(frame.read(), before)


def test_uvs_follow_the_surface(draw):
    frame = draw(rs.load_scene(shapes.square()), camera={"yaw": 40, "pitch": 20})
    expected = frame.read_guide("position")[..., :2] / 2 + 0.5
    assert np.abs(frame.read_guide("uv") - expected)[frame.read_guide("mask")].max() < 1e-4


def test_a_sphere_looks_the_same_at_the_edge_of_the_frame(draw):
    scene = rs.load_scene(shapes.instances(shapes.sphere(), [(-6, 0, 0), (0, 0, 0), (6, 0, 0)]))
    frame = draw(scene, size=(640, 480))
    normals, segments = frame.read_guide("normal"), frame.read_guide("segment")
    for index in range(3):  # a disc of normals that is evenly filled, and so centred
        assert normals[segments == index].mean(axis=0) == pytest.approx((0, 0, 2 / 3), abs=0.015)


def test_authored_normals_are_kept(draw):
    frame = draw(rs.load_scene(shapes.square(normal=(0.6, 0, 0.8))), camera=FLAT)
    assert frame.read_guide("normal")[60, 80] == pytest.approx((0.6, 0, 0.8), abs=0.001)


def test_back_faces_shade_as_front_faces(draw):
    frame = draw(rs.load_scene(shapes.square()), camera={**FLAT, "yaw": 150})
    assert frame.read_guide("normal")[60, 80] == pytest.approx((0.5, 0, 0.866), abs=0.001)


@pytest.mark.parametrize("scale", [(1, 2, 0.5), (-1, 2, 0.5)], ids=["stretched", "mirrored"])
def test_node_transforms_carry_normals(draw, scale):
    matrix = rotation_matrix(0.5, (1, 1, 0)) @ np.diag([*scale, 1])
    frame = draw(rs.load_scene(shapes.instances(shapes.sphere(), [matrix])), camera=FLAT)
    inverse = np.linalg.inv(matrix[:3, :3])
    mask = frame.read_guide("normal")[..., 2] > 0.3
    gradient = frame.read_guide("position")[mask] @ inverse.T @ inverse
    expected = gradient / np.linalg.norm(gradient, axis=-1, keepdims=True)
    assert mask.sum() > 3000
    assert np.abs(frame.read_guide("normal")[mask] - expected).max() < 0.01


def test_an_inside_out_mesh_looks_the_same(draw):
    box = trimesh.creation.box()
    inverted = trimesh.Trimesh(box.vertices, box.faces[:, ::-1])
    outward, inward = (
        draw(rs.load_scene(mesh), camera={"yaw": 30, "pitch": 20}).read_guide("normal")
        for mesh in (box, inverted)
    )
    assert np.abs(outward - inward).max() < 0.002


@pytest.mark.parametrize("side", [2, 17])
def test_each_instance_is_a_segment(draw, side):
    frame = draw(shapes.tiles(side), camera=FLAT)
    mask, cells = frame.read_guide("mask"), (frame.read_guide("position")[..., :2] + 1) / 2
    clear = mask & (np.abs(cells - cells.round()).min(axis=-1) > 0.01)
    segments = frame.read_guide("segment")
    assert np.array_equal(segments[clear], (cells.astype(int) @ (1, side))[clear])
    assert len(np.unique(segments[mask])) == side**2


def test_the_nearer_object_hides_the_farther(draw):
    scene = rs.load_scene(shapes.instances(shapes.square(), [(0, 0, 1), (0, 0, -1)]))
    assert [draw(scene, camera={"yaw": y}).read_guide("segment")[60, 80] for y in (0, 180)] == [
        0,
        1,
    ]


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e8)])
def test_size_and_place_do_not_matter(draw, scale, shift):
    box = trimesh.creation.box((1, 2, 3))
    moved = trimesh.Trimesh(box.vertices * scale + shift, box.faces, process=False)
    expected, normals = (
        draw(rs.load_scene(mesh), camera={"yaw": 30, "pitch": 20}).read_guide("normal")
        for mesh in (box, moved)
    )
    assert (np.abs(normals - expected).max(axis=-1) > 0.002).sum() < 5


def test_a_closed_mesh_with_a_folded_face_is_culled_and_has_no_hole(draw):
    ball = shapes.sphere(2)
    corners, normals = ball.triangles.copy(), ball.triangles.copy()
    normals[ball.triangles_center[:, 2].argmax()] *= -1  # Loading reverses this face.
    faces = np.arange(corners.size // 3).reshape(-1, 3)
    mesh = trimesh.Trimesh(
        corners.reshape(-1, 3), faces, vertex_normals=normals.reshape(-1, 3), process=False
    )
    scene = rs.load_scene(mesh)
    assert [(each.solid, len(each.folded)) for each in contents_of(scene).meshes] == [(True, 1)]
    expected = draw(rs.load_scene(ball)).read_guide("depth")
    assert np.abs(draw(scene).read_guide("depth") - expected).max() < 1e-3


@pytest.mark.parametrize("camera", [{"yaw": 40, "pitch": 30}, {"yaw": 200, "orthographic": True}])
def test_a_still_models_region_holds_it_closely(draw, teapot, camera):
    frame = draw(teapot, camera=camera, size=(400, 300))
    rows, columns = np.nonzero(frame.read_guide("mask")[::-1])
    x, y, width, height = state_of(frame).inputs.shot.region
    margins = columns.min() - x, rows.min() - y, x + width - columns.max(), y + height - rows.max()
    assert 1 <= min(margins) <= max(margins) < 25

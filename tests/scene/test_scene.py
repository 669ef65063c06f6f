import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import realtime_style as rs
from realtime_style.core.resources import builtin_names
from realtime_style.scene.scene import contents_of
from tests import shapes

CORNER = {"yaw": 30, "pitch": 20, "orthographic": True}


def distinct_normals(frame):
    return len(np.unique(frame.read_guide("normal")[frame.read_guide("mask")].round(2), axis=0))


def through_file(mesh, path, **options):
    mesh.export(path)
    return rs.load_scene(path, **options)


@pytest.mark.parametrize("suffix", ["stl", "obj", "ply", "off", "glb", "3mf", "STL"])
def test_a_cube_without_normals_is_sharp(draw, tmp_path, suffix):
    scene = through_file(trimesh.creation.box(), tmp_path / f"my cube.{suffix}")
    assert distinct_normals(draw(scene, camera=CORNER)) == 3


def test_a_faceted_stl_sphere_is_smooth(draw, tmp_path):
    mesh = trimesh.creation.icosphere(2)
    frame = draw(through_file(mesh, tmp_path / "ball.stl"), camera={"orthographic": True})
    error = np.abs(frame.read_guide("normal") - frame.read_guide("position"))
    assert error[frame.read_guide("normal")[..., 2] > 0.3].max() < 0.06
    faceted = through_file(mesh, tmp_path / "ball.stl", crease_angle=0)
    assert distinct_normals(draw(faceted, camera=CORNER)) <= len(mesh.faces) / 2


def test_a_cylinder_is_smooth_round_its_side_and_sharp_at_its_caps(draw):
    scene = rs.load_scene(trimesh.creation.cylinder(1, 2, sections=16), up="z")
    frame = draw(scene, camera={"pitch": 30, "orthographic": True})
    normals = frame.read_guide("normal")[frame.read_guide("mask")]
    on_cap = np.abs(normals - (0, 0.866, 0.5)).max(axis=-1) < 0.002
    assert 0.2 < on_cap.mean() < 0.5
    assert np.abs(normals[~on_cap] @ (0, 0.866, 0.5)).max() < 0.02
    assert distinct_normals(frame) > 50


def test_mixed_windings_are_smoothed_as_one_surface(draw):
    mesh = trimesh.creation.icosphere(3)
    faces = mesh.faces.copy()
    faces[::3] = faces[::3, ::-1]
    mixed, clean = (
        draw(rs.load_scene(source)).read_guide("normal")[..., :2]
        for source in (trimesh.Trimesh(mesh.vertices, faces), mesh)
    )
    assert np.abs(mixed - clean).max() < 0.002


def test_a_real_stl_teapot_is_smooth(draw, data):
    scene = rs.load_scene(data / "formats/stl/teapot.stl", up="z")
    belly = draw(scene, size=(640, 480)).read_guide("normal")[250:320, 240:360]
    assert np.abs(np.diff(belly, axis=1)).max() < 0.03


def test_an_objs_normals_and_objects_are_kept(draw, tmp_path):
    (tmp_path / "two.obj").write_text(
        "v -2 -1 0\nv 0 -1 0\nv -1 1 0\nv 2 -1 0\nv 1 1 0\nvn 0.6 0 0.8\nvn 0 0.6 0.8\n"
        "o left\nf 1//1 2//1 3//1\no right\nf 2//2 4//2 5//2\n"
    )
    frame = draw(rs.load_scene(tmp_path / "two.obj"), camera={"orthographic": True})
    expected = np.array([(0.6, 0, 0.8), (0, 0.6, 0.8)])
    assert frame.read_guide("normal")[50, [50, 110]] == pytest.approx(expected, abs=0.001)
    assert set(frame.read_guide("segment")[50, [50, 110]]) == {0, 1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_an_obj_is_read_however_its_text_was_saved(tmp_path, encoding, newline):
    text = "v 0 0 0\nv 6 0 0\nv 0 8 0\nv 9 9 9\nf 1 2 3\n"
    (tmp_path / "a.obj").write_text(text, encoding, newline=newline)
    assert rs.load_scene(tmp_path / "a.obj").center == pytest.approx((3, 4, 0))


@pytest.mark.parametrize("up", ["x", "y", "z", "-x", "-y", "-z"])
def test_the_up_axis_points_up(up):
    place = np.eye(3)["xyz".index(up[-1])] * (-5 if up[0] == "-" else 5)
    scene = rs.load_scene(trimesh.creation.box().apply_translation(place), up=up)
    assert scene.center == pytest.approx((0, 5, 0))
    assert np.linalg.det(contents_of(scene).meshes[0].transforms[0]) > 0


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 2**32 - 1), st.integers(1, 30), st.booleans())
def test_the_bounding_sphere_is_the_smallest_that_holds_the_model(seed, count, flat):
    points = np.random.default_rng(seed).normal(size=(3 * count, 3)) * (1, 2, not flat)
    scene = rs.load_scene(trimesh.Trimesh(points, np.arange(3 * count).reshape(-1, 3)))

    def reach(centre):
        return np.linalg.norm(points - centre, axis=1).max()

    assert reach(scene.center) == pytest.approx(scene.radius, rel=1e-5)
    assert scene.radius <= 1.003 * minimize(reach, points.mean(axis=0), method="Nelder-Mead").fun


def test_loading_leaves_a_trimesh_as_it_was():
    mesh = shapes.sphere(1)
    before = mesh.vertices.copy(), mesh.faces.copy()
    rs.load_scene(mesh, up="z")
    assert np.array_equal(mesh.vertices, before[0])
    assert np.array_equal(mesh.faces, before[1])


def test_broken_triangles_are_left_out():
    vertices = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (np.nan, 0, 0)]
    mesh = trimesh.Trimesh(vertices, [(0, 1, 2), (0, 1, 3), (1, 1, 2)], process=False)
    with pytest.warns(rs.StyleWarning, match="1 of its 2 triangles are left out"):
        assert rs.load_scene(mesh).triangle_count == 1


def test_built_in_meshes_load_and_one_has_uvs_and_parts(draw, teapot):
    assert all(rs.load_scene(name).triangle_count > 10_000 for name in builtin_names("meshes"))
    frame = draw(teapot, camera={"pitch": 20})
    assert len(np.unique(frame.read_guide("segment"))) > 6
    assert frame.read_guide("uv")[frame.read_guide("mask")].std() > 0.1


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.obj", None, "no such file"),
        ("a.obj", b"", "the file is empty"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\n", "no triangles"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "cannot read it as OBJ"),
        ("a.off", b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 9\n", "outside the range"),
        ("a.glb", b"glTF\x02", "cannot read it as GLB"),
        ("a.fbx", b"Kaydara", "not a supported mesh format"),
    ],
)
def test_bad_meshes_name_the_file_and_the_cause(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(rs.InputError, match=f"{name}: .*{message}"):
        rs.load_scene(tmp_path / name)


def test_a_scene_takes_the_parameters_that_the_release_gave_it(teapot):
    contents = contents_of(teapot)
    again = rs.Scene(meshes=contents.meshes, animation=contents.animation, clip=0, segments="part")
    assert (again.radius, again.segments) == (teapot.radius, teapot.with_segments("part").segments)

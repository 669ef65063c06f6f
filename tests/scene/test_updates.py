"""Updating a mesh's vertices: what is drawn, where the strokes go, and what is refused."""

import numpy as np
import pytest
import trimesh
from scipy import ndimage
from scipy.spatial.transform import Rotation

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests import gltf_files, shapes
from tests.render.guides.test_normal_maps import write_square

SIZE = (160, 120)
UNSMOOTHED = rs.BlitSettings(antialias=False, exemplar_size=96)
TURN = Rotation.from_rotvec((0.5, 0.7, 1.1)).as_matrix()


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


def far_camera(distance):
    """A camera that depends on no scene."""
    projection = [(3, 0, 0, 0), (0, 4, 0, 0), (0, 0, -1.02, -0.2), (0, 0, -1, 0)]
    return rs.Camera.from_matrices(np.eye(4) - np.eye(4, k=1) * (0, 0, 0, distance), projection)


def guides(renderer, scene, camera, **options):
    frame = renderer.render(scene, camera, shapes.noise_style(), UNSMOOTHED, **options)
    return [frame.read_guide(name) for name in ("mask", "position", "normal")]


def assert_same_surface(found, expected, turn=0.03):
    (mask, points, normals), (wanted, wanted_points, wanted_normals) = found, expected
    assert (mask != wanted).sum() <= 3 < 100 < wanted.sum()
    inner = ndimage.binary_erosion(wanted)
    assert np.quantile(np.abs(points - wanted_points)[inner], 0.99) < 1e-3
    assert np.quantile(np.abs(normals - wanted_normals)[inner], 0.99) < turn


def bare(mesh, vertices=None):
    """`mesh` without normals, with other vertices if they are given."""
    vertices = mesh.vertices if vertices is None else vertices
    return trimesh.Trimesh(vertices, mesh.faces, process=False)


def bumped(points, height=0.1):
    """`points` of a unit sphere, with a bump on its right."""
    gap = np.linalg.norm(points - (0.8, 0, 0.6), axis=1, keepdims=True)
    return points * (1 + height * np.maximum(1 - (gap / 0.35) ** 2, 0) ** 2)


def cylinder(kind):
    mesh = bare(trimesh.creation.cylinder(0.6, 1.4, sections=24))
    if kind == "separate triangles":
        mesh.unmerge_vertices()
        return bare(mesh)
    if kind == "face colours":
        mesh.visual.face_colors = np.arange(len(mesh.faces))[:, None] % 3 * (90, 0, 0, 0) + 20
    if kind == "spare vertices":
        return trimesh.Trimesh(np.r_[[(9, 9, 9)], mesh.vertices], mesh.faces + 1, process=False)
    return mesh


@pytest.mark.parametrize("kind", ["plain", "separate triangles", "face colours", "spare vertices"])
def test_an_update_draws_what_loading_those_vertices_would(renderer, kind):
    """The rims are creases, and the positions are in the trimesh's space, before `up`."""
    mesh = cylinder(kind)
    scene, moved = rs.load_scene(mesh, up="z"), mesh.vertices * (1.2, 1, 0.8) @ TURN.T + 0.2
    assert np.array_equal(scene.read_vertices(), mesh.vertices)
    scene.update_vertices(moved)
    assert np.array_equal(scene.read_vertices(), moved)
    camera = far_camera(5)
    expected = guides(renderer, rs.load_scene(bare(mesh, moved), up="z"), camera)
    assert_same_surface(guides(renderer, scene, camera), expected)


@pytest.mark.parametrize("given", [None, 1, -3])
def test_authored_normals_turn_with_the_faces_or_are_given(renderer, given):
    ball = trimesh.creation.icosphere(3)
    scene = rs.load_scene(trimesh.Trimesh(ball.vertices, ball.faces, vertex_normals=ball.vertices))
    squashed = ball.vertices * (1, 0.5, 1)
    normals = ball.vertices * (1, 2, 1) + (0 if given is None else (0.3, 0, 0))
    scene.update_vertices(squashed, normals=given and given * normals)
    expected = rs.load_scene(trimesh.Trimesh(squashed, ball.faces, vertex_normals=normals))
    assert_same_surface(*(guides(renderer, each, far_camera(5)) for each in (scene, expected)))


@pytest.mark.parametrize("method", ["blit", "material"])
@pytest.mark.parametrize("subdivisions", [2, 4])
def test_surface_that_did_not_move_keeps_its_pixels(renderer, method, subdivisions):
    scene = rs.load_scene(bare(trimesh.creation.icosphere(subdivisions)))
    framing, settings = (scene.center, scene.radius), rs.BlitSettings(method=method)

    def picture():
        return renderer.render(scene, rs.Camera.orbit(scene), shapes.noise_style(), settings).read()

    before = picture()
    scene.update_vertices(bumped(scene.read_vertices()))
    changed = (picture() != before).any(axis=2)
    assert (scene.center, scene.radius) == framing
    assert changed[:, 100:].sum() > 200 and not changed[:, :85].any()


def test_moved_surface_takes_its_strokes_along(renderer):
    scene, style = rs.load_scene(bare(trimesh.creation.icosphere(4))), shapes.noise_style()
    camera = rs.Camera.orbit(scene, orthographic=True, zoom=0.5)
    before = renderer.render(scene, camera, style, UNSMOOTHED).read_source_coords()
    scene.update_vertices(scene.read_vertices() + np.array([40 * scene.radius / 30, 0, 0]))
    after = renderer.render(scene, camera, style, UNSMOOTHED).read_source_coords()
    assert (np.roll(before, 40, axis=1) == after).all(axis=2)[after[..., 0] >= 0].mean() > 0.97


@pytest.mark.parametrize("orthographic", [False, True])
@pytest.mark.parametrize("shift", [(0, 0, 1.8), (2.5, 0, -3)])
def test_no_bound_or_plane_cuts_the_new_shape(renderer, orthographic, shift):
    ball = bare(trimesh.creation.icosphere(2))
    scene, moved = rs.load_scene(ball), ball.vertices + shift
    camera = rs.Camera.orbit(scene, zoom=0.4, orthographic=orthographic)
    guides(renderer, scene, camera)
    scene.update_vertices(moved)
    expected = guides(renderer, rs.load_scene(bare(ball, moved)), camera)
    assert_same_surface(guides(renderer, scene, camera), expected)
    shown = renderer.render(scene, camera, shapes.flat_style(90), UNSMOOTHED).read()
    assert (shown[expected[0]] == (90, 90, 90, 255)).all(axis=1).mean() > 0.99


def test_a_copy_that_was_out_of_view_shows_when_its_vertices_come_in(renderer):
    scene, away = rs.load_scene(bare(shapes.sphere(2))), np.eye(4) + np.eye(4, k=3) * 30
    expected = guides(renderer, scene, far_camera(5))
    scene.update_vertices(scene.read_vertices() - (30, 0, 0))
    assert_same_surface(guides(renderer, scene, far_camera(5), transforms=away), expected)


def test_a_solid_that_turns_inside_out_still_shows_its_near_side(renderer):
    scene = rs.load_scene(bare(trimesh.creation.icosphere(3)))
    expected = guides(renderer, scene, far_camera(5))
    scene.update_vertices(scene.read_vertices() * (-1, 1, 1))
    assert_same_surface(guides(renderer, scene, far_camera(5)), expected)


def test_a_normal_map_turns_with_the_surface(renderer, tmp_path):
    write_square(tmp_path / "a.gltf", np.full((4, 4, 3), (0.8, 0.4, 0.9)))
    scene, turn = rs.load_scene(tmp_path / "a.gltf"), np.eye(4)
    turn[:3, :3] = TURN
    expected = guides(renderer, scene, far_camera(5), transforms=turn)
    scene.update_vertices(scene.read_vertices() @ TURN.T)
    assert_same_surface(guides(renderer, scene, far_camera(5)), expected)


@pytest.mark.parametrize("kind", ["skin", "morph", "both", "node"])
def test_a_clip_plays_on_the_updated_vertices(renderer, tmp_path, kind):
    """The reference is the same file with those vertices. The clip stretches their moves."""
    rest = shapes.sphere(2).apply_scale((0.5, 2, 0.5)).apply_translation((3, 2, 0)).vertices
    shift = np.array([1.5, 0, 2.5])

    def load(points):
        options = {"POSITION": points}
        if kind in ("morph", "both"):
            options["targets"] = [{"POSITION": rest * (0, 0.2, 0), "NORMAL": rest * 0}]
        if kind in ("skin", "both"):
            file, node = gltf_files.tentacle(**options), 3
        else:
            file = gltf_files.Gltf()
            node = file.node(mesh=file.mesh(shapes.sphere(2), **options))
            file.clip((node, "scale", [0, 2], [(1, 1, 1), (3, 3, 3)]))
        if "targets" in options:
            file.header["nodes"][node]["weights"] = [0.7]
        return file.load(tmp_path)

    scene, expected = load(rest), load(rest + shift)
    camera = rs.Camera.orbit(expected, yaw=20)
    guides(renderer, scene, camera)
    scene.update_vertices(scene.read_vertices() + shift)
    for time in (0.4, 1.9):
        assert_same_surface(*(guides(renderer, s, camera, time=time) for s in (scene, expected)))
    moves, times = [np.eye(4), np.eye(4) - np.eye(4, k=3) * 2], [0.2, 1.5]
    models = (
        rs.Model(s, shapes.noise_style(), transforms=moves, time=times) for s in (scene, expected)
    )
    masks = [renderer.render_models([model], camera).read_guide("mask") for model in models]
    assert (masks[0] != masks[1]).sum() <= 3


def test_the_picture_depends_only_on_the_current_vertices(renderer):
    mesh, style = bare(trimesh.creation.icosphere(3)), shapes.noise_style()
    scene, fresh = rs.load_scene(mesh), rs.load_scene(mesh)
    sibling, camera = scene.with_segments("part").with_clip(None), rs.Camera.orbit(scene)
    loaded = renderer.render(scene, camera, style).read()
    fresh.update_vertices(bumped(mesh.vertices))
    expected = renderer.render(fresh, camera, style).read()
    with rs.Renderer(SIZE) as second:
        for earlier in (mesh.vertices * 7, mesh.vertices * 0):
            scene.update_vertices(earlier)
            second.render(scene, camera, style)
        scene.update_vertices(given := bumped(mesh.vertices))
        given[:] = scene.read_vertices()[:] = 0  # Neither array is shared with the scene.
        for each in (renderer, second):
            for shown in (scene, sibling):
                assert np.array_equal(each.render(shown, camera, style).read(), expected)
    sibling.update_vertices(mesh.vertices)
    assert not contents_of(scene).updates.current
    assert np.array_equal(renderer.render(scene, camera, style).read(), loaded)


def test_a_frame_keeps_the_vertices_that_it_drew(renderer):
    scene = rs.load_scene(bare(shapes.sphere(2)))
    for scale in (0.5, 1.5):
        expected = guides(renderer, scene, far_camera(5))[1]
        frame = renderer.render(scene, far_camera(5), shapes.noise_style(), UNSMOOTHED)
        scene.update_vertices(scene.read_vertices() * scale)
        assert np.array_equal(frame.read_guide("position"), expected)


def test_a_mesh_is_chosen_by_an_object_and_all_its_instances_change(renderer):
    def model(scale):
        world = trimesh.Scene()
        world.add_geometry(bare(trimesh.creation.box()), node_name="crate")
        ball = bare(small := trimesh.creation.icosphere(2, 0.3), small.vertices * scale)
        world.add_geometry(ball, "left", "ball", transform=np.eye(4) - np.eye(4, k=3))
        world.graph.update("right", geometry="ball", matrix=np.eye(4) + np.eye(4, k=3))
        return rs.load_scene(world)

    expected = guides(renderer, model(1.4), far_camera(5))
    for choice in ("right", 1, np.int64(2)):
        scene = model(1)
        scene.update_vertices(scene.read_vertices(mesh="left") * 1.4, mesh=choice)
        assert_same_surface(guides(renderer, scene, far_camera(5)), expected)
    for choice in (None, "ball", 3, -1, True, 1.0, []):
        with pytest.raises(rs.SettingsError, match=r"an object \('crate', .*from 0 to 2"):
            scene.read_vertices(mesh=choice)


def test_a_painted_view_stays_where_it_was_painted_on_the_loaded_shape(renderer, tmp_path):
    mesh = bare(trimesh.creation.icosphere(3))
    scene, path = rs.load_scene(mesh), tmp_path / "view.png"
    rs.write_template(tmp_path / "loaded.png", scene, size=(96, 96))
    scene.update_vertices(mesh.vertices + np.array([40 * scene.radius / 30, 0, 0]))
    rs.write_template(path, scene, size=(96, 96))
    assert path.read_bytes() == (tmp_path / "loaded.png").read_bytes()
    camera, style = rs.Camera.orbit(scene, orthographic=True, zoom=0.5), rs.load_style(path)
    after = renderer.render(scene, camera, style).read().astype(int)
    before = renderer.render(rs.load_scene(mesh), camera, style).read()
    assert np.abs(np.roll(before, 40, axis=1) - after)[after[..., 3] > 0].mean() < 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: {"positions": p[1:]}, r"positions must have the shape \(288, 3\), not \(287"),
        (lambda p: {"positions": p.ravel()}, "positions must have the shape"),
        (lambda p: {"positions": "many"}, "positions must be an array of numbers"),
        (lambda p: {"positions": p + np.nan}, "positions must be finite"),
        (lambda p: {"positions": p * 1e300}, "a million times"),
        (lambda p: {"positions": p + np.eye(288, 3)}, r"positions \d+ and \d+ have moved apart"),
        (lambda p: {"positions": p, "normals": p[:5]}, "normals must have the shape"),
        (lambda p: {"positions": p, "normals": p + np.inf}, "normals must be finite"),
        (lambda p: {"positions": p, "normals": p * 0}, "normals must have a direction"),
    ],
)
def test_a_bad_update_is_refused_and_changes_nothing(change, cause):
    scene = rs.load_scene(cylinder("separate triangles"))
    scene.update_vertices(points := scene.read_vertices() * 2)
    before = contents_of(scene).updates.current
    with pytest.raises(rs.SettingsError, match=cause):
        scene.update_vertices(**change(points))
    assert contents_of(scene).updates.current is before


def test_a_triangle_that_loading_dropped_cannot_open():
    points = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 1, 0.0)])
    scene = rs.load_scene(trimesh.Trimesh(points, [(0, 1, 2), (1, 3, 2)], process=False))
    with pytest.raises(rs.SettingsError, match="positions 3 and 2 have moved apart"):
        scene.update_vertices(points + np.eye(4, 3, k=-3))

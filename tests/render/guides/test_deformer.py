"""Animation as the GPU draws it, against the same pose worked out in NumPy and drawn still."""

import numpy as np
import pytest
import trimesh

import realtime_style as rs
from tests import shapes
from tests.gltf_files import Gltf, moving_ball, tentacle, turn
from tests.reference.gltf_pose import Reference

SIZE = (160, 120)
FLAT = {"orthographic": True}


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


@pytest.fixture
def guides(renderer):
    def guides(scene, camera, time=0.0, **options):
        look = rs.BlitSettings(method="matcap")
        frame = renderer.render(scene, camera, shapes.noise_style(), look, time=time, **options)
        return [frame.read_guide(name) for name in ("mask", "position", "normal")]

    return guides


def assert_same(drawn, expected, radius, normal_error=0.005):
    """A few pixels may differ, where an edge passes through their centres."""
    both = drawn[0] & expected[0]
    assert both.sum() > 100
    assert (drawn[0] != expected[0]).sum() <= 4
    assert np.quantile(np.abs(drawn[1] - expected[1])[both], 0.99) < 1e-3 * radius
    assert np.quantile(np.abs(drawn[2] - expected[2])[both, :2], 0.99) < normal_error


@pytest.fixture
def check(guides, tmp_path):
    """Compares a file with the reference, at each of `times`."""

    def check(file, *times, clip=0, normal_error=0.005, **options):
        path = file.save(tmp_path / "a.glb") if isinstance(file, Gltf) else file
        scene, reference = rs.load_scene(path, clip=clip, **options), Reference(path)
        camera = rs.Camera.orbit(scene, yaw=35, pitch=20)
        for time in times:
            expected = guides(rs.load_scene(reference.frozen(clip, time), **options), camera)
            assert_same(guides(scene, camera, time), expected, scene.radius, normal_error)

    return check


def bulges(count, subdivisions=2):
    """Targets that each move one cap of a ball, with normals."""
    rng, points = np.random.default_rng(3), shapes.sphere(subdivisions).vertices
    caps = [(points @ rng.choice(points) - 0.3).clip(0)[:, None] ** 2 for _ in range(count)]
    return [{"POSITION": cap * points * 0.4, "NORMAL": cap * rng.normal(0, 0.3, 3)} for cap in caps]


def test_a_joint_turns_a_square_to_a_known_place(draw, tmp_path):
    file, first = Gltf(), np.tile([1, 0, 0, 0], (4, 1))
    mesh = file.mesh(shapes.square(), JOINTS_0=0 * first, WEIGHTS_0=first)
    joint = file.node(translation=[0, 0, 5])
    file.node(mesh=mesh, skin=file.skin([joint]), translation=[50, 0, 0], scale=[0, 0, 0])
    file.clip((joint, "rotation", [0, 1], [turn("y", 0), turn("y", 60)]))
    frame = draw(file.load(tmp_path), camera=FLAT, time=0.5)
    mask, facing = frame.read_guide("mask"), np.array([0.5, 0, 0.75**0.5])
    assert np.abs(frame.read_guide("normal")[mask] - facing).max() < 0.001
    points = frame.read_guide("position")[mask] - (0, 0, 5)
    assert np.abs(points @ facing).max() < 1e-3
    assert points.max(axis=0) == pytest.approx((0.866, 1, 0.5), abs=0.03)


@pytest.mark.parametrize("interpolation", ["STEP", "LINEAR", "CUBICSPLINE"])
def test_nested_nodes(check, interpolation):
    rng, file = np.random.default_rng(0), Gltf()
    mesh, count = file.mesh(), 9 if interpolation == "CUBICSPLINE" else 3
    moon = file.node(mesh=mesh, translation=[2, 0, 0])
    shear = [1, 0, 0, 0, 0.3, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1]
    planet = file.node(mesh=mesh, children=[file.node(matrix=shear, children=[moon])])
    turns = rng.normal(size=(count, 4))
    file.clip(
        (
            planet,
            "rotation",
            [0, 0.5, 2],
            turns / np.linalg.norm(turns, axis=1)[:, None],
            interpolation,
        ),
        (planet, "translation", [0.4, 1, 1.2], rng.normal(size=(count, 3)), interpolation),
        (moon, "translation", [0, 1.5, 1.8], rng.normal(size=(count, 3)) + 1, interpolation),
        (moon, "scale", [0, 1, 2], rng.uniform(0.5, 1.5, (count, 3)), interpolation),
    )
    check(file, 0.3, 1.4)


def test_a_node_that_turns_into_its_mirror_image(check):
    check(moving_ball("scale", [0, 1], [(1, 1, 1), (-1, 1, 1)]), 0.1, 0.9)


@pytest.mark.parametrize(("joints", "sets"), [(3, 1), (9, 2), (300, 3)])
def test_skins(check, joints, sets):
    check(tentacle(joints, sets), 1.3)


def test_a_skin_of_more_vertices_than_a_texture_row(check):
    check(tentacle(subdivisions=4), 1.3)


@pytest.mark.parametrize(("dtype", "layout"), [("u1", "strided"), ("u2", "sparse")])
def test_integer_weights_and_junk_in_unused_slots(guides, tmp_path, dtype, layout):
    weights, joints = np.tile([0.2, 0, 0.8, 0], (162, 1)), np.tile([2, 0, 1, 0], (162, 1))
    file = tentacle(JOINTS_0=joints, WEIGHTS_0=weights)
    plain = file.load(tmp_path)
    file.header["meshes"][0]["primitives"][0]["attributes"].update(
        JOINTS_0=file.accessor(np.where(weights, joints, 255), dtype, layout=layout),
        WEIGHTS_0=file.accessor(weights, dtype, normalized=True, layout=layout),
    )
    camera = rs.Camera.orbit(plain)
    assert_same(guides(file.load(tmp_path), camera, 1), guides(plain, camera, 1), plain.radius)


@pytest.mark.parametrize("up", ["y", "z", "-x"])
def test_one_mesh_with_two_skins_and_none_morphs_before_it_bends(check, up):
    file = tentacle(targets=bulges(2))
    other = file.skin([1, 1, 2])
    file.node(mesh=0, skin=other, weights=[1, 0.5], rotation=turn("x", 80))
    loose = file.node(mesh=0, translation=[-4, 0, 0])
    file.clip(
        (0, "rotation", [0, 1], [turn("z", 0), turn("z", 50)]),
        (3, "weights", [0, 1], [(0, 1), (2, -1)]),
        (loose, "scale", [0, 1], [(1, 1, 1), (1, 1, 3)]),
    )
    check(file, 0.7, clip=1, up=up)


def test_the_rest_pose_has_its_skin_and_default_weights(check):
    file = tentacle(targets=bulges(2))
    file.header["nodes"][1]["rotation"] = turn("z", 40)
    file.header["meshes"][0]["weights"] = [0.8, 1.5]
    check(file, 1, clip=None)


@pytest.mark.parametrize("interpolation", ["STEP", "LINEAR", "CUBICSPLINE"])
def test_many_sparse_targets(check, interpolation):
    rng, file = np.random.default_rng(1), Gltf()
    targets = [
        {k: file.accessor(v, layout="sparse") for k, v in bulge.items()} for bulge in bulges(40)
    ]
    node = file.node(mesh=file.mesh(shapes.sphere(2), targets=targets))
    keys = rng.random((9 if interpolation == "CUBICSPLINE" else 3, 40))
    keys *= rng.random(keys.shape) < 0.2
    keys = file.accessor(keys.ravel(), "u1", normalized=True)
    file.clip((node, "weights", [0, 1, 2], keys, interpolation))
    check(file, 0.5, 1.7)


@pytest.mark.parametrize("normals", [True, False])
def test_targets_without_normals_shade_as_the_shape_they_make(draw, tmp_path, normals):
    file, ball = Gltf(), shapes.sphere(3)
    if not normals:  # and every face on its own
        ball.unmerge_vertices()
    targets = [{"POSITION": ball.vertices * (2, 0, 0)}]
    node = file.node(mesh=file.mesh(ball, normals=normals, targets=targets))
    file.clip((node, "weights", [0, 1], [0, 1]))
    frame = draw(file.load(tmp_path), camera=FLAT, time=0.5)
    mask = frame.read_guide("mask")
    expected = frame.read_guide("position")[mask] / (4, 1, 1)  # an ellipsoid, twice as wide
    expected /= np.linalg.norm(expected, axis=1, keepdims=True)
    assert np.abs(frame.read_guide("normal")[mask] - expected)[:, :2].max() < 0.03


def test_a_mesh_that_grows_out_of_a_point(draw, tmp_path):
    file, square = Gltf(), shapes.square()
    tilted = square.vertices @ trimesh.transformations.euler_matrix(0, -np.pi / 6, 0)[:3, :3]
    mesh = file.mesh(square, normals=False, POSITION=0 * tilted, targets=[{"POSITION": tilted}])
    file.clip((file.node(mesh=mesh), "weights", [0, 1], [0, 1]))
    scene = file.load(tmp_path)
    assert not draw(scene.with_clip(None)).read_guide("mask").any()
    frame = draw(scene, camera=FLAT, time=0.5)
    assert frame.read_guide("normal")[60, 80] == pytest.approx((0.5, 0, 0.866), abs=0.002)


def test_a_node_hidden_at_rest_appears_in_its_clip(draw, tmp_path):
    file = moving_ball("scale", [0, 1, 2], [(0, 0, 0), (1, 1, 1), (0, 0, 0)], scale=[0, 0, 0])
    scene = file.load(tmp_path)
    areas = [draw(scene, camera=FLAT, time=t).read_guide("mask").sum() for t in (0, 0.5, 1)]
    assert np.divide(areas, areas[2]) == pytest.approx((0, 0.25, 1), abs=0.01)
    assert not draw(scene.with_clip(None)).read_guide("mask").any()


def test_every_copy_of_a_scene_takes_the_pose(guides, tmp_path):
    file = tentacle(targets=bulges(1))
    file.node(mesh=0, weights=[2], translation=[0, 0, 2])
    path, places = file.save(tmp_path / "a.glb"), np.tile(np.eye(4), (3, 1, 1))
    places[:, 0, 3] = -2, 0, 2
    scene, frozen = rs.load_scene(path), rs.load_scene(Reference(path).frozen(0, 1))
    camera = rs.Camera.orbit(scene, yaw=20, zoom=0.7)
    drawn, expected = (guides(model, camera, 1, transforms=places) for model in (scene, frozen))
    assert_same(drawn, expected, scene.radius)


def test_a_frame_does_not_depend_on_the_clip_or_time_before_it(draw, tmp_path):
    scene = tentacle().load(tmp_path)
    views = [(scene, 0.5), (scene.with_clip(None), 0.5), (scene, 1.5)]
    first = [draw(model, time=time).read() for model, time in views]
    again = [draw(model, time=time + 2).read() for model, time in reversed(views)]
    assert np.array_equal(first, again[::-1])
    assert not np.array_equal(first[0], first[2])


@pytest.mark.parametrize(
    ("name", "clip", "normal_error"),
    [
        ("meshes/CesiumMilkTruck.glb", 0, 0.005),
        ("formats/gltf/AnimatedMorphCube.gltf", 0, 0.005),
        # These have no normals, and the still copy finds its creases in the pose, not at rest.
        ("meshes/Fox/Fox.gltf", 1, 0.7),
        ("meshes/Fox/Fox.gltf", 2, 0.7),
        ("formats/gltf/simple_skin.gltf", 0, 0.005),
    ],
)
def test_real_files(check, data, name, clip, normal_error):
    check(data / name, 0.3, 0.65, clip=clip, normal_error=normal_error)

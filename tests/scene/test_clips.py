"""Reading clips, choosing them, and the poses and bounds that they give. No GPU is needed."""

import numpy as np
import pytest
from scipy.optimize import minimize

import realtime_style as rs
from realtime_style.scene import sweep
from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.gltf_files import Gltf, moving_ball, tentacle, turn
from tests.reference.gltf_pose import Reference

SLIDE = ("translation", [0, 2], [(0, 0, 0), (4, 0, 0)])


def placement(scene, time):
    """The transform of the first object, in the file's own units."""
    return contents_of(scene).pose(time).transforms[0][0] @ np.linalg.inv(
        contents_of(scene).meshes[0].to_authored
    )


def x_at(scene, *times):
    return pytest.approx([placement(scene, time)[0, 3] for time in times], abs=1e-5)


def heading(scene, time):
    return np.degrees(np.arctan2(*placement(scene, time)[[1, 0], 0]))


def test_a_clip_holds_before_its_first_key_and_loops_both_ways(tmp_path):
    scene = moving_ball("translation", [1, 2], [(1, 0, 0), (5, 0, 0)]).load(tmp_path)
    assert scene.clips == {"clip 0": 2}
    assert x_at(scene, 0, 0.9, 1.25, 2, 3.5, -0.25, 2e6 + 1.5) == [1, 1, 2, 1, 3, 4, 3]


def test_steps_and_loops_fall_on_the_frames_they_were_keyed_at(tmp_path):
    keys = np.arange(8)
    scene = moving_ball("translation", keys / 24, np.outer(keys, (1, 0, 0)), "STEP").load(tmp_path)
    assert x_at(scene, *keys / 24, 2.9 / 24) == [0, 1, 2, 3, 4, 5, 6, 0, 2]


@pytest.mark.parametrize("sign", [1, -1])
def test_rotation_goes_the_short_way_at_an_even_pace(tmp_path, sign):
    keys = [turn("z", 0), sign * np.array(turn("z", 160))]
    scene = moving_ball("rotation", [0, 1], keys).load(tmp_path)
    assert [heading(scene, t) for t in (0.25, 0.5)] == pytest.approx([40, 80], abs=1e-3)


def test_a_spline_scales_its_slopes_by_the_gap_between_keys(tmp_path):
    cubed = np.outer([99, 0, 0, 12, 8, 99], (1, 0, 0))  # t ** 3 from 0 to 2
    scene = moving_ball("translation", [0, 2], cubed, "CUBICSPLINE").load(tmp_path)
    assert x_at(scene, 0.5, 1, 1.5) == [0.125, 1, 3.375]


@pytest.mark.parametrize("dtype", ["i1", "i2"])
def test_rotations_may_be_normalized_integers(tmp_path, dtype):
    file = Gltf()
    keys = file.accessor([turn("z", 0), turn("z", -90)], dtype, normalized=True)
    file.clip((file.node(mesh=file.mesh()), "rotation", [0, 1], keys))
    assert heading(file.load(tmp_path), 0.5) == pytest.approx(-45, abs=0.5)


def test_a_clip_of_one_key_is_a_pose(tmp_path):
    scene = moving_ball("translation", [0], [(7, 0, 0)]).load(tmp_path)
    assert x_at(scene, 0, 3) == [7, 7]
    assert scene.center == pytest.approx((7, 0, 0), abs=0.02)


def test_clips_are_chosen_by_name_or_index_and_share_their_meshes(tmp_path):
    file = moving_ball(*SLIDE)
    for seconds, name in enumerate(["Run", "Run", "Run (2)", "0"], 3):
        file.clip((0, "translation", [0, seconds], [(0, 0, 0), (0, 9, 0)]), name=name)
    scene = file.load(tmp_path)
    assert scene.clips == {"clip 0": 2, "Run": 3, "Run (3)": 4, "Run (2)": 5, "0": 6}
    choices = ["Run", np.int64(2), "3", "0", None]
    assert [scene.with_clip(clip).clip for clip in choices] == [
        "Run",
        "Run (3)",
        "Run (2)",
        "0",
        None,
    ]
    assert file.load(tmp_path, clip="Run").center == scene.with_clip(1).center != scene.center
    assert scene.clip == "clip 0"
    assert contents_of(scene.with_clip(1)).meshes is contents_of(scene).meshes
    assert contents_of(scene.with_clip(None)).pose(1) is None
    assert scene.with_clip(None).radius == pytest.approx(1)


@pytest.mark.parametrize("clip", ["Fly", 1, -1])
def test_an_unknown_clip_lists_those_there_are(tmp_path, ball, clip):
    with pytest.raises(rs.InputError, match=r"model.glb: there is no clip .* are 'clip 0'"):
        moving_ball(*SLIDE).load(tmp_path, clip=clip)
    with pytest.raises(rs.InputError, match="it has no clips"):
        ball.with_clip(clip)


def test_a_still_model_has_no_clip(ball):
    assert (ball.clips, ball.clip, contents_of(ball).pose(1)) == ({}, None, None)
    with pytest.raises(rs.SettingsError, match="a name, an index or None"):
        ball.with_clip(0.5)


def test_a_clip_changes_neither_the_order_of_objects_nor_those_it_leaves_alone(tmp_path):
    file = Gltf()
    pair = [file.primitive(shapes.sphere(1)), file.primitive(shapes.square())]
    meshes = [file.add("meshes", primitives=pair), file.mesh()]
    for index, mesh in enumerate([0, 1, 0, 0]):
        file.node(mesh=meshes[mesh], name="same", translation=[index, 0, 0])
    still = file.load(tmp_path)
    file.clip((1, *SLIDE))
    moving = file.load(tmp_path)
    for a, b in zip(contents_of(still).meshes, contents_of(moving).meshes, strict=True):
        assert a.transforms == pytest.approx(b.transforms)
    assert [moved is None for moved in contents_of(moving).pose(1).transforms] == [
        True,
        True,
        False,
    ]


def test_channels_of_extensions_are_passed_over(tmp_path):
    file = moving_ball(*SLIDE)
    file.header["animations"][0]["channels"].append({"sampler": 0, "target": {"path": "pointer"}})
    assert x_at(file.load(tmp_path), 1) == [2]


def test_a_camera_in_the_tree_still_carries_its_children(tmp_path):
    file = Gltf()
    lens = file.add(
        "cameras", type="perspective", perspective={"yfov": 1, "znear": 1, "aspectRatio": 1}
    )
    file.clip((file.node(camera=lens, children=[file.node(mesh=file.mesh())]), *SLIDE))
    assert x_at(file.load(tmp_path), 1) == [2]


@pytest.mark.parametrize("suffix", ["glb", "gltf"])
@pytest.mark.parametrize("storage", [{"layout": "sparse"}, {"dtype": "i2", "normalized": True}])
def test_positions_may_be_sparse_or_normalized(tmp_path, suffix, storage):
    file, shape = Gltf(), shapes.sphere(1)
    file.node(mesh=file.mesh(shape, POSITION=file.accessor(shape.vertices, **storage)))
    scene = rs.load_scene(file.save(tmp_path / f"a.{suffix}"))
    assert (scene.triangle_count, scene.radius) == pytest.approx((80, 1), abs=1e-3)


def sampler(file):
    return file.header["animations"][0]["samplers"][0]


def output(file):
    return file.header["accessors"][sampler(file)["output"]]


def output_view(file):
    return file.header["bufferViews"][output(file)["bufferView"]]


def lose_buffer(file):
    output_view(file)["buffer"] = 1 + file.add("buffers", uri="lost.bin", byteLength=9999)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: sampler(f).update(input=f.accessor([2, 1])), "out of order"),
        (lambda f: sampler(f).update(input=f.accessor([0, np.nan])), "not finite"),
        (lambda f: sampler(f).update(input=f.accessor([0, 1, 2])), "need 9 numbers, not 6"),
        (lambda f: sampler(f).update(interpolation="BOUNCE"), "'BOUNCE' is not an interpolation"),
        (lambda f: sampler(f).update(output=99), "no accessor 99"),
        (lambda f: sampler(f).pop("input"), "'input' is missing"),
        (lambda f: output(f).update(count=5000), "past the end"),
        (lambda f: output(f).update(type="VEC2"), "wrong type"),
        (lambda f: output_view(f).update(byteOffset=10**6), "past the end"),
        (lose_buffer, "lost.bin cannot be read"),
        (lambda f: f.header["animations"][0]["channels"][0]["target"].update(node=9), "no node 9"),
    ],
)
@pytest.mark.parametrize("suffix", ["glb", "gltf"])
def test_a_broken_clip_names_its_fault_and_spoils_nothing_else(tmp_path, damage, message, suffix):
    file = moving_ball(*SLIDE)
    file.clip((0, *SLIDE))
    damage(file)
    path = file.save(tmp_path / f"a.{suffix}")
    with pytest.raises(rs.InputError, match=f"a.{suffix}: cannot play clip 'clip 0': .*{message}"):
        rs.load_scene(path)
    assert x_at(rs.load_scene(path, clip=None).with_clip(1), 1) == [2]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: f.header["skins"][0]["joints"].pop(), "joint 2 of a skin that has 2"),
        (lambda f: f.header["skins"][0]["joints"].append(0), "fewer inverse bind matrices"),
        (lambda f: f.header["nodes"][3].update(skin=4), "no skin 4"),
        (lambda f: f.header["nodes"][2].update(children=[0]), "its own ancestor"),
        (
            lambda f: f.header["meshes"][0]["primitives"][0]["attributes"].pop("WEIGHTS_0"),
            "WEIGHTS",
        ),
    ],
)
def test_a_broken_skin_opens_only_undeformed(tmp_path, damage, message):
    file = tentacle()
    damage(file)
    with pytest.raises(rs.InputError, match=message):
        file.load(tmp_path)
    with pytest.warns(rs.StyleWarning, match=message):
        assert file.load(tmp_path, clip=None).center == pytest.approx((3, 2, 0), abs=1e-3)


def swinging():
    file = Gltf()
    arm = file.node(children=[file.node(mesh=file.mesh(), translation=[9, 0, 0])])
    file.clip((arm, "rotation", [0, 1, 1.01], [turn("z", angle) for angle in (0, 170, 340)]))
    return file


def overshooting():
    keys = np.outer([0, 0, 30, 10, 0, 0], (0, 1, 0))
    return moving_ball("translation", [0, 1], keys, "CUBICSPLINE")


def swelling():
    file = tentacle(targets=[{"POSITION": shapes.sphere(2).vertices * (2, 0, 1)}])
    file.clip((3, "weights", [0, 0.5, 1], [0, 1.5, -1]), (1, "rotation", [0], [turn("x", 70)]))
    file.header["animations"].pop(0)
    return file


def assert_holds(scene, reference, clip, slack):
    seconds = scene.clips[scene.clip]
    times = np.r_[np.linspace(0, seconds, 15), seconds - np.linspace(0, 0.01, 8)]
    points = np.concatenate([reference.points(clip, time) for time in times])

    def reach(centre):
        return np.linalg.norm(points - centre, axis=1).max()

    least = minimize(reach, scene.center, method="Powell").fun
    assert reach(scene.center) <= scene.radius <= slack * least
    assert (contents_of(scene).corners[0, :3] <= points.min(axis=0)).all()
    assert (contents_of(scene).corners[-1, :3] >= points.max(axis=0)).all()


@pytest.mark.parametrize("make", [swinging, overshooting, swelling, tentacle])
@pytest.mark.parametrize("coarse", [False, True])
def test_the_bounds_hold_the_whole_clip(tmp_path, monkeypatch, make, coarse):
    if coarse:  # as for a large model and a long clip
        monkeypatch.setattr(sweep, "_BUDGET", 200)
        monkeypatch.setattr(sweep, "_FEWEST_CELLS", 4)
    path = make().save(tmp_path / "a.glb")
    assert_holds(rs.load_scene(path), Reference(path), 0, slack=2 if coarse else 1.1)


def test_the_bounds_hold_the_running_fox(data):
    path = data / "meshes/Fox/Fox.gltf"
    scene = rs.load_scene(path, clip="Run")
    assert scene.clips == pytest.approx({"Survey": 3.417, "Walk": 0.708, "Run": 1.158}, abs=1e-3)
    assert_holds(scene, Reference(path), 2, slack=1.05)

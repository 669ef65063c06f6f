import json
import struct

import DracoPy
import numpy as np
import pytest

from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.files.meshes.writers import POINTS, area, box, gltf, load, png, refusal
from tests.gltf_files import Gltf, tentacle, turn

DRACO, MESHOPT = "KHR_draco_mesh_compression", "EXT_meshopt_compression"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.glb"


def primitive(file):
    return file.header["meshes"][0]["primitives"][0]


def compress(file):
    """Move the first primitive into Draco, leaving its accessors without data."""

    def taken(index):
        accessor = file.header["accessors"][index]
        view = file.header["bufferViews"][accessor.pop("bufferView")]
        dtype = {5121: "u1", 5123: "u2", 5125: "u4", 5126: "f4"}[accessor["componentType"]]
        data = file.data[view["byteOffset"] :][: view["byteLength"]]
        return np.frombuffer(data, dtype).reshape(accessor["count"], -1).copy()

    arrays = {name: taken(index) for name, index in primitive(file)["attributes"].items()}
    points, faces = arrays.pop("POSITION"), taken(primitive(file)["indices"]).reshape(-1, 3)
    ids = {name: 10 + n for n, name in enumerate(arrays)}
    others = {ids[name]: values for name, values in arrays.items()}
    data = DracoPy.encode(points, faces, quantization_bits=20, generic_attributes=others)
    ids["POSITION"] = DracoPy.decode(data).get_attribute_by_type(0)["unique_id"]
    primitive(file)["extensions"] = {DRACO: {"bufferView": file.view(data), "attributes": ids}}
    file.header["extensionsRequired"] = [DRACO]
    return file


def test_draco_holds_normals_uvs_colours_and_skins(path):
    points = shapes.sphere(1).vertices
    file = tentacle(subdivisions=1, TEXCOORD_0=points[:, :2])
    colours = file.accessor(np.abs(points), "u1", normalized=True)
    primitive(file)["attributes"]["COLOR_0"] = colours

    def table(scene):
        (mesh,) = contents_of(scene).meshes
        follows = (mesh.influences.joints * mesh.influences.weights).sum(axis=1)
        rows = np.column_stack([mesh.uvs, mesh.normals, mesh.colours, mesh.positions, follows])
        return rows[np.lexsort(rows[:, :5].T)]

    plain, packed = load(file.save(path)), load(compress(file).save(path))
    assert table(packed) == pytest.approx(table(plain), abs=1e-4)
    assert (area(packed), packed.radius) == pytest.approx((area(plain), plain.radius), rel=1e-3)
    file.header["bufferViews"][-1]["byteLength"] //= 2
    assert "Draco data is damaged" in refusal(file.save(path))


def test_meshopt_is_read_from_its_fallback_or_refused_with_a_command(path):
    file = gltf()
    file.node(mesh=0)
    file.header["extensionsRequired"] = [MESHOPT]
    file.add("buffers", byteLength=len(file.data), extensions={MESHOPT: {"fallback": True}})
    for view in file.header["bufferViews"]:
        view.update(buffer=1, extensions={MESHOPT: {"buffer": 0}})
    assert f"{MESHOPT}; unpack it: npx gltfpack -i" in refusal(file.save(path))
    file.header["buffers"][0]["uri"] = "plain.bin"
    path.with_name("plain.bin").write_bytes(file.data)
    assert area(load(file.save(path))) == pytest.approx(24)


def test_sparse_values_replace_stored_ones(path):
    file = gltf()
    file.node(mesh=0)
    changes = file.accessor([(0, 0, 0), (0, 0, 0), (0, 4, 1)], layout="sparse")
    file.header["accessors"][0]["sparse"] = file.header["accessors"][changes]["sparse"]
    assert box(load(file.save(path))) == [0, 0, 0, 6, 4, 1]


def test_quantized_attributes_are_restored(path):
    file = gltf()
    file.node(mesh=0, scale=[0.01] * 3)
    file.header["extensionsUsed"] = file.header["extensionsRequired"] = ["KHR_mesh_quantization"]
    primitive(file)["attributes"] = {
        "POSITION": file.accessor(np.multiply(POINTS, 100), "u2"),
        "NORMAL": file.accessor([(-0.6, 0, 0.8)] * 3, "i1", normalized=True),
        "TEXCOORD_0": file.accessor([(0, 0), (4000, 0), (0, 2000)], "u2"),
    }
    texture = {"index": 0, "extensions": {"KHR_texture_transform": {"scale": [1 / 4000] * 2}}}
    file.add("textures", source=file.add("images", bufferView=file.view(png())))
    colour = {"baseColorTexture": texture}
    primitive(file)["material"] = file.add("materials", pbrMetallicRoughness=colour)
    scene = load(file.save(path))
    (mesh,) = contents_of(scene).meshes
    assert box(scene) == [0, 0, 0, 6, 8, 0]
    assert np.allclose(mesh.normals, (-0.6, 0, 0.8), atol=0.01)
    assert np.allclose([mesh.uvs, mesh.material.uvs], [(0, 1), (1, 1), (0, 0.5)])


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize(("mode", "expected"), [(5, 2.25), (6, 3)])
def test_strips_and_fans(path, indexed, mode, expected):
    file = gltf([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 2, 0), (-1.5, 1, 0)])
    file.node(mesh=0)
    primitive(file).update(mode=mode, indices=file.accessor(range(5), "u1"))
    if not indexed:
        del primitive(file)["indices"]
    assert area(load(file.save(path))) == pytest.approx(expected)


def test_a_mirrored_node_looks_like_the_mirrored_model(draw, path):
    def normals(scale, **node):
        file = Gltf()
        ball = shapes.sphere(2).apply_scale((1, 2, 1)).apply_translation((2, 0, 0))
        file.node(mesh=file.mesh(ball.apply_scale(scale)), **node)
        return draw(load(file.save(path)), camera={"yaw": 20}).read_guide("normal")

    mirror = {"matrix": np.diag([-1, 1, 1, 1]).ravel().tolist()}
    assert np.abs(normals(1, **mirror) - normals((-1, 1, 1))).mean() < 1e-3


def test_which_scene_is_shown(path):
    file = gltf()
    assert load(file.save(path)).segments == ("a",)  # without any node
    file.node(name="one", mesh=0)
    file.node(name="two", mesh=0, children=[2])
    file.node(name="three", mesh=0)
    file.node(name="off", mesh=0, extensions={"KHR_node_visibility": {"visible": False}})

    def shown(*scenes, **chosen):
        file.header |= {"scenes": [{"nodes": roots} for roots in scenes], "scene": 0, **chosen}
        return load(file.save(path)).segments

    assert shown([0], [1]) == shown([], [0]) == ("one",)
    assert shown([0], [1], scene=1) == ("two", "three")
    assert shown() == shown([0, 1, 2, 3]) == ("two", "three", "one")


def instanced():
    file = gltf()
    attributes = {
        "TRANSLATION": file.accessor([(0, 0, 0), (20, 0, 0)]),
        "ROTATION": file.accessor([turn("z", 0), turn("z", 90)], "i2", normalized=True),
        "SCALE": file.accessor([(1, 1, 1), (2, 1, 1)]),
    }
    extensions = {"EXT_mesh_gpu_instancing": {"attributes": attributes}}
    file.node(name="tree", mesh=0, translation=[0, 0, 5], extensions=extensions)
    return file


def test_gpu_instances_are_placed_within_their_node_and_move_with_it(path):
    file = instanced()
    scene = load(file.save(path))
    assert (scene.segments, box(scene)) == (("tree", "tree (2)"), [0, 0, 5, 20, 12, 5])
    file.clip((0, "translation", [0, 2], [(0, 0, 0), (0, 0, 8)]))
    assert contents_of(load(file.save(path))).pose(1).transforms[0][:, 2, 3] == pytest.approx(
        [4, 4]
    )


def test_only_an_unknown_extension_that_may_change_the_shape_is_refused(path):
    file = gltf()
    file.node(mesh=0)
    file.add("materials", extensions={"ACME_glitter": {}})
    file.header["extensionsRequired"] = [
        "KHR_texture_basisu",
        "KHR_lights_punctual",
        "ACME_glitter",
    ]
    assert load(file.save(path)).triangle_count == 1
    primitive(file)["extensions"] = {"ACME_glitter": {}}
    assert "needs the extension ACME_glitter" in refusal(file.save(path))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda f: f.header["nodes"][0].update(children=[0]), "cycle: node 0"),
        (lambda f: f.header.update(scenes=[{"nodes": [0]}], nodes=[{"children": [0]}]), "cycle"),
        (lambda f: f.header["nodes"][0].update(children=[5]), "no node 5"),
        (lambda f: f.header["nodes"][0].update(mesh=-1), "no mesh -1"),
        (lambda f: f.header["accessors"][0].pop("bufferView"), "no data for its positions"),
        (lambda f: f.header["accessors"][0].update(count=4), "past the end"),
        (lambda f: f.header["asset"].update(version="1.0"), "glTF 1.0; convert it"),
        (lambda f: primitive(f).update(mode=0), "points only, no triangles"),
        (lambda f: primitive(f).update(mode=3), "lines only, no triangles"),
    ],
)
def test_refusals(path, damage, cause):
    file = gltf()
    file.node(mesh=0)
    damage(file)
    assert cause in refusal(file.save(path))


def test_a_binary_gltf_1_is_known_by_its_header(path):
    text = json.dumps({"meshes": {}}).encode()
    assert "glTF 1.0" in refusal(path, struct.pack("<4s4I", b"glTF", 1, 99, len(text), 0) + text)


def test_a_missing_normal_map_is_named(path):
    file = gltf(TEXCOORD_0=[(0, 0)] * 3)
    file.node(mesh=0)
    file.add("textures", source=file.add("images", uri="bumps.png"))
    primitive(file)["material"] = file.add("materials", normalTexture={"index": 0})
    assert load(file.save(path), warns="normal map bumps.png, which is missing").triangle_count == 1


def test_primitives_pick_from_one_array_of_vertices(path):
    points = [*POINTS, *np.add(POINTS, 1)]
    file = gltf(points, TEXCOORD_0=np.array(points)[:, :2])
    second = primitive(file) | {"indices": file.accessor([3, 4, 5], "u1")}
    file.header["meshes"][0]["primitives"].append(second)
    file.node(mesh=0)
    scene = load(file.save(path))
    assert (box(scene), contents_of(scene).meshes[1].uvs[:, 0].tolist()) == (
        [0, 0, 0, 7, 9, 1],
        [1, 7, 1],
    )


def test_a_pose_beyond_all_range_is_refused(path):
    file = tentacle(subdivisions=0)
    file.header["nodes"][1]["scale"] = [1e308] * 3
    assert "out of range" in refusal(file.save(path))


def test_an_unknown_extension_of_a_node_costs_a_warning(path):
    file = gltf()
    file.node(mesh=0, extensions={"ACME_hinge": {}})
    file.header["extensionsRequired"] = ["ACME_hinge"]
    assert load(file.save(path), warns="ACME_hinge adds is left out").triangle_count == 1


def test_what_is_absent_may_be_spelt_out_and_an_index_may_have_a_point(path):
    file = gltf()
    file.node(mesh=0.0, extensions=[], skin=-1, matrix=None)
    empty = file.add("accessors", count=0, type="VEC3", componentType=5126)
    file.header["meshes"][0]["primitives"].append({"attributes": {"POSITION": empty}})
    file.header["images"] = None
    assert area(load(file.save(path))) == pytest.approx(24)


def test_a_clip_moves_a_node_that_is_placed_by_a_matrix(path):
    file = gltf()
    mirrored = [0, 2, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1]
    node = file.node(mesh=0, matrix=mirrored)
    file.clip((node, "translation", [0, 1], [(0, 0, 0), (0, 0, 2)]))
    scene = load(file.save(path))
    assert box(scene.with_clip(None)) == [0, 0, 5, 8, 12, 5]
    assert scene.center == pytest.approx((4, 6, 1), abs=0.1)
    mirrored[0] = 1
    assert "placed by a matrix" in refusal(file.save(path))

import io

import numpy as np
import pytest
import trimesh
from PIL import Image

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.gltf_files import Gltf, tentacle

PICTURE = np.random.default_rng(0).integers(0, 256, (4, 6, 3), np.uint8)
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n"
FACE = "f 1/1 2/2 3/3\n"


def png():
    data = io.BytesIO()
    Image.fromarray(PICTURE).save(data, "PNG")
    return data.getvalue()


def textured(image, **reference):
    """Two balls with one texture, whose second UV set is x and y."""
    file, ball = Gltf(), shapes.sphere(1)
    file.add("textures", source=file.add("images", **image(file)))
    for name in ("skin", "cloth"):
        colour = {"baseColorFactor": [0.5, 0, 1, 1], "baseColorTexture": {"index": 0, **reference}}
        primitive = file.primitive(
            ball, TEXCOORD_0=ball.vertices[:, 1:], TEXCOORD_1=ball.vertices[:, :2]
        )
        primitive["material"] = file.add("materials", name=name, pbrMetallicRoughness=colour)
        file.node(mesh=file.add("meshes", primitives=[primitive]))
    return file


def test_a_gltf_material_is_srgb_and_shares_its_texture(tmp_path):
    moved = {"KHR_texture_transform": {"offset": [0.25, 0], "scale": [2, 1]}}
    file = textured(lambda gltf: {"bufferView": gltf.view(png())}, texCoord=1, extensions=moved)
    first, second = contents_of(file.load(tmp_path)).meshes
    assert (first.material.name, second.material.name) == ("skin", "cloth")
    assert first.material.colour == pytest.approx((0.7354, 0, 1), abs=1e-4)
    assert first.material.texture is second.material.texture
    assert np.array_equal(first.material.texture[..., :3], PICTURE)
    assert first.material.absence is None
    x, y, _ = first.positions.T
    assert np.allclose(first.material.uvs, np.column_stack([2 * x + 0.25, 1 - y]), atol=1e-5)


@pytest.mark.parametrize("content", [None, b"not a picture", png()[:60]])
def test_an_absent_or_broken_texture_is_named_and_the_model_loads(tmp_path, content):
    if content:
        (tmp_path / "my skin.png").write_bytes(content)
    material = (
        contents_of(textured(lambda _: {"uri": "my%20skin.png"}).load(tmp_path)).meshes[0].material
    )
    assert (material.texture, material.absence.name) == (None, "my skin.png")


def test_gltf_vertex_colours_are_linear(tmp_path):
    file = Gltf()
    file.node(mesh=file.mesh(COLOR_0=np.tile([0.5, 0, 1], (len(shapes.sphere(1).vertices), 1))))
    (mesh,) = contents_of(file.load(tmp_path)).meshes
    assert np.allclose(mesh.colours, (0.7354, 0, 1), atol=1e-4)
    assert mesh.material.colour == (1, 1, 1)


def test_obj_materials(tmp_path):
    (tmp_path / "Skin Map.png").write_bytes(png())
    (tmp_path / "a.mtl").write_text(
        "newmtl skin\nKd 0 0 0\nmap_Kd -s 2 2 1 -clamp on C:\\Users\\me\\skin map.png\n"
        "newmtl red\nKd 1 0 0.5\nnewmtl lost\nKd 0 1 0\nmap_Kd lost.png\n"
    )
    uses = "".join(f"usemtl {name}\n{FACE}" for name in ("skin", "red", "lost", "unlisted"))
    (tmp_path / "a.obj").write_text(f"mtllib a.mtl\no my_body\n{TRIANGLE}{uses}")
    scene = rs.load_scene(tmp_path / "a.obj")
    found = {mesh.material.name: mesh.material for mesh in contents_of(scene).meshes}
    assert {name: (m.colour, m.absence and m.absence.name) for name, m in found.items()} == {
        "skin": ((1, 1, 1), None),
        "red": ((1, 0, 0.5), None),
        "lost": ((0, 1, 0), "lost.png"),
        "unlisted": ((1, 1, 1), None),
    }
    assert np.array_equal(found["skin"].texture[..., :3], PICTURE)
    assert found["skin"].uvs.max() == 2
    assert set(scene.segments) == {f"my_body.{name}" for name in found}


def test_no_material_is_white_and_has_no_texture(tmp_path):
    (tmp_path / "a.obj").write_text(TRIANGLE + FACE)
    for source in (tmp_path / "a.obj", trimesh.load(tmp_path / "a.obj"), shapes.sphere(1)):
        (mesh,) = contents_of(rs.load_scene(source)).meshes
        assert (mesh.material.name, mesh.material.colour) == ("default", (1, 1, 1))
        assert mesh.material.texture is mesh.material.absence is mesh.colours is None


def test_face_colours_stay_apart_on_a_smooth_surface():
    ball = trimesh.creation.icosphere(2)
    upper = ball.triangles_center[:, 1] > 0.01
    ball.visual.face_colors = np.where(upper[:, None], (255, 0, 0, 255), (0, 0, 255, 255))
    (mesh,) = contents_of(rs.load_scene(ball)).meshes
    assert (mesh.colours[mesh.faces][..., 0] == upper[:, None]).all()
    assert ((mesh.normals * mesh.positions).sum(axis=1) > 0.99).all()


def test_the_rest_shape_is_skinned_and_morphed(tmp_path):
    ball = shapes.sphere(2)
    file = tentacle(targets=[{"POSITION": np.tile([0, 0, 1], (len(ball.vertices), 1))}])
    plain = file.load(tmp_path)
    file.header["meshes"][0]["weights"] = [0.5]
    file.header["nodes"][1]["rotation"] = [0, 0, 0.5**0.5, 0.5**0.5]

    def in_world(scene):
        ((positions, normals, (world,)),) = contents_of(scene).rest_shapes()
        turned = normals @ world[:3, :3].T
        turned /= np.linalg.norm(turned, axis=1, keepdims=True)
        return positions @ world[:3, :3].T + world[:3, 3], turned

    (before, facing), (after, turned) = in_world(plain), in_world(file.load(tmp_path))
    tip = before[:, 1].argmax()
    assert before[tip] == pytest.approx((3, 4, 0), abs=1e-4)
    assert after[tip] == pytest.approx((3 - 8 / 3, 4 / 3, 0.5), abs=1e-4)
    assert turned[tip] == pytest.approx((-facing[tip, 1], facing[tip, 0], facing[tip, 2]), abs=1e-4)

import numpy as np
import pytest

from realtime_style.scene.scene import contents_of
from tests.files.meshes.writers import area, box, load, png, refusal

TRIANGLE = "v 0 0 0\nv 6 0 0\nv 0 8 0\n"


def test_negative_indices_count_back_from_their_own_block(tmp_path):
    blocks = (
        f"v {x} 0 0\nv {x + 1} 0 0\nv {x} 1 0\nvt {x} 0\nvn 0 0 1\nf -3/-1/-1 -2/-1/-1 -1/-1/-1\n"
        for x in (0, 5)
    )
    scene = load(tmp_path / "a.obj", "".join(blocks))
    assert (area(scene), box(scene)) == (pytest.approx(1), [0, 0, 0, 6, 1, 0])
    assert contents_of(scene).meshes[0].uvs[:, 0].tolist() == [0, 0, 0, 5, 5, 5]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + TRIANGLE + "v 9 9 9\nf 1 2 3\n",
        "v 0 0 0\nv 6 \\\n 0 0\nv 0 8 0\nf 1 2\\\r\n3\n",
        "# from C:\\models\\\n" + TRIANGLE + "v 9 9 9\nf 1 2 3\n",
        "v 0 0 0 1\n  v 6 0 0 # second\nv 0 8. +0e0#third\nf 1 2 3 # f 3 2 1\n",
        TRIANGLE + "vn 0 0 1\nvt 0\nf 1//1 2/1 3/1/\n",
        TRIANGLE + "f 1/1/1 2/2/2 3/3/3\n",
        TRIANGLE + "v 1.#QNAN -1.#IND00 -nan(ind)\nf 1 2\nl 1 2\nf 1 2 3\n",
        "f 1 2 3\n" + TRIANGLE,
        TRIANGLE + "vt\nvn 0 1\nf 1 2 3\n",
        "mtllib C:\\maps\\\n" + TRIANGLE + "v 9 9 9\nf 1 2 3\n",
        "v 0 0 0\nv 6.\\\n0 0 0\nv 0 8.\\\n0 0\nv 0.\\\n0 0 0\nf 4 2 3\n",
    ],
)
def test_what_exporters_write(tmp_path, text):
    scene = load(tmp_path / "a.obj", text)
    assert (scene.triangle_count, box(scene)) == (1, [0, 0, 0, 6, 8, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRIANGLE + "f 0 1 2\n", "counted from 1"),
        (TRIANGLE + "f 1 2 3\nf 1 2", "cut short"),
        (TRIANGLE + "f 1/1 2/2 3/3\nf 1/1 2/2 3", "cut short"),
        (TRIANGLE + "f 1 2 3\nv 1 2", "cut short"),
        (TRIANGLE + "f 1 2 3\nvn 1 0", "cut short"),
        (TRIANGLE + "f 1 2 3.5\n", "3.5 stands where an index"),
        (TRIANGLE + "v 1 2 3mm\nf 1 2 3\n", "'3mm' stands where a number"),
        (TRIANGLE + "l 1 2 3\n", "lines only"),
        (TRIANGLE + "cstype bspline\nsurf 0 1 0 1 1 2 3\n", "NURBS"),
    ],
)
def test_refusals(tmp_path, text, cause):
    assert cause in refusal(tmp_path / "a.obj", text)


def test_normals_that_are_not_there_cost_only_a_warning(tmp_path):
    text = TRIANGLE + "vn 1 0 0\nf 1//1 2//1 3//7\n"
    scene = load(tmp_path / "a.obj", text, warns="refer to normals that it lacks")
    assert np.allclose(contents_of(scene).meshes[0].normals, (0, 0, 1))


def test_segments_keep_their_names_and_order(tmp_path):
    face = "f 1 2 3\n"
    text = f"{face}o Box #1\nusemtl a\n{face}usemtl b\n{face}o lid\n{face}o Box #1\n{face}"
    assert load(tmp_path / "x.obj", TRIANGLE + text).segments == (
        "lid",
        "Box #1.b",
        "Box #1.a",
        "x",
    )


@pytest.mark.parametrize("top", [1, 255])
def test_vertex_colours_on_either_scale(tmp_path, top):
    text = f"v 0 0 0 {top} 0 0\nv 1 0 0 0 {top * 0.2} 0\nv 0 1 0\nf 1 2 3\n"
    colours = contents_of(load(tmp_path / "a.obj", text)).meshes[0].colours
    assert np.allclose(colours, [(1, 0, 0), (0, 0.2, 0), (1, 1, 1)])


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("дерево", "cp1251"), ("木目", "shift_jis"), ("Größe", "cp1252"), ("木 é", "utf-16")],
)
def test_a_library_and_its_texture_are_found_in_any_code_page(tmp_path, word, encoding):
    (tmp_path / f"{word}.png").write_bytes(png())
    library = f"newmtl\t{word}\r\n\tKd 1 1 1\r\n\tMAP_KD\t-s 2 2\t\\\r\n{word}.png\r\n"
    (tmp_path / f"{word}.mtl").write_bytes(library.encode(encoding))
    text = f"mtllib {word}.mtl\nusemtl {word}\n{TRIANGLE}vt 1 1\nf 1/1 2/1 3/1\n"
    material = contents_of(load(tmp_path / "a.obj", text.encode(encoding))).meshes[0].material
    assert (material.name, material.texture[0, 0, 0], material.uvs.max()) == (word, 255, 2)


def test_a_material_is_found_though_its_library_is_in_another_encoding(tmp_path):
    (tmp_path / "a.mtl").write_bytes("newmtl 木\nKd 1 0 0\n".encode())
    text = f"mtllib a.mtl\nusemtl 木\n{TRIANGLE}f 1 2 3\n"
    assert contents_of(load(tmp_path / "a.obj", text.encode("gbk"))).meshes[0].material.colour == (
        1,
        0,
        0,
    )


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("usemtl \n", "geometry_1"),
        ("o \n", "geometry_1"),
        ("o lid\nusemtl \n", "lid_"),
        ("o \nusemtl a\n", "x"),
        ("o lid\nusemtl a\nf 1 2 3\no\nusemtl\n", "lid"),
    ],
)
def test_blank_names_give_the_segments_that_presets_hold(tmp_path, start, name):
    assert load(tmp_path / "x.obj", f"{TRIANGLE}{start}f 1 2 3\n").segments == (name,)


def test_a_library_may_name_a_folder_and_give_any_options(tmp_path):
    (tmp_path / "b.png").write_bytes(png())
    library = "newmtl a\nmap_Ka C:\\maps\\\nnewmtl b\nmap_Kd -colorspace sRGB -s 2e1 1 b.png\n"
    (tmp_path / "a.mtl").write_text(library)
    text = f"mtllib a.mtl\nusemtl b\n{TRIANGLE}vt 1 1\nf 1/1 2/1 3/1\n"
    material = contents_of(load(tmp_path / "a.obj", text)).meshes[0].material
    assert (material.texture[0, 0, 0], material.uvs.max()) == (255, 20)


def test_a_sliver_has_finite_normals(tmp_path):
    scene = load(tmp_path / "a.obj", "v -1 0 0\nv 1 0 0\nv 0 1e-100 0\nf 1 2 3\n")
    assert np.isfinite(contents_of(scene).meshes[0].normals).all()

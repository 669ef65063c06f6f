import struct

import numpy as np
import pytest

from realtime_style.scene.scene import contents_of
from tests.files.meshes import writers
from tests.files.meshes.writers import POINTS, PYRAMID, area, box, load, png, refusal

RGB = "property uchar red\nproperty uchar green\nproperty uchar blue\n"


@pytest.mark.parametrize("write", [writers.text_ply, writers.binary_ply])
def test_triangle_strips_restart_at_minus_one_and_at_each_record(tmp_path, write):
    points = [(x, y, 0) for x in range(7) for y in (0, 1)]
    strips = [(0, 1, 2, 3, 4, 5, -1, 6, 7, 8, 9), (10, 11, 12, 13, -1)]
    scene = load(tmp_path / "a.ply", write(points, strips, element="tristrips"))
    assert (scene.triangle_count, area(scene)) == (8, pytest.approx(4))


def test_face_colours_follow_polygons_of_mixed_sizes(tmp_path):
    points, faces = PYRAMID
    header = writers.ply_header("binary_little_endian", 5, 5, face=RGB).replace("\n", "\r\n")
    records = (
        struct.pack(f"<B{len(face)}i3B", len(face), *face, 255 * (len(face) == 4), 0, 0)
        for face in faces
    )
    content = header.encode() + np.array(points, "<f8").tobytes() + b"".join(records)
    scene = load(tmp_path / "a.ply", content)
    (mesh,) = contents_of(scene).meshes
    on_floor = writers.triangles(scene)[..., 1].max(axis=1) < 1
    assert on_floor.sum() == 2
    assert (mesh.colours[mesh.faces][..., 0] == on_floor[:, None]).all()


def test_each_face_of_a_scan_has_its_own_texture(tmp_path):
    colours = [(255, 0, 0), (0, 255, 0), (0, 0, 255)]
    face = "property list uchar float texcoord\nproperty int texnumber\n"
    text = ""
    for n, colour in enumerate(colours):
        (tmp_path / f"scan {n}.png").write_bytes(png(colour, (4, 2 + n)))
        face += f"comment TextureFile scan {n}.png\n"
        text += f"3 0 {n + 1} {n + 2} 6 0 0 1 0 0 1 {n}\n"
    points = "".join(f"{writers.spaced(point)}\n" for point in PYRAMID[0])
    content = writers.ply_header("ascii", 5, 3, face=face) + points + text
    (mesh,) = contents_of(load(tmp_path / "a.ply", content)).meshes
    texture = mesh.material.texture[::-1]
    x, y = (mesh.material.uvs[mesh.faces].mean(axis=1) * len(texture)).astype(int).T
    assert np.array_equal(texture[y, x, :3], colours)


def test_a_header_that_counts_too_few_faces_is_noticed(tmp_path):
    for name in ("text.ply", "a.off", "little.ply", "binary.stl"):
        content = writers.written(name, *PYRAMID).replace(b"face 5", b"face 4")
        content = content.replace(b"5 5 0", b"5 4 0").replace(b" \6\0\0\0", b" \5\0\0\0")
        if name in writers.TEXTS:
            assert load(tmp_path / name, content, warns="more lines").triangle_count == 5
        else:
            assert "header" in refusal(tmp_path / name, content)


def test_a_binary_stl_may_start_with_solid_be_padded_or_lack_its_count(tmp_path):
    content = writers.binary_stl(*PYRAMID, b"solid part\nfacet normal")
    for form in (
        content,
        content + b"\r\n",
        content + bytes(99),
        content[:80] + bytes(4) + content[84:],
    ):
        assert load(tmp_path / "a.stl", form).triangle_count == 6
    assert "5 of 6 triangles" in refusal(tmp_path / "a.stl", content[:-20])


def test_each_solid_of_an_stl_is_an_object(tmp_path):
    names = ["Solid vertex", "lid", "lid", ""]
    solids = (
        writers.text_stl(np.add(POINTS, n), [(0, 1, 2)], name) for n, name in enumerate(names)
    )
    scene = load(tmp_path / "a.stl", "".join(solids))
    assert scene.segments == ("Solid vertex", "lid", "lid_1", "geometry_1")
    assert box(scene) == [0, 0, 0, 9, 11, 3]


def test_an_stl_may_be_in_capitals_or_on_one_line(tmp_path):
    text = writers.text_stl(*PYRAMID)
    for form in (text.upper(), text.replace("\n", " ")):
        assert load(tmp_path / "a.stl", form).triangle_count == 6


@pytest.mark.parametrize("start", ["OFF3 1 0", "COFF\n# 9 9 9\n\n3 1", "STCNOFF 3 1 3"])
def test_off_headers_and_what_follows_a_vertex_or_face(tmp_path, start):
    text = f"{start}\n0 0 0 9 9 9\n6 0 0 9 9 9\n0 8 0 9 9 9\n3 0 1 2 0.5 0.5 0.5\n"
    assert box(load(tmp_path / "a.off", text)) == [0, 0, 0, 6, 8, 0]


@pytest.mark.parametrize("name", ["a.off", "text.ply"])
@pytest.mark.parametrize("gap", [b" ", b"\n"])
def test_records_may_break_into_lines_anywhere(tmp_path, name, gap):
    head, start, body = writers.written(name, *PYRAMID).partition(b"\n0 0 0\n")
    scene = load(tmp_path / name, head + start + gap.join(body.split()))
    assert (scene.triangle_count, box(scene)) == (6, [0, 0, 0, 2, 3, 2])


@pytest.mark.parametrize(
    ("extra", "note"),
    [
        ({"vertex": RGB}, "a red for each vertex"),
        ({"face": "element edge 2\nproperty int a\n"}, "edge records"),
    ],
)
def test_a_text_ply_may_lack_extras_that_its_header_lists(tmp_path, extra, note):
    scene = load(tmp_path / "a.ply", writers.text_ply(*PYRAMID, **extra), warns=note)
    assert (scene.triangle_count, contents_of(scene).meshes[0].colours) == (6, None)


def test_the_colours_of_a_scan_stand_in_for_its_texture_but_never_darken_it(tmp_path):
    vertex = f"property float s\nproperty float t\n{RGB}comment TextureFile scan.png\n"
    content = writers.text_ply(
        [(*point, 0, 0, 51, 51, 51) for point in POINTS], [(0, 1, 2)], vertex=vertex
    )
    assert np.allclose(contents_of(load(tmp_path / "a.ply", content)).meshes[0].colours, 0.2)
    (tmp_path / "scan.png").write_bytes(png())
    assert contents_of(load(tmp_path / "a.ply")).meshes[0].colours is None


def test_an_stl_may_end_twice(tmp_path):
    assert load(tmp_path / "a.stl", writers.text_stl(*PYRAMID) + "endsolid\n").triangle_count == 6

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.files.meshes.authored import FORMATS
from tests.files.meshes import writers
from tests.files.meshes.writers import POINTS, PYRAMID, area, load, refusal, written

PYRAMID_AREA = 4 + 4 * 10**0.5
DART = [(0, 0, 0), (2, 1, 0), (4, 0, 0), (2, 4, 0)]
COMB = [(x, 0, z) for x, z in [(0, 0), (5, 0), (5, 3), (4, 3), (4, 1), (1, 1), (1, 3), (0, 3)]]


@pytest.mark.parametrize("name", writers.WITH_POLYGONS)
@pytest.mark.parametrize(("outline", "expected"), [(DART, 6), (COMB, 9)])
def test_a_concave_polygon_is_filled_from_whichever_corner(tmp_path, name, outline, expected):
    count = len(outline)
    points = [np.add(point, 10 * copy) for copy in range(2 * count) for point in outline]
    faces = [np.roll(range(count), n)[:: n % 2 or -1] + n * count for n in range(2 * count)]
    scene = load(tmp_path / name, written(name, points, faces))
    assert area(scene) == pytest.approx(2 * count * expected, rel=1e-4)


def test_a_warped_polygon_keeps_every_corner(tmp_path):
    points = [(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1), (0, 1, -1)]
    assert load(tmp_path / "a.obj", writers.obj(points, [range(5)])).triangle_count == 3


@pytest.mark.parametrize("name", writers.TEXTS)
def test_text_is_read_however_it_was_saved(tmp_path, name):
    text = written(name, *PYRAMID).decode()
    tabbed = text if name == "a.gltf" else text.replace(" ", "\t").replace("\n", " \n\t")
    forms = [(text, encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")]
    forms += [(text.replace("\n", end), "utf-8") for end in ("\r\n", "\r")]
    for form, encoding in [*forms, (tabbed, "utf-8"), (text.strip(), "utf-8")]:
        scene = load(tmp_path / f"模型 é {name.upper()}", form.encode(encoding))
        assert area(scene) == pytest.approx(PYRAMID_AREA), (form, encoding)


@pytest.mark.parametrize("name", ["a.obj", "a.off", "text.ply", "text.stl", "a.dae"])
def test_decimal_commas_are_read(tmp_path, name):
    content = written(name, np.multiply(POINTS, 1.25), [(0, 1, 2)]).replace(b"7.5", b"7,5")
    assert area(load(tmp_path / name, content)) == pytest.approx(37.5)


@pytest.mark.parametrize("name", [name for name in writers.WRITERS if name != "a.obj"])
def test_a_file_that_is_cut_short_is_never_a_partial_model(tmp_path, name):
    content = written(name, *PYRAMID)
    end = content.rindex(b"endsolid") + 8 if name == "text.stl" else len(content.rstrip())
    for length in {*range(1, end - 4, 1 + end // 40), end - 4}:
        assert refusal(tmp_path / name, content[:length])
    assert "cut short" in refusal(tmp_path / name, content[: end - 9])
    assert "the file is empty" in refusal(tmp_path / name, b"")


@pytest.mark.parametrize("name", [name for name in writers.WRITERS if not name.endswith("stl")])
@pytest.mark.parametrize("index", [3, 2**31 - 2, -9])
def test_an_index_out_of_range_is_refused(tmp_path, name, index):
    content = written(name, POINTS, [(0, 1, 2), (0, 1, index % 2**24 if "gl" in name else index)])
    assert "outside the range of its 3" in refusal(tmp_path / name, content)


@pytest.mark.parametrize("name", writers.WRITERS)
def test_nan_triangles_are_left_out_with_a_warning_and_flat_ones_without(tmp_path, name):
    points = [*POINTS, (np.nan, 0, 0), (0, np.inf, 0)]
    content = written(name, points, [(0, 1, 2), (0, 1, 3), (0, 1, 4), (1, 1, 2)])
    scene = load(tmp_path / name, content, warns=f"{name}: 2 of its 3 triangles are left out")
    assert area(scene) == pytest.approx(24)
    assert "NaN" in refusal(tmp_path / name, written(name, points, [(0, 1, 3)]))
    assert "no area" in refusal(tmp_path / name, written(name, POINTS, [(1, 1, 2)]))


@pytest.mark.parametrize("name", ["a.obj", "text.ply", "a.dae", "a.3mf"])
@pytest.mark.parametrize(("scale", "shift"), [(1e-30, 0), (1e30, 0), (1e-2, 5e6)])
def test_size_and_place_do_not_change_the_picture(draw, tmp_path, name, scale, shift):
    def normals(points):
        scene = load(tmp_path / name, written(name, points, PYRAMID[1]))
        return draw(scene, camera={"yaw": 30, "pitch": 20}).read_guide("normal")

    plain, moved = normals(PYRAMID[0]), normals(np.multiply(PYRAMID[0], scale) + shift)
    assert plain.any(axis=-1).mean() > 0.1
    assert (np.abs(plain - moved).max(axis=-1) > 0.01).sum() < 4


def test_a_stray_vertex_that_dwarfs_the_model_is_pointed_out(tmp_path):
    content = writers.obj([*PYRAMID[0], (1e12, 0, 0), (0, 1e12, 0)], [*PYRAMID[1], (0, 5, 6)])
    assert load(tmp_path / "a.obj", content, warns="6 of its 7 .* stray vertex").triangle_count == 1


@pytest.mark.parametrize("name", ["a.obj", "a.off", "text.ply", "little.ply"])
def test_points_alone_are_refused(tmp_path, name):
    assert "points only, no triangles" in refusal(tmp_path / name, written(name, POINTS, []))


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.FBX", b"x", "import it into Blender"),
        ("a.blend", b"x", "open it in Blender"),
        ("a.usdz", b"PK\x03\x04", "USD is not read"),
        ("a.stp", b"x", "FreeCAD"),
        ("a.3ds", b"x", "MeshLab"),
        ("a.max", b"x", "3ds Max"),
        ("a.zip", b"x", "unpack it"),
        ("a.txt", b"x", "export it as obj, glb"),
        ("a.obj", b"Kaydara FBX Binary  \0", "FBX is not read"),
        ("a.obj", bytes(range(256)), "not text"),
        ("a.glb", b"<!DOCTYPE html>\n<html>", "web page"),
        ("a.stl", b"PK\x03\x04" + bytes(range(200)), "unpack it"),
        *[
            (name, b"version https://git-lfs.example/spec/v1\n", "git lfs")
            for name in writers.WRITERS
        ],
    ],
)
def test_other_files_are_refused_with_advice(tmp_path, name, content, advice):
    assert advice in refusal(tmp_path / name, content)


REAL = {  # triangles with an area; then the extents and the area, where the file makes them plain
    "box.3mf": (12, (10, 20, 30), 2200),
    "blue_cube.dae": (12, (2, 2, 2), 24),
    "teapot_instancenodes.DAE": (1984, None, None),
    "Box_Draco.glb": (12, (1, 1, 1), 6),
    "BoxInterleaved.glb": (12, (1, 1, 1), 6),
    "Mesh_PrimitiveMode_04.gltf": (2, (1, 1, 0), 1),
    "SimpleSparseAccessor.gltf": (12, (6, 4, 0), 12),
    "concave_polygon.obj": (64, None, 0.2455),
    "negative_indices.obj": (12, (2, 2, 2), 24),
    "testmixed.obj": (12, (1, 1, 1), 6),
    "Cube.off": (12, (1, 1, 1), 6),
    "Wuson.off": (3732, None, None),
    "reference.ply": (1610, None, None),
    "Spider_ascii.stl": (1312, None, None),
    "Spider_binary.stl": (1312, None, None),
    "igea.ply": (268_686, None, None),
    "spot_quadrangulated.obj": (5856, None, None),
}
REFUSED = {"pirate_meshopt.glb": "EXT_meshopt.*gltfpack", "points_bin.ply": "points only"}


def test_real_files(draw, data):
    paths = [path for path in data.rglob("*") if path.suffix[1:].lower() in FORMATS]
    assert {path.name for path in paths} >= {*REAL, *REFUSED}
    for path in paths:
        if path.name in REFUSED:
            with pytest.raises(rs.InputError, match=REFUSED[path.name]):
                load(path)
            continue
        scene = load(path, up="y")
        count, extents, surface = REAL.get(path.name, (scene.triangle_count, None, None))
        assert scene.triangle_count == count, path.name
        if extents:
            assert np.ptp(writers.triangles(scene), axis=(0, 1)) == pytest.approx(extents, abs=1e-3)
        assert surface is None or area(scene) == pytest.approx(surface, rel=1e-3), path.name
        assert draw(scene, camera={"yaw": 30, "pitch": 20}).read_guide("mask").sum() > 50, path.name

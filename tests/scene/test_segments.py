import io

import numpy as np
import pytest
import trimesh
from PIL import Image, ImageDraw, ImageFilter

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.gltf_files import Gltf, moving_ball

RED, GREEN, OLIVE, WHITE = (220, 20, 20), (20, 220, 20), (120, 120, 20), (255, 255, 255)
SIDE = 256


def painted(paper=WHITE):
    """With soft edges. Olive is a label, and also what red and green make where they meet."""
    image = Image.new("RGBA", (4 * SIDE, 4 * SIDE), paper)
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, 1024, 600), GREEN)
    draw.ellipse((100, 80, 560, 520), RED)
    draw.ellipse((700, 700, 860, 860), OLIVE)
    return image


def soft(image):
    return image.resize((SIDE, SIDE), Image.Resampling.LANCZOS)


def blurred(image):
    return soft(image).filter(ImageFilter.GaussianBlur(2))


def jpeg(image):
    data = io.BytesIO()
    soft(image).convert("RGB").save(data, "JPEG", quality=60)
    return Image.open(data)


def wired(image, opacity=255):
    wires = Image.new("RGBA", image.size)
    draw = ImageDraw.Draw(wires)
    for at in range(0, 2048, 70):
        draw.line((at, 0, at - 1024, 1024), (128, 128, 128, opacity), 5)
        draw.line((at, 0, at, 1024), (128, 128, 128, opacity), 5)
    return soft(Image.alpha_composite(image, wires))


def colour_of(name):
    return tuple(bytes.fromhex(name[1:]))


@pytest.mark.parametrize("spoil", [soft, blurred, jpeg, wired, lambda image: wired(image, 90)])
def test_a_painted_map_gives_the_labels_that_were_meant(spoil):
    scene = shapes.uv_sheet().with_segments(spoil(painted()))
    colours = np.array(list(map(colour_of, scene.segments)))
    assert colours == pytest.approx(np.array([GREEN, WHITE, RED, OLIVE]), abs=5)
    found = colours[contents_of(scene).segmentation.labels]
    meant = np.asarray(painted())[2::4, 2::4, :3]
    assert (np.abs(found - meant).max(axis=2) > 5).mean() < 0.01
    assert (contents_of(scene).segmentation.labels[:160] != 3).all()  # no olive fringe


def test_a_label_under_dense_wires_is_kept():
    pixels = np.array(soft(painted()))
    pixels[:160:3, 16:150, :3] //= 2  # no red pixel is flat
    assert shapes.uv_sheet().with_segments(pixels).segments == (
        "#14dc14",
        "#ffffff",
        "#dc1414",
        "#787814",
    )


def test_what_is_transparent_is_one_segment():
    scene = shapes.uv_sheet().with_segments(soft(painted((0, 0, 0, 0))))
    assert scene.segments == ("#14dc14", "unpainted", "#dc1414", "#787814")


def test_a_colour_outside_the_unwrap_is_no_segment():
    assert "#787814" not in shapes.uv_sheet(0.6).with_segments(soft(painted())).segments


def test_paper_at_the_edge_of_an_island_is_not_painted_on_the_model():
    pixels = np.array(soft(painted()))
    pixels[:, 127:] = 255
    scene = shapes.uv_sheet(0.5).with_segments(pixels)
    assert (
        contents_of(scene).segmentation.labels[:140, :130] != scene.segments.index("#ffffff")
    ).all()


@pytest.mark.parametrize("scale", [1, 20])
def test_an_array_of_ids_is_taken_exactly(scale):
    ids = np.kron([[0, 0, 0], [1, 1, 2]], np.ones((scale, scale), int))
    scene = shapes.uv_sheet().with_segments(ids)
    assert scene.segments == ("#000000", "#010101", "#020202")
    assert np.array_equal(contents_of(scene).segmentation.labels, ids)


def test_bad_label_maps_are_refused_by_name(tmp_path):
    labels, mesh = tmp_path / "labels.png", tmp_path / "ball.stl"
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)).save(labels)
    shapes.sphere(1).export(mesh)
    with pytest.raises(rs.InputError, match=r"labels\.png.*ball\.stl has no UVs"):
        rs.load_scene(mesh, segments=labels)
    with pytest.raises(rs.InputError, match=r"labels\.png.*flat colour"):
        shapes.uv_sheet().with_segments(labels)
    with pytest.raises(rs.InputError, match=r"parts: no such file.*object, material, part"):
        shapes.uv_sheet().with_segments("parts")
    with pytest.raises(rs.SettingsError, match="segments must be"):
        shapes.uv_sheet().with_segments(3)


def test_objects_materials_and_parts_are_named_and_numbered(tmp_path):
    file = Gltf()
    # The box is split at its creases, and is the larger part.
    pair = shapes.sphere(1) + trimesh.creation.box((3, 3, 3)).apply_translation((5, 0, 0))
    metal, glass = (file.add("materials", name=name) for name in ("metal", "glass"))
    wheel = file.primitive(pair, normals=False) | {"material": metal}
    body = [file.primitive(shapes.sphere(1)) | {"material": m} for m in (metal, glass)]
    file.add("meshes", name="wheel", primitives=[wheel])
    file.node(mesh=0)
    file.node(mesh=0, translation=[0, 5, 0])
    file.node(name="body", mesh=file.add("meshes", primitives=body))
    scene = file.load(tmp_path)

    def ids(kind):
        return [ids.tolist() for ids in contents_of(scene.with_segments(kind)).segmentation.firsts]

    assert scene.segments == ("wheel", "wheel (2)", "body.metal", "body.glass")
    assert ids("object") == [[0, 1], [2], [3]]
    assert scene.with_segments("material").segments == ("metal", "glass")
    assert ids("material") == [[0, 0], [0], [1]]
    parts = scene.with_segments("part")
    assert parts.segments[:5] == (
        "wheel.1",
        "wheel.2",
        "wheel (2).1",
        "wheel (2).2",
        "body.metal.1",
    )
    assert ids("part") == [[0, 2], [4], [5]]
    assert np.array_equal(
        contents_of(parts).segmentation.local[0], contents_of(scene).meshes[0].positions[:, 0] < 0
    )


def test_segments_share_geometry_and_outlast_a_change_of_clip(tmp_path):
    scene = moving_ball("translation", [0, 1], [(0, 0, 0), (1, 0, 0)], name="ball").load(tmp_path)
    parts = scene.with_segments("part")
    assert contents_of(parts).meshes is contents_of(scene).meshes
    assert (scene.segments, parts.with_clip(None).segments) == (("ball",), ("ball.1",))

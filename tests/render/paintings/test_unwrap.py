import numpy as np
import pytest
import trimesh
from PIL import Image
from scipy import ndimage
from trimesh.visual.material import PBRMaterial

import realtime_style as rs
from realtime_style.gpu.objects import read_texture
from realtime_style.render.frame import state_of
from tests import shapes
from tests.reference import painting
from tests.reference.seeds import seed_points

SIDE = 128
SIZE = (SIDE, SIDE)
FILLING = {"orthographic": True, "zoom": 2**0.5}


def unwrap(pixels):
    return rs.load_style(pixels, template="unwrap")


def textured(pixels=None, colour=(255, 255, 255, 255), x=0, repeats=1):
    mesh = shapes.square().apply_translation((x, 0, 0))
    image = None if pixels is None else Image.fromarray(pixels)
    mesh.visual.material = PBRMaterial(baseColorTexture=image, baseColorFactor=colour)
    mesh.visual.uv *= repeats
    return mesh


@pytest.mark.parametrize("blend_radius", [0, 1, 4])
@pytest.mark.parametrize("own", [False, True])
def test_a_square_that_fills_the_frame_gives_its_texture_back(draw, own, blend_radius):
    pixels = shapes.noise(SIDE)
    scene = rs.load_scene(textured(pixels))
    style = rs.load_style("texture") if own else unwrap(pixels)
    frame = draw(
        scene, style, size=SIZE, camera=FILLING, motion="screen", blend_radius=blend_radius
    )
    assert np.array_equal(frame.read()[..., :3], pixels)


@pytest.mark.parametrize("look", [{}, {"appearance": 0, "threshold": 60, "seed": 3}], ids=str)
def test_the_field_matches_the_reference(draw, look):
    scene, camera = rs.load_scene(shapes.square()), {"yaw": 50, "pitch": 20, "orthographic": True}
    pixels = ndimage.gaussian_filter(shapes.noise(80), (1, 1, 0))
    look = {"motion": "screen", "exemplar_size": 80, **look}
    frame = draw(scene, unwrap(pixels), size=SIZE, camera=camera, **look)
    found, mask = frame.read_source_coords(), frame.read_guide("mask")
    inputs, settings = state_of(frame).inputs.guidance.inputs, rs.BlitSettings(**look)
    with state_of(frame).workspace.working():
        words = read_texture(inputs["features"]).astype(int)
    tones = words >> (24, 17, 10) & (254, 254, 252)
    assert 0.5 < np.abs(tones - pixels).mean() < 8
    own = painting.look_up(frame.read_guide("uv"), (80, 80))
    error_a_pixel = 255 / (1.5 * SIDE / 2)
    expected = painting.parallel_style_blit(
        own,
        mask,
        tones,
        error_a_pixel,
        inputs["appearance"],
        settings,
        seed_points(settings, SIDE, 0),
    )
    assert (found != own).any(axis=-1)[mask].mean() > 0.25  # chunks do form
    assert (found != expected).any(axis=-1)[mask].mean() < 0.002


@pytest.mark.parametrize("motion", ["screen", "stable"])
def test_features_stay_put_while_strokes_keep_their_shape(draw, motion):
    """A foreshortened square: texture mapping would squeeze its stripes to half their width."""
    x = np.arange(256)
    pixels = np.zeros((256, 256, 3), np.uint8) + (x % 4 < 2)[:, None].astype(np.uint8) * 60
    pixels[..., 0][shapes.radii((256, 256)) < 50] += 190
    scene, camera = rs.load_scene(shapes.square()), {"yaw": 60, **FILLING}
    frame = draw(scene, unwrap(pixels), size=(256, 256), camera=camera, motion=motion)
    picture, uv = frame.read()[:, 70:186].astype(int), frame.read_guide("uv")[:, 70:186]
    from_spot = np.hypot(*(uv - 0.5).transpose(2, 0, 1)) * 256 - 50
    red = picture[..., 0] - picture[..., 1] > 95
    assert red[from_spot < -6].all()
    assert not red[from_spot > 6].any()
    spectrum = np.abs(np.fft.rfft(picture[:60, :, 1] - 30)).mean(axis=0)
    assert 116 / spectrum.argmax() == pytest.approx(4, abs=0.3)


def test_chunks_stay_on_their_island(draw):
    halves = [shapes.square().apply_translation((x, 0, 0)) for x in (-1, 1)]
    for half, left in zip(halves, (0.02, 0.52), strict=True):
        half.visual.uv = half.visual.uv * (0.46, 1) + (left, 0)
    scene = rs.load_scene(trimesh.util.concatenate(halves))
    pixels = np.zeros((64, 128, 3), np.uint8)
    pixels[:, 64:] = 255
    look = {"threshold": 300, "appearance": 0, "blend_radius": 3, "antialias": False}
    frame = draw(
        scene, unwrap(pixels), camera={"yaw": 45}, exemplar_size=128, motion="screen", **look
    )
    mask, right = frame.read_guide("mask"), frame.read_guide("uv")[..., 0] > 0.5
    assert (frame.read()[..., 0] != 255 * right)[mask].sum() == 0


def test_each_material_brings_its_own_texture_or_colour(draw):
    stripes = np.zeros((32, 32, 3), np.uint8)
    stripes[:16] = 255
    meshes = [
        textured(stripes, x=-2, repeats=2),
        textured(stripes, (255, 0, 0, 255)),
        textured(None, (0, 0, 255, 255), x=2),
    ]
    scene = rs.load_scene(trimesh.Scene(meshes))
    frame = draw(scene, rs.load_style("texture"), size=(300, 300), camera={"orthographic": True})
    pixels, v = frame.read()[..., :3], (frame.read_guide("position")[..., 1] + 1) / 2
    for segment, (repeats, upper, lower) in enumerate(
        [
            (2, (255, 255, 255), (0, 0, 0)),
            (1, (255, 0, 0), (0, 0, 0)),
            (1, (0, 0, 255), (0, 0, 255)),
        ]
    ):
        inside = ndimage.binary_erosion(frame.read_guide("segment") == segment, iterations=2)
        for middle, colour in ((0.75, upper), (0.25, lower)):
            band = inside & (abs(v * repeats % 1 - middle) < 0.12)
            assert np.abs(pixels[band] - colour).max() < 12


@pytest.mark.parametrize("name", ["Fox/Fox.gltf", "CesiumMilkTruck.glb"])
def test_real_textures_stay_close_to_texture_mapping(draw, data, name):
    scene, style = rs.load_scene(data / "meshes" / name), rs.load_style("texture")
    view = {"size": (300, 300), "camera": {"yaw": 60}}
    mapped = draw(scene, style, method="matcap", **view).read().astype(int)
    frame = draw(scene, style, **view)
    mask = frame.read_guide("mask")
    assert mapped[mask][:, :3].std() > 40
    assert np.abs(frame.read() - mapped)[mask].mean() < 8


def test_what_a_model_lacks_is_named(draw, tmp_path):
    trimesh.creation.box().export(tmp_path / "box.stl")
    Image.fromarray(shapes.noise()).save(tmp_path / "skin.png")
    scene = rs.load_scene(tmp_path / "box.stl")
    with pytest.raises(
        rs.InputError, match=r"skin\.png is painted on the unwrap.*box\.stl has no UVs"
    ):
        draw(scene, unwrap(tmp_path / "skin.png"))
    with pytest.raises(rs.InputError, match=r"box\.stl: it has no colour texture"):
        draw(scene, rs.load_style("texture"))
    with pytest.raises(rs.InputError, match=r"out\.png would show the unwrap.*box\.stl has no UVs"):
        rs.write_template(tmp_path / "out.png", scene, kind="unwrap")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["box.stl", "skin.png"]


@pytest.mark.parametrize("side", [60, 150])
def test_a_plain_colour_stays_plain_beside_a_shrunk_texture(draw, side):
    meshes = [textured(shapes.noise(512), x=-1), textured(None, (0, 0, 255, 255), x=1)]
    scene, style = rs.load_scene(trimesh.Scene(meshes)), rs.load_style("texture")
    frame = draw(scene, style, size=(side, side), antialias=False)
    assert np.abs(frame.read()[frame.read_guide("segment") == 1] - (0, 0, 255, 255)).max() <= 3

import sys
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.core.resources import find_input
from realtime_style.gpu import shaders
from realtime_style.gpu.context import create_context
from realtime_style.testing import assert_matches, compare
from tests import matrices, shapes
from tests.gpu import raw
from tests.matrices import placed
from tests.test_pictures import FAILURES, STORED

SIZE = (160, 120)
GREY, LINE = 200, 80  # a sphere of one colour has no dark rim, so its lines are darkened
FLAT = shapes.flat_style(GREY)
FRONT = rs.Camera.from_matrices(placed(z=-10), matrices.orthographic(*SIZE, far=400))  # in pixels
X, Y = np.meshgrid(np.arange(160) - 79.5, 59.5 - np.arange(120))


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


@pytest.fixture(scope="module")
def ink(renderer):
    """How much of each pixel the lines cover."""

    def ink(mesh, width, camera=FRONT, **look):
        settings = rs.BlitSettings(outline=width, background=f"#{GREY:x}{GREY:x}{GREY:x}", **look)
        frame = renderer.render(rs.load_scene(mesh), camera, FLAT, settings)
        return (GREY - frame.read()[..., 0].astype(float)) / (GREY - LINE)

    return ink


def sheet(profile, roll=0):
    """A surface taller than the frame, through the points (x, z) of `profile`."""
    points = [(x, y, z - 150) for x, z in profile for y in (-300, 300)]
    faces = [
        face
        for k in range(0, len(points) - 2, 2)
        for face in [(k, k + 2, k + 3), (k, k + 3, k + 1)]
    ]
    return trimesh.Trimesh(points, faces).apply_transform(placed(roll=roll))


def roof(slope, roll=0):
    mesh = sheet([(-130, -130 * slope), (0, 0), (130, -130 * slope)], roll)
    mesh.unmerge_vertices()
    return trimesh.Trimesh(
        mesh.vertices, mesh.faces, vertex_normals=mesh.face_normals.repeat(3, 0), process=False
    )


def band(roll, low, high):
    """The coverage of the pixels from `low` to `high` along the rolled x axis."""
    along = X * np.cos(np.radians(roll)) + Y * np.sin(np.radians(roll))
    return (np.minimum(along + 0.5, high) - np.maximum(along - 0.5, low)).clip(0, 1)


def assert_covers(found, expected):
    found, expected = found[8:-8, 8:-8], expected[8:-8, 8:-8]
    assert abs(found.sum() - expected.sum()) < 0.25 * 110  # a quarter pixel of width
    assert np.abs(found - expected).max() < 0.45


@pytest.mark.parametrize(("width", "roll"), [(0.5, 20), (1, 0), (2.5, 20), (7, 115), (32, 100)])
def test_a_crease_has_a_line_of_that_width_astride_it(ink, width, roll):
    assert_covers(ink(roof(1, roll), width), band(roll, -width / 2, width / 2))


@pytest.mark.parametrize(("width", "roll"), [(1, 0), (3, 20), (12, 200)])
def test_a_silhouette_has_its_line_inside(ink, width, roll):
    assert_covers(ink(sheet([(-200, 0), (0, 0)], roll), width), band(roll, -width, 0))


@pytest.mark.parametrize("roll", [20, 250])
def test_a_break_in_depth_alone_has_its_line_on_the_nearer_side(ink, roll):
    steps = sheet([(-200, 0), (0, 0)], roll) + sheet([(-50, -30), (200, -30)], roll)
    assert_covers(ink(steps, 4), band(roll, -4, 0))


@pytest.mark.parametrize("roll", [0, 90])
@pytest.mark.parametrize("x", range(4))
def test_a_break_in_depth_is_found_at_every_place_in_a_cell(ink, x, roll):
    """The strip is one pixel wide, and only its depth tells it from the wall behind it."""
    strip = sheet([(x, 0), (x + 1, 0)], roll) + sheet([(-200, -30), (200, -30)], roll)
    assert_covers(ink(strip, 1), band(roll, x, x + 1))


def test_the_quick_tests_rule_out_no_crack(monkeypatch, octopus, teapot):
    bumpy = shapes.sphere(4)
    bumpy.vertices = bumpy.vertices * (1 + 0.2 * np.sin(12 * bumpy.vertices).prod(1))[:, None]
    ball = trimesh.creation.icosphere(4)
    corners = 0.05 * ball.vertices + np.sign(ball.vertices.round(6))
    rounded = trimesh.Trimesh(corners, ball.faces, vertex_normals=ball.vertices, process=False)
    scenes = octopus, teapot, rs.load_scene(bumpy), rs.load_scene(rounded)

    def pictures():
        look = rs.BlitSettings(outline=2, method="matcap")
        with rs.Renderer((401, 303)) as renderer:
            views = [(scene, rs.Camera.orbit(scene, yaw=25, pitch=20)) for scene in scenes]
            return [renderer.render(*view, FLAT, look).read() for view in views]

    def testing_every_border(name, defines, load=shaders.load_source):
        source = load(name, defines)
        if name.endswith("outline/scan.frag"):
            text = source.text.replace("(own.between_segments || gap || sharp)", "true")
            assert text != source.text
            return replace(source, text=text)
        return source

    quick = pictures()
    monkeypatch.setattr(shaders, "load_source", testing_every_border)
    assert np.array_equal(quick, pictures())


def test_edges_are_smoothed_as_without_outlines(draw, teapot, oil):
    plain, lined = (draw(teapot, oil, size=(163, 121), outline=w).read() for w in (0, 1e-4))
    assert np.array_equal(plain, lined)


def test_a_border_between_level_objects_has_a_line(ink):
    halves = trimesh.Scene([sheet([(-200, 0), (0, 0)], 20), sheet([(0, 0), (200, 0)], 20)])
    assert_covers(ink(halves, 3), band(20, -1.5, 1.5))


def test_a_rounded_bevel_has_one_line(ink):
    mesh = sheet([(-130, -129), (-1.5, -0.5), (1.5, -0.5), (130, -129)])
    normals = np.column_stack([np.sign(mesh.vertices[:, 0]), np.zeros(8), np.ones(8)]) / 2**0.5
    bevel = trimesh.Trimesh(mesh.vertices, mesh.faces, vertex_normals=normals, process=False)
    assert_covers(ink(bevel, 2), band(0, -1, 1))


def test_a_line_fades_in_as_a_fold_sharpens(ink):
    widths = [ink(roof(np.tan(np.radians(angle / 2))), 4)[60].sum() for angle in range(20, 38, 2)]
    assert widths[0] == 0
    assert widths[-1] == pytest.approx(4, abs=0.1)
    assert 0 <= np.diff(widths).min() <= np.diff(widths).max() < 1.5


def test_a_smooth_ball_has_only_its_silhouette(ink):
    found = ink(shapes.sphere(4).apply_transform(placed(z=-100, scale=50)), 3)
    radii = shapes.radii(SIZE)
    expected = (np.minimum(radii + 0.5, 50) - np.maximum(radii - 0.5, 47)).clip(0, 1)
    assert np.abs(found - expected).max() < 0.45


@pytest.mark.parametrize("pitch", [1, 3, 12])
@pytest.mark.parametrize("lens", ["perspective", "orthographic", "host"])
def test_a_floor_at_a_grazing_angle_has_no_lines(renderer, lens, pitch):
    floor = shapes.square().subdivide().subdivide().apply_transform(placed(pitch=-90, scale=500))
    scene = rs.load_scene(floor)
    if lens == "host":
        view = placed(pitch=pitch, roll=10) @ placed(y=-0.3)
        camera = rs.Camera.from_matrices(view, matrices.perspective(near=0.01, far=1000))
    else:
        camera = rs.Camera.orbit(scene, yaw=20, pitch=pitch, zoom=60, orthographic=lens[0] == "o")
    frame = renderer.render(scene, camera, FLAT, rs.BlitSettings(outline=2))
    inside = ndimage.distance_transform_edt(frame.read_guide("mask")) > 4
    assert inside.sum() > 3000
    assert (frame.read()[inside, 0] == GREY).all()


def test_a_turning_cube_keeps_its_ink(ink):
    box = trimesh.creation.box()
    scene = rs.load_scene(box)
    cameras = [rs.Camera.orbit(scene, yaw=30 + step / 5, pitch=25) for step in range(8)]
    frames = np.array([ink(box, 2, camera) for camera in cameras])
    assert np.ptp(frames.sum(axis=(1, 2))) < 0.03 * frames[0].sum()
    assert np.abs(np.diff(ndimage.uniform_filter(frames, (1, 5, 5)), axis=0)).max() < 0.2


def test_without_antialiasing_a_pixel_is_in_a_line_or_not(ink):
    found = ink(roof(1, 20), 3, antialias=False)
    assert set(np.unique(found)) == {0, 1}
    assert found[8:-8].sum() == pytest.approx(band(20, -1.5, 1.5)[8:-8].sum(), rel=0.06)


def test_alpha_and_the_background_are_untouched(draw, teapot, oil):
    plain = draw(teapot, oil, antialias=False).read()
    lined = draw(teapot, oil, antialias=False, outline=6).read()
    assert (lined[..., 3] == plain[..., 3]).all()
    assert (lined == plain)[plain[..., 3] == 0].all()
    assert (lined != plain).any()


def rimmed(rim):
    """A light sphere whose rim has the colours `rim(angle)`."""
    angles = np.arctan2(*(np.mgrid[:128, :128] - 63.5) * [[[-1]], [[1]]])
    pixels = np.where(shapes.radii((128, 128))[..., None] > 57, rim(angles[..., None]), 230)
    return rs.load_style(np.broadcast_to(pixels, (128, 128, 3)).astype(np.uint8), circle=(64,) * 3)


@pytest.mark.parametrize("look", [{}, {"method": "matcap"}, {"detail_sigma": 3}], ids=str)
def test_a_line_takes_the_rim_that_faces_its_way(draw, ball, look):
    style = rimmed(lambda angle: 50 + 40 * np.cos(angle - [0, np.pi / 2, np.pi]))
    picture = draw(ball, style, camera={"zoom": 0.95}, outline=8, exemplar_size=128, **look).read()
    ring = np.abs(shapes.radii(SIZE) - 53) < 1
    expected = 50 + 40 * np.cos(np.arctan2(Y, X)[ring, None] - [0, np.pi / 2, np.pi])
    assert np.abs(picture[ring, :3] - expected).max() < 25


def test_a_straight_line_runs_along_the_rim(renderer):
    style = rimmed(lambda angle: 40 + 35 * np.sin(angle * 64 * np.pi / 4))  # every 8 pixels
    scene = rs.load_scene(sheet([(-200, 0), (0, 0)]))
    frame = renderer.render(scene, FRONT, style, rs.BlitSettings(outline=4, exemplar_size=128))
    line = frame.read()[:, 78, 0].astype(int)
    assert np.ptp(line) > 50
    assert np.diff(line > 40).sum() == pytest.approx(120 / 4, abs=4)


def test_a_light_rim_borrows_the_dark_one(draw, ball):
    style = rimmed(lambda angle: np.where(np.abs(angle) < 1, [70, 0, 0], 230))
    picture = draw(ball, style, camera={"zoom": 0.95}, outline=8, exemplar_size=128).read()
    assert np.abs(picture[np.abs(shapes.radii(SIZE) - 53) < 1, :3] - (70, 0, 0)).max() < 20


def test_each_segment_is_outlined_by_its_own_sphere(draw):
    scene = rs.load_scene(shapes.instances(trimesh.creation.box(), [(-1, 0, 0), (1, 0, 0)]))
    mix = rs.mix_styles(rimmed(lambda _: [90, 0, 0]), {1: rimmed(lambda _: [0, 0, 90])})
    frame = draw(scene, mix, outline=4, antialias=False, exemplar_size=128)
    segments, picture = frame.read_guide("segment"), frame.read()[..., :3]
    edge = ~ndimage.binary_erosion(segments >= 0, iterations=2)
    for segment, colour in enumerate([(90, 0, 0), (0, 0, 90)]):
        assert np.abs(picture[edge & (segments == segment)] - colour).max() < 20


def test_a_painting_is_darkened_along_its_models_creases(draw):
    cube = trimesh.creation.box()
    cube.visual = trimesh.visual.TextureVisuals(uv=cube.vertices[:, :2] + 0.5)
    scene, look = rs.load_scene(cube), {"camera": {"yaw": 30, "pitch": 25}, "antialias": False}
    lines = draw(scene, FLAT, outline=3, **look).read()[..., 0] == LINE
    painting = rs.load_style(shapes.noise(), template="unwrap")
    plain, lined = (
        draw(scene, painting, outline=width, **look).read()[..., :3] for width in (0, 3)
    )
    assert lines.sum() > 1000
    assert np.abs(lined - np.where(lines[..., None], plain / 4, plain)).max() <= 1


def test_pixel_art_keeps_to_the_spheres_colours(draw, teapot):
    palette = np.asarray(Image.open(find_input("pixel", "styles")).convert("RGB")).reshape(-1, 3)
    look = {"camera": {"pitch": 20, "zoom": 1.5}, "pixel_scale": 2}
    plain = draw(teapot, rs.load_style("pixel"), **look).read()
    lined = draw(teapot, rs.load_style("pixel"), outline=1, **look).read()
    assert (lined != plain).any(axis=-1).sum() > 300
    assert set(map(tuple, lined[lined[..., 3] > 0, :3])) <= set(map(tuple, palette))


@pytest.mark.skipif(sys.platform != "linux", reason="the host's state is read through EGL")
def test_a_hosts_normals_alone_are_aligned_and_outlined_and_its_state_is_kept():
    normals = np.dstack([np.sign(X) * 0.3 + 0.5, 0 * X + 0.5, 0 * X + 0.9, 0 * X + 1])
    look = rs.BlitSettings(outline=4, align=2, antialias=False, exemplar_size=96)
    ctx = create_context()
    try:
        texture = ctx.texture(SIZE, 4, normals.astype("f4").tobytes(), dtype="f4")
        with rs.Renderer(SIZE, ctx=ctx) as renderer:
            calm = renderer.stylize(texture, shapes.noise_style(), look).read()
            raw.spoil(ctx)
            inspector = raw.Inspector(ctx)
            before = inspector.snapshot()
            flat = renderer.stylize(texture, FLAT, look).read()
            assert (flat[..., 0] == np.where(np.abs(X) < 2, LINE, GREY)).all()
            assert (renderer.stylize(texture, shapes.noise_style(), look).read() == calm).all()
            assert raw.changes(before, inspector.snapshot()) == {}
            assert raw.errors() == []
    finally:
        ctx.release()


@pytest.mark.skipif(sys.platform != "linux", reason="the host's state is read through EGL")
def test_a_hosts_state_is_kept_when_outlines_read_the_most_textures(oil):
    places = [(2 * (i % 20), 2 * (i // 20), 0) for i in range(300)]
    scene = rs.load_scene(shapes.instances(trimesh.creation.box(), places))
    style, look = rs.mix_styles(oil, {1: FLAT}), rs.BlitSettings(outline=2, detail_sigma=2)
    ctx = create_context()
    try:
        with rs.Renderer(SIZE, ctx=ctx) as renderer:
            calm = renderer.render(scene, rs.Camera.orbit(scene), style, look).read()
            raw.spoil(ctx)
            inspector = raw.Inspector(ctx)
            before = inspector.snapshot()
            spoilt = renderer.render(scene, rs.Camera.orbit(scene), style, look).read()
            assert raw.changes(before, inspector.snapshot()) == {}
            assert np.array_equal(spoilt, calm)
    finally:
        ctx.release()


def test_the_picture_is_as_stored(draw, request, teapot):
    look = {"camera": {"pitch": 25, "zoom": 1.3}, "background": "#f4efe4", "outline": 2.5}
    frame = draw(teapot, rs.load_style("watercolour"), size=(256, 256), **look)
    accept = request.config.getoption("--accept-pictures")
    assert_matches(frame, STORED / "outlined_watercolour.png", failures=FAILURES, accept=accept)


def test_tiny_frames_keep_their_released_lines(draw, teapot):
    """A few pixels are a large share of these. The release drew the stored row of frames."""
    ink, camera = rs.load_style("ink"), {"zoom": 2}
    stored = np.asarray(Image.open(STORED / "outlined_tiny.png"))
    for width, expected in zip((0.5, 2, 2.25, 12, 32), np.hsplit(stored, 5), strict=True):
        frame = draw(teapot, ink, size=(33, 25), camera=camera, exemplar_size=128, outline=width)
        assert compare(frame, expected).share < 0.002, width

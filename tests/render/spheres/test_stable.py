from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import realtime_style as rs
from realtime_style.core.resources import resource_path
from realtime_style.render.frame import state_of
from realtime_style.render.passes import fused
from tests import gltf_files, matrices, shapes
from tests.matrices import placed
from tests.reference import stable, styleblit
from tools import stability

SIZE = (400, 300)
VIEW, PROJECTION = placed(z=-4, pitch=20, yaw=30), matrices.perspective()
FLAT = rs.Camera.from_matrices(placed(z=-5), matrices.orthographic(4, 3))  # 100 pixels a unit


def coherence(frame):
    """The share of the model's pixels that continue the chunk to their left."""
    steps = np.diff(frame.read_source_coords(), axis=1)
    return (steps == (1, 0)).all(axis=-1)[frame.read_guide("mask")[:, 1:]].mean()


def anchored(frame, settings):
    """The model's pixels, and their normals, offsets from their anchors and cells' tags."""
    mask = frame.read_guide("mask")
    rest, depth = frame.read_guide("position")[mask], frame.read_guide("depth")[mask]
    anchors, tags = stable.anchors(
        rest.astype(float),
        lambda points: matrices.to_screen(points, PROJECTION @ VIEW, SIZE)[:, :2],
        PROJECTION[1, 1] * SIZE[1] / 2 / depth,
        min(max(0.19, settings.threshold / 127.5) * settings.exemplar_size, 2**settings.levels),
    )
    rows, columns = np.nonzero(mask)
    offsets = np.column_stack([columns, SIZE[1] - 1 - rows]) + 0.5 - anchors
    return mask, frame.read_guide("normal")[mask], offsets, tags


def reference(frame, settings):
    """The model's pixels, their sources and failed levels, and their offsets from their anchors."""
    mask, normals, offsets, tags = anchored(frame, settings)
    return mask, *stable.sources(normals, offsets, tags, settings), offsets


@pytest.mark.parametrize(
    "look",
    [{}, {"threshold": 10, "seed": 3}, {"threshold": 90}, {"levels": 3}, {"exemplar_size": 900}],
    ids=str,
)
def test_field_matches_the_reference(renderer, ring, oil, look):
    settings = rs.BlitSettings(**{"exemplar_size": 200, **look})
    frame = renderer.render(ring, rs.Camera.from_matrices(VIEW, PROJECTION), oil, settings)
    mask, expected, _, _ = reference(frame, settings)
    found = frame.read_source_coords()[mask] * (1, -1) + (0, settings.exemplar_size - 1)
    assert (found == expected).all(axis=-1).mean() > 0.99  # float32 breaks the odd tie otherwise


@pytest.mark.parametrize("look", [{}, {"blend_radius": 0}, {"detail_sigma": 30}], ids=str)
def test_paint_is_read_at_the_anchors_fraction_of_a_pixel(renderer, ring, look):
    def waves(xy):
        return 128 + 100 * np.sin(xy / 2)

    grid = styleblit.pixel_grid((200, 200))[::-1] + 0.5
    paint = np.dstack([waves(grid), np.zeros((200, 200))]).round().astype(np.uint8)
    settings = rs.BlitSettings(exemplar_size=200, antialias=False, **look)
    style = rs.load_style(paint, circle=(100, 100, 100))
    frame = renderer.render(ring, rs.Camera.from_matrices(VIEW, PROJECTION), style, settings)
    mask, sources, _, offsets = reference(frame, settings)
    chunks = (frame.read_source_coords() - styleblit.pixel_grid(mask.shape)) @ (1, 4096)
    off_seams = (ndimage.maximum_filter(chunks, 3) == ndimage.minimum_filter(chunks, 3))[mask]
    seen = frame.read()[mask, :2]
    assert np.quantile(np.abs(seen - waves(sources + offsets % 1))[off_seams], 0.95) < 3
    assert np.median(np.abs(seen - waves(sources + 0.5))[off_seams]) > 4


def test_the_level_view_has_a_colour_for_each_level(renderer, ring, oil):
    settings = rs.BlitSettings(exemplar_size=200)
    frame = renderer.render(ring, rs.Camera.from_matrices(VIEW, PROJECTION), oil, settings)
    sources = frame.read_source_coords()
    mask, _, failed, _ = reference(frame, settings)
    state_of(frame).show("levels")
    shown = frame.read()[mask]
    usual = np.array([np.median(shown[failed == level], axis=0) for level in range(4)])
    assert len(np.unique(usual, axis=0)) == 4
    assert (shown[failed < 4] == usual[failed[failed < 4]]).all(axis=-1).mean() > 0.99
    assert np.array_equal(frame.read_source_coords(), sources)


def test_a_model_moved_by_whole_pixels_takes_its_picture_along(renderer, ring):
    def picture(motion, x, y):
        settings = rs.BlitSettings(motion=motion, exemplar_size=96)
        move = placed(x, y, pitch=30)
        return renderer.render(ring, FLAT, shapes.noise_style(), settings, transforms=move).read()

    def kept(motion):
        before, after = picture(motion, 0, 0), picture(motion, 0.37, 0.11)
        same = np.abs(np.roll(before, (-11, 37), (0, 1)).astype(int) - after).max(axis=-1) <= 1
        return same[after[..., 3] > 0].mean()

    assert kept("stable") > 0.97
    assert kept("screen") < 0.2


@pytest.mark.parametrize("exemplar_size", [None, 150])
def test_strokes_stay_under_every_motion(renderer, ring, exemplar_size):
    settings, style = rs.BlitSettings(exemplar_size=exemplar_size), shapes.noise_style(200)
    moving = stability.motions(renderer, ring, style, settings)
    swimming = stability.motions(renderer, ring, style, replace(settings, motion="screen"))
    for name, view in moving.items():
        assert stability.persistence(view) > 0.7, name
    assert stability.persistence(swimming["turn, 1 degree"]) < 0.6


@pytest.mark.parametrize("exemplar_size", [None, 150])
def test_no_step_of_a_long_zoom_repaints_the_surface(renderer, ball, oil, exemplar_size):
    settings = rs.BlitSettings(exemplar_size=exemplar_size)
    points = np.random.default_rng(0).uniform(-0.4, 0.4, (2000, 2))

    def sources(zoom):
        camera = rs.Camera.orbit(ball, zoom=zoom, orthographic=True)
        frame = renderer.render(ball, camera, oil, settings)
        x, y = (points * 150 * zoom + (200, 150)).astype(int).T
        return frame.read_source_coords()[y, x] / state_of(frame).inputs.guidance.exemplar.size[0]

    steps = np.diff([sources(zoom) for zoom in np.geomspace(1, 2.1, 60)], axis=0)
    assert (np.abs(steps).max(axis=-1) > 0.02).mean(axis=1).max() < 0.25


def test_paint_sticks_to_the_running_fox(data):
    fox = rs.load_scene(data / "meshes/Fox/Fox.gltf", clip="Run")
    ink = rs.load_style(data / "spheres/ink.png")
    with rs.Renderer((1280, 960)) as renderer:

        def kept(motion):
            views = stability.motions(renderer, fox, ink, rs.BlitSettings(motion=motion))
            return stability.persistence(views["clip, 1/60 s"], by_uv=True)

        assert kept("stable") > 0.7 > 0.5 > kept("screen")


@pytest.mark.parametrize("subdivisions", [1, 4], ids=["low-poly", "dense"])
@pytest.mark.parametrize("by", ["node", "joint", "morph"])
def test_a_clip_takes_the_paint_along(renderer, tmp_path, by, subdivisions):
    file, shape, step = gltf_files.Gltf(), shapes.sphere(subdivisions), (0.37, 0.11, 0)
    first_only = np.tile((1, 0, 0, 0), (len(shape.vertices), 1))
    if by == "morph":
        target = {"POSITION": np.tile(step, (len(shape.vertices), 1))}
        file.clip((file.node(mesh=file.mesh(shape, targets=[target])), "weights", [0, 2], [0, 2]))
    else:
        mover = file.node(mesh=file.mesh(shape)) if by == "node" else file.node()
        if by == "joint":
            mesh = file.mesh(shape, JOINTS_0=0 * first_only, WEIGHTS_0=first_only)
            file.node(mesh=mesh, skin=file.skin([mover]))
        file.clip((mover, "translation", [0, 2], np.outer((0, 2), step)))
    scene, style = file.load(tmp_path), shapes.noise_style()
    before, after = (renderer.render(scene, FLAT, style, time=time).read() for time in (0, 1))
    same = np.abs(np.roll(before, (-11, 37), (0, 1)).astype(int) - after).max(axis=-1) <= 1
    assert same[after[..., 3] > 0].mean() > 0.95


def test_a_stretched_low_poly_face_keeps_its_strokes_unstretched(renderer, oil, tmp_path):
    file, wall = gltf_files.Gltf(), shapes.square()
    node = file.node(mesh=file.mesh(wall, targets=[{"POSITION": wall.vertices * (0.8, 0, 0)}]))
    file.clip((node, "weights", [0, 2], [0, 2]))
    frame = renderer.render(
        file.load(tmp_path), FLAT, oil, rs.BlitSettings(exemplar_size=400), time=1
    )
    assert frame.read_guide("mask")[150].sum() == 360
    assert coherence(frame) > 0.9


def test_a_turntables_last_frame_leads_into_its_first(draw, octopus):
    first = draw(octopus, camera={"yaw": 10}).read()
    assert np.array_equal(draw(octopus, camera={"yaw": 370}, time=4).read(), first)


def test_a_flat_face_has_no_order_beyond_a_cell(draw, oil):
    view = {"orthographic": True, "zoom": 2}
    frame = draw(
        rs.load_scene(shapes.square()), oil, size=(600, 600), camera=view, exemplar_size=200
    )
    grey = frame.read()[..., :3].mean(axis=-1)
    echo = np.fft.irfft2(np.abs(np.fft.rfft2(grey - grey.mean())) ** 2)
    beyond = np.fft.ifftshift(shapes.radii(echo.shape) > 60)
    assert echo[beyond].max() < 0.12 * echo[0, 0]  # a grid would come near 1


@pytest.mark.parametrize("scale", [(1e-3,) * 3, (50, 1, 1), (1, 1, 0)], ids=str)
def test_chunks_keep_their_size_however_an_object_is_scaled(renderer, oil, scale):
    def painted(mesh, transform):
        return coherence(renderer.render(rs.load_scene(mesh), FLAT, oil, transforms=transform))

    wall = shapes.square()
    plain = painted(wall, placed())
    wall.apply_scale(1 / np.where(scale, scale, 1))
    assert painted(wall, placed(scale=scale)) == pytest.approx(plain, abs=0.02)


@pytest.mark.parametrize(
    "look", [{}, {"spread": 1, "blend_radius": 3}, {"outline": 2, "tint": 1}], ids=str
)
def test_one_pass_for_guides_and_chunks_gives_what_two_do(monkeypatch, renderer, oil, look):
    scene = rs.load_scene(resource_path("assets", "check", "inputs", "ring.glb"))
    style = rs.mix_styles(oil, {0: shapes.noise_style()})
    copies = [placed(0.2 * k - 1.4, z=-0.1 * k, yaw=20 * k, scale=0.6) for k in range(15)]

    def render(least_pixels, count=15):
        monkeypatch.setattr(fused, "_LEAST_PIXELS", least_pixels)
        settings = rs.BlitSettings(**look)
        frame = renderer.render(scene, FLAT, style, settings, time=1, transforms=copies[:count])
        return state_of(frame).inputs.fused, frame.read(), frame.read_source_coords()

    one, two = render(0), render(1e9)
    assert (one[0], two[0]) == (True, False)
    assert np.array_equal(one[1], two[1])
    assert np.array_equal(one[2], two[2])
    copies.append(placed())
    assert not render(0, 16)[0]  # The field's tags have room for 15 segments.


def test_clearing_only_the_last_region_leaves_nothing_behind(monkeypatch, ball, oil):
    """Frames of other kinds, and reading guides, come between small ones."""
    small, crowd = rs.load_scene(shapes.sphere(1)), shapes.tiles(17)
    steps = [(small, -1, {}), (small, -0.8, {}), (small, 1, {"outline": 2}), (small, 1.2, {})]
    steps += [
        (crowd, 0, {}),
        (small, 0.9, {}),
        (small, 0.7, {}),
        (small, 0, {"method": "material"}),
    ]
    steps += [(small, 0.2, {}), (ball, 1, {"motion": "screen"}), (small, 0.6, {}), (small, 0.3, {})]

    def frames():
        with rs.Renderer(SIZE) as renderer:
            for index, (scene, x, look) in enumerate(steps):
                move = placed(x, scale=0.5 / scene.radius)
                frame = renderer.render(scene, FLAT, oil, rs.BlitSettings(**look), transforms=move)
                yield frame.read(), frame.read_guide("segment"), frame.read_source_coords()
                if index == 5:
                    frame.read_guide("depth")

    found = list(frames())
    monkeypatch.setattr(fused, "_MOST_REDRAWN", -1)
    for partly, wholly in zip(found, frames(), strict=True):
        assert all(map(np.array_equal, partly, wholly))

import numpy as np
import pytest
import trimesh
from scipy import ndimage

import realtime_style as rs
from realtime_style.render.frame import state_of
from tests import gltf_files, shapes
from tests.reference.styleblit import at, pixel_grid
from tools.stability import persistence

SIDE = 192
SIZE = (SIDE, SIDE)
GRID = pixel_grid(SIZE)
RED, GREEN, BLUE = np.eye(3, dtype=np.uint8) * 200


def flat(colour):
    return np.full((*SIZE, 3), colour, np.uint8)


@pytest.mark.parametrize("motion", ["screen", "stable"])
@pytest.mark.parametrize("camera", [{"yaw": 30, "pitch": 20}, {"orthographic": True, "zoom": 1.5}])
def test_the_painted_view_gives_the_painting_back(draw, teapot, paint_view, camera, motion):
    pixels = shapes.noise(SIDE)
    style = paint_view(teapot, pixels, **camera)
    frame = draw(teapot, style, size=SIZE, camera=camera, motion=motion, antialias=False)
    mask = frame.read_guide("mask")
    assert (frame.read_source_coords() == GRID).all(axis=-1)[mask].mean() > 0.999
    if motion == "screen":  # stable motion filters
        assert (frame.read()[..., :3] == pixels).all(axis=-1)[mask].mean() > 0.999


def test_a_skinned_model_is_painted_at_rest_and_keeps_its_paint_as_it_bends(
    draw, paint_view, tmp_path
):
    scene = gltf_files.tentacle().load(tmp_path)
    rest = scene.with_clip(None)
    style = paint_view(scene, shapes.noise(SIDE))
    frame = draw(rest, style, size=SIZE)
    mask = frame.read_guide("mask")
    assert (frame.read_source_coords() == GRID).all(axis=-1)[mask].mean() > 0.99
    bent = draw(scene, style, size=SIZE, time=0.5, method="matcap", exemplar_size=SIDE)
    sources, bent_mask = bent.read_source_coords(), bent.read_guide("mask")
    assert (bent_mask != mask).mean() > 0.02
    assert at(mask, sources)[bent_mask].all()
    rows = np.nonzero(mask)[0]
    assert np.ptp(sources[bent_mask][:, 1]) > 0.9 * np.ptp(rows)


@pytest.mark.parametrize("motion", ["screen", "stable"])
def test_another_view_copies_chunks_from_near_where_the_surface_was_painted(
    draw, ball, paint_view, motion
):
    style = paint_view(ball, shapes.noise(SIDE), orthographic=True)
    camera = {"yaw": 25, "pitch": -15, "orthographic": True}
    frame = draw(ball, style, size=SIZE, camera=camera, motion=motion, threshold=40, appearance=0)
    points, sources = frame.read_guide("position"), frame.read_source_coords()
    painted_at = (points[..., :2] * (1, -1) + 1) * SIDE / 2 - 0.5
    seen = points[..., 2] > 0.45
    reach = 40 / 255 * 0.8 * SIDE / 2
    assert abs(sources - painted_at).sum(axis=-1)[seen].max() < reach + 1.5
    whole = (np.diff(sources, axis=1) == (1, 0)).all(axis=-1) & (
        np.diff(sources, axis=0, append=0)[:, 1:] == (0, 1)
    ).all(axis=-1)
    assert whole[seen[:, 1:]].mean() > 0.8


def test_strokes_stay_on_the_surface_as_it_moves(draw, ball, paint_view):
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(128, 200, SIZE), 1.5)
    style = paint_view(ball, np.dstack([grain.clip(0, 255)] * 3))

    def kept(motion):
        return persistence(
            lambda step: draw(
                ball,
                style,
                size=SIZE,
                camera={"yaw": 50, "zoom": 1.03**step},
                motion=motion,
                appearance=0,
            )
        )

    assert kept("stable") > 0.9 > kept("screen")


def test_a_symmetric_model_shows_its_painted_side_on_both(draw, paint_view):
    slab = rs.load_scene(trimesh.creation.box((2, 2, 0.5)))
    pixels = flat(GREEN)
    pixels[60:90, 50:80] = RED
    style = paint_view(slab, pixels, orthographic=True)
    behind = draw(slab, style, size=SIZE, camera={"yaw": 180, "orthographic": True}).read()
    assert behind[:, ::-1][62:88, 52:78, 0].min() > 100
    assert behind[100:140, 50:140, 1].min() > 180


def test_hidden_surface_takes_plain_paint_from_round_about(draw, paint_view):
    ball = shapes.sphere(4)
    lopsided = np.where(ball.vertices[:, 2:] < 0, ball.vertices * (1, 1, 0.4), ball.vertices)
    scene = rs.load_scene(trimesh.Trimesh(lopsided, ball.faces))
    pixels = np.where(GRID[..., 1:] < SIDE / 2, GREEN, BLUE).astype(np.uint8)
    pixels[shapes.radii(SIZE, (96, 60)) < 8] = RED  # an eye
    style = paint_view(scene, pixels, orthographic=True)
    frame = draw(scene, style, size=SIZE, camera={"yaw": 180, "orthographic": True})
    back, mask = frame.read()[..., :3], frame.read_guide("mask")
    assert back[mask][:, 0].max() < 20
    assert back[:30][mask[:30]][:, 1].mean() > 150 < back[-30:][mask[-30:]][:, 2].mean()


@pytest.mark.parametrize("motion", ["screen", "stable"])
@pytest.mark.parametrize("yaw", [40, 170])
def test_no_chunk_or_vote_takes_paint_from_another_segment(draw, teapot, paint_view, motion, yaw):
    """Only the segments tell the colours apart here, as the appearance guide is off."""
    camera = {"pitch": 25}
    shown = draw(teapot, size=SIZE, camera=camera).read_guide("segment")
    style = paint_view(teapot, np.dstack([shown * 20 + 20] * 3), **camera)
    look = {"threshold": 200, "appearance": 0, "blend_radius": 4, "antialias": False}
    frame = draw(teapot, style, size=SIZE, camera={"yaw": yaw, **camera}, motion=motion, **look)
    segments, sources = frame.read_guide("segment"), frame.read_source_coords()
    assert len(np.unique(segments)) > 2
    own = draw(teapot, style, size=SIZE, camera={"yaw": yaw, **camera}, method="matcap")
    wanted = at(shown, own.read_source_coords())
    assert (at(shown, sources) != wanted)[segments >= 0].sum() == 0
    assert (wanted == segments)[segments >= 0].mean() > 0.9  # the rest is a mirror image's


@pytest.mark.parametrize(
    "look",
    [
        {"exemplar_size": 4},
        {"exemplar_size": 900, "detail_sigma": 2},
        {"pixel_art": True, "pixel_scale": 3},
        {"threshold": 765, "outline": 2},
        {"threshold": 0},
    ],
    ids=str,
)
def test_extreme_settings_keep_a_flat_colour(draw, ball, paint_view, look):
    frame = draw(ball, paint_view(ball, flat(GREEN)), camera={"yaw": 70}, **look)
    assert np.abs(frame.read()[30:90, 50:110, :3] - GREEN.astype(int)).max() <= 1


def test_the_guides_of_a_painted_frame_are_the_models(draw, teapot, paint_view):
    plain = draw(teapot, size=SIZE).read_guide("normal")
    frame = draw(teapot, paint_view(teapot, flat(RED), yaw=20), size=SIZE)
    sources = frame.read_source_coords()
    assert np.array_equal(frame.read_guide("normal"), plain)
    state_of(frame).show("levels")
    assert np.array_equal(frame.read_source_coords(), sources)


def test_a_painting_of_another_model_or_with_no_paint_on_it_is_refused(
    draw, ball, teapot, paint_view
):
    with pytest.raises(rs.InputError, match=r"view\.png was painted over teapot.*another shape"):
        draw(ball, paint_view(teapot, flat(RED)))
    corner = np.zeros((*SIZE, 4), np.uint8)
    corner[:4, :4] = 255
    with pytest.raises(rs.InputError, match=r"view\.png: there is no paint where"):
        draw(ball, paint_view(ball, corner))


@pytest.mark.parametrize("yaw", [0, 50, 180])
def test_a_wash_lies_on_white_and_the_faintest_paint_is_none(draw, ball, paint_view, yaw):
    pixels = np.full((*SIZE, 4), (0, 0, 255, 102), np.uint8)
    pixels[80:110, 80:110] = (255, 0, 0, 3)
    frame = draw(ball, paint_view(ball, pixels), size=SIZE, camera={"yaw": yaw}, antialias=False)
    assert np.abs(frame.read()[frame.read_guide("mask")] - (153, 153, 255, 255)).max() <= 2


def test_hidden_surface_between_black_and_white_takes_no_hue(draw, paint_view):
    ball = shapes.sphere(4)
    lopsided = np.where(ball.vertices[:, 2:] < 0, ball.vertices * (1, 1, 0.4), ball.vertices)
    scene = rs.load_scene(trimesh.Trimesh(lopsided, ball.faces))
    pixels = np.where(GRID[..., 1:] < SIDE / 2, flat(215), flat(65))
    pixels[shapes.radii(SIZE) < 30] = (190, 135, 95)  # a muzzle, as light as the grey between
    style = paint_view(scene, pixels, orthographic=True)
    frame = draw(scene, style, size=SIZE, camera={"yaw": 180, "orthographic": True})
    assert (np.ptp(frame.read()[frame.read_guide("mask"), :3], axis=1) > 30).mean() < 0.01

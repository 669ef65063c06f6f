from functools import cache

import numpy as np
import pytest
from scipy import ndimage

import realtime_style as rs
from realtime_style.render.frame import state_of
from realtime_style.render.passes.align import ERROR_BOUND, AlignPass
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.guide_images.style import load_guided_style
from realtime_style.styles.spheres.baking import vote_reach
from realtime_style.testing import assert_matches
from tests import shapes
from tests.reference.seams import seam_error
from tests.reference.styleblit import pixel_grid
from tests.test_pictures import FAILURES, STORED
from tools.bricks import brick_sphere, shaded

SIDE, COURSE = 192, 6
CLOSE = {"pitch": 20, "zoom": 2.5}
PLAIN = {"exemplar_size": SIDE, "antialias": False, "motion": "screen"}


@cache
def exemplar(name):
    """Its pixels, and the style."""
    if name == "blobs":
        field = ndimage.gaussian_filter(shapes.noise(SIDE).astype(float), (2.5, 2.5, 0))
        pixels = shaded(128 + 8 * (field - field.mean()))
    elif name == "stripes":
        pixels = shaded(np.where(pixel_grid((SIDE, SIDE))[..., :1] % 10 < 3, 220.0, [90, 60, 40]))
    else:
        pixels = brick_sphere(SIDE, COURSE)
    return pixels, rs.load_style(pixels, circle=(SIDE / 2,) * 3)


def offsets(frame):
    sources = frame.read_source_coords()
    return sources - pixel_grid(sources.shape[:2])


def share_in_step(steps):
    """Of the commonest row."""
    return np.unique(steps, axis=0, return_counts=True)[1].max() / len(steps)


def bond(offsets):
    """Where in the pattern of bricks each offset falls."""
    x, y = offsets.T
    return np.column_stack([(x + y // COURSE * COURSE) % (2 * COURSE), y % COURSE])


def errors_by_iteration(draw, scene, name, counts, **look):
    pixels, style = exemplar(name)
    for count in counts:
        frame = draw(scene, style, camera=CLOSE, align=count, **{**PLAIN, **look})
        segments = frame.read_guide("segment")
        yield seam_error(frame.read_source_coords(), segments, pixels, vote_reach(24, SIDE))


@pytest.mark.parametrize("motion", ["screen", "stable"])
def test_the_seam_error_of_bricks_falls_by_half(draw, teapot, motion):
    plain, once, often = errors_by_iteration(draw, teapot, "bricks", (0, 1, 8), motion=motion)
    assert often <= 1.01 * once < 0.5 * plain


@pytest.mark.parametrize("motion", ["screen", "stable"])
def test_without_a_pattern_it_falls_with_each_iteration(draw, teapot, motion):
    errors = list(errors_by_iteration(draw, teapot, "blobs", (0, 1, 2, 4, 8), motion=motion))
    assert (np.diff(errors) < 0).all()
    assert errors[-1] < 0.97 * errors[0]


@pytest.mark.parametrize(
    "look", [{}, {"motion": "stable"}, {"motion": "boil", "detail_sigma": 4}], ids=str
)
def test_the_whole_model_becomes_one_wall(draw, teapot, look):
    shares = []
    for align in (0, 4):
        frame = draw(teapot, exemplar("bricks")[1], camera=CLOSE, align=align, **{**PLAIN, **look})
        shares.append(share_in_step(bond(offsets(frame)[frame.read_guide("mask")])))
    assert shares[0] < 0.1
    assert shares[1] > 0.9


def test_each_sphere_of_a_mix_keeps_to_its_own_pattern(draw):
    scene = rs.load_scene(shapes.instances(shapes.sphere(3), [(-1, 0, 0), (1, 0, 0)]))
    mix = rs.mix_styles(exemplar("bricks")[1], {1: exemplar("stripes")[1]})
    look = {"camera": {"zoom": 1.5}, **PLAIN}
    before = offsets(draw(scene, mix, **look))
    frame = draw(scene, mix, align=1, **look)
    after, segments = offsets(frame), frame.read_guide("segment")
    assert share_in_step(bond(after[segments == 0])) > 0.9
    assert share_in_step(after[segments == 1][:, :1] % 10) > 0.9
    assert ((after - before)[segments == 1][:, 1] == 0).mean() > 0.9  # none slides along them


@pytest.mark.parametrize("apart", [(2, 0), (-1, 2), (3, -3)])
def test_two_chunks_that_are_out_of_step_become_one(draw, apart):
    close = {"zoom": 2, "orthographic": True}
    look = {**PLAIN, "threshold": 100, "align": 16}
    frame = draw(rs.load_scene(shapes.square()), exemplar("blobs")[1], camera=close, **look)
    state = state_of(frame)
    x, y = np.full((2, 120, 160), [[[16]], [[36]]]) + MARGIN
    x[:, 70:] += apart[0]
    y[:, 70:] += apart[1]
    with state_of(frame).workspace.working():
        state.buffers.field.write(((x << 8) + (y << 20) + 1).astype("u4"))
        state.buffers.part(AlignPass).run(state.inputs)
    assert len(np.unique(offsets(frame)[30:90, 50:110].reshape(-1, 2), axis=0)) == 1


def test_steps_move_each_chunk_as_a_whole_and_not_far(draw, teapot):
    look = {"camera": CLOSE, **PLAIN}
    before = offsets(draw(teapot, exemplar("blobs")[1], **look))
    frame = draw(teapot, exemplar("blobs")[1], align=8, **look)
    moves = offsets(frame) - before
    moved = moves.any(axis=-1)
    assert moved.mean() > 0.1
    assert np.abs(moves).max() <= 6
    chunks = np.dstack([before, frame.read_guide("segment")])[moved]
    both = np.hstack([chunks, moves[moved]])
    assert len(np.unique(both, axis=0)) == len(np.unique(chunks, axis=0))


@pytest.mark.parametrize("threshold", [4, 24])
@pytest.mark.parametrize("name", ["bricks", "blobs"])
def test_a_moved_pixel_stays_on_the_sphere_and_near_its_guide(draw, teapot, name, threshold):
    look = {"camera": CLOSE, "threshold": threshold, **PLAIN}
    before = draw(teapot, exemplar(name)[1], **look).read_source_coords()
    frame = draw(teapot, exemplar(name)[1], align=16, **look)
    sources = frame.read_source_coords()
    assert ((sources < 0) == (before < 0)).all()
    moved = (sources != before).any(axis=-1)
    assert moved.sum() > 20
    xy = ((sources[moved] + 0.5) / SIDE * 2 - 1) * (1, -1)
    squared_height = 1 - (xy**2).sum(axis=-1)
    assert squared_height.min() > 0
    found = np.column_stack([xy, np.sqrt(squared_height)])
    errors = np.abs(found - frame.read_guide("normal")[moved]).sum(axis=-1) * 127.5
    assert errors.max() < ERROR_BOUND * threshold + 0.05


def test_general_guides_are_aligned_within_their_segments():
    wall = exemplar("bricks")[0][32:160, 32:160, :3]
    places = pixel_grid((128, 128)).astype(np.float32) / 127
    labels = np.where(places[..., 0] < 0.5, 60, 200).astype(np.uint8)
    style = load_guided_style(wall, [places, labels], weights=[1, "segments"])
    with rs.Renderer((128, 128)) as renderer:
        look = rs.BlitSettings(align=4)
        same = renderer.synthesize(style, [places, labels], look).read()[..., :3]
        assert (same == wall).all(axis=-1).mean() > 0.99
        frame = renderer.synthesize(style, [places[:, ::-1], labels[:, ::-1]], look)
        assert share_in_step(bond(offsets(frame).reshape(-1, 2))) > 0.9
        x, y = np.moveaxis(frame.read_source_coords(), -1, 0)
        assert (labels[y, x] == labels[:, ::-1]).all()


def test_the_picture_is_as_stored_whatever_came_before(draw, request, teapot):
    look = {"camera": CLOSE, "exemplar_size": SIDE, "align": 4, "background": "#f4efe4"}
    first = draw(teapot, exemplar("bricks")[1], **look).read()
    draw(teapot, exemplar("stripes")[1], **{**look, "camera": {"yaw": 50}})
    frame = draw(teapot, exemplar("bricks")[1], **look)
    assert (frame.read() == first).all()
    accept = request.config.getoption("--accept-pictures")
    assert_matches(frame, STORED / "aligned_bricks.png", failures=FAILURES, accept=accept)


def test_a_model_outside_the_frame_is_no_trouble(draw, teapot):
    camera = {"center": np.add(teapot.center, (9 * teapot.radius, 0, 0))}
    frame = draw(teapot, exemplar("bricks")[1], camera=camera, align=2, outline=2, **PLAIN)
    assert not frame.read().any()

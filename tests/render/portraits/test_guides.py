from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

import realtime_style as rs
from realtime_style.bench.subjects import portrait_frames
from realtime_style.gpu.objects import read_texture
from realtime_style.render.frame import state_of
from realtime_style.styles.baked import MAX_EXEMPLAR_SIZE
from realtime_style.styles.portraits.face import ExemplarPlacement, Face
from realtime_style.testing import assert_matches, compare
from tests import shapes
from tests.reference.portrait import moving_least_squares, portrait_chunks
from tests.reference.seeds import seed_points
from tests.reference.styleblit import at, pixel_grid
from tests.render.portraits.sitters import SIZE, bands, painting, photo

TESTS = Path(__file__).parents[2]
GRID = pixel_grid(SIZE[::-1])
GREY = np.array([0.299, 0.587, 0.114])


def spread(points):
    return np.sqrt(points.var(axis=0).sum())


def posed_like_the_painting(points):
    """With the same middle, size and tilt, the exemplar is the painting, pixel for pixel."""
    own, painted = ((face - face.mean(axis=0)) @ (1, 1j) for face in (points, painting()[1]))
    own = own * np.exp(1j * np.angle(np.vdot(own, painted))) * painted.std() / own.std()
    return np.c_[own.real, own.imag] + painting()[1].mean(axis=0)


def displaced(points):
    return moving_least_squares(points, painting()[1], GRID.astype(float), 0.04 * spread(points))


def read_input(frame, name):
    with state_of(frame).workspace.working():
        return read_texture(state_of(frame).inputs.guidance.inputs[name])


@pytest.mark.parametrize("look", [{}, {"appearance": 0}, {"appearance": 10, "blend_radius": 0}])
def test_the_painting_as_its_own_photo_returns_the_painting(renderer, style, look):
    frame = renderer.portrait(*painting(), style, rs.BlitSettings(**look))
    assert np.array_equal(frame.read_source_coords(), GRID)
    assert np.array_equal(frame.read()[..., :3], painting()[0])


def test_so_it_does_with_five_landmarks_and_an_open_mouth(renderer):
    pixels, points = photo()
    for chosen in (points, points[[36, 45, 30, 48, 54]]):
        frame = renderer.portrait(pixels, chosen, rs.load_portrait_style(pixels, chosen))
        assert np.array_equal(frame.read()[..., :3], pixels)


def test_the_displacement_is_that_of_moving_least_squares(renderer, style):
    points = photo()[1].copy()
    points[60:68] = points[[48, 50, 51, 52, 54, 52, 51, 50]]  # shut, so that it all corresponds
    points = posed_like_the_painting(points)
    frame = renderer.portrait(photo()[0], points, style, rs.BlitSettings(appearance=0, levels=0))
    on_face = frame.read_guide("segment") > 0
    expected = displaced(points)
    assert np.abs(expected - GRID)[on_face].max() > 4
    error = np.abs(frame.read_source_coords() - expected).max(axis=-1)[on_face]
    assert np.mean(error < 0.6) > 0.98  # a lookup is a whole pixel

    # The grid's own nodes, out to the far field, without that rounding.
    nodes = (pixel_grid((128, 128)) + 0.5) / 64 - 1
    places = points.mean(axis=0) + spread(points) * 1.5 * nodes / (1 - np.abs(nodes))
    found = places + read_input(frame, "warp")[..., :2] * (1, -1) * spread(points)
    exact = moving_least_squares(points, painting()[1], places, 0.04 * spread(points))
    assert np.abs(found - exact).max() < 0.05


@pytest.mark.parametrize("appearance", [0.3, 1, 3])
def test_the_chunks_are_those_of_the_reference(renderer, style, appearance):
    pixels, points = photo(tilt=0)[0], posed_like_the_painting(photo()[1])
    own = renderer.portrait(pixels, points, style, rs.BlitSettings(appearance=appearance, levels=0))
    lookups = own.read_source_coords()
    settings = rs.BlitSettings(appearance=appearance, seed=3)
    frame = renderer.portrait(pixels, points, style, settings)
    shades, segments = read_input(frame, "shades").astype(float), frame.read_guide("segment")
    small = np.isin(segments, [style.segments.index(part) for part in ("brows", "eyes", "lips")])
    small |= segments == style.segments.index("nose")
    wanted = {
        "segment": segments,
        "colour": shades[..., :3],
        "freedom": np.maximum(shades[..., 3] / 127.5 - 1, 0),
        "displaced": displaced(points),
        "pull": np.where(small, 220, 80) / spread(points),
        "appearance": appearance,
    }
    painted = read_input(frame, "painted_guide").view(np.uint8)
    expected, tied = portrait_chunks(
        lookups, painted, wanted, 24, 7, seed_points(settings, SIZE[1])
    )
    assert tied.mean() < 0.25
    assert (expected != lookups).any(axis=-1).mean() > 0.5
    assert (frame.read_source_coords() != expected).any(axis=-1)[~tied].mean() < 0.002


def test_landmarks_lie_in_their_parts(renderer, style):
    pixels, points = photo()
    segments = renderer.portrait(pixels, points, style).read_guide("segment")

    def part(*indices):
        return style.segments[at(segments, np.rint(points[list(indices)].mean(axis=0)).astype(int))]

    assert [part(19), part(36, 39), part(42, 45), part(29)] == ["brows", "eyes", "eyes", "nose"]
    assert [part(57, 66), part(2, 31), style.segments[segments[0, 0]]] == ["lips", "skin", "rest"]
    assert part(62, 66) == "eyes"  # this painting's mouth is shut, and it has no other white


def test_no_chunk_and_no_vote_crosses_a_part(renderer, style):
    frame = renderer.portrait(photo()[0], posed_like_the_painting(photo()[1]), style)
    painted = read_input(frame, "painted_guide")[..., 0] & 255
    assert np.array_equal(at(painted, frame.read_source_coords()), frame.read_guide("segment"))


@pytest.mark.parametrize("align", [0, 2])
def test_no_chunk_and_no_vote_crosses_a_supplied_segment(renderer, align):
    ids, wanted = bands((50, 100)), bands((70, 90))
    noise = np.random.default_rng(0).integers(100, 256, (*ids.shape, 1))
    channels = (np.eye(3)[ids] * noise).astype(np.uint8)  # each segment paints in one channel
    style = rs.load_portrait_style(channels, painting()[1], segments=ids)
    look = rs.BlitSettings(blend_radius=2 - align // 2, threshold=200, align=align)
    frame = renderer.portrait(
        photo()[0], posed_like_the_painting(photo()[1]), style, look, segments=wanted
    )
    assert np.array_equal(frame.read()[..., :3] > 0, np.eye(3, dtype=bool)[wanted])
    assert {style.segments[part] for part in frame.read_guide("segment")[wanted == 1]} == {
        "#010101"
    }
    with pytest.warns(rs.StyleWarning, match="colours that the one of the painting lacks"):
        renderer.portrait(*photo(), style, segments=bands((70, 90), (0, 1, 99)))


def test_a_strong_appearance_guide_keeps_identity_and_a_weak_one_keeps_paint(renderer, style):
    pixels, points = photo()
    marked = pixels.copy()
    x, y = np.rint(points[[3, 31]].mean(axis=0)).astype(int)
    marked[y - 3 : y + 3, x - 3 : x + 3] //= 2  # a birthmark

    def measures(weight):
        frame = renderer.portrait(marked, points, style, rs.BlitSettings(appearance=weight))
        tones, skin = frame.read()[..., :3] @ GREY, frame.read_guide("segment") == 1
        offsets = frame.read_source_coords() - GRID
        seams = (offsets[1:] != offsets[:-1]).any(axis=-1)[skin[1:]].mean()
        return tones[y - 2 : y + 2, x - 2 : x + 2].mean() / np.median(tones[skin]), seams

    (weak_mark, weak_seams), (strong_mark, strong_seams) = measures(0.1), measures(3)
    assert strong_mark < 0.8 < 0.85 < weak_mark
    assert weak_seams < 0.5 * strong_seams


def test_a_dim_flat_photo_gets_the_paintings_contrast(renderer, style):
    pixels, points = photo()
    frames = []
    for shown in (pixels, (pixels * 0.6 + 10).astype(np.uint8)):
        frame = renderer.portrait(shown, points, style)
        frames.append((frame.read()[..., :3] @ GREY)[frame.read_guide("segment") > 0])
    assert frames[1].mean() == pytest.approx(frames[0].mean(), abs=4)
    assert frames[1].std() == pytest.approx(frames[0].std(), rel=0.15)


@pytest.mark.parametrize(
    "framing",
    [{"zoom": 0.5, "middle": 0.2 + 0.75j}, {"tilt": 60}, {"zoom": 2.6, "middle": 0.8 + 0.4j}],
)
def test_any_framing_is_painted_all_over_and_like_the_photo(renderer, style, framing):
    pixels, points = photo(**framing)
    painted = renderer.portrait(pixels, points, style).read()
    assert painted[..., 3].min() == 255
    tones = [
        ndimage.gaussian_filter(image[..., :3] @ GREY, 1.5).ravel() for image in (painted, pixels)
    ]
    assert np.corrcoef(*tones)[0, 1] > 0.9


def test_a_zoom_has_no_pop(renderer, style):
    frames = [
        renderer.portrait(*photo(zoom=0.62 * 1.012**step), style).read().astype(int)
        for step in range(16)
    ]
    changes = np.abs(np.diff(frames, axis=0)).mean(axis=(1, 2, 3))
    assert changes.max() < 1.4 * np.median(changes)


def test_a_frame_does_not_depend_on_the_one_before(renderer, style):
    first = renderer.portrait(*photo(zoom=0.5), style).read()
    renderer.portrait(*photo(zoom=0.62), style)
    assert np.array_equal(renderer.portrait(*photo(zoom=0.5), style).read(), first)


def test_a_huge_face_gets_an_exemplar_that_fits():
    painted = Face.of(painting()[1], SIZE)
    placed = ExemplarPlacement.fit(painted, Face.of(photo()[1] * 60, (7680, 9600), like=painted))
    assert MAX_EXEMPLAR_SIZE - 3 < max(placed.size) <= MAX_EXEMPLAR_SIZE


def test_clear_pixels_of_a_photo_show_the_background(renderer, style):
    pixels, points = photo()
    cut_out = np.dstack([pixels, bands((20, 140), (0, 255, 0))])
    assert np.array_equal(renderer.portrait(cut_out, points, style).read()[..., 3], cut_out[..., 3])


def test_an_earlier_scene_of_many_objects_changes_nothing(renderer, style):
    expected, tiles = renderer.portrait(*photo(), style).read(), shapes.tiles(17)
    with rs.Renderer(SIZE) as used:
        used.render(tiles, rs.Camera.orbit(tiles), shapes.noise_style())
        frame = used.portrait(*photo(), style)
        assert frame.read_guide("segment").max() < len(style.segments)
        assert np.array_equal(frame.read(), expected)


def test_the_picture_is_as_stored(renderer, style, request):
    stored, failures = TESTS / "pictures" / "portrait.png", TESTS.parent / "test-failures"
    accept = request.config.getoption("--accept-pictures")
    limits = {"outliers": 0.08}  # a driver's rounding of a filtered tone can move a whole chunk
    frame = renderer.portrait(*photo(), style)
    assert_matches(frame, stored, failures=failures, accept=accept, **limits)
    reseeded = renderer.portrait(*photo(), style, rs.BlitSettings(seed=1))
    assert not compare(reseeded, stored, **limits)


def test_the_benchmark_draws_a_new_frame_each_time(renderer):
    (draw,) = portrait_frames(renderer).values()
    assert not np.array_equal(draw().read(), draw().read())

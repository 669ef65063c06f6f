from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.bench.subjects import guided_frames
from realtime_style.core.resources import resource_path
from realtime_style.styles.guide_images import lookup
from realtime_style.styles.guide_images.style import guided_exemplar, load_guided_style
from realtime_style.testing import assert_matches
from tests.reference.styleblit import at, pixel_grid
from tests.render.guide_images.generated import clouds, coherence, noise, positions, stripes

SHAPE = (61, 83)
PAINT = noise(SHAPE, seed=9)
RANDOM = np.random.default_rng(1)
UNIQUE = {
    "16-bit grey": RANDOM.permutation(61 * 83).reshape(SHAPE).astype(np.uint16),
    "positions": positions(SHAPE),
    "8-bit noise": noise(SHAPE),
    "far floats": RANDOM.normal(1e4, 50, (*SHAPE, 3)),
    "four floats": RANDOM.random((*SHAPE, 4)),
    "six channels": noise(SHAPE, 6),
}
SHARED = {"labels": stripes(SHAPE, 20, 3), "steps": pixel_grid(SHAPE) // 4, "flat": PAINT * 0}


@pytest.mark.parametrize("name", [*UNIQUE, *SHARED])
def test_identical_guides_return_the_exemplar(synthesize, name):
    guide = (UNIQUE | SHARED)[name]
    pixels = synthesize(load_guided_style(PAINT, guide), guide).read()
    assert np.array_equal(pixels[..., :3], PAINT)
    assert (pixels[..., 3] == 255).all()


@pytest.mark.parametrize("name", UNIQUE)
def test_unique_values_are_found_wherever_they_have_moved(synthesize, name):
    guide = UNIQUE[name]
    style = load_guided_style(PAINT, guide)
    assert np.array_equal(synthesize(style, guide[7:, 12:]).read()[..., :3], PAINT[7:, 12:])
    mirrored = synthesize(style, guide[::-1, ::-1], levels=0, blend_radius=0)
    assert np.array_equal(mirrored.read()[..., :3], PAINT[::-1, ::-1])


def test_flat_labels_give_large_chunks_from_all_over_their_area(synthesize):
    labels = stripes((128, 256), 128, 2)
    style = load_guided_style(clouds(labels.shape), labels)
    coords = synthesize(style, np.ones((256, 256), np.uint8)).read_source_coords()
    assert coherence(coords) > 0.93
    assert coords[..., 0].min() >= 128
    assert len(np.unique(coords.reshape(-1, 2) // 16, axis=0)) > 0.9 * 64


@pytest.mark.parametrize("more", [0, 5])
def test_no_chunk_and_no_vote_crosses_a_segment(synthesize, more):
    source, target = stripes(SHAPE, 9, 4), stripes((64, 80), 7, 4, slant=1)
    colours = np.array([(255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)], np.uint8)
    sources = [source, *([clouds(SHAPE, more)] if more else [])]
    targets = [target, *([clouds(target.shape, more, 1)] if more else [])]
    style = load_guided_style(colours[source], sources)
    frame = synthesize(style, targets, threshold=765, blend_radius=2)
    assert np.array_equal(frame.read()[..., :3], colours[target])
    assert np.array_equal(at(source, frame.read_source_coords()), target)


def test_labels_with_soft_edges_can_be_marked_and_strange_ones_are_reported(synthesize):
    labels = stripes(SHAPE, 28, 3)
    exact = np.array([(255, 0, 0), (0, 200, 0), (0, 0, 255)], np.uint8)[labels]
    soft = exact.copy()
    soft[:, 27] = exact[:, 27] * 0.8 + noise(SHAPE)[:, 0] * 0.2
    style = load_guided_style(PAINT, soft, weights=["segments"])
    assert "segments: 3" in repr(style)
    coords = synthesize(style, exact[:, ::-1]).read_source_coords()
    assert np.array_equal(at(labels, coords), labels[:, ::-1])
    with pytest.warns(rs.StyleWarning, match="labels that source guide 1 lacks"):
        coords = synthesize(style, np.full((9, 40, 3), (0, 90, 220), np.uint8)).read_source_coords()
    assert (at(labels, coords) == 2).all()


def test_many_ids_are_labels_but_as_many_greys_are_a_ramp():
    steps = stripes((8, 800), 8, 100)
    assert "segments: 100" in repr(load_guided_style(steps, steps.astype(np.uint16)))
    assert "channels: 1, segments: 1," in repr(load_guided_style(steps, steps))


def test_alpha_and_empty_depth_mask_both_sides(synthesize):
    picture = np.dstack([PAINT, np.full(SHAPE, 255, np.uint8)])
    picture[:20, :, 3] = 0
    depth = positions(SHAPE)[..., 0] * 40 + 3
    source, target = depth.copy(), depth[::-1, ::-1].copy()
    source[:, 70:], target[:10], target[50:] = 1e10, np.inf, np.nan
    frame = synthesize(load_guided_style(picture, source), target)
    assert np.array_equal(frame.read()[..., 3] > 0, np.isfinite(target))
    x, y = frame.read_source_coords()[10:50].T
    assert x.max() < 70
    assert y.min() >= 20


def test_weights_decide_between_guides_that_disagree(synthesize):
    across = positions(SHAPE)[..., 0]
    sources, targets = [across, across**2], [across, across[:, ::-1] ** 2]
    for weights, expected in (([50, 1], slice(None)), ([1, 500], slice(None, None, -1))):
        style = load_guided_style(PAINT, sources, weights=weights)
        by_guide = synthesize(style, targets, levels=0).read_source_coords()
        assert np.median(np.abs(by_guide[..., 0] - np.arange(83)[expected])) <= 1
        style = load_guided_style(PAINT, np.dstack(sources), weights=[weights])
        by_channel = synthesize(style, np.dstack(targets), levels=0).read_source_coords()
        assert np.median(np.abs(by_channel - by_guide)[..., 0]) <= 1


def test_constant_and_repeated_channels_cost_nothing():
    grey, xy = clouds(SHAPE, 1), noise(SHAPE, 2)
    padded = load_guided_style(PAINT, [grey.repeat(3, 2), np.dstack([xy, grey * 0])])
    assert "channels: 3, segments: 1, lookup table" in repr(padded)
    plain = load_guided_style(PAINT, [grey, xy])
    assert np.allclose(
        guided_exemplar(padded).lookup.source.vectors, guided_exemplar(plain).lookup.source.vectors
    )
    assert np.allclose(
        guided_exemplar(padded).encode([grey, xy]).vectors,
        guided_exemplar(plain).lookup.source.vectors,
    )


def test_a_guide_means_the_same_in_every_type():
    levels = clouds(SHAPE)
    forms = [levels, levels * np.uint16(257), levels / 255, levels / 127.5 - 1]
    for source in forms:
        style = load_guided_style(PAINT, source)
        for target in forms if source.dtype.kind == "u" else [*forms[:2], source]:
            assert np.allclose(guided_exemplar(style).encode(target).vectors, levels, atol=1e-3)


@pytest.mark.parametrize(("gain", "shift"), [(1000, 5000), (0.01, 0.2)])
def test_lengths_work_in_any_unit(synthesize, gain, shift):
    depth = positions(SHAPE)[..., 0].astype(float)
    style = load_guided_style(PAINT, depth * gain + shift)
    alike = synthesize(style, depth[:, ::-1] * gain + shift).read_source_coords()
    with pytest.warns(rs.StyleWarning, match="stretched"):
        apart = synthesize(style, depth[:, ::-1] * 7 - 90).read_source_coords()
    for coords in (alike, apart):
        assert np.abs(coords[..., 0] - np.arange(83)[::-1]).max() <= 4


def test_frames_repeat_and_build_nothing(synthesize, monkeypatch):
    style, target = load_guided_style(PAINT, clouds(SHAPE)), clouds((64, 80), seed=1)
    first = synthesize(style, target).read()
    with monkeypatch.context() as patch:
        patch.delattr(lookup, "build_index")
        patch.delattr("moderngl.Context.texture")
        assert not np.array_equal(synthesize(style, target, seed=1).read(), first)
        assert not np.array_equal(synthesize(style, target, 1, motion="boil").read(), first)
        assert np.array_equal(synthesize(style, target, 1).read(), first)


@pytest.mark.parametrize(
    ("guides", "weights", "message"),
    [
        ([PAINT[1:]], None, "source guide 1 is 83x60, but the style image is 83x61"),
        ([PAINT], [1, 2], "one entry for each of the 1 guides"),
        ([PAINT], [[1, 2]], "2 weights were given for 3 channels"),
        ([PAINT], [-1], "a weight must be a finite number"),
        ([PAINT], [0], "a weight above 0"),
        ([PAINT], ["segments"], "a segmentation needs 1 to 255 labels"),
        ([], None, "at least one"),
        ([PAINT[0, 0]], None, r"not uint8 of shape \(3,\)"),
        ([np.full(SHAPE, np.nan)], None, "no pixel is opaque"),
        ([noise(SHAPE, 33)], None, "33 different channels"),
    ],
)
def test_bad_sources_are_named(guides, weights, message):
    with pytest.raises(rs.StyleError, match=message):
        load_guided_style(PAINT, guides, weights=weights)


def test_bad_targets_are_named(synthesize, renderer):
    style = load_guided_style(PAINT, [PAINT, PAINT[..., 0]])
    for targets, message in [
        ([PAINT], "one target for each of its 2 source guides"),
        ([PAINT, PAINT], "target guide 2 has 3 channels, but source guide 2 has 1 channel"),
        ([PAINT, PAINT[1:, :, 0]], "target guide 2 is 83x60, but target guide 1 is 83x61"),
    ]:
        with pytest.raises(rs.InputError, match=message):
            synthesize(style, targets)
    with pytest.raises(rs.InputError, match="is 83x9, but the renderer draws 83x61"):
        renderer.synthesize(style, [PAINT[:9], PAINT[:9, :, 0]])


def test_saved_guides_paint_a_model_as_render_does(draw, renderer, ball, teapot, tmp_path, request):
    sphere = Image.open(resource_path("assets", "styles", "oil.png"))
    sphere = sphere.resize((128, 128), Image.Resampling.LANCZOS)
    draw(ball, size=(128, 128), camera={"orthographic": True}).save_guides(tmp_path / "sphere")
    look = {"exemplar_size": 128, "motion": "screen", "antialias": False}
    camera = {"pitch": 20, "zoom": 1.1}
    frame = draw(teapot, rs.load_style(sphere), size=(256, 256), camera=camera, **look)
    frame.save_guides(tmp_path / "teapot")

    renderer.resize((256, 256))
    style = load_guided_style(sphere, tmp_path / "sphere/normal.exr")
    painted = renderer.synthesize(style, tmp_path / "teapot/normal.exr")
    mask = frame.read_guide("mask")
    assert np.array_equal(painted.read_guide("mask"), mask)
    assert np.abs(painted.read()[mask] - frame.read()[mask].astype(int)).mean() < 10
    root, accept = Path(__file__).parents[3], request.config.getoption("--accept-pictures")
    stored = root / "tests/pictures/guided_oil.png"
    assert_matches(painted, stored, failures=root / "test-failures", accept=accept)


def test_the_benchmark_has_a_table_and_a_tree(renderer, monkeypatch):
    monkeypatch.setattr("realtime_style.bench.subjects._EXEMPLAR", (64, 64))
    renderer.resize((64, 48))
    for (label, frame), kind in zip(
        guided_frames(renderer).items(), ("table", "tree"), strict=True
    ):
        assert kind in label
        assert kind in repr(frame.args[0])
        assert frame().read_guide("mask").all()

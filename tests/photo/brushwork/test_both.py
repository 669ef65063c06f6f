import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.photo.brushwork.regions import regions_of
from tests.photo.brushwork.pictures import (
    GREY,
    PHOTO,
    STREAKS,
    halves,
    luma,
    off_course,
    shape,
    streaks,
)

DARK, LIGHT = streaks(0, colour=(40, 50, 90), contrast=4), streaks(0, colour=(220, 190, 160))
PAIR = np.hstack([DARK, LIGHT])
FAINT, BOLD = (0, 0, 96, 96), (96, 0, 96, 96)


def contrasts(pixels):
    """Of the left half and of the right, away from their border."""
    return luma(pixels[:, :48]).std(), luma(pixels[:, 80:]).std()


@pytest.mark.parametrize("name", ["bar", "ring", "s-curve"])
def test_strokes_follow_a_shape(method, name):
    picture, inside, degrees = shape(name)
    assert np.median(off_course(method(picture), degrees)[inside]) < 8  # the goal is 15


@pytest.mark.parametrize("name", ["ring", "s-curve"])
def test_a_real_painting_follows_a_shape(method, name, data):
    picture, inside, degrees = shape(name)
    pixels = method(picture, data / "paintings" / "monet_san_giorgio.jpg")
    assert np.median(off_course(pixels, degrees)[inside]) < 15


def test_the_main_direction_is_one_for_a_whole_region(method):
    picture, inside, _ = shape("bar", 160)
    assert np.median(off_course(method(picture, direction="main"), -np.degrees(0.6))[inside]) < 8


@pytest.mark.parametrize("degrees", [60, -200])
def test_a_fixed_angle_is_anticlockwise(method, degrees):
    assert np.median(off_course(method(GREY, direction=degrees), degrees)) < 7


def test_strokes_can_follow_the_photos_own_structures(method):
    photo = streaks(70, (96, 128), contrast=12, seed=1)
    method(photo, direction="photo", regions=np.zeros((96, 128), int))
    assert np.median(off_course(method.stages["brushwork"], 70)) < 8


@pytest.mark.parametrize("form", ["vectors", "degrees", "flow map", "float flow map"])
def test_a_field_is_followed(method, form):
    y, x = np.indices((96, 128)) - 0.1
    whirl = 1j * ((x - 64) - 1j * (y - 48))
    vectors = np.dstack([whirl.real, whirl.imag, 0 * x])[::2, ::2]
    field = {
        "vectors": vectors[..., :2],
        "degrees": np.angle(whirl, deg=True),
        "flow map": np.rint(127.5 + 1.9 * vectors).astype(np.uint8),
        "float flow map": 0.5 + vectors / 140,
    }[form]
    assert np.median(off_course(method(GREY, field=field), np.angle(whirl, deg=True))) < 9


@pytest.mark.parametrize("unpainted", [(128, 127, 0, 255), (0, 0, 0, 0)])
def test_where_a_flow_map_says_nothing_the_nearest_vector_counts(paint, unpainted):
    flow = np.full((96, 128, 4), unpainted, np.uint8)
    flow[40:50, 60:70] = 37, 218, 0, 255
    assert np.median(off_course(paint(GREY, field=Image.fromarray(flow)), 135)) < 7


def test_vectors_keep_their_sign(method):
    ramp = (60 + 18 * (np.indices((96, 96))[0] % 8)).astype(np.uint8)  # rises slowly, falls fast
    for sign in (1, -1):
        field = np.full((96, 128, 2), (sign, 0.0))
        steps = np.diff(luma(method(GREY, ramp, field=field)), axis=0)
        assert sign * np.median(steps) > 5


def test_a_seed_gives_its_own_picture(method):
    first, again, other = (method(PHOTO, seed=seed) for seed in (-3, -3, 4))
    assert np.array_equal(first, again)
    assert np.abs(luma(first) - luma(other)).mean() > 3


def test_samples_go_by_luminance_unless_there_are_hints(method):
    left, right = contrasts(method(halves(), PAIR, samples=map(rs.PaintSample, (FAINT, BOLD))))
    assert right > 3 * left
    swapped = rs.PaintSample(FAINT, at=[(100, 5)]), rs.PaintSample(BOLD, at=(5, 5))
    left, right = contrasts(method(halves(), PAIR, samples=swapped))
    assert left > 3 * right


def test_a_region_without_a_hint_follows_the_hinted_one_nearest_in_luminance(method):
    photo = halves()
    photo[48:] = halves((170, 170, 170), (100, 100, 100))[48:]
    swapped = rs.PaintSample(FAINT, at=[(100, 5)]), rs.PaintSample(BOLD, at=[(5, 5)])
    left, right = contrasts(method(photo, PAIR, samples=swapped)[60:])
    assert right > 3 * left


def test_samples_come_from_several_paintings(method):
    for more in ({}, {"samples": [rs.PaintSample(), rs.PaintSample(painting=LIGHT)]}):
        left, right = contrasts(method(halves(), [DARK, LIGHT], **more))
        assert right > 3 * left
        assert {"samples", "samples_2"} < set(method.stages)


def test_a_sample_can_keep_its_colours(method):
    kept = rs.PaintSample(painting=LIGHT, at=[(5, 5)], keep_colour=True)
    pixels = method(halves(), DARK, samples=[kept, rs.PaintSample(at=[(100, 5)])])[..., :3]
    assert pixels[:, :48].mean(axis=(0, 1)) == pytest.approx((220, 190, 160), abs=6)
    assert pixels[:, 80:].mean(axis=(0, 1)) == pytest.approx((200, 200, 200), abs=3)


def test_a_hint_takes_every_piece_of_a_label(method):
    labels = np.full((96, 128), -1)
    labels[:, :40] = labels[:, 88:] = 5
    samples = rs.PaintSample(FAINT, at=[(64, 5)]), rs.PaintSample(BOLD, at=[(5, 5)])
    pixels = luma(method(GREY, PAIR, samples=samples, regions=labels))
    assert pixels[:, 98:].std() > 3 * pixels[:, 52:76].std()


def test_the_regions_stage_can_be_given_back(paint):
    first = paint(PHOTO)
    labels = regions_of(first, rs.PaintSettings(), paint.stages["regions"])
    original = regions_of(np.dstack([PHOTO, first[..., 3]]), rs.PaintSettings())
    assert len(np.unique(labels)) == len(np.unique(labels * 1000 + original)) == original.max() + 1


def test_a_soft_brush_does_not_shatter_a_map_of_many_labels():
    y, x = np.indices((200, 200))
    colours = np.random.default_rng(0).integers(256, size=(20, 20, 3))[y // 10, x // 10]
    brush = (40 - np.hypot(x - 100, y - 100)).clip(0, 2)[..., None] / 2
    retouched = np.rint(colours * (1 - brush) + 255 * brush).astype(np.uint8)
    labels = regions_of(np.full((200, 200, 4), 255, "u1"), rs.PaintSettings(), retouched)
    assert 350 < len(np.unique(labels)) <= 400


def test_alpha_is_kept_and_hidden_colours_do_not_bleed(method):
    photo = np.dstack([halves((120, 120, 120), (0, 255, 0)), halves((255,) * 3, (0,) * 3)[..., 0]])
    photo[:, 63, 3] = 100
    pixels = method(photo)
    assert np.array_equal(pixels[..., 3], photo[..., 3])
    assert np.ptp(pixels[:, :64, :3], axis=-1).max() <= 2


def test_a_frame_is_painted_by_its_segments(method, draw, teapot, oil):
    frame = draw(teapot, oil)
    pixels, segments = frame.read(), frame.read_guide("segment")
    painted = method(pixels, regions=segments)
    assert np.array_equal(painted[..., 3], pixels[..., 3])
    assert 3 < np.abs(luma(painted) - luma(pixels))[segments >= 0].mean() < 40


def test_scale_enlarges_the_strokes(method):
    def roughness(scale):
        values = luma(method(GREY.repeat(2, 0), direction=0, scale=scale))
        return np.diff(values, axis=0).std() / values.std()

    assert roughness(2) == pytest.approx(roughness(1) / 2, rel=0.2)


def test_a_small_feature_shows_through_bold_strokes(method):
    photo = np.full_like(GREY, 170)
    photo[46:50, 62:66] = 130
    values = luma(method(photo, streaks(contrast=45)))
    assert values[46:50, 62:66].mean() < values[41:55, 57:71].mean() - 20
    assert ndimage.gaussian_filter(values, 0.5)[:, :40].std() > 25


@pytest.mark.parametrize("size", [(1, 1), (1, 40), (40, 2), (3, 3), (17, 9)])
def test_a_tiny_photo_is_painted(method, size):
    assert method(PHOTO[: size[0], : size[1]], scale=2).shape == (*size, 4)


def test_a_blank_painting_adds_nothing(method):
    assert np.abs(method(GREY, np.full((40, 40), 128, np.uint8))[..., :3] - 128.0).max() <= 1


def test_progress_rises_to_one_and_can_cancel(method):
    shares = []
    method(PHOTO, on_progress=shares.append)
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] == 1

    def cancel(share):
        if share >= 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        method(PHOTO, on_progress=cancel)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"samples": [rs.PaintSample((60, 0, 40, 40))]}, r"outside the 96x96 .* X\+W .* most 96"),
        ({"samples": [rs.PaintSample((0, -1, 40, 40))]}, "outside the 96x96"),
        ({"samples": [rs.PaintSample((0, 0, 40, 23))]}, "is 40x23, too small.* least 24x24"),
        ({"samples": [rs.PaintSample((50, 0, -40, 40))]}, "too small"),
        ({"samples": [rs.PaintSample((0, 0, 40, 40))], "scale": 0.5}, "at least 48x48"),
        ({"samples": [rs.PaintSample(at=[(128, 0)])]}, "outside the 128x96 photo.* 0 to 127"),
        ({"samples": [(0, 0, 40, 40)]}, "must come from PaintSample"),
        ({"style": STREAKS[:20]}, "is 96x20, too small"),
        ({"style": np.zeros((50, 50, 4), np.uint8)}, "is transparent"),
        ({"style": []}, "at least one"),
        ({"regions": np.zeros((50, 50), int)}, "not the shape of the 128x96 photo"),
        (
            {"regions": np.random.default_rng(0).integers(255, size=(96, 128, 3), dtype="u1")},
            "flat",
        ),
        ({"regions": PHOTO[:96, :, 0]}, "needs flat areas"),
        ({"regions": Image.new("RGBA", (128, 96))}, "labels nothing"),
        ({"field": GREY}, "is grey"),
        ({"field": np.zeros((96, 128, 2))}, "every vector"),
        ({"direction": "up"}, "medial, main, photo or a number"),
        ({"direction": float("nan")}, "finite"),
        ({"scale": 0}, "scale must be"),
    ],
)
def test_bad_input_says_what_would_work(method, more, message):
    with pytest.raises(rs.StyleError, match=message):
        method(GREY, **more)


def test_the_least_sample_works_at_any_angle(method):
    picture, _, _ = shape("ring", 100, 20)
    assert luma(method(picture, samples=[rs.PaintSample((0, 0, 24, 24))]))[:8, :40].std() > 8

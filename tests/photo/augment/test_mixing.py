"""What the whole method promises of its result."""

import sys
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.files.images.pixels import array_pixels
from tests.photo.augment.pictures import GRASS, GRAVEL, GREY, PHOTO, lightness
from tests.reference import laplacian as reference
from tests.render.guide_images.generated import noise


@pytest.mark.parametrize("layout", ["oriented", "plain", "static", "cover"])
def test_alpha_0_without_compression_returns_the_input(augment, layout):
    photo = np.dstack([PHOTO, noise(PHOTO.shape[:2], 1)])
    assert np.array_equal(augment(photo, GRAVEL, alpha=0, compress=False, layout=layout), photo)


def test_a_static_texture_is_mixed_as_the_paper_prints_it(augment):
    texture = GRASS[:128, :128]
    result = augment(PHOTO, texture, layout="static", compress=False)
    wanted, exists = reference.mixed(
        PHOTO, reference.weighted(lightness(array_pixels(texture)), 7, 0.1)
    )
    assert np.abs(result[..., :3] - wanted)[exists].max() <= 1


def test_hue_and_chroma_stay_put_where_the_gamut_allows(augment):
    result = augment(PHOTO, GRAVEL, alpha=0.15)[..., :3]
    inside = ((result > 0) & (result < 255)).all(-1)
    change = (reference.lab_of(result) - reference.lab_of(PHOTO))[inside]
    assert inside.mean() > 0.7
    assert np.abs(change[:, 0]).mean() > 4
    assert np.hypot(change[:, 1], change[:, 2]).max() < 1.1  # the rounding to 8 bits


def test_the_added_texture_grows_with_alpha(augment):
    alphas = (0.02, 0.04, 0.1, 0.2)
    added = [
        (lightness(augment(PHOTO, GRASS, alpha=alpha, compress=False)) - lightness(PHOTO)).std()
        for alpha in alphas
    ]
    assert all(more > 1.6 * less for less, more in pairwise(added))


def test_alpha_means_the_same_for_a_faint_texture(augment):
    bold, faint = (augment(GREY, texture, layout="static") for texture in (GRASS, 100 + GRASS // 5))
    assert lightness(faint).std() == pytest.approx(lightness(bold).std(), rel=0.1)


def test_an_edge_keeps_its_contrast_better_than_under_an_alpha_blend(augment):
    photo = np.full((160, 160, 3), 70, np.uint8)
    photo[:, 80:] = 190
    before, after = lightness(photo), lightness(augment(photo, GRASS, layout="static"))
    texture = lightness(array_pixels(GRASS))
    share = after[:, :60].std() / texture[:, :60].std()  # which shows as much of the texture
    blend = (1 - share) * before + share * texture
    steps = [(values[:, 80:83] - values[:, 77:80]).mean() for values in (before, after, blend)]
    assert steps[1] > 0.97 * steps[0]
    assert steps[2] < 0.75 * steps[0]


def test_compression_leaves_fewer_pixels_clipped_and_the_middle_tones_alone(augment):
    clipped = [
        (np.abs(lightness(augment(PHOTO, GRAVEL, compress=compress)) - 0.5) > 0.499).mean()
        for compress in (False, True)
    ]
    assert clipped[0] > 0.05
    assert clipped[1] < 0.5 * clipped[0]
    middle = np.abs(lightness(PHOTO) - 0.5) < 0.31
    assert np.array_equal(augment(PHOTO, GRAVEL, alpha=0)[middle, :3], PHOTO[middle])


@pytest.mark.parametrize(
    "photo",
    [
        PHOTO[:1, :1],
        PHOTO[:1],
        PHOTO[:, :2],
        PHOTO[:5, :7],
        np.zeros((40, 50, 3), np.uint8),
        np.full((40, 50, 3), 255, np.uint8),
        PHOTO[:48, :48, 1],
        Image.fromarray(PHOTO[:48, :48]).convert("LA"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_tiny_flat_and_grey_photos(augment, photo):
    result, pixels = augment(photo, GRAVEL, isotropic=GRASS), np.atleast_3d(photo)
    assert result.shape == (*pixels.shape[:2], 4)
    assert (result[..., 3] == 255).all()
    assert abs(result[..., :3].mean() - pixels[..., : 3 if pixels.shape[2] == 3 else 1].mean()) < 45
    if pixels.shape[2] < 3 or not np.ptp(pixels):
        assert not np.ptp(result[..., :3], axis=-1).any()
        assert result[..., 0].std() > 5
    assert all(stage.shape == result.shape for stage in augment.stages.values())


def test_what_lies_under_transparent_pixels_is_kept_and_has_no_say(augment):
    hidden = np.hypot(*(np.indices((128, 128)) - 64)) > 50
    photos = [
        np.where(hidden[..., None], hidden_colour, array_pixels(PHOTO))
        for hidden_colour in (0, (255, 9, 99, 0))
    ]
    first, second = (augment(photo.astype(np.uint8), GRAVEL) for photo in photos)
    assert np.array_equal(second[hidden], photos[1][hidden])
    assert np.array_equal(first[~hidden], second[~hidden])


def test_a_texture_may_be_marks_on_a_transparent_layer(augment):
    marks = np.zeros((96, 128, 4), np.uint8)
    marks[..., 3] = 255 * (ndimage.gaussian_filter(noise((96, 128), 1)[..., 0] / 1, 1) > 150)
    result = lightness(augment(GREY, marks, layout="static"))
    assert np.corrcoef(result.ravel(), marks[..., 3].ravel())[0, 1] < -0.6


@pytest.mark.parametrize(
    ("photo", "texture", "message"),
    [
        (PHOTO, GREY, "the texture: has no contrast"),
        (PHOTO, np.zeros((20, 20, 4), np.uint8), "the texture: every pixel is transparent"),
        (np.zeros((20, 20, 4), np.uint8), GRASS, "the photo: every pixel is transparent"),
        (PHOTO, GRASS[:4], "160x4 at scale 1 is too small.*layout static"),
        (PHOTO, None, "give a texture"),
    ],
)
def test_what_cannot_work_is_named(augment, photo, texture, message):
    with pytest.raises(rs.StyleError, match=message):
        augment(photo, texture)


@pytest.mark.parametrize(
    "settings",
    [
        {"alpha": float("nan")},
        {"layout": "tiled"},
        {"scale": 0},
        {"patch_size": 3},
        {"sharpness": 0},
        {"highlights": (0.9,)},
        {"shadows": (0.1, 0.9)},
    ],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(rs.SettingsError, match=next(iter(settings))):
        rs.AugmentSettings(**settings)


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "cv2", None)
    with pytest.raises(rs.StyleError, match=r'pip install "\.\[photo\]"'):
        rs.augment(PHOTO, GRASS)


def test_a_real_photo_takes_a_paintings_strokes_and_keeps_its_shapes(augment, data):
    photo = np.array(Image.open(data / "photos" / "chelsea.png").convert("RGB"))
    strokes = Image.open(data / "paintings" / "vangogh_starry_night.jpg").crop((420, 150, 800, 450))
    before, after = lightness(photo), lightness(augment(photo, strokes))
    assert np.diff(after).std() > 1.3 * np.diff(before).std()
    assert np.abs(ndimage.gaussian_filter(after - before, 12)).max() < 0.05

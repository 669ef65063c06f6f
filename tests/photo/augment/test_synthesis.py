import numpy as np
import pytest
from scipy import ndimage

from realtime_style.files.images.pixels import array_pixels
from realtime_style.photo.analysis import blurred
from realtime_style.photo.augment.quilting import cut_round, find_patches
from realtime_style.photo.orientation import Structure
from tests.photo.augment.pictures import GRASS, GREY, PHOTO, degrees_off, lightness, stripes, waves
from tests.render.guide_images.generated import noise


def structure_of(grey):
    return Structure.of(grey[..., None] / np.float32(255))


@pytest.mark.parametrize("slant", [0, 55])
def test_stripes_follow_rings(augment, slant):
    y, x = np.indices((256, 256)) - 128
    radii, outward = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    rings = waves(radii, 40) // 2 + 64
    medians = []
    for layout in ("oriented", "plain"):
        result = augment(rings, stripes(slant), layout=layout)
        added = lightness(result) - lightness(array_pixels(rings))
        medians.append(np.median(degrees_off(added, outward)))
    assert medians[0] < 15
    assert medians[1] > 35


def test_on_a_flat_photo_a_texture_keeps_its_own_direction(augment):
    assert np.median(degrees_off(lightness(augment(GREY, stripes(30))), 30)) < 3


def test_the_search_continues_a_regular_pattern_across_patches(augment):
    augment(GREY, stripes(20, period=9), layout="plain")
    power = np.abs(np.fft.rfft2(augment.stages["texture"][..., 0] - 127.5, (512, 512))) ** 2
    whole = np.abs(np.fft.rfft2(stripes(20, GREY.shape[:2], 9) - 128.0, (512, 512))) ** 2
    assert power.max() / power.sum() > 0.8 * whole.max() / whole.sum()


def test_patches_come_from_the_opaque_part_of_a_texture(augment):
    texture = array_pixels(np.hstack([stripes(0), stripes(90)])).copy()
    texture[:, 128:, 3] = 0
    result = lightness(augment(GREY, texture, layout="plain"))
    assert ndimage.uniform_filter(np.abs(np.diff(result)), 12).min() > 0.02
    assert np.median(degrees_off(result, 0)) < 3


def test_a_seed_repeats_and_another_differs(augment):
    first, again, other = (augment(PHOTO, GRASS, seed=seed) for seed in (-5, -5, 1))
    assert np.array_equal(first, again)
    assert (first != other).mean() > 0.5


@pytest.mark.parametrize("layout", ["plain", "static"])
def test_scale_enlarges_the_texture(augment, layout):
    result = lightness(augment(GREY, stripes(0, period=8), layout=layout, scale=np.int8(2)))
    assert np.abs(np.fft.rfft(result - result.mean())).mean(0).argmax() == 128 / 16


def test_cover_stretches_one_copy_over_the_photo(augment):
    augment(GREY, stripes(0, (40, 32), 8), layout="cover")
    assert np.abs(np.fft.rfft(augment.stages["texture"][..., 0] - 128.0)).mean(0).argmax() == 4


def test_the_seam_runs_where_the_patches_agree():
    y, x = np.indices((61, 61)) - 30
    radii = np.hypot(x, y)
    course = radii - 4 * np.sin(3 * np.arctan2(y, x))
    errors = np.where(np.abs(course - 18) < 1, 0, 1).astype(np.float32)
    taken = cut_round(errors, np.ones((61, 61), bool), radii < 28, radii < 8)
    assert taken[course < 17].all()
    assert not taken[course > 19.5].any()


def test_patches_are_connected_and_stop_at_an_edge():
    y, x = np.indices((128, 128))
    bright = x + 0.4 * y > 90
    labels = find_patches(array_pixels(0.2 + 0.6 * bright), 24, np.random.default_rng(0))
    found = np.unique(labels)
    assert 18 < len(found) < 40
    assert all(ndimage.label(labels == label)[1] == 1 for label in found)
    majority = ndimage.mean(bright, labels, np.arange(labels.max() + 1).clip(1)) > 0.5
    assert (majority[labels] != bright).mean() < 0.02


def test_the_noise_guide_breaks_the_grid_of_a_flat_picture(monkeypatch):
    def straight_share(guide_share):
        monkeypatch.setattr("realtime_style.photo.augment.quilting._GUIDE_SHARE", guide_share)
        flat = array_pixels(np.full((144, 144), 0.5))
        borders = np.diff(find_patches(flat, 12, np.random.default_rng(0))) != 0
        return (borders[3:] & borders[:-3]).sum() / borders.sum()

    assert straight_share(0) > 0.9
    assert straight_share(0.2) < 0.6


def test_a_wide_blur_is_still_a_gaussian():
    values = (lightness(PHOTO).repeat(3, 0).repeat(3, 1)).astype(np.float32)
    assert blurred(values, 40) == pytest.approx(ndimage.gaussian_filter(values, 40), abs=0.015)


def test_coherence_is_equation_4():
    ramp = np.tile(np.arange(64, dtype=np.float32) * 0.01, (64, 1))[..., None]
    assert Structure.of(ramp).orientations[32, 32] == pytest.approx(4e-4 / (4e-4 + 0.0015), 1e-3)
    assert structure_of(stripes(40)).coherence().mean() > 0.9
    assert structure_of(noise((128, 128), 1)[..., 0]).coherence().mean() < 0.4


def test_smoothing_fills_a_flat_part_from_its_own_side_of_an_edge():
    picture = np.hstack([stripes(45, (96, 64)) // 3, stripes(135, (96, 64)) // 3 + 170])
    picture[:, 30:64] = 128 // 3  # nearer to the other side's stripes than to its own
    degrees = np.angle(structure_of(picture).smoothed()[20:-20], deg=True) / 2
    assert (degrees[:, 48:58] > 3).all()  # between its own stripes' 45 and the edge's 0
    assert np.median(degrees[:, 70:76]) == pytest.approx(-45, abs=5)

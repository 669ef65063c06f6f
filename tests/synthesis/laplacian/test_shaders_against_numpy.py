import numpy as np
import pytest
from skimage import data as samples

from realtime_style.files.images.pixels import array_pixels
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.synthesis.laplacian.mixer import (
    LaplacianPyramid,
    Mixer,
    TextureBands,
    rank_magnitudes,
)
from tests.reference import laplacian as reference

PHOTO = array_pixels(samples.astronaut()[::4, ::4][:101, :125])
GRASS, BRICK = (load()[:101, :125] / np.float32(255) for load in (samples.grass, samples.brick))


@pytest.fixture
def owner(kernels):
    with Owner(kernels.ctx).scope() as owner:
        yield owner


def uploaded(owner, values):
    return owner.picture(values[::-1, :, None], "f4")


def read(texture):
    return read_texture(texture)[::-1].squeeze(-1)


def bands_of(kernels, owner, texture, count, alpha, **options):
    bands = owner.keep(TextureBands(kernels, texture.shape[::-1], count, **options))
    bands.lay(texture, alpha)
    return bands


def mix(kernels, owner, photo, bands, **options):
    picture = owner.picture(photo[::-1])
    mixer = owner.keep(Mixer(kernels, picture.size, len(bands.levels)))
    mixer.run(picture, picture, bands, **options)
    return read_texture(picture)[::-1]


@pytest.mark.parametrize(
    ("shape", "border"),
    [
        *((shape, "edge") for shape in [(1, 1), (1, 9), (2, 3), (37, 64), (67, 33)]),
        ((32, 48), "wrap"),
    ],
)
def test_pyramids_of_any_size(kernels, owner, shape, border):
    values = np.random.default_rng(0).random(shape, np.float32)
    pyramid = owner.keep(LaplacianPyramid(kernels, shape[::-1], 4, tiled=border == "wrap"))
    pyramid.levels[0].write(values)
    pyramid.reduce()
    for level, wanted in zip(pyramid.levels, reference.gaussians(values, 4, border), strict=True):
        np.testing.assert_allclose(read(level), wanted, atol=1e-6)
    for level, wanted in enumerate(reference.laplacians(values, 4, border)[0]):
        np.testing.assert_allclose(read(pyramid.detail(level, owner)), wanted, atol=1e-6)


@pytest.mark.parametrize("shape", [(1, 1), (3, 7), (4, 5), (90, 131)])
@pytest.mark.parametrize("kind", ["smooth", "tied", "zero", "masked"])
def test_the_percentile_is_the_nearest_rank(kernels, owner, shape, kind):
    random = np.random.default_rng(1)
    values = random.laplace(0, 0.02, shape).astype(np.float32)
    values = {"tied": values.round(2), "zero": 0 * values}.get(kind, values)
    counted = random.random(shape) < (0.6 if kind == "masked" else 1)
    counted[0, 0] = True
    shares = uploaded(owner, counted) if kind == "masked" else None
    found = rank_magnitudes(kernels, owner, uploaded(owner, values), shares)
    wanted = reference.percentile(values[counted])
    assert np.frombuffer(found.read(), "f4")[0] == pytest.approx(wanted, rel=2**-15)


@pytest.mark.parametrize("k", [1, 25, 500])
@pytest.mark.parametrize("alpha", [0.04, 0.2])
def test_mixing_is_within_a_level_of_the_papers(kernels, owner, k, alpha):
    result = mix(kernels, owner, PHOTO, bands_of(kernels, owner, GRASS, 5, alpha), sharpness=k)
    wanted, exists = reference.mixed(PHOTO, reference.weighted(GRASS, 5, alpha), k)
    assert exists.mean() > 0.7
    assert np.abs(wanted - PHOTO[..., :3]).mean() > 1.5
    assert np.abs(result[..., :3] - wanted)[exists].max() <= 1


def test_it_is_stable_where_single_precision_overflows(kernels, owner):
    photo = array_pixels(np.random.default_rng(2).integers(0, 2, GRASS.shape) * 0.8 + 0.1)
    result = mix(kernels, owner, photo, bands_of(kernels, owner, GRASS, 4, 0.4), sharpness=500)
    wanted, _ = reference.mixed(photo, reference.weighted(GRASS, 4, 0.4), 500)
    assert np.abs(result[..., :3] - wanted).max() <= 1


def test_two_textures_blend_by_equation_9(kernels, owner):
    shares = np.linspace(-1, 1.3, GRASS.size, dtype=np.float32).reshape(GRASS.shape).clip(0, 1)
    bands = bands_of(kernels, owner, BRICK, 4, 0.1)
    bands.lay(GRASS, 0.2, shares=shares)
    above = reference.weighted(GRASS, 4, 0.2, shares=shares)
    levels = reference.blended(above, reference.weighted(BRICK, 4, 0.1), shares)
    for level, wanted in zip(bands.levels, levels, strict=True):
        np.testing.assert_allclose(read(level), wanted, atol=1e-4)
    wanted, exists = reference.mixed(PHOTO, levels)
    assert np.abs(mix(kernels, owner, PHOTO, bands)[..., :3] - wanted)[exists].max() <= 1


def test_a_tile_repeats_from_its_offset(kernels, owner):
    tile = GRASS[:32, :48]
    bands = bands_of(kernels, owner, tile, 3, 1, tiled=True)
    result = mix(kernels, owner, PHOTO, bands, gain=0.1, offset=(8, 24))
    shapes = [level.shape for level in reference.gaussians(GRASS, 2)]
    levels = reference.weighted(np.roll(tile, (-24, -8), (0, 1)), 3, 0.1, "wrap")
    levels = [np.tile(level, (4, 3))[:h, :w] for level, (h, w) in zip(levels, shapes, strict=True)]
    wanted, exists = reference.mixed(PHOTO, levels)
    assert np.abs(result[..., :3] - wanted)[exists].max() <= 1


def test_a_colour_that_does_not_exist_keeps_its_lightness_and_hue(kernels, owner):
    result = mix(kernels, owner, PHOTO, bands_of(kernels, owner, GRASS, 5, 0.3))
    bands = reference.weighted(GRASS, 5, 0.3)
    before, after = reference.lab_of(PHOTO), reference.lab_of(result)
    lightness = 100 * reference.mixed_lightness(before[..., 0] / 100, bands, 25).clip(0, 1)
    assert np.abs(after[..., 0] - lightness).max() < 0.4
    old, new = (lab[..., 1] + 1j * lab[..., 2] for lab in (before, after))
    faded = ~reference.mixed(PHOTO, bands)[1] & (np.abs(new) > 15)
    assert faded.sum() > 300
    assert np.abs(np.angle(new[faded] / old[faded], deg=True)).max() < 3
    assert (np.abs(new) < np.abs(old) + 1).all()


def test_no_texture_gives_every_colour_back(kernels, owner):
    photo = np.random.default_rng(3).integers(0, 256, (256, 256, 4), np.uint8)
    photo[:128, :, :3] = np.where(photo[:128, :, :3] > 170, 255, photo[:128, :, :3] // 40)
    assert np.array_equal(mix(kernels, owner, photo, bands_of(kernels, owner, GRASS, 5, 0)), photo)


def test_a_sparse_texture_is_not_amplified_without_end(kernels, owner):
    specks = np.zeros((64, 64), np.float32)
    specks[30, 30] = 1
    finest = read(bands_of(kernels, owner, specks, 3, 0.1).levels[0])
    assert finest.max() == pytest.approx(0.8, rel=0.07)

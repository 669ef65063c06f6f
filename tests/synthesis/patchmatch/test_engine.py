"""Each pass against NumPy."""

import numpy as np
import pytest

from realtime_style.gpu import compute
from realtime_style.gpu.objects import Owner, read_texture
from realtime_style.styles.guide_images.pairing import deep_plane
from realtime_style.synthesis.patchmatch.guided import Uniformity
from realtime_style.synthesis.patchmatch.level import Level
from realtime_style.synthesis.patchmatch.pyramid import PatchPyramid, TexelFormat
from tests.reference import patches as reference
from tests.render.guide_images.generated import noise

PHOTO, PAINTING = noise((21, 27)), noise((25, 18), seed=1)


@pytest.fixture
def owner(kernels):
    with Owner(kernels.ctx).scope() as owner:
        yield owner


@pytest.fixture
def started(kernels, owner):
    """A level with random matches. `sources` and `targets` are the planes of its guides."""

    def started(radius, format=None, painting=PAINTING, sources=(), targets=(), **options):
        format = format or TexelFormat()
        source = format.pack(painting, np.ones(painting.shape[:2]), sources)
        target = format.pack(PHOTO, np.ones(PHOTO.shape[:2]), targets)
        pyramid = owner.keep(PatchPyramid(kernels, format, source, target, radius))
        level = owner.keep(Level(kernels, pyramid.pairs[0], radius, 0, **options))
        level.start(None)
        return level

    return started


def colours(level):
    return level.read_canvas()[..., :3].astype(float)


@pytest.mark.parametrize(("radius", "alpha"), [(1, 0.5), (3, 2), (2, 0)])
def test_the_update_is_equation_7_and_the_energy_equations_2_and_3(started, radius, alpha):
    level = started(radius)
    level.vote(photo=1, patches=alpha)
    matches, output, terms = level.read_matches(), colours(level), level.measure()
    assert matches.min() == radius
    assert tuple(matches.max(axis=(0, 1))) == (17 - radius, 24 - radius)
    expected = reference.vote(PHOTO.astype(float), PAINTING, matches, radius, alpha)
    assert np.abs(output - expected).max() < 1e-3
    assert terms.photo == pytest.approx(np.square(expected - PHOTO).sum(), rel=1e-5, abs=1e-3)
    distances = reference.distances(expected, PAINTING, matches, radius)
    assert terms.patches == pytest.approx(distances.sum(), rel=1e-5)
    assert terms.pixels == 21 * 27


def test_patches_of_their_own_sizes_and_weights(started, owner):
    radii = np.random.default_rng(0).integers(1, 4, PHOTO.shape[:2])
    weights = 3 / (2 * radii + 1)
    level = started(3, radii=owner.picture(np.dstack([radii, weights])[::-1], "f4"))
    level.vote(photo=1, patches=0.5)
    matches = level.read_matches()
    expected = reference.vote(PHOTO.astype(float), PAINTING, matches, radii, 0.5, weights=weights)
    assert np.abs(colours(level) - expected).max() < 1e-3
    distances = reference.distances(expected, PAINTING, matches, radii)
    assert level.measure().patches == pytest.approx((weights * distances).sum(), rel=1e-5)


@pytest.mark.parametrize(("channels", "deep", "radius"), [(7, True, 2), (33, False, 31)])
def test_guides_are_weighted_and_a_search_step_only_improves(started, channels, deep, radius):
    """The largest patch, with many channels, is the longest loop that a driver must not cut."""
    painting = noise((70, 66))
    sources, targets = noise(painting.shape[:2], channels, 2), noise(PHOTO.shape[:2], channels, 3)
    weights = np.linspace(0.5, 4, 3 + channels)
    format = TexelFormat(colour_weights=(*weights[:3],), guide_weights=(*weights[3:],), deep=deep)
    shift = 0.25 * deep  # which only 16 bits hold
    planes = [deep_plane(plane + shift) if deep else plane for plane in np.moveaxis(targets, -1, 0)]
    level = started(radius, format, painting, np.moveaxis(sources, -1, 0), planes)
    level.vote()
    output = np.dstack([colours(level), targets + shift]) * np.sqrt(weights)
    source = np.dstack([painting, sources]) * np.sqrt(weights)
    before = reference.distances(output, source, level.read_matches(), radius)
    level.search()
    after = reference.distances(output, source, level.read_matches(), radius)
    assert level.measure().patches == pytest.approx(after.sum(), rel=1e-4)
    assert (after <= before * 1.0001).all()
    assert (after < before).mean() > 0.4


def test_a_pyramid_halves_pictures_and_doubles_matches(kernels, owner):
    format = TexelFormat()
    words = [format.pack(picture, np.ones(picture.shape[:2])) for picture in (PAINTING, PHOTO)]
    pyramid = owner.keep(PatchPyramid(kernels, format, *words, 1))
    pyramid.grow(None, 5)
    assert [pair.source_size for pair in pyramid.pairs] == [(18, 25), (9, 12)]
    fine, coarse = (owner.keep(Level(kernels, pair, 1, 0)) for pair in pyramid.pairs)
    coarse.start(None)
    coarse.vote(photo=1, patches=0)
    halved = PHOTO[:20, :26].reshape(10, 2, 13, 2, 3).mean(axis=(1, 3))
    assert np.abs(colours(coarse) - halved).max() <= 0.5

    fine.start(coarse)
    odd = np.dstack(np.meshgrid(np.arange(26) % 2, np.arange(20) % 2))
    doubled = 2 * coarse.read_matches().repeat(2, axis=0).repeat(2, axis=1) + odd  # Fig. 4
    assert np.array_equal(fine.read_matches()[:20, :26], doubled)


def test_usage_counts_shared_pixels(started, owner):
    level = started(2)
    uniformity = owner.keep(Uniformity(level, 1, 1))
    expected = reference.usage(level.read_matches(), PAINTING.shape[:2], 2)
    for _ in range(2):  # the counts must start from nothing again
        uniformity.update()
        assert np.allclose(read_texture(uniformity.usage)[::-1, :, 0], expected)


def test_the_order_of_pixels_does_not_matter(started, monkeypatch):
    """In bands, a pass that read what it had written would see other values."""

    def run():
        level = started(1)
        for _ in range(3):
            level.vote(photo=1, patches=0.5)
            level.search()
        return level.read_matches()

    whole = run()
    monkeypatch.setattr(compute, "_FETCHES_A_DISPATCH", 1)
    assert np.array_equal(run(), whole)

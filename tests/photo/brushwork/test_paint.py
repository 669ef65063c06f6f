import numpy as np
import pytest

import realtime_style as rs
from realtime_style.photo.brushwork.labels import means_by
from realtime_style.photo.brushwork.samples import CanvasSizes, SampleCutter
from realtime_style.photo.brushwork.settings import PaintSettings
from realtime_style.photo.paint import patches
from realtime_style.photo.paint.cells import divide
from realtime_style.photo.paint.copies import TURNS, RotatedCopies, halved, strip_of
from tests.photo.brushwork.pictures import GREY, PHOTO, STREAKS, luma, off_course, streaks

TO_YIQ = np.array([[0.299, 0.587, 0.114], [0.596, -0.274, -0.322], [0.211, -0.523, 0.312]])
MUTED = (PHOTO * 0.4 + 76).astype(np.uint8)  # nothing clips


def source():
    [sample] = SampleCutter([STREAKS], CanvasSizes((100, 100), PaintSettings())).fills(
        [rs.PaintSample()]
    )
    return RotatedCopies(sample, coloured=False)


def whirl():
    """Labels, a field, and its cells. The picture is no multiple of a cell."""
    y, x = np.indices((150, 170))
    labels = (x + y > 190).astype(np.int32) + 2 * (x < 11)
    vectors = np.exp(1j * np.angle(1j * (x - 70.3 + 1j * (y - 60.2))))
    return labels, vectors, divide(labels, vectors, np.ones(3, bool), np.full(3, 32), 30)


def test_cells_cover_each_pixel_once_and_split_only_where_directions_differ():
    labels, vectors, cells = whirl()
    covered = np.zeros_like(labels)

    def spread(x, y, side, region):
        box = np.s_[y : y + side, x : x + side]
        inside = vectors[box][labels[box] == region]
        return np.abs(np.angle((inside[:, None] / inside) ** 2, deg=True)).max() / 2

    for x, y, side, region, _ in cells:
        covered[y : y + side, x : x + side] += labels[y : y + side, x : x + side] == region
        assert side == 4 or spread(x, y, side, region) <= 30.01
        assert side == 32 or spread(x & -2 * side, y & -2 * side, 2 * side, region) > 30
    assert (covered == 1).all()
    assert {cell.side for cell in cells} == {4, 8, 16, 32}


def test_no_pixel_is_left_unpainted_and_feathering_adds_up_to_one():
    labels, _, cells = whirl()
    plain = source()
    plain.detail = np.ones_like(plain.detail)
    canvas = patches.PatchCanvas(labels, [plain] * 3, 32, False, np.random.default_rng(0))
    assert np.abs(canvas.cover(cells, lambda _: None) - 1).max() < 1e-3


def test_each_of_24_copies_runs_its_own_way():
    copies = source()
    for turn in range(TURNS):
        high = copies.copy(turn).high
        middle = high[len(high) // 2 - 30 :, high.shape[1] // 2 - 30 :][:60, :60]
        assert np.median(off_course(np.dstack([middle] * 3), -15 * turn)) < 4


@pytest.mark.parametrize("side", [4, 32])
def test_the_search_finds_a_strip_that_was_cut_from_the_copy(side):
    copy = source().copy(2)
    table, fine, coarse = copy.table(side), strip_of(side, 4), strip_of(side // 2, 2)
    assert len(fine[0]) == (side + 4) ** 2 - side**2
    for place in table.places[::37, 3]:
        y, x = divmod(place, table.width)
        patch = copy.high[y : y + side + 4, x : x + side + 4]
        wanted = halved(copy.high[y - 1 :, x - 1 :])[coarse]
        places = table.shortlist(wanted, np.ones_like(wanted), np.zeros(4096))
        errors = table.errors(places, patch[fine], np.ones_like(patch[fine]))
        assert len(places) == 40 and places[errors.argmin()] == place


@pytest.mark.parametrize("tone", ["dabs", "photo", "region"])
@pytest.mark.parametrize("scale", [1, 2])
def test_each_region_keeps_its_mean_colour_even_where_strokes_clip(paint, tone, scale):
    pixels = paint(PHOTO, streaks(contrast=50), tone=tone, kappa=1.5, chroma=1, scale=scale)
    _, labels = np.unique(paint.stages["regions"].view(np.uint32), return_inverse=True)
    before, after = (
        means_by(labels, picture[..., :3], labels.max() + 1) for picture in (PHOTO, pixels)
    )
    assert len(before) > 30 and np.abs(after - before).max() < 1


def test_both_forms_of_equation_1(paint):
    whole = np.zeros(MUTED.shape[:2], int)
    photo = MUTED @ TO_YIQ.T
    variant, plain, half = (
        paint(MUTED, tone=tone, kappa=kappa, regions=whole)[..., :3] @ TO_YIQ.T
        for tone, kappa in (("photo", 0.8), ("region", 0.8), ("region", 0.4))
    )
    strokes = plain[..., 0] - photo[..., 0].mean()
    assert strokes.std() == pytest.approx(0.8 * luma(STREAKS).std(), rel=0.15)
    assert np.abs(variant[..., 0] - photo[..., 0] - strokes).max() < 1.5
    assert np.abs(half[..., 0] - photo[..., 0].mean() - strokes / 2).max() < 1.5
    assert np.abs(np.array([variant, plain])[..., 1:] - photo[..., 1:]).max() < 1.2


def test_with_kappa_0_the_variant_is_the_photo(paint):
    assert np.array_equal(paint(PHOTO, tone="photo", kappa=0)[..., :3], PHOTO)


def test_chroma_carries_the_variation_in_colour(method):
    painting = np.dstack([streaks(seed=seed)[..., 0] for seed in range(3)])
    own = (painting @ TO_YIQ.T)[..., 1:].std(axis=(0, 1))
    for chroma in (0, 0.5, 1):
        carried = (method(GREY, painting, chroma=chroma)[..., :3] @ TO_YIQ.T)[..., 1:]
        assert carried.std(axis=(0, 1)) == pytest.approx(chroma * own, rel=0.2, abs=0.01)


def test_no_grid_shows_in_contrast_or_in_edges(paint):
    photo = np.full((512, 512), 128, np.uint8)
    values = luma(paint(photo, streaks(25, (128, 128)), direction=30, tone="photo")) - 128
    for lines in (values, values.T):
        for energy in (lines**2, (lines - np.roll(lines, 1, axis=1)) ** 2):
            by_phase = energy[:, 32:].reshape(-1, 32).mean(axis=0)
            assert np.abs(by_phase / by_phase.mean() - 1).max() < 0.2


def test_a_wide_region_does_not_repeat(paint):
    values = luma(paint(np.full((256, 384), 128, np.uint8), direction=0, tone="photo")) - 128
    likeness = np.fft.fftshift(np.fft.irfft2(np.abs(np.fft.rfft2(values)) ** 2))
    likeness /= likeness.max()
    likeness[120:137, 168:217] = 0
    assert likeness.max() < 0.3


def test_a_sample_that_keeps_its_colours_keeps_the_regions_shading(paint):
    ramp = np.linspace(90, 170, 128).astype(np.uint8)[None].repeat(96, 0)
    orange = rs.PaintSample(painting=streaks(colour=(170, 120, 70)), keep_colour=True)
    pixels = paint(ramp, samples=orange, tone="photo", regions=np.zeros((96, 128), int))[..., :3]
    assert pixels[:, :32].mean(axis=(0, 1)) == pytest.approx((140, 90, 40), abs=4)
    assert pixels[:, 96:].mean(axis=(0, 1)) == pytest.approx((200, 150, 100), abs=4)

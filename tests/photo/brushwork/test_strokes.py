import numpy as np
import pytest
from scipy import ndimage
from skimage.color import rgb2lab

import realtime_style as rs
from realtime_style.photo.brushwork.plan import BrushworkPlan
from realtime_style.photo.brushwork.samples import CanvasSizes
from realtime_style.photo.inputs import Reporter
from realtime_style.photo.strokes import filling
from realtime_style.photo.strokes.filling import dominant_offsets, features_of
from realtime_style.photo.strokes.layout import contour_strokes
from realtime_style.photo.strokes.steps import StrokePainter
from tests.photo.brushwork.pictures import GREY, INK, PHOTO, STREAKS, halves, luma, shape, streaks

LINE = [rs.PaintSample(painting=INK)]


def brushwork(photo, regions=None, **settings):
    pixels = np.dstack([photo, np.full(photo.shape[:2], 255, np.uint8)])
    settings = rs.StrokeSettings(**settings)
    plan = BrushworkPlan(pixels, [STREAKS], settings, Reporter(), [], LINE, regions, None)
    return StrokePainter(plan)


@pytest.mark.parametrize(
    "settings",
    [{}, {"direction": "medial", "stroke_width": 18}, {"direction": 45, "stroke_width": 40}],
)
def test_no_pixel_is_left_unpainted(settings):
    work = brushwork(PHOTO, **settings)
    work.fill()
    assert work.base.covered.min() == 1
    assert work.base.features[..., :3].min() > 0.1


def test_strokes_are_long_and_lie_side_by_side():
    strokes = brushwork(GREY, direction=0, stroke_width=15).fills
    rows = np.array([stroke.joints.imag.mean() for stroke in strokes])
    assert np.diff(rows)[:-1] == pytest.approx(11.5, abs=1.5)
    assert all(stroke.joints[0].real <= 0 and stroke.joints[-1].real >= 127 for stroke in strokes)


def test_widths_are_the_papers_and_grow_with_the_photo():
    for side in (500, 1000, 4000):
        sizes = CanvasSizes((side, side), rs.StrokeSettings())
        assert 14 <= sizes.stroke_width * sizes.unit * 500 / side <= 20
        assert 5 <= sizes.outline_width * sizes.unit * 500 / side <= 6


def test_each_border_is_drawn_once_and_an_island_is_closed():
    y, x = np.indices((100, 160))
    labels = np.where(np.hypot(x - 50, y - 50) < 30, 2, x >= 120).astype(np.int32)
    side, ring = contour_strokes(labels, np.ones(3, bool), np.ones_like(x, bool), 5)
    assert ring.closed and np.abs(np.abs(ring.joints - (50 + 50j)) - 29.3).max() < 1
    assert not side.closed and np.ptp(side.joints.imag) > 95
    assert np.abs(side.joints.real - 120).max() < 1


def test_features_are_colours_and_a_pattern_that_turns_with_the_sample():
    rgb = np.float32(STREAKS / 255)
    features = features_of(rgb)
    assert np.array_equal(features[..., :3], rgb) and len(np.unique(features[..., 3])) == 10
    turned = np.rot90(features_of(np.rot90(rgb).copy()), -1)
    assert np.mean(np.isclose(turned[..., 3], features[..., 3], rtol=0.02)) > 0.97


def test_the_dominant_offsets_are_a_patterns_period():
    tile = np.random.default_rng(0).random((60, 23, 3), np.float32)
    offsets = dominant_offsets(features_of(np.tile(tile, (1, 3, 1))), 1, 10)
    assert len(set(offsets)) == 60 and np.abs(offsets).min() > 10
    assert set(offsets[:4]) == {23, -23, 46, -46}


def test_a_second_triangle_counts_beside_a_stroke_and_where_a_contour_closes(monkeypatch):
    found, overlaps = [], filling.StrokeLayer._overlaps

    def spy(self, quad, follows, closing):
        points, wanted = overlaps(self, quad, follows, closing)
        found.append((quad, (points - quad.middle) / quad.along))
        return points, wanted

    monkeypatch.setattr(filling.StrokeLayer, "_overlaps", spy)
    brushwork(GREY, direction=0, stroke_width=15).fill()
    first, second = (
        [points for quad, points in found if abs(quad.middle.imag - y) < 5][5] for y in (4, 16)
    )
    assert (first.real < -4).sum() > 15 and not (first.real > 0).any()
    assert (second.real < -4).sum() > 25 and (second[second.real > 0].imag < -5).sum() > 8

    y, x = np.indices((96, 128))
    brushwork(GREY, (np.hypot(x - 64, y - 48) < 30).astype(int), outline_width=6).fill()
    assert not (found[-9][1].real > 0).any()
    assert (found[-1][1].real > 2).sum() > 8 and (found[-1][1].real < -2).sum() > 8


def test_matching_carries_stripes_across_joints(strokes):
    bars = np.rint(128 + 60 * np.sin(np.indices((80, 80))[0] * 0.9)).astype(np.uint8)
    values = luma(strokes(GREY, bars, direction=0, stroke_width=18, colour="none"))
    assert values.mean(axis=1).std() > 0.85 * bars.std()  # they would average out if they jumped


def test_outlines_come_from_their_own_sample(strokes):
    picture, _, _ = shape("ring", 160, 40)
    inside = picture[..., 0] > 100
    border = inside & ~ndimage.binary_erosion(inside)
    away = ndimage.distance_transform_edt(~border) > 6
    drawn, bare = (luma(strokes(picture, outlines=LINE, outline_width=width)) for width in (6, 0))
    assert np.percentile((bare - drawn)[border], 5) > 40
    assert np.abs(bare - drawn)[away].max() <= 1


def test_an_outline_can_keep_its_colour_and_be_given_to_a_region(strokes):
    labels = np.zeros((96, 128), int)
    labels[20:70, 10:50], labels[20:70, 70:110] = 1, 2
    red, blue = (
        np.where(INK < 128, ink, 128).astype(np.uint8) for ink in ((200, 0, 0), (0, 0, 200))
    )
    lines = [
        rs.PaintSample(painting=painting, at=[(x, 40)], keep_colour=True)
        for painting, x in ((red, 30), (blue, 90))
    ]
    pixels = strokes(GREY, outlines=lines, regions=labels, outline_width=6)[..., :3]
    assert pixels[20, 20:40].mean(axis=0) == pytest.approx((200, 0, 0), abs=45)
    assert pixels[20, 80:100].mean(axis=0) == pytest.approx((0, 0, 200), abs=45)


def test_reinhard_transfer_whole_and_by_region(strokes):
    def statistics(pixels):
        lab = rgb2lab(pixels[..., :3]).reshape(-1, 3)
        return np.r_[lab.mean(axis=0), lab[:, 0].std()]

    photo = halves((150, 100, 90), (90, 130, 170)) + np.random.default_rng(0).normal(
        0, 18, (96, 128, 1)
    )
    photo = photo.clip(0, 255).astype(np.uint8)
    more = {"regions": halves(), "outline_width": 0}
    whole, region, none = (
        strokes(photo, colour=colour, **more) for colour in ("whole", "region", "none")
    )
    assert statistics(none) == pytest.approx(statistics(STREAKS), abs=1.5)
    assert statistics(whole) == pytest.approx(statistics(photo), abs=0.5)
    assert statistics(whole[:, :64]) == pytest.approx(statistics(whole[:, 64:]), abs=1.5)
    for half in (np.s_[:, :64], np.s_[:, 64:]):
        assert statistics(region[half]) == pytest.approx(statistics(photo[half]), abs=0.5)


@pytest.mark.parametrize("colour", ["dabs", "region", "whole"])
def test_contrast_scales_the_strokes_and_a_flat_region_keeps_some(strokes, colour):
    weak, strong = (
        luma(strokes(GREY, colour=colour, contrast=contrast)).std() for contrast in (0.5, 1)
    )
    assert strong > 9 and strong == pytest.approx(2 * weak, rel=0.05)


def test_in_a_dark_paintings_own_colours_a_bright_photo_keeps_its_lights_and_darks(strokes):
    painting = np.hstack([streaks(colour=(grey, grey, grey), contrast=8) for grey in (30, 90)])
    values = luma(strokes(halves((150,) * 3, (230,) * 3), painting, colour="none"))
    assert values[:, 80:].mean() - values[:, :48].mean() > 45

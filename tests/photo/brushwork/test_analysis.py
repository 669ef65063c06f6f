import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import realtime_style as rs
from realtime_style.photo.brushwork.directions import (
    main_directions,
    medial_axis,
    medial_directions,
)
from realtime_style.photo.brushwork.labels import resized_labels
from realtime_style.photo.brushwork.regions import regions_of
from realtime_style.photo.brushwork.sample_direction import straightened, tamura_direction
from realtime_style.photo.brushwork.samples import picked_samples
from tests.photo.brushwork.pictures import PHOTO, luma, off_course, shape, streaks

PAINT, STROKES = rs.PaintSettings(), rs.StrokeSettings()


def opaque(rgb):
    return np.dstack([rgb, np.full(rgb.shape[:2], 255)]).astype(np.uint8)


def apart(doubled, degrees):
    return np.abs(np.angle(doubled * np.exp(2j * np.radians(degrees)), deg=True)) / 2


@pytest.mark.parametrize("degrees", [0, 7, 30, 45, 88, 110, 160])
@pytest.mark.parametrize("contrast", [2, 40])
def test_tamura_finds_the_direction_of_strokes(degrees, contrast):
    found = tamura_direction(np.float32(luma(streaks(degrees, contrast=contrast)) / 255))
    assert apart(found**2, degrees) < 2.5


def test_a_bent_sample_is_straightened():
    level = streaks(shape=(140, 100)).astype(np.float32) / 255
    y, x = np.indices((100, 100))
    rows = y + 20 + (x - 50) ** 2 / 250
    bent = np.dstack([ndimage.map_coordinates(level[..., 0], (rows, x))] * 3)
    before, after = (np.median(off_course(rgb, 0)) for rgb in (bent, straightened(bent, 1)))
    assert before > 10 and after < 6


def test_mean_shift_finds_noisy_areas_and_absorbs_small_ones():
    truth = np.add.outer(np.arange(90) // 45 * 2, np.arange(120) // 60)
    rgb = np.array([(200, 60, 60), (60, 160, 70), (70, 70, 190), (210, 200, 90)])[truth]
    rgb[10:19, 10:19] = rgb[60:72, 80:92] = 0  # 81 and 144 pixels
    truth[60:72, 80:92] = 4
    noisy = opaque((rgb + np.random.default_rng(0).normal(0, 3, rgb.shape)).clip(0, 255))
    labels = regions_of(noisy, PAINT)
    assert len(np.unique(labels)) == len(np.unique(labels * 5 + truth)) == 5
    assert len(np.unique(regions_of(noisy, rs.PaintSettings(min_region=50)))) == 6


def test_the_settings_decide_how_many_regions_a_photo_has():
    def areas(settings):
        return np.bincount(regions_of(opaque(PHOTO), settings).ravel())

    assert areas(PAINT).min() >= 100
    assert len(areas(rs.PaintSettings(colour_bandwidth=30))) < 0.7 * len(areas(PAINT))
    assert len(areas(rs.StrokeSettings(region_count=9))) == 9


def test_a_graded_sky_is_one_region_for_strokes():
    sky = opaque(np.linspace((60, 90, 200), (230, 220, 200), 160)[:, None].repeat(100, 1))
    assert regions_of(sky, PAINT).max() > 3
    assert regions_of(sky, STROKES).max() == 0


def test_the_medial_axis_of_a_rectangle_is_its_middle_without_the_corners():
    depth = ndimage.distance_transform_edt(np.pad(np.ones((30, 100), bool), 1))
    rows, columns = np.nonzero(medial_axis(depth))
    assert np.abs(rows - 15.5).max() <= 2
    assert len(rows) == len(set(columns)) >= 66  # thin, and unbroken


def test_only_a_large_region_follows_its_medial_axis():
    y, x = np.indices((120, 120))
    radius, around = np.hypot(y - 119, x), 90 + np.degrees(np.arctan2(119 - y, x))
    labels = (np.abs(radius - 95) < 10) + 2 * (np.abs(radius - 45) < 5)
    field = medial_directions(labels.astype(np.int32))
    assert (labels == 2).sum() < 1000 < (labels == 1).sum()
    assert np.median(apart(field, around)[labels == 1]) < 4
    assert apart(field[labels == 2], 135).max() < 1
    assert apart(main_directions(labels)[labels == 1], 135).max() < 1


def test_enlarged_labels_have_smooth_borders():
    def disk(side):
        y, x = (np.indices((side, side)) + 0.5) / side - 0.5
        return (np.hypot(x, y) < 0.4).astype(np.int32) * 7

    stairs = disk(30).repeat(8, 0).repeat(8, 1)
    wrong = [
        np.sum(labels != disk(240)) for labels in (resized_labels(disk(30), (240, 240)), stairs)
    ]
    assert wrong[0] < 0.9 * wrong[1]


def test_samples_are_picked_where_the_strokes_are_and_not_across_edges():
    painting = np.full((360, 480, 3), 150, np.uint8)
    painting[:, 400:] = 30
    painting[20:150, 30:160] = streaks(30, (130, 130), (70, 80, 90))
    painting[200:330, 220:350] = streaks(100, (130, 130), (200, 190, 150))
    painting[220:340, 20:140] = np.random.default_rng(0).integers(100, 200, (120, 120, 1))
    fills, _ = picked_samples((500, 500), opaque(painting), PAINT)
    for (x, y, width, height), (left, top) in zip(
        sorted(fills), [(30, 20), (220, 200)], strict=True
    ):
        assert left <= x <= left + 130 - width and top <= y <= top + 130 - height


def test_an_outline_is_picked_on_a_line_and_nothing_where_it_is_transparent():
    painting = opaque(streaks(0, (300, 300), contrast=4))
    painting[40:140, 200:203, :3] = 20
    painting[170:] = opaque(streaks(0, (130, 300), contrast=40)) * (1, 1, 1, 0)
    fills, [(x, y, width, height)] = picked_samples((300, 300), painting, STROKES)
    assert abs(x + width / 2 - 201) < 10 and 40 < y + height / 2 < 140
    assert max(top + tall for _, top, _, tall in fills) <= 170


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["8 bits", "16-bit grey", "floats", "JPEG", "a faint layer"])
def test_a_label_map_with_soft_edges_has_the_regions_that_were_painted(form, tmp_path):
    picture, inside, _ = shape("ring", 240, 40)
    soft = ndimage.gaussian_filter(picture * 1.0, (0.7, 0.7, 0))
    eight = np.rint(soft).astype(np.uint8)
    Image.fromarray(eight).save(tmp_path / "map.jpg")
    label_map = {
        "8 bits": eight,
        "16-bit grey": np.rint(soft[..., 0] * 257).astype(np.uint16),
        "floats": soft[..., 0] / 255,
        "JPEG": tmp_path / "map.jpg",
        "a faint layer": Image.fromarray(np.dstack([picture, eight[..., 0] - 70])),
    }[form]
    labels = regions_of(opaque(picture.repeat(2, 0).repeat(2, 1)), PAINT, label_map)
    assert len(np.unique(labels)) == 2
    assert len(np.unique(labels[::2, ::2][inside])) == 1

"""What samples and regions mean to each method. Results are compared with the API's."""

from dataclasses import replace

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.core.declarations import declarations
from realtime_style.photo.brushwork.regions import regions_of
from realtime_style.photo.brushwork.samples import picked_samples
from realtime_style.viewer.photo.document import InputPicture, MarkedSample
from realtime_style.viewer.photo.methods import (
    DEFAULTS,
    MethodCall,
    RegionRequest,
    SampleRequest,
    assign_roles,
)
from tests.viewer.photo.pictures import BANDS, BLUE_PART, LEFT, PAINTING, PHOTO, RED_PART, RIGHT

RED = MarkedSample(1, PAINTING, RED_PART, (LEFT,), keep_colour=True)
BLUE = MarkedSample(2, PAINTING, BLUE_PART)
LINE = MarkedSample(3, PAINTING, (90, 10, 40, 40), outline=True)


def run(method, *samples, selected=None, photo=PHOTO, **values):
    roles, shares = assign_roles(method, samples, selected), []
    call = MethodCall(photo, (PAINTING,), roles, replace(DEFAULTS[method], **values))
    pixels = call.run(shares.append)
    assert shares == sorted(shares)
    assert 0.2 < shares[-1] <= 1
    return pixels


def test_each_method_gives_samples_their_roles():
    samples = RED, BLUE, LINE, replace(BLUE, number=4), replace(BLUE, number=5)

    def roles(method):
        return {sample.number: role for sample, role in assign_roles(method, samples, BLUE)}

    assert roles("paint") == dict.fromkeys((1, 2, 4, 5), "fill")
    assert roles("strokes") == {**roles("paint"), 3: "outline"}
    assert roles("transfer") == {2: "style"}
    assert roles("augment") == {1: "regions", 2: "rest", 4: "isotropic"}


def test_paint_and_strokes_take_samples_their_regions_and_a_frames_segments():
    segments = BANDS // 2 - 1
    frame = replace(PHOTO, segments=segments)
    fills = [rs.PaintSample(RED_PART, at=[LEFT], keep_colour=True), rs.PaintSample(BLUE_PART)]
    inputs, options = (PHOTO.pixels, PAINTING.pixels), {"samples": fills, "regions": segments}
    painted = run("paint", RED, BLUE, LINE, photo=frame, seed=3)
    assert np.array_equal(painted, rs.paint(*inputs, rs.PaintSettings(seed=3), **options))
    assert (painted[:, :56, 0] > painted[:, :56, 2]).mean() > 0.95  # two bands are one segment
    expected = rs.strokes(*inputs, outlines=[rs.PaintSample(LINE.rectangle)], **options)
    assert np.array_equal(run("strokes", RED, BLUE, LINE, photo=frame), expected)


def test_a_bad_sample_is_named_by_its_number():
    with pytest.raises(rs.InputError, match=r"^Sample 7 of hatching is 9x8, too small"):
        run("paint", RED, MarkedSample(7, PAINTING, (1, 2, 9, 8)))


def test_transfer_takes_the_selected_sample_or_else_the_painting(kernels):
    expected = rs.transfer(PHOTO.pixels, PAINTING.pixels[8:72, 88:152], adjust_intensity=True)
    result = run("transfer", RED, BLUE, selected=BLUE, adjust_intensity=True)
    assert np.array_equal(result, expected.pixels)
    assert np.array_equal(run("transfer", RED), rs.transfer(PHOTO.pixels, PAINTING.pixels).pixels)


def test_augment_textures_assigned_regions_and_spares_the_rest(kernels):
    assigned = replace(RED, points=(LEFT, RIGHT))
    changed = run("augment", assigned, compress=False, isotropic_alpha=0.3) != PHOTO.pixels
    assert changed[:, :28, 0].mean() > 0.5 < changed[:, 68:, 0].mean()
    assert not changed[:, 36:60].any()
    region = rs.TextureRegion((BANDS == 0) * np.uint8(255), texture=RED.pixels)
    expected = rs.augment(PHOTO.pixels, BLUE.pixels, isotropic=LINE.pixels, regions=[region])
    frame = replace(PHOTO, segments=BANDS)
    result = run("augment", RED, BLUE, replace(LINE, outline=False), photo=frame)
    assert np.array_equal(result, expected)


@pytest.mark.parametrize("method", ["paint", "strokes"])
def test_previews_leave_out_only_settings_that_do_not_matter_to_them(method, oil):
    values = {}
    for name, setting in declarations(DEFAULTS[method]).items():
        if ends := setting.range.ends:
            values[name] = setting.kind(ends[0] + (ends[1] - ends[0]) / 7)
        elif setting.choices:
            values[name] = setting.choices[-1]
    settings = replace(DEFAULTS[method], **values, seed=9)
    picture = InputPicture("oil", np.array(oil.picture().convert("RGBA").resize((160, 160))))
    labels = RegionRequest.of(picture, settings).find()
    assert np.array_equal(labels, regions_of(picture.pixels, settings))
    picks = SampleRequest.of(picture, PHOTO, settings).find()
    assert picks == picked_samples(PHOTO.size, picture.pixels, settings)

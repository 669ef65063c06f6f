import colorsys
from itertools import groupby, pairwise

import numpy as np
import pytest
from PIL import Image
from skimage import data as samples

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.synthesis.patchmatch.transfer import match_intensity
from tests.reference import patches as reference
from tests.render.guide_images.generated import clouds, coherence, noise

pytestmark = pytest.mark.usefixtures("kernels")


def shrunk(picture, size):
    return np.array(Image.fromarray(picture).convert("RGB").resize(size, Image.Resampling.LANCZOS))


PHOTO, PAINTING = shrunk(samples.astronaut(), (48, 48)), shrunk(samples.coffee(), (60, 40))


def transfer(photo=PHOTO, painting=PAINTING, **settings):
    return rs.transfer(photo, painting, rs.TransferSettings(**settings))


def test_the_result_is_equation_7_of_its_matches_and_has_its_last_energy():
    result = transfer()
    expected = reference.vote(PHOTO.astype(float), PAINTING, result.source_coords, 1, 0.5)
    assert np.abs(result.pixels[..., :3] - expected).max() <= 0.501
    patches = reference.distances(expected, PAINTING, result.source_coords, 1).sum()
    energy = np.square(expected - PHOTO).sum() + 0.5 * patches
    assert result.energies[-1].value == pytest.approx(energy, rel=1e-5)


@pytest.mark.parametrize("settings", [{}, {"patch_size": 5, "alpha": 2}, {"adaptive": True}])
def test_energy_never_rises_in_a_level_which_ends_at_the_first_small_gain(settings):
    levels = groupby(transfer(**settings).energies, lambda energy: energy.level)
    runs = {level: [energy.value for energy in run] for level, run in levels}
    assert list(runs) == [3, 2, 1, 0]
    for values in runs.values():
        *gains, last = (1 - after / before for before, after in pairwise(values))
        assert min(gains, default=1) > 0.003 >= last > -1e-6


def over_exhaustive(photo, painting, radius):
    matches = transfer(photo, painting, patch_size=2 * radius + 1).source_coords
    output = reference.vote(photo.astype(float), painting, matches, radius, 0.5)
    found = reference.distances(output, painting, matches, radius).sum()
    return found / reference.least_distances(output, painting, radius).sum()


@pytest.mark.parametrize("radius", [1, 2])
def test_the_matches_are_within_five_per_cent_of_an_exhaustive_search(radius):
    assert 1 <= over_exhaustive(PHOTO, PAINTING, radius) < 1.05


def test_that_holds_for_real_paintings(data):
    photo = shrunk(np.array(Image.open(data / "photos" / "columns.jpg")), (48, 64))
    for path in (data / "paintings").iterdir():
        painting = shrunk(np.array(Image.open(path).convert("RGB")), (72, 54))
        assert 1 <= over_exhaustive(photo, painting, 1) < 1.05, path.name


def test_a_larger_alpha_moves_further_from_the_photo():
    results = [transfer(alpha=alpha).pixels[..., :3] for alpha in (0, 0.05, 0.5, 5)]
    away = [np.square(result - PHOTO.astype(float)).mean() for result in results]
    assert away[0] == 0
    assert all(near < far for near, far in pairwise(away))


def test_a_seed_repeats():
    first, again, other = (transfer(seed=seed).pixels for seed in (-1, np.int64(-1), 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_callback_may_render(draw, ball):
    def render(_):
        rs.describe_driver()
        draw(ball).read()

    look = rs.TransferSettings(pyramid_levels=1, tolerance=0.5)
    expected = rs.transfer(PHOTO, PAINTING, look).pixels
    assert np.array_equal(rs.transfer(PHOTO, PAINTING, look, on_iteration=render).pixels, expected)


def test_adaptive_patches_are_long_where_the_photo_is_even_and_keep_its_detail():
    photo = np.hstack([np.full((48, 40, 3), 128, np.uint8), PHOTO])
    painting = noise((48, 48)) // 2 + clouds((48, 48)) // 2
    small, large, adaptive = (
        transfer(photo, painting, **options)
        for options in ({}, {"patch_size": 11}, {"adaptive": True})
    )
    sky = [coherence(result.source_coords[:, :30]) for result in (small, adaptive)]
    assert 1 - sky[1] < 0.6 * (1 - sky[0])  # the share of pixels at which a stroke ends
    away = [
        np.square(result.pixels[:, 45:, :3] - photo[:, 45:] * 1.0).mean()
        for result in (adaptive, large)
    ]
    assert away[0] < 0.7 * away[1]


def test_a_large_photo_is_searched_at_the_working_size_and_painted_at_its_own():
    photo, painting = shrunk(PHOTO, (144, 144)), shrunk(PAINTING, (216, 144))
    small, large = (
        transfer(photo, painting, working_size=48, enlarge=enlarge) for enlarge in (False, True)
    )
    assert (small.pixels.shape, large.pixels.shape) == ((48, 48, 4), (144, 144, 4))
    assert np.array_equal(small.source_coords, large.source_coords)
    centres = large.pixels[1::3, 1::3].astype(int)  # which lie on the pixels of the search
    assert np.abs(centres - small.pixels).mean() < 2


def test_clear_pixels_take_no_part():
    photo, painting = (
        np.dstack([rgb, np.full(rgb.shape[:2], 255, "u1")]) for rgb in (PHOTO, PAINTING)
    )
    photo[:10, :, 3], painting[:, 30:] = 0, (0, 255, 0, 0)
    photo[20:30, 20:30, :3] = 0, 255, 0
    result = transfer(photo, painting, alpha=100)
    assert np.array_equal(result.pixels[..., 3], photo[..., 3])
    assert (result.source_coords[:10] == -1).all()
    assert result.source_coords[10:, :, 0].max() < 30
    assert (result.pixels[10:, :, 1] - result.pixels[10:, :, 0].astype(int)).max() < 20


def test_faint_paint_does_not_leak_when_it_is_resized():
    painting = np.dstack([noise((80, 100)) * np.uint8([0, 1, 1]), np.full((80, 100), 255, "u1")])
    painting[:, np.arange(100) // 8 % 2 == 0] = 255, 0, 0, 120
    photo = shrunk(PHOTO, (80, 80)) * np.uint8([0, 1, 1])
    assert transfer(photo, painting, working_size=40).pixels[..., 0].max() == 0


def test_a_long_painting_need_not_fit_the_driver_at_the_photos_scale():
    result = transfer(shrunk(PHOTO, (300, 300)), noise((10, 1200)), working_size=10)
    assert result.pixels.shape == (300, 300, 4)


def test_the_intensity_adjustment_is_equation_8():
    photo, painting = (np.array(Image.fromarray(rgb).convert("RGBA")) for rgb in (PHOTO, PAINTING))
    adjusted = match_intensity(photo, painting)[..., :3]
    before, after = PHOTO.max(axis=-1).ravel(), adjusted.max(axis=-1).ravel()
    wanted = np.sort(PAINTING.max(axis=-1), axis=None)
    by_rank = after[np.lexsort((after, before))]
    assert np.array_equal(by_rank, wanted[np.arange(48 * 48) * len(wanted) // (48 * 48)])
    vivid = (np.ptp(PHOTO, axis=-1) > 60) & (adjusted.max(axis=-1) > 60)
    old, new = ([colorsys.rgb_to_hsv(*rgb / 255) for rgb in x[vivid]] for x in (PHOTO, adjusted))
    assert np.abs((np.subtract(old, new)[:, :2] + 0.5) % 1 - 0.5).max() < 0.02


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PHOTO).save("photo.png")
    Image.fromarray(PAINTING).save("art.png")
    Image.fromarray(PAINTING[:4, :9]).save("scrap.png")
    return tmp_path


def test_the_command_writes_both_pictures_the_energies_and_their_plot(files, capsys):
    line = "transfer photo.png --style art.png -o out.png --alpha 1 --intensity both --plot e.svg"
    assert main(line.split()) == 0
    plain, adjusted = capsys.readouterr().out.split("with the intensity adjusted:\n")
    for name, report, adjust in (("out.png", plain, False), ("out_adjusted.png", adjusted, True)):
        result = rs.transfer(PHOTO, PAINTING, rs.TransferSettings(alpha=1), adjust_intensity=adjust)
        assert np.array_equal(Image.open(name), result.pixels[..., :3])
        printed = [float(line.split()[5]) for line in report.splitlines()]
        assert printed == pytest.approx([energy.value for energy in result.energies], rel=1e-5)
    assert all(text in (files / "e.svg").read_text() for text in ("level 3", "intensity adjusted"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--style art.png -o a.png --patch-size 4", "must be odd, so that a patch has a centre"),
        ("--style scrap.png -o a.png --patch-size 5", "scrap.png is 9x4, smaller than one 5x5"),
        ("--style art.png -o a.png --alpha=-1", "alpha must be"),
        ("--style art.png -o art.png", "art.png: is one of the inputs"),
        ("--style art.png -o a.png --plot photo.png", "photo.png: is one of the inputs"),
        ("--style art.png -o a.png --plot a.png", "is also the name of another output"),
        ("--style art.png -o a.png --plot a.txt", "must end in one of .png, .svg, .pdf"),
        ("--style gone.png -o a.png", "gone.png: cannot read"),
    ],
)
def test_errors_name_the_cause_and_write_nothing(files, capsys, flags, message):
    before = {path: path.read_bytes() for path in files.iterdir()}
    assert main(f"transfer photo.png {flags}".split()) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in files.iterdir()} == before

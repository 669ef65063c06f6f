import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main, synthesis
from tests.reference import patches as reference
from tests.render.guide_images.generated import clouds, noise, positions, stripes

pytestmark = pytest.mark.usefixtures("kernels")

SHAPE = (48, 56)
PAINT, GUIDE = noise(SHAPE), clouds(SHAPE) // 2 + noise(SHAPE, seed=1) // 2
CROP = np.s_[7:40, 11:50]
OPAQUE = np.full(SHAPE, 255, np.uint8)


def synthesize(sources, targets, weights=None, paint=PAINT, masks=(None, None), **settings):
    style = rs.load_guided_style(
        paint, sources, weights=weights, mask=masks[0], method="patchmatch"
    )
    return rs.synthesize(style, targets, rs.SynthSettings(**settings), mask=masks[1])


@pytest.mark.parametrize(
    ("source", "target"),
    [(GUIDE, GUIDE), (GUIDE / 255 * 40 - 7,) * 2, (GUIDE, GUIDE.astype(np.uint16) * 257)],
)
def test_a_crop_of_the_guide_gives_that_crop_of_the_paint(source, target):
    result = synthesize(source, target[CROP], [4])
    assert (result.pixels[..., :3] == PAINT[CROP]).all(axis=-1).mean() > 0.98
    assert result.pixels[..., 3].min() == 255


def test_weights_mean_what_they_do_in_ebsynth():
    """Each is shared by its guide's channels, where grey is one and alpha is one more."""
    grey, alpha = noise(SHAPE, 1, 2), noise(SHAPE, 1, 3)
    clear = Image.fromarray(np.dstack([grey, alpha]))
    sources = [GUIDE, grey.repeat(3, axis=-1), clear]
    targets = [GUIDE[::-1], grey[::-1], clear.transpose(Image.Transpose.FLIP_TOP_BOTTOM)]
    result = synthesize(sources, targets, [6, None, 5], style_weight=2, iterations=1)
    weights = np.sqrt([2 / 3] * 3 + [6 / 3] * 3 + [1 / 3] + [5 / 2] * 2)
    guides, matches = np.dstack([GUIDE, grey, grey, alpha]), result.source_coords
    output = reference.vote(np.zeros(PAINT.shape), PAINT, matches, 2, 1, photo_weight=0)
    assert np.abs(result.pixels[..., :3] - output).max() <= 0.501
    both = np.dstack([output, guides[::-1]]) * weights, np.dstack([PAINT, guides]) * weights
    energy = reference.distances(*both, matches, 2).sum()
    assert result.energies[-1].value == pytest.approx(energy, rel=1e-4)


def test_a_grey_guide_pairs_with_a_colour_one():
    grey = GUIDE[..., :1]
    for pair in ((GUIDE, grey), (grey, GUIDE)):
        widened = [np.broadcast_to(guide, GUIDE.shape) for guide in pair]
        first, second = (synthesize(*guides, iterations=1).pixels for guides in (pair, widened))
        assert np.array_equal(first, second)


def test_a_source_guide_with_nothing_in_it_is_named():
    with pytest.raises(rs.InputError, match="source guide 2: every pixel is transparent"):
        synthesize([GUIDE, np.full(SHAPE, np.nan)], [GUIDE, np.zeros(SHAPE)])


def test_uniformity_keeps_the_smoothest_part_from_winning():
    paint = 98 + PAINT // 4
    paint[:, :20] = 130
    flat = np.zeros((*SHAPE, 3), np.uint8), np.zeros((64, 64, 3), np.uint8)
    plain, even = (
        synthesize(*flat, paint=paint, uniformity=uniformity) for uniformity in (0, 3500)
    )
    assert (plain.source_coords[..., 0] >= 20).mean() < 0.2
    assert (even.source_coords[..., 0] >= 20).mean() > 0.45
    assert even.pixels[..., :3].std() > 2 * plain.pixels[..., :3].std()


def test_a_real_example_is_as_crisp_as_ebsynths_and_follows_its_labels(data):
    folder = data / "analogies" / "texbynum"
    source, target, paint, peer = (
        np.array(Image.open(folder / f"{name}.png"))
        for name in ("source_segment", "target_segment", "source_photo", "ebsynth_output")
    )
    result = synthesize(source, target, paint=paint, patch_size=3, uniformity=1000)
    ours, theirs = (
        np.abs(np.diff(pixels[..., :3] * 1.0, axis=1)).mean() for pixels in (result.pixels, peer)
    )
    assert ours > 0.92 * theirs
    found = source[result.source_coords[..., 1], result.source_coords[..., 0]]
    assert (np.abs(found - target.astype(int)).max(axis=-1) < 32).mean() > 0.95


def test_a_seed_repeats_and_progress_rises_to_one():
    style, shares = rs.load_guided_style(PAINT, GUIDE), []
    first, again, other = (
        rs.synthesize(style, GUIDE[::-1], rs.SynthSettings(seed=seed), on_progress=report).pixels
        for seed, report in ((1, shares.append), (1, None), (2, None))
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert shares == sorted(shares)
    assert (len(shares), shares[-1]) == (3 * 6, pytest.approx(1))


def test_masks_bound_the_paint_and_the_result():
    paint, usable = PAINT // 2, np.ones(SHAPE, bool)
    paint[10:30, 10:30], usable[10:30, 10:30] = 255, False
    shown = np.tile(np.linspace(-200, 400, SHAPE[1]).clip(0, 255).astype(np.uint8), (SHAPE[0], 1))
    result = synthesize(GUIDE, GUIDE, [4], paint, (usable, shown))
    assert np.array_equal(result.pixels[..., 3], shown)
    assert result.pixels[..., :3].max() < 128
    assert np.array_equal(result.source_coords[..., 0] < 0, shown == 0)
    assert np.array_equal(result.pixels[35:-4, 35:-4, :3], paint[35:-4, 35:-4])
    assert not synthesize(GUIDE, GUIDE, masks=(None, 0 * shown)).pixels.any()


def test_nothing_crosses_segments():
    source, target = stripes(SHAPE, 19, 3), stripes((40, 70), 7, 3, slant=1)
    paint = PAINT // 4 + 80 * source[..., None]
    guides = [source, GUIDE], [target, clouds((40, 70))]
    result = synthesize(*guides, ["segments", 1], paint)
    assert (result.pixels[..., :3] // 80 == target[..., None]).all()


def test_the_paints_alpha_is_painted_and_what_it_hides_stays_hidden():
    paint = np.dstack([PAINT, OPAQUE]) * np.uint8([1, 0, 0, 1])
    paint[:, 28:] = 0, 255, 0, 0
    result = synthesize(positions(SHAPE), positions(SHAPE)[:, ::-1], [50], paint)
    assert result.pixels[:, :22, 3].max() == 0
    assert result.pixels[:, 34:, 3].min() == 255
    assert result.pixels[..., 1].max() == 0
    backed = synthesize(positions(SHAPE), positions(SHAPE)[:, ::-1], [50], paint, background="blue")
    assert (backed.pixels[:, :22] == (0, 0, 255, 255)).all()


def test_a_target_stays_clear_where_the_source_has_nothing_clear_to_show():
    alpha = OPAQUE * (stripes(SHAPE, 28, 2) == 0)
    result = synthesize(GUIDE, np.dstack([GUIDE, alpha]), [4])
    assert np.array_equal(result.pixels[..., 3], alpha)
    assert np.array_equal(result.pixels[5:-5, 5:28, :3], PAINT[5:-5, 5:28])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pictures = {"paint": PAINT, "source": GUIDE, "t_1": GUIDE[::-1], "t_2": GUIDE[:, ::-1]}
    pictures |= {"scrap": PAINT[:4, :9], "m_1": OPAQUE, "m_2": 0 * OPAQUE}
    for name, pixels in pictures.items():
        Image.fromarray(pixels).save(f"{name}.png")
    return tmp_path


def test_an_ebsynth_line_works_unchanged(files):
    line = "synth -style paint.png -guide source.png t_1.png -weight 2 -patchsize 3 -extrapass3x3"
    assert main(line.split()) == 0
    expected = synthesize(GUIDE, GUIDE[::-1], [2], patch_size=3, extra_pass=True)
    assert np.array_equal(Image.open("output.png"), expected.pixels[..., :3])


def test_every_flag_of_ebsynth_has_its_setting(monkeypatch):
    seen = {}
    monkeypatch.setattr(synthesis, "load_guided_style", lambda *_, **more: seen.update(more))
    monkeypatch.setattr(
        synthesis, "render_guided", lambda *args, **more: seen.update(more, to=args[2])
    )
    line = """synth -guide a b -weight 9 -uniformity 10 -weight 2 -style s -weight 3 -guide c d
        -output x.png -patchsize 5 -patchsize 7 -pyramidlevels 2 -searchvoteiters 8 --seed 4
        -patchmatchiters 1 -stopthreshold 0 -extrapass3x3 -backend cuda --guide e f -weight 0.5"""
    assert main(line.split()) == 0
    assert (seen["weights"], seen["to"]) == ([[2], None, [0.5]], "x.png")
    assert seen["settings"] == rs.SynthSettings(
        **{"style_weight": 3, "uniformity": 10, "patch_size": 7, "pyramid_levels": 2, "seed": 4},
        **{"iterations": 8, "search_steps": 1, "stop_threshold": 0, "extra_pass": True},
    )


@pytest.mark.parametrize("method", ["patchmatch", "blit"])
def test_a_sequence_with_masks(files, method):
    line = f"synth --style paint.png --guide source.png t_%d.png --mask m_%d.png --method {method}"
    assert main(f"{line} -o out_%d.png".split()) == 0
    first, second = (np.array(Image.open(f"out_{number}.png")) for number in (1, 2))
    assert (first[..., 3].min(), second[..., 3].max()) == (255, 0)
    if method == "patchmatch":
        assert np.array_equal(first, synthesize(GUIDE, GUIDE[::-1]).pixels)
        assert main(f"{line} -o out.gif".split()) == 0
        assert np.abs(np.array(Image.open("out.gif").convert("RGBA"), int) - first).mean() < 20


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-guide source.png t_1.png -patchsize 6", "must be odd, so that a patch has a centre"),
        ("-style scrap.png -guide scrap.png t_1.png", "scrap.png is 9x4, smaller than one 5x5"),
        ("-guide scrap.png t_1.png", "scrap.png is 9x4, but paint.png is 56x48"),
        ("-guide source.png t_1.png -guide source.png scrap.png", "must all have one size"),
        ("-guide source.png t_1.png --mask scrap.png", "a mask must have the size of the target"),
        ("-guide source.png t_1.png --style-mask m_2.png", "m_2.png: no pixel is opaque"),
        ("-guide source.png -weight 2", "-guide takes a SOURCE and a TARGET"),
        ("-guide source.png t_1.png -weight -2", "a weight must be"),
        ("-guide source.png t_1.png --mask m_1.png -output m_1.png", "is one of the inputs"),
        ("-guide source.png t_1.png --background t_2.png -o t_2.png", "is one of the inputs"),
        ("-guide source.png t_1.png -output a.bmp", "must end in one of .png"),
        ("-guide source.png t_1.png --threshold 9", "--threshold needs --method blit"),
        ("-guide source.png t_1.png --method blit -patchsize 3", "needs --method patchmatch"),
        ("-guide source.png t_1.png --background nothing", "no such colour or file"),
    ],
)
def test_errors_name_the_cause_and_write_nothing(files, capsys, flags, message):
    before = {path: path.read_bytes() for path in files.iterdir()}
    assert main(f"synth -style paint.png {flags}".split()) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in files.iterdir()} == before

import moderngl
import numpy as np
import pytest
from PIL import Image
from skimage import data as samples

import realtime_style as rs
from realtime_style.cli import main
from realtime_style.gpu.context import create_context
from realtime_style.gpu.objects import read_texture
from realtime_style.render.passes.grain import make_tile
from realtime_style.synthesis.laplacian.exemplar import read_texture_picture
from realtime_style.synthesis.laplacian.mixer import TextureBands
from tests import shapes
from tests.reference import laplacian as reference

SIZE = (160, 120)


@pytest.fixture(scope="module")
def host():
    ctx = create_context()
    with rs.Renderer(SIZE, ctx=ctx) as renderer:
        yield ctx, renderer
    ctx.release()


@pytest.fixture
def add_grain(host):
    """From pixels to pixels, top row first, by way of a host's texture."""
    ctx, renderer = host

    def add_grain(pixels, dtype="f1", time=0, **settings):
        texture = ctx.texture(SIZE, pixels.shape[-1], pixels[::-1].tobytes(), dtype=dtype)
        texture.filter = moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR  # with no mipmaps
        result = read_texture(renderer.add_grain(texture, rs.BlitSettings(**settings), time=time))
        assert texture.read() == pixels[::-1].tobytes()
        texture.release()
        return result

    with ctx:
        yield add_grain


@pytest.fixture
def photo():
    return samples.astronaut()[::3, ::3][:120, :160]


@pytest.mark.parametrize("name", ["canvas", "paper", "film"])
def test_a_grain_is_the_papers_mix_with_its_tile(add_grain, photo, name):
    tile = make_tile(read_texture_picture(name)[0], 1, 32, 4096)[::-1]
    levels = reference.weighted(tile, 5, 0.04, "wrap")
    corner = [level[: -(-120 >> k), : -(-160 >> k)] for k, level in enumerate(levels)]
    wanted, exists = reference.mixed(photo[::-1], corner)
    errors = np.abs(add_grain(photo, grain=name)[::-1, :, :3] - wanted).max(-1)
    assert np.abs(wanted - photo[::-1]).mean() > 1.5
    assert (errors[exists] > 1).mean() < 0.001  # Eq. 7 jumps where two opposite details tie


def test_a_frame_ends_with_the_same_pass_and_keeps_its_transparency(draw, ball, add_grain, host):
    plain, grained = (draw(ball, **look).read() for look in ({}, {"grain": "canvas"}))
    with host[0]:
        assert np.array_equal(grained, add_grain(plain, grain="canvas"))
    clear = plain[..., 3] == 0
    assert np.array_equal(grained[..., 3], plain[..., 3])
    assert np.array_equal(grained[clear], plain[clear])
    assert (grained != plain).any(-1)[~clear].mean() > 0.5


def test_floats_are_clamped_and_no_grain_is_a_copy(add_grain, photo):
    floats = photo / np.float32(255)
    assert np.array_equal(add_grain(floats, "f4", grain="paper"), add_grain(photo, grain="paper"))
    floats[0, 0] = np.nan, np.inf, -3
    result = add_grain(floats, "f4")
    assert result[0, 0].tolist() == [0, 255, 0, 255]
    assert np.array_equal(result[1:, :, :3], photo[1:])


def test_film_alone_moves_unless_told(add_grain, photo):
    def moves(**settings):
        first, second, again = (add_grain(photo, time=time, **settings) for time in (1, 2, 1))
        assert np.array_equal(first, again)
        return not np.array_equal(first, second)

    assert [moves(grain=name) for name in ("film", "paper")] == [True, False]
    assert not moves(grain="film", grain_moves=False)
    assert moves(grain="paper", grain_moves=True)
    assert not np.array_equal(*(add_grain(photo, grain="paper", seed=seed) for seed in (0, 1)))


def test_scale_enlarges_a_grain_at_much_the_same_strength(add_grain):
    grey = np.full((120, 160, 3), 128, np.uint8)
    fine, coarse = (
        add_grain(grey, grain="paper", grain_scale=scale)[..., 0] / 1 for scale in (1, 2)
    )
    assert 0.7 < coarse.std() / fine.std() < 1.4
    assert np.diff(coarse).std() / coarse.std() < 0.7 * np.diff(fine).std() / fine.std()


def test_a_pyramid_is_prepared_once_for_each_save(add_grain, photo, tmp_path, monkeypatch):
    laid, lay, path = [], TextureBands.lay, tmp_path / "mine.png"
    monkeypatch.setattr(TextureBands, "lay", lambda *args: laid.append(lay(*args)))
    Image.fromarray(samples.gravel()[:70, :45]).save(path)
    first = [add_grain(photo, grain=path, grain_alpha=alpha, seed=3) for alpha in (0.2, 0.1)][-1]
    assert len(laid) == 1
    Image.fromarray(samples.brick()[:70, :90]).save(path)
    assert not np.array_equal(add_grain(photo, grain=path, grain_alpha=0.1, seed=3), first)
    assert len(laid) == 2


@pytest.mark.parametrize("scale", [0.5, 1, 3])
def test_a_tile_of_an_unevenly_lit_picture_has_no_seam(scale):
    uneven = samples.gravel()[:300, :270] / np.float32(999) + np.linspace(0, 0.7, 270, dtype="f4")
    tile = make_tile(uneven, scale, 32, 4096)
    assert np.abs(tile[:, 0] - tile[:, -1]).mean() < 2 * np.abs(np.diff(tile)).mean()


@pytest.mark.parametrize("name", ["canvas", "paper", "film"])
def test_a_tile_that_repeats_already_is_left_as_it_is(name):
    lightness = read_texture_picture(name)[0]
    assert np.array_equal(make_tile(lightness, 1, 32, 4096), lightness)


def test_bad_input_is_named(add_grain, photo, host, tmp_path):
    Image.new("RGB", (9, 9), "teal").save(tmp_path / "flat.png")
    with pytest.raises(rs.InputError, match=r"flat\.png: has no contrast"):
        add_grain(photo, grain=tmp_path / "flat.png")
    with pytest.raises(rs.InputError, match="built-in grains: canvas, film, paper"):
        add_grain(photo, grain="linen")
    with pytest.raises(rs.SettingsError, match="3 or more components"):
        add_grain(photo[..., :1], grain="paper")
    with pytest.raises(rs.SettingsError, match=r"must be a moderngl\.Texture"):
        host[1].add_grain(photo, rs.BlitSettings(grain="paper"))


def test_a_turntable_has_the_grain_and_film_changes_in_each_frame(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(shapes.noise()).save("sphere.png")
    line = "turntable teapot --style sphere.png -o turn/ --frames 2 --size 64x32 --quiet"
    assert main([*line.split(), "--background", "grey", "--grain", "film"]) == 0
    assert main([*line.split(), "--grain", "turn/frame_0001.png"]) == 2  # it would be replaced
    first, second = (
        np.array(Image.open(f"turn/frame_000{index}.png"))[:, :10, 0] for index in (0, 1)
    )
    assert min(first.std(), second.std()) > 3
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.4


def test_the_white_of_a_format_without_alpha_takes_the_grain(tmp_path, ball):
    look = rs.BlitSettings(grain="paper", grain_scale=np.uint8(2))
    rs.render_still(ball, shapes.noise_style(), tmp_path / "a.jpg", settings=look, size=(96, 32))
    assert np.array(Image.open(tmp_path / "a.jpg"))[:, :20].std() > 2


def test_guided_blitting_takes_a_grain_and_spares_its_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(samples.gravel()[:32, :32]).save("a.png")
    Image.new("L", (32, 32), 128).save("grey.png")
    line = "synth --method blit --style grey.png --guide a.png a.png --grain {} -o out.png"
    assert main(line.format("paper").split()) == 0
    assert np.array(Image.open("out.png"))[..., 0].std() > 3
    assert main(line.format("out.png").split()) == 2

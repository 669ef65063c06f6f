import io
import os
import struct
import sys
import warnings

import numpy as np
import OpenEXR
import pillow_heif
import pytest
import tifffile
from PIL import EpsImagePlugin, Image, ImageOps

import realtime_style as rs
from realtime_style.core.resources import find_input
from realtime_style.files.images.guides import read_guide_file
from realtime_style.files.images.opening import open_image
from realtime_style.files.images.stills import read_image, read_label_image
from realtime_style.testing import compare
from tests.files import writers
from tests.files.writers import png, srgb, write_exr

LINEAR, LINEAR_GREY = writers.rgb_profile(1), writers.grey_profile(1)
SIX = np.arange(6, dtype=np.uint8).reshape(2, 3) * 40


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.png"):
        (tmp_path / name).write_bytes(content)
        return read_image(tmp_path / name)

    return read


def saved(image, kind, **options):
    stream = io.BytesIO()
    (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(
        stream, kind, **options
    )
    return stream.getvalue()


def tiff(values, dtype, **options):
    stream, values = io.BytesIO(), np.array(values, dtype)
    options.setdefault("photometric", "rgb" if values.shape[2:] >= (3,) else "minisblack")
    tifffile.imwrite(stream, values, **options)
    return stream.getvalue()


def heic(image, **options):
    stream = io.BytesIO()
    pillow_heif.from_pillow(image).save(stream, quality=-1, chroma=444, **options)
    return stream.getvalue()


def near(actual, expected, levels=1):
    np.testing.assert_allclose(actual, np.broadcast_to(expected, actual.shape), atol=levels)


def test_sixteen_bit_grey_is_scaled_and_not_clipped(tmp_path):
    Image.fromarray(np.array([[0, 128 * 257, 65535]], np.uint16)).save(tmp_path / "a.png")
    assert read_image(tmp_path / "a.png")[0, :, 0].tolist() == [0, 128, 255]


def test_a_photo_is_turned_upright(tmp_path):
    image, exif = Image.fromarray(np.array([[10, 20, 30]], np.uint8)), Image.Exif()
    exif[0x0112] = 6  # the left column is the top
    image.save(tmp_path / "a.png", exif=exif)
    assert read_image(tmp_path / "a.png")[..., 0].tolist() == [[10], [20], [30]]


def test_a_palettes_transparency_is_kept(tmp_path):
    image = Image.fromarray(np.array([[0, 1]], np.uint8))
    image.putpalette([1, 2, 3, 4, 5, 6])
    image.save(tmp_path / "a.png", transparency=1)
    assert read_image(tmp_path / "a.png").tolist() == [[[1, 2, 3, 255], [4, 5, 6, 0]]]


@pytest.mark.parametrize(
    ("length", "message"), [(0, "empty"), (4, "not a known image format"), (900, "truncated")]
)
def test_a_cut_off_image_names_the_cause(tmp_path, length, message):
    whole = find_input("oil", "styles").read_bytes()
    (tmp_path / "a.png").write_bytes(whole[:length])
    with pytest.raises(rs.InputError, match=f"a.png: .*{message}"):
        read_image(tmp_path / "a.png")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (png([[[32896], [32897]]], tRNS=b"\x80\x80"), [[128, 128, 128, 0], [128, 128, 128, 255]]),
        (
            png([[[257, 514, 771], [257, 514, 772]]], tRNS=struct.pack(">3H", 257, 514, 771)),
            [[1, 2, 3, 0], [1, 2, 3, 255]],
        ),
        (png([[[1], [2]]], 2, tRNS=b"\0\1"), [[85, 85, 85, 0], [170, 170, 170, 255]]),
        (png([[[3], [15]]], 4, tRNS=b"\0\x0f"), [[51, 51, 51, 255], [255, 255, 255, 0]]),
        (png([[[0], [1]]], 1, tRNS=b"\0\1"), [[0, 0, 0, 255], [255, 255, 255, 0]]),
        (png([[[70, 9]]], 8), [[70, 70, 70, 9]]),
        (png([[[70 * 257, 9 * 257]]]), [[70, 70, 70, 9]]),
        (png([[[257, 2570, 25700, 51400]]]), [[1, 10, 100, 200]]),
        (writers.grey_tiff((2, 1), 12, b"\xff\xf8\x00\0"), [[255] * 4, [128, 128, 128, 255]]),
        (tiff([[65535]], ">u2", photometric="miniswhite"), [[0, 0, 0, 255]]),
        (tiff([[2**31]], "u4"), [[128, 128, 128, 255]]),
        (tiff([[32767]], "i2"), [[255] * 4]),
        (tiff([[0.2]], "f8"), [[51, 51, 51, 255]]),
        (tiff([[[0.2, 0.4, 1]]], "f4"), [[51, 102, 255, 255]]),
        (tiff([[[0.1, 0.2, 0.4, 0.4]]], "f2", extrasamples=[1]), [[64, 128, 255, 102]]),
        (tiff([[[10, 20, 51, 51]]], "u1", extrasamples=[1]), [[50, 100, 255, 51]]),
        (tiff([[[10, 51]]], "u1", extrasamples=[1]), [[50, 50, 50, 51]]),
        (tiff([[[2570, 0, 13107, 13107]]], "u2", extrasamples=[1]), [[50, 0, 255, 51]]),
        (tiff([[[257, 514, 771, 0]]], "u2", extrasamples=[0]), [[1, 2, 3, 255]]),
        (
            tiff([[[257]], [[514]], [[771]]], "u2", photometric="rgb", planarconfig="separate"),
            [[1, 2, 3, 255]],
        ),
        (saved(np.full((1, 1), 25700, "u2"), "TIFF", compression="tiff_lzw"), [[100] * 3 + [255]]),
        (saved(Image.new("CMYK", (1, 1), (255, 0, 0, 0)), "TIFF"), [[0, 255, 255, 255]]),
        (saved(Image.new("CMYK", (1, 1), (0, 255, 0, 0)), "JPEG"), [[255, 0, 255, 255]]),
        (b"P5 1 1 1023 \x03\xff", [[255] * 4]),
        (writers.psd((9, 8, 7)), [[9, 8, 7, 255]]),
    ],
    ids=lambda _: "",
)
def test_each_way_of_storing_a_colour_gives_that_colour(read, content, expected):
    assert read(content)[0].tolist() == expected


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_format_is_turned_upright_once(tmp_path, read, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    plain = saved(SIX, "PNG", exif=exif)
    expected = np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(plain))))
    deep, tag = SIX.astype(np.uint16) * 257, [(0x0112, "H", 1, orientation)]
    for content in (
        plain,
        saved(SIX, "WEBP", exif=exif, lossless=True),
        saved(SIX, "TIFF", exif=exif),
        saved(SIX, "TIFF", exif=exif, compression="tiff_lzw"),
        saved(deep, "TIFF", exif=exif, compression="tiff_lzw"),
        saved(deep, "PNG", exif=exif),
        png(np.dstack([deep] * 3), eXIf=exif.tobytes()[6:]),
        tiff(np.dstack([deep] * 3), "u2", extratags=tag),
    ):
        assert np.array_equal(read(content)[..., 0], expected)
        guide = read_guide_file(tmp_path / "a.png").values[..., 0]
        assert np.array_equal(guide // (257 if guide.itemsize == 2 else 1), expected)


def test_broken_exif_and_profiles_are_ignored(read):
    for options in ({"exif": b"Exif\0\0nonsense"}, {"icc_profile": b"nonsense"}):
        assert np.array_equal(read(saved(SIX, "PNG", **options))[..., 0], SIX)


def test_a_profile_is_applied_in_every_mode(read):
    grey = Image.new("L", (1, 1), 55)
    for mode, profile in [("L", LINEAR_GREY), ("LA", LINEAR_GREY), ("P", LINEAR), ("RGBA", LINEAR)]:
        near(read(saved(grey.convert(mode), "PNG", icc_profile=profile))[..., :3], 128)
    ink = Image.new("CMYK", (1, 1), (255, 0, 0, 0))
    near(read(saved(ink, "TIFF", icc_profile=writers.grey_ink_profile()))[..., :3], 119, 2)
    wide = png([[[200, 100, 100, 7]]], 8, iCCP=writers.rgb_profile(2.2, writers.P3))
    high, low = (np.array([200, 100]) / 255) ** 2.2
    light = low + (high - low) * np.array([1.2249, -0.0421, -0.0196])  # P3's red in sRGB
    near(read(wide)[0, 0], [*srgb(light), 7])


def test_a_deep_linear_painting_keeps_its_shadows(read):
    ramp = np.arange(0, 4000, 20).reshape(1, -1, 1)
    colour = ramp.repeat(3, axis=2)
    for content in (
        png(ramp, iCCP=LINEAR_GREY),
        png(colour, iCCP=LINEAR),
        tiff(colour, "u2", iccprofile=LINEAR),
        tiff(colour / 65535, "f4", iccprofile=LINEAR),
    ):
        near(read(content)[..., :3], srgb(ramp / 65535), 1.5)


def test_an_exr_is_linear_and_premultiplied(tmp_path):
    path = tmp_path / "a.exr"
    planes = {"R": [0.1, 9, np.nan], "G": [0.25, -1, 0], "B": [0.5, np.inf, 0], "A": [0.5, 1, 0]}
    write_exr(path, planes)
    near(read_image(path)[0], [[*srgb([0.2, 0.5, 1]), 128], [255, 0, 255, 255], [0] * 4], 0.5)
    write_exr(path, {"Y": [0.2]})
    near(read_image(path)[0, 0], [*srgb([0.2] * 3), 255], 0.5)
    aces = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)
    write_exr(path, {"R": [0.3], "G": [0.2], "B": [0.2]}, chromaticities=aces)
    near(read_image(path)[0, 0, :3], srgb(0.2 + 0.1 * np.array([1.705, -0.130, -0.024])))


@pytest.mark.parametrize(
    ("layers", "light"),
    [
        ({"diffuse.": 0.2, "specular.": 0.3}, 0.5),
        ({"View Layer.diffuse.": 0.2, "View Layer.specular.": 0.3}, 0.5),
        ({"ViewLayer.AO.": 0.1, "ViewLayer.Combined.": 0.4}, 0.4),
        ({"": 0.4, "diffuse.": 0.1, "specular.": 0.1}, 0.4),
        ({"one.": 0.1, "two.": 0.2}, None),
    ],
)
def test_the_picture_is_found_among_an_exrs_layers(tmp_path, layers, light):
    write_exr(
        tmp_path / "a.exr", {layer + name: [layers[layer]] for layer in layers for name in "RGB"}
    )
    if light is None:
        with pytest.raises(rs.InputError, match="its layers: one, two"):
            read_image(tmp_path / "a.exr")
    else:
        near(read_image(tmp_path / "a.exr")[..., :3], srgb(light), 0.5)


@pytest.fixture(autouse=True)
def only_the_default_heic_decoder(monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)


def test_heic_is_read_alike_by_either_build_or_the_package_is_named(read, monkeypatch):
    noise = np.random.default_rng(0).integers(256, size=(16, 32, 3), dtype=np.uint8)
    content = heic(Image.fromarray(noise))
    pixels = read(content)
    near(pixels[..., :3], noise, 3)
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    with pytest.raises(rs.InputError, match="read the image: HEIC needs pi-heif"):
        read(content)
    monkeypatch.setitem(sys.modules, "pillow_heif", pillow_heif)
    assert np.array_equal(read(content), pixels)


def test_a_phones_formats_are_read(read):
    exif = Image.Exif()
    exif[0x0112] = 6
    photo = Image.new("RGB", (32, 16), (200, 100, 100))
    for content in (heic(photo, exif=exif.tobytes()), saved(photo, "AVIF", exif=exif)):
        pixels = read(content, "a.HEIC")
        assert pixels.shape == (32, 16, 4)
        near(pixels, (200, 100, 100, 255), 2)
    near(read(heic(photo, color_primaries=12, transfer_characteristics=13)), (215, 93, 97, 255), 2)
    with pytest.raises(rs.InputError, match="HDR"):
        read(heic(photo, color_primaries=9, transfer_characteristics=16))


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP", "TIFF"])
def test_of_many_frames_the_first_is_used_with_a_warning(read, kind):
    more = {"save_all": True, "append_images": [Image.fromarray(255 - SIX)], "lossless": True}
    with pytest.warns(rs.StyleWarning, match="the first"):
        assert np.array_equal(read(saved(SIX, kind, **more))[..., 0], SIX)


def test_small_ids_in_a_deep_label_map_stay_apart(tmp_path):
    (tmp_path / "a.png").write_bytes(png([[[0], [1], [2]]]))
    assert read_label_image(tmp_path / "a.png")[0, :, 0].tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.png", b"version https://git-lfs.github.com/spec/v1\noid sha256:4d", "git lfs pull"),
        ("a.png", b"<!DOCTYPE html><svg>", "a web page"),
        ("a.svg", b'<?xml version="1.0"?>\n<svg>', "SVG"),
        ("a.pdf", b"%PDF-1.7", "PDF"),
        ("a.xcf", b"gimp xcf v011", "GIMP"),
        ("a.kra", b"PK\3\4" + bytes(26) + b"mimetypeapplication/x-krita", "Krita"),
        ("a.psd", writers.psd((9, 8, 7), merged=False), "Maximize Compatibility"),
        ("a.psd", writers.psd(bytes(6), depth=16), "8-bit Photoshop"),
        ("a.png", b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "EPS"),
        ("a.NEF", saved(SIX, "TIFF"), "RAW"),
        ("a.tif", tiff(SIX, "u1", extratags=[(50706, "B", 4, (1, 4, 0, 0))]), "RAW"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_says_what_it_is(tmp_path, monkeypatch, name, content, advice):
    monkeypatch.setattr(EpsImagePlugin, "Ghostscript", lambda *_: pytest.fail("Ghostscript ran"))
    (tmp_path / name).write_bytes(content)
    for reader in (read_image, read_guide_file):
        with pytest.raises(rs.InputError, match=f"{name}: .*{advice}"):
            reader(tmp_path / name)


def test_floats_beyond_white_are_refused_without_a_profile(read):
    with pytest.raises(rs.InputError, match="floats run from 0 to 255"):
        read(tiff([[0, 255]], "f4"))


def test_no_format_is_read_in_part(tmp_path):
    noise = np.random.default_rng(0).integers(0, 256, (32, 32, 3), np.uint8)
    path = tmp_path / "a.exr"
    write_exr(path, dict(zip("RGB", noise.T, strict=True)))
    kinds = ("PNG", "JPEG", "WEBP", "TIFF", "GIF", "BMP", "TGA", "AVIF")
    wholes = [path.read_bytes(), heic(Image.fromarray(noise)), png(noise * np.uint16(257))]
    wholes += [
        tiff(noise, kind, compression=method) for kind in ("u1", "u2") for method in (None, "zlib")
    ]
    for whole in [*wholes, *(saved(noise, kind) for kind in kinds)]:
        for length in (0, 20, len(whole) // 2, len(whole) - 200):
            path.write_bytes(whole[:length])
            for reader in (read_image, read_guide_file):
                with pytest.raises(rs.InputError, match=r"a\.exr: "), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    reader(path)


def test_bytes_are_opened_as_a_file_is():
    with open_image(saved(SIX, "PNG")) as image:
        assert image.size == (3, 2)
    with (
        pytest.raises(rs.InputError, match="damaged"),
        open_image(png([[[0]]], size=(9, 9))) as cut,
    ):
        cut.load()


def test_other_peoples_pictures(data):
    found = {path.name: read_image(path) for path in (data / "images").iterdir()}
    for name in ("Landscape_3.jpg", "Landscape_6.jpg"):
        thinned = (found[file][::8, ::8] for file in (name, "Landscape_1.jpg"))
        assert found[name].shape == (1200, 1800, 4)
        assert compare(*thinned, tolerance=40, outliers=0.02)
    assert len(np.unique(found["basn0g16.png"][..., 0])) > 200
    for name in ("basi6a16.png", "basn4a08.png", "tbbn3p08.png", "tbrn2c08.png"):
        assert np.ptp(found[name][..., 3]) > 240
    clay = data / "matcaps" / "blender_clay_brown"
    assert compare(clay.with_suffix(".exr"), clay.with_suffix(".png"), tolerance=1, outliers=0)


@pytest.mark.parametrize("count", [1, 2])
def test_a_cut_off_exr_is_refused_in_one_line(tmp_path, capfd, count):
    tiled = {"type": OpenEXR.tiledimage, "tiles": OpenEXR.TileDescription()}
    planes = {name: np.full((40, 40), 0.2, np.float32) for name in "RGB"}
    parts = [OpenEXR.Part(tiled, planes, "diffuse"), OpenEXR.Part({}, planes, "specular")]
    OpenEXR.File(parts[:count]).write(str(path := tmp_path / "a.exr"))
    near(read_image(path)[..., :3], srgb(0.2 * count), 0.5)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(rs.InputError, match="cut short"):
        read_image(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(os.name == "nt", reason="there, ~word is always a user")
def test_a_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rs.write_template("~draft.png", size=(32, 32))
    assert compare("~draft.png", tmp_path / "~draft.png")
    rs.Preset(style="~draft.png").save("~look.toml")
    assert rs.load_preset("~look.toml").load_style()


@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_ten_bits_in_a_sixteen_bit_file_are_dark_and_said_to_be(tmp_path, name):
    Image.fromarray(np.array([[0, 1023]], np.uint16)).save(tmp_path / name)
    with pytest.warns(rs.StyleWarning, match="nearly black.*10-bit data"):
        assert read_image(tmp_path / name)[0, :, 0].tolist() == [0, 4]

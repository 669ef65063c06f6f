import struct
import zlib

import av
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image

import realtime_style as rs
from realtime_style.styles.guide_images.inputs import read_guide

DEEP = np.random.default_rng(0).integers(65536, size=(5, 7, 4), dtype=np.uint16)
FLOATS = np.random.default_rng(0).normal(0, 100, (5, 7, 4)).astype(np.float32)


def deep_png(path, values):
    """Written from the PNG specification, so that no library checks itself."""

    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, channels = values.shape
    header = struct.pack(">IIBBBBB", width, height, 16, (0, 4, 2, 6)[channels - 1], 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in values))
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


def exr(path, channels, **header):
    OpenEXR.File(header, {name: plane.copy() for name, plane in channels.items()}).write(str(path))


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_16_bit_png_keeps_every_bit(tmp_path, channels):
    deep_png(tmp_path / "a.png", DEEP[..., :channels])
    guide = read_guide(tmp_path / "a.png", "")
    assert np.array_equal(guide.values, DEEP[..., : 1 if channels < 3 else 3])
    opaque = None if channels % 2 else DEEP[..., channels - 1] >= 32768
    assert np.array_equal(guide.known, opaque)


@pytest.mark.parametrize("values", [FLOATS[..., :3], DEEP[..., :3], FLOATS[..., 0], DEEP[..., 0]])
def test_tiff_and_npy_keep_every_bit(tmp_path, values):
    photometric = "rgb" if values.ndim == 3 else "minisblack"
    tifffile.imwrite(tmp_path / "a.tif", values, photometric=photometric, compression="zlib")
    np.save(tmp_path / "a.npy", values)
    for name in ("a.tif", "a.npy"):
        assert np.array_equal(read_guide(tmp_path / name, "").values, np.atleast_3d(values))


def test_a_tiff_may_be_planar_or_packed_with_lzw(tmp_path):
    planes = np.moveaxis(FLOATS[..., :3], -1, 0)
    tifffile.imwrite(tmp_path / "planar.tif", planes, photometric="rgb", planarconfig="separate")
    assert np.array_equal(read_guide(tmp_path / "planar.tif", "").values, FLOATS[..., :3])
    Image.fromarray(FLOATS[..., 0]).save(tmp_path / "grey.tif", compression="tiff_lzw")
    assert np.array_equal(read_guide(tmp_path / "grey.tif", "").values, FLOATS[..., :1])
    encoder = av.CodecContext.create("tiff", "w")
    encoder.width, encoder.height, encoder.pix_fmt = 7, 5, "rgb48le"
    encoder.options = {"compression_algo": "lzw"}
    (packet,) = encoder.encode(av.VideoFrame.from_ndarray(DEEP[..., :3].copy(), "rgb48le"))
    (tmp_path / "rgb.tif").write_bytes(bytes(packet))
    assert np.array_equal(read_guide(tmp_path / "rgb.tif", "").values, DEEP[..., :3])


def test_a_layer_of_an_exr_is_chosen_by_name(tmp_path):
    names = ["View.Normal.X", "View.Normal.Y", "View.Normal.Z", "View.Depth.Z"]
    exr(tmp_path / "a.exr", dict(zip(names, np.moveaxis(FLOATS, -1, 0), strict=True)))
    assert np.array_equal(read_guide(f"{tmp_path}/a.exr:Normal", "").values, FLOATS[..., :3])
    assert np.array_equal(read_guide(f"{tmp_path}/a.exr:View.Depth", "").values, FLOATS[..., 3:])
    for name in ("a.exr", "a.exr:UV"):
        with pytest.raises(rs.InputError, match=r"its layers: View\.Depth, View\.Normal"):
            read_guide(tmp_path / name, "")


def test_a_cropped_exr_keeps_its_place_and_loses_its_premultiplication(tmp_path):
    windows = {"dataWindow": [(2, 1), (8, 5)], "displayWindow": [(0, 0), (9, 7)]}
    header = {name: tuple(np.array(ends, np.int32)) for name, ends in windows.items()}
    half = np.full((5, 7), 0.5, np.float32)
    exr(tmp_path / "a.exr", {"Y": FLOATS[..., 0] * half, "A": half}, **header)
    guide = read_guide(tmp_path / "a.exr", "")
    assert (guide.size, guide.known.sum()) == ((10, 8), 35)
    assert np.array_equal(guide.values[1:6, 2:9], FLOATS[..., :1])


def test_a_palette_gives_its_colours_and_its_transparency(tmp_path):
    image = Image.fromarray(np.array([[0, 1]], np.uint8)).convert("P")
    image.putpalette([9, 8, 7, 1, 2, 3])
    image.save(tmp_path / "a.png", transparency=0)
    guide = read_guide(tmp_path / "a.png", "")
    assert (guide.values[0, 1].tolist(), guide.known.tolist()) == ([1, 2, 3], [[False, True]])


@pytest.mark.parametrize("name", ["a.png", "a.exr", "a.tif", "a.npy"])
@pytest.mark.parametrize("kept", [0, 0.2, 0.8])
def test_a_damaged_file_is_named(tmp_path, name, kept):
    deep_png(tmp_path / "a.png", DEEP)
    exr(tmp_path / "a.exr", {"Y": np.tile(FLOATS[..., 0], (9, 1))})
    tifffile.imwrite(tmp_path / "a.tif", FLOATS[..., :3], photometric="rgb")
    np.save(tmp_path / "a.npy", FLOATS)
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: int(len(data) * kept)])
    with pytest.raises(rs.InputError, match=name):
        read_guide(tmp_path / name, "")


def test_saved_guides_are_the_frames_own(draw, teapot, tmp_path):
    frame = draw(teapot)
    frame.save_guides(tmp_path)
    mask = frame.read_guide("mask")
    assert np.array_equal(Image.open(tmp_path / "mask.png"), mask * 255)
    assert np.array_equal(Image.open(tmp_path / "segment.png"), frame.read_guide("segment") + 1)
    for name in ("normal", "uv", "depth", "position"):
        saved, drawn = read_guide(tmp_path / f"{name}.exr", ""), frame.read_guide(name)
        drawn = np.atleast_3d(drawn)
        assert np.array_equal(saved.values[..., : drawn.shape[2]], drawn)
        assert np.array_equal(saved.known, mask)

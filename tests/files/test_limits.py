import io
import json
import struct
import subprocess
import sys

import numpy as np
import pillow_heif
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.files.images.limits import check_output_size
from realtime_style.files.images.opening import open_image
from realtime_style.files.images.stills import read_image
from tests.files import writers

SIDE = 30_000

CAPPED = """
import json, resource, sys
from pathlib import Path
import OpenEXR, pillow_heif, tifffile
from PIL import Image
from realtime_style.core.errors import InputError
from realtime_style.files.images.guides import read_guide_file
from realtime_style.files.images.stills import read_image
from realtime_style.files.text.landmarks import load_landmarks

used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (300 << 20),) * 2)
limit, said = Image.MAX_IMAGE_PIXELS, {}
for path in Path(sys.argv[1]).iterdir():
    readers = {".npy": [read_guide_file], ".csv": [load_landmarks]}
    for reader in readers.get(path.suffix, [read_image, read_guide_file]):
        try:
            said.setdefault(path.name, []).append(repr(reader(path)))
        except InputError as error:
            said[path.name].append(str(error))
assert Image.MAX_IMAGE_PIXELS == limit and "HEIF" not in Image.OPEN
print(json.dumps(said))
"""


def patched(content, marker, offset, new):
    start = content.index(marker) + offset
    return content[:start] + new + content[start + len(new) :]


def claiming_too_much(folder):
    small, streams = Image.new("RGB", (64, 64)), {}
    for kind in ("JPEG", "GIF", "BMP"):
        small.save(streams.setdefault(kind, io.BytesIO()), kind)
    pillow_heif.from_pillow(small).save(heic := io.BytesIO())
    writers.write_exr(folder / "a.exr", {"Y": [0]})
    exr, window = (folder / "a.exr").read_bytes(), struct.pack("<2i", SIDE, SIDE)
    return {
        "a.png": writers.png([[[0]]], 8, (SIDE, SIDE)),
        "deep.png": writers.png([[[0] * 3]], 16, (2**31 - 1, 2**31 - 1)),
        "thin.png": writers.png([[[0]]], 8, (1, 400_000_000)),
        "a.jpg": patched(streams["JPEG"].getvalue(), b"\xff\xc0", 5, SIDE.to_bytes(2) * 2),
        "a.gif": patched(streams["GIF"].getvalue(), b"GIF", 6, SIDE.to_bytes(2, "little") * 2),
        "a.bmp": patched(streams["BMP"].getvalue(), b"BM", 18, window),
        "a.heic": patched(heic.getvalue(), b"ispe", 8, SIDE.to_bytes(4) * 2),
        "a.tif": writers.grey_tiff((SIDE, SIDE), 16, bytes(8)),
        "a.exr": patched(exr, b"displayWindow", 32, window),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_a_header_is_refused_before_its_pixels_are_allocated(tmp_path):
    for name, content in claiming_too_much(tmp_path).items():
        (tmp_path / name).write_bytes(content)
    with (tmp_path / "a.npy").open("wb") as file, (tmp_path / "a.csv").open("wb") as table:
        header = {"descr": "|u1", "fortran_order": False, "shape": (SIDE, SIDE)}
        np.lib.format.write_array_header_1_0(file, header)
        file.truncate(file.tell() + SIDE**2)
        table.truncate(3 << 30)
    (tmp_path / "within.png").write_bytes(writers.png([[[0] * 3]], 8, (20_000, 20_000)))
    done = subprocess.run([sys.executable, "-c", CAPPED, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    said = json.loads(done.stdout)
    assert all("not enough memory" in message for message in said.pop("within.png"))
    assert len(said) == 11
    for name, messages in said.items():
        assert all(f"{name}: " in message and "too large" in message for message in messages), (
            messages
        )


@pytest.mark.filterwarnings("error")
def test_a_phones_largest_photo_is_within_the_limit(tmp_path, monkeypatch):
    with open_image(writers.png([[[0]]], 8, (16320, 12240))) as image:
        assert image.size == (16320, 12240)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)  # stands for a photo beyond Pillow's limit
    Image.new("L", (40, 30), 7).save(tmp_path / "a.tif", compression="tiff_lzw")
    assert read_image(tmp_path / "a.tif")[-1, -1].tolist() == [7, 7, 7, 255]
    assert Image.MAX_IMAGE_PIXELS == 100


@pytest.mark.parametrize(
    ("name", "longest"),
    [
        ("a.JPG", 65500),
        ("a_####.webp", 16383),
        ("a.gif", 65535),
        ("a.mp4", 16384),
        ("a.webm", 65535),
    ],
)
def test_each_format_has_its_longest_side(name, longest):
    check_output_size(name, (longest, 2))
    check_output_size(f"{name}/", (longest + 1, 2))
    with pytest.raises(rs.OutputError, match=f"up to {longest} pixels a side"):
        check_output_size(name, (2, longest + 1))


@pytest.mark.parametrize(("name", "side"), [("a.mp4", 16384), ("a.png", 32769)])
def test_an_output_has_a_largest_area(name, side):
    with pytest.raises(rs.OutputError, match="megapixels"):
        check_output_size(name, (side, side))

import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.files.images import read_image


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
    whole = rs.resources.find_input("oil", "styles").read_bytes()
    (tmp_path / "a.png").write_bytes(whole[:length])
    with pytest.raises(rs.InputError, match=f"a.png: .*{message}"):
        read_image(tmp_path / "a.png")

"""One reader serves a picture, numbered pictures and a video."""

from contextlib import closing

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.files.images.stills import write_image
from realtime_style.files.video.encoding import write_mp4
from realtime_style.files.video.reading import Footage

GREYS = (40, 120, 200)
FRAMES = [np.full((32, 48, 4), (grey, grey, grey, 255), np.uint8) for grey in GREYS]


@pytest.mark.parametrize(
    ("name", "numbers", "fps"), [("a.mp4", (0, 1, 2), 12), ("f_##.png", (7, 8, 9), None)]
)
def test_frames_are_read_in_any_order(tmp_path, name, numbers, fps):
    write_mp4(FRAMES, 12, tmp_path / "a.mp4")
    for number, frame in enumerate(FRAMES, 7):
        write_image(frame, tmp_path / f"f_{number:02}.png")
    with closing(Footage(tmp_path / name, "clip")) as footage:
        assert (footage.numbers, footage.fps, footage.size) == (numbers, fps, (48, 32))
        for index in (2, 1, 0, 2):
            assert footage.frame(index)[..., :3].mean() == pytest.approx(GREYS[index], abs=2)


def test_a_source_that_is_no_file_is_named_by_its_role():
    footage = Footage(FRAMES[0], "mask")
    assert (len(footage), footage.label(0)) == (1, "the mask")
    with pytest.raises(rs.InputError, match="mask must be a path"):
        Footage(3, "mask")

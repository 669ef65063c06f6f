import numpy as np
import pytest

import realtime_style as rs
from realtime_style.files.video.sequences import (
    check_sequence_output,
    find_sequence,
    shared_numbers,
    write_sequence,
)
from realtime_style.files.video.writing import Clip


def sequence(folder, numbers, pattern="shot2_{}_v1.png"):
    folder.mkdir(exist_ok=True)
    for number in numbers:
        (folder / pattern.format(number)).touch()
    return find_sequence(folder, [".png"])


@pytest.mark.parametrize("name", ["shot2_%04d_v1.png", "shot2_####_v1.png", "shot*", ""])
def test_every_spelling_gives_the_frames_in_numeric_order(tmp_path, name):
    (tmp_path / "shot_notes.txt").touch()
    (tmp_path / "._shot2_9_v1.png").touch()
    sequence(tmp_path, [10, 9, 11])
    found = find_sequence(tmp_path / name, [".png"])
    assert found.numbers == (9, 10, 11)
    assert [path.name for path in found.paths] == [f"shot2_{n}_v1.png" for n in (9, 10, 11)]


def test_a_file_is_no_sequence_whatever_its_name(tmp_path):
    (tmp_path / "take #1 [final].png").touch()
    assert find_sequence(tmp_path / "take #1 [final].png", [".png"]) is None
    assert find_sequence(tmp_path / "missing.png", [".png"]) is None


def test_unclear_sequences_are_refused(tmp_path):
    with pytest.raises(rs.InputError, match=r"f_##\.png: matches no file"):
        find_sequence(tmp_path / "f_##.png", [".png"])
    with pytest.raises(rs.InputError, match=r"holds no \.png file"):
        find_sequence(tmp_path, [".png"])
    sequence(tmp_path, [1, 2], "depth_{}.png")
    with pytest.raises(rs.InputError, match=r"depth_1\.png and uv_1\.png are both frame 1"):
        sequence(tmp_path, [1, 2], "uv_{}.png")


def test_gaps_and_mismatches_are_named(tmp_path):
    whole, holed = sequence(tmp_path / "a", range(1, 8)), sequence(tmp_path / "b", [1, 2, 6, 7])
    with pytest.raises(
        rs.InputError, match=r"a has 7 frames and .*b has 4: .*b lacks frame 3 to 5"
    ):
        shared_numbers([whole, holed])
    with pytest.warns(rs.StyleWarning, match="b has no frame 3 to 5"):
        assert shared_numbers([holed]) == (1, 2, 6, 7)
    with pytest.warns(rs.StyleWarning, match="paired in order"):
        assert shared_numbers([whole, sequence(tmp_path / "c", range(7))]) == whole.numbers


@pytest.mark.parametrize(
    ("output", "names"),
    [("out", ["frame_0007.png", "frame_0009.png"]), ("out/a.##.jpg", ["a.07.jpg", "a.09.jpg"])],
)
def test_outputs_keep_the_frame_numbers(tmp_path, output, names):
    frames = iter(np.zeros((2, 4, 4, 4), np.uint8))
    write_sequence(Clip(frames, 30, False, None), [7, 9], tmp_path / output)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == names


def test_one_picture_cannot_take_a_sequence():
    with pytest.raises(rs.OutputError, match="one picture cannot hold a sequence"):
        check_sequence_output("out.png")

import json

import numpy as np
import pytest

import realtime_style as rs
from tests.render.portraits.sitters import write_pts

POINTS = [[10.5, 20], [30, 41.25], [52, 7]]
LATER = [[12.5, 20], [32, 41.25], [54, 9]]
OPENFACE = "frame, face_id, success, eye_lmk_x_0, eye_lmk_y_0, x_0, x_1, x_2, y_0, y_1, y_2, X_0, X_1, X_2, Y_0, Y_1, Y_2\n"  # noqa: E501


def openface(frame, points, *, face=0, success=1):
    return (
        ", ".join(map(str, [frame, face, success, 1, 1, *np.ravel(points, "F"), *[-9] * 6])) + "\n"
    )


def loaded(tmp_path, name, content):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return rs.load_landmarks(tmp_path / name).tolist()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.pts", "version: 1\r\nn_points:  3\r\n{\r\n11.5 21\r\n31 42.25\r\n53 8\r\n}"),
        ("a.csv", "10.5,20\n30,41.25\n52,7\n"),
        ("a.txt", "# from numpy\n1.05e1 20\n30 41.25\n52 7\n"),
        ("a.csv", "\ufeffFace 1 of 2\n\nY;X\n20;10,5\n;\n41,25;30\n7;52\n"),
        ("a.csv", "x\ty\n10.5\t20\n30\t41.25\n52\t7\n".encode("utf-16")),
        ("a.csv", "id,x (px),y (px),z\n2,52,7,0\n0,10.5,20,0\n1,30,41.25,0\n"),
        ("a.csv", "1,10.5,20\n2,30,41.25\n3,52,7\n"),
        ("a.csv", "\u00e9il,10.5,20\nnez,30,41.25\nbouche,52,7\n".encode("cp1252")),
        (
            "a.csv",
            "name,part_0_x,part_0_y,part_1_x,part_1_y,part_2_x,part_2_y\na,10.5,20,30,41.25,52,7",
        ),
        ("a.csv", OPENFACE + openface(1, POINTS)),
        ("a.json", POINTS),
        ("a.json", [10.5, 20, 30, 41.25, 52, 7]),
        ("a.json", {"size": [64, 64], "landmarks": [{"x": x, "y": y, "z": 0} for x, y in POINTS]}),
        ("a.json", {"faces": [{"points": POINTS}, {"points": LATER}]}),
        ("a.json", {"people": [{"face_keypoints_2d": [v for p in POINTS for v in (*p, 1)]}]}),
        ("a.json", {"shapes": [{"label": "a", "points": [point]} for point in POINTS]}),
        ("a.ljson", {"version": 2, "landmarks": {"points": [point[::-1] for point in POINTS]}}),
    ],
)
def test_one_set(tmp_path, name, content):
    assert loaded(tmp_path, name, content) == POINTS


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", OPENFACE + openface(1, POINTS) + openface(2, LATER)),
        (
            "a.csv",
            "frame,x,y\n"
            + "".join(f"{n},{x},{y}\n" for n, face in ((10, LATER), (9, POINTS)) for x, y in face),
        ),
        ("a.csv", "10.5,20,30,41.25,52,7\n12.5,20,32,41.25,54,9\n"),
        ("a.json", [POINTS, LATER]),
        ("a.json", {"10": LATER, "9": POINTS}),
        ("a.json", {"fps": 30, "frames": [{"landmarks": POINTS}, {"landmarks": LATER}]}),
        ("a.json", f"{json.dumps(POINTS)}\n{json.dumps(LATER)}\n"),
    ],
)
def test_a_set_for_each_frame(tmp_path, name, content):
    assert loaded(tmp_path, name, content) == [POINTS, LATER]


def test_numbered_files(tmp_path):
    write_pts(tmp_path / "9.pts", POINTS)
    write_pts(tmp_path / "10.pts", LATER)
    assert rs.load_landmarks(tmp_path).tolist() == [POINTS, LATER]
    write_pts(tmp_path / "11.pts", LATER[:2])
    with pytest.raises(rs.InputError, match=r"counts differ: .*9\.pts has 3 and .*11\.pts has 2"):
        rs.load_landmarks(tmp_path / "%d.pts")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "a.csv",
            OPENFACE + openface(1, POINTS) + openface(2, LATER, success=0) + openface(3, LATER),
        ),
        ("a.json", [POINTS, None, LATER]),
    ],
)
def test_a_lost_face_is_filled_in(tmp_path, name, content):
    with pytest.warns(rs.StyleWarning, match="no face in 1 of 3 frames"):
        assert loaded(tmp_path, name, content)[1] == np.mean([POINTS, LATER], axis=0).tolist()


def test_the_first_of_several_faces_is_used(tmp_path):
    with pytest.warns(rs.StyleWarning, match="2 faces"):
        assert (
            loaded(tmp_path, "a.csv", OPENFACE + openface(1, POINTS) + openface(1, LATER, face=1))
            == POINTS
        )


def test_a_face_mesh_becomes_68_points(tmp_path):
    points = loaded(tmp_path, "a.json", [[vertex, 1, 0] for vertex in range(478)])
    assert (len(points), points[8], points[36]) == (68, [152, 1], [33, 1])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.pts", "n_points: 3\n{\n1 2\n3 4\n}", "n_points is 3, but 2 points follow"),
        ("a.pts", "n_points: 2\n{\n1 2\n3 four\n}", "line 4: 'four' is not a number"),
        ("a.csv", "", "holds no landmarks"),
        ("a.csv", "#N/A,2\n3,4\n5,6\n", "line 1: 'N/A' is not a number"),
        ("a.csv", "x,y\n1,2\n3,\n", "line 3: '' is not a number"),
        ("a.csv", "x,y\n1,2\nnan,4\n", "point 2 of set 1 is not a number"),
        ("a.csv", "x0,y0,x1\n1,2,3\n", "lacks the x or the y column of point 1"),
        ("a.csv", "5,2,3,4\n9,6,7,8\n", "cannot tell which of the 4 columns"),
        ("a.csv", ",".join(map(str, [*range(100, 168), *range(300, 368)])), "add a header"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not text"),
        ("a.json", "[[1, 2], [3", "not valid JSON"),
        ("a.json", [[1, 2], [3, None]], "point 2 is not a pair of numbers"),
        ("a.json", {"name": "x"}, "holds no landmarks"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, name, content, cause):
    with pytest.raises(rs.InputError, match=f"{name}: .*{cause}"):
        loaded(tmp_path, name, content)

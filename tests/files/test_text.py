import locale
import unicodedata

import pytest

import realtime_style as rs
from realtime_style.files.text.reading import decode_text, respelled
from realtime_style.files.text.toml import MAX_TOML_BYTES, read_toml


@pytest.fixture(autouse=True)
def utf8_system(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "utf-8")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_mark(encoding, mark):
    text = f"{mark}顔,x,y\r\n0,1,2\r1,3,4\n\ufeff2,5,6\n\x1a"
    assert decode_text(text.encode(encoding)) == "顔,x,y\n0,1,2\n1,3,4\n2,5,6\n"


def test_padding_is_not_taken_for_wide_characters():
    assert decode_text(b"v 1 2 3\n" + bytes(999)).startswith("v 1 2 3\n")


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Größe", "cp1252"),
        ("Дерево", "cp1251"),
        ("テクスチャ", "cp932"),
        ("材质", "gbk"),
        ("재질", "cp949"),
        ("材質", "cp950"),
    ],
)
def test_a_word_in_a_common_code_page_is_recognized(name, page):
    text = "v 0 0 0\n" * 9000 + f"usemtl {name}\n"
    assert decode_text(text.encode(page)) == text


@pytest.mark.parametrize(
    ("name", "page"), [("表", "cp932"), ("木纹", "gbk"), ("żółć", "cp1250"), ("Ξύλο", "cp1253")]
)
def test_a_file_that_the_text_names_settles_the_code_page(tmp_path, monkeypatch, name, page):
    content = f"map_Kd maps/{name}.PNG".encode(page)
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    assert name not in decode_text(content, tmp_path)
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / unicodedata.normalize("NFD", f"{name}.png")).touch()
    assert f"maps/{name}.PNG" in decode_text(content, tmp_path)


def test_valid_utf8_is_read_as_such_whatever_files_lie_beside_it(tmp_path):
    (tmp_path / "木头.png").touch()
    assert "ľͷ".encode() == "木头".encode("gbk")
    assert decode_text("map_Kd ľͷ.png".encode(), tmp_path) == "map_Kd ľͷ.png"


def test_the_systems_code_page_comes_before_a_guess(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1250")
    assert decode_text("dřevo".encode("cp1250")) == "dřevo"


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode_text(b"# \xa9\n" + "o Würfel".encode()).endswith("o Würfel")


def test_a_preset_in_a_code_page_names_its_picture(tmp_path):
    (tmp_path / "масло.png").touch()
    (tmp_path / "a.toml").write_bytes('version = 1\r\nstyle = "масло.png"'.encode("cp1251"))
    assert rs.load_preset(tmp_path / "a.toml").style == str(tmp_path.resolve() / "масло.png")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (r'style = "C:\Users\me\oil.png"', "write the path with /"),
        (r'style = "C:\temp\new.png"', "line 2: .*write the path with /"),
        (r'styles = ["oil", "art\brick.png"]', "write the path with /"),
        (r'output = "D:\\out\"', "write the path with /"),
        ("style = \u201coil\u201d", "straight quotes"),
        ("style\u00a0= 'oil'", "special space"),
        ("a = " + "[" * 5000, "nest"),
    ],
    ids=lambda text: text[:20],
)
def test_a_slip_in_toml_gets_advice(tmp_path, line, advice):
    (tmp_path / "a.toml").write_text(f"version = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(rs.InputError, match=advice):
        read_toml(tmp_path / "a.toml", "preset")


def test_backslashes_that_are_meant_stay(tmp_path):
    lines = [r"a = 'C:\temp'", r'b = "C:\\temp" # "\t"', r'"c\t" = "\u00e9\""']
    (tmp_path / "a.toml").write_text("\n".join(lines))
    assert read_toml(tmp_path / "a.toml", "preset") == {
        "a": r"C:\temp",
        "b": r"C:\temp",
        "c\t": 'é"',
    }


def test_a_huge_file_is_no_preset(tmp_path):
    with (tmp_path / "a.toml").open("wb") as file:
        file.truncate(MAX_TOML_BYTES + 1)
    with pytest.raises(rs.InputError, match="the limit is 16 MiB"):
        rs.load_preset(tmp_path / "a.toml")


def test_frame_numbers_are_not_taken_for_a_missing_axis(tmp_path):
    (tmp_path / "a.csv").write_text("frame,x\n0,10\n0,30\n")
    with pytest.raises(rs.InputError, match="lacks the x or the y column"):
        rs.load_landmarks(tmp_path / "a.csv")


def test_a_name_is_matched_across_two_guesses():
    known = ["Holz", "дерево", "木头"]
    assert respelled("木头".encode("gbk").decode(), known) == "木头"
    assert respelled("äåðåâî", known) == "дерево"
    assert respelled("Würfel", known) == "Würfel"

"""Whatever is given, the result is a valid value or one of the package's own errors."""

import os
from contextlib import suppress
from dataclasses import fields
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st

import realtime_style as rs
from realtime_style.cli import ebsynth, inputs, options, photos, synthesis
from realtime_style.files.text.landmarks import load_landmarks
from realtime_style.files.text.reading import decode_text
from realtime_style.files.video.sequences import find_sequence, output_files
from realtime_style.styles.paintings.template import read_template

pytestmark = pytest.mark.filterwarnings("ignore::realtime_style.StyleWarning")

STORED = Path(__file__).parent
EFFORT = int(os.environ.get("REALTIME_STYLE_FUZZ", "1"))


def quick(examples):
    return settings(
        max_examples=examples * EFFORT,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


class Huge(int):
    """Too long for Python to print."""

    def _repr_pretty_(self, printer, _):
        printer.text("10**5000")


ODD = [
    *(None, True, False, np.True_, 0, 1, -1, 3, 1.0, 0.5, 2**63, -(2**70), 10**400, Huge(10**5000)),
    *(float("nan"), float("inf"), 1e308, 1e-320, 1j, Fraction(1, 2), np.float32(0.5), np.uint8(5)),
    *("", "1", "\0", "~nobody here", "white", "rgb(300,0,0)", b"a", Path("a"), {}, [], object()),
    *(
        [1, 2],
        (0.1, 0.1),
        (1, 2, 3),
        (1, 2, 3, 4),
        [10**400] * 2,
        [[1], [2, 3]],
        ("a", "b"),
        {1: 2},
    ),
    *(np.zeros(3), np.zeros((2, 2)), np.array(1), np.array([1]), np.array([]), np.array([1j, 1j])),
]
CLASSES = [
    *(rs.BlitSettings, rs.SynthSettings, rs.TransferSettings, rs.AugmentSettings, rs.PaintSettings),
    *(rs.StrokeSettings, rs.PaintSample, rs.Preset),
]
LOOKS = st.fixed_dictionaries(
    {},
    optional={
        "threshold": st.floats(0, 765),
        "levels": st.integers(0, 8),
        "blend_radius": st.integers(0, 8),
        "exemplar_size": st.integers(4, 200),
        "exemplar_rotation": st.floats(allow_nan=False, allow_infinity=False),
        "detail_sigma": st.floats(0, 100),
        "spread": st.floats(0, 1),
        "align": st.integers(0, 3),
        "appearance": st.floats(0, 10),
        "tint": st.floats(0, 1),
        "outline": st.floats(0, 32),
        "antialias": st.booleans(),
        "seed": st.integers(),
        "motion": st.sampled_from(["stable", "screen", "boil"]),
        "boil_rate": st.floats(0.001, 1000),
        "method": st.sampled_from(["blit", "matcap"]),
        "pixel_art": st.booleans(),
        "pixel_scale": st.integers(1, 256),
        "background": st.sampled_from(["transparent", "white", "#f4efe480"]),
    },
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties").resolve()


def joined(*pieces, most=12):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=most).map("".join)


@st.composite
def edited(draw, wholes, *pieces):
    """One of `wholes`, with some words replaced."""
    words = draw(st.sampled_from(wholes)).replace("\n", " \n ").split(" ")
    for _ in range(draw(st.integers(1, 3))):
        words[draw(st.integers(0, len(words) - 1))] = draw(joined(*pieces, most=2))
    return " ".join(words).encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), "replace")


def tomls(kind):
    wholes = [each.read_text() for each in sorted((STORED / kind).glob("*.toml"))]
    values = ("nan", "-inf", "1e999", "9" * 400, "0x" + "f" * 5000, "true", "2020-01-01", "0", "-1")
    return edited(
        wholes, *values, "[]", "[[1]]", "{}", "{a=1}", '""', '"\\u0000"', '"~a"', "\\", ","
    )


def accepted(kind):
    for field in fields(kind):
        for value in ODD:
            with suppress(rs.SettingsError):
                yield kind(**{field.name: value})


@pytest.mark.parametrize("kind", CLASSES)
def test_any_value_gives_settings_or_a_settings_error(kind):
    made = list(accepted(kind))
    assert 0 < len(made) < len(fields(kind)) * len(ODD) / 2


@quick(60)
@given(st.data())
def test_so_does_any_mixture(data):
    kind = data.draw(st.sampled_from(CLASSES))
    values = st.sampled_from(ODD) | st.integers() | st.floats() | st.text(max_size=3)
    names = st.sampled_from([each.name for each in fields(kind)])
    with suppress(rs.SettingsError):
        assert hash(kind(**data.draw(st.dictionaries(names, values, max_size=3)))) is not None


def test_odd_values_that_are_accepted_can_be_stored(folder):
    for look in set(accepted(rs.BlitSettings)):
        if look.background is None and look.grain is None:  # a path comes back absolute
            rs.Preset(settings=look).save(folder / "a.toml")
            assert rs.load_preset(folder / "a.toml").settings == look


@quick(30)
@given(
    LOOKS, st.text(max_size=6), st.text(st.characters(categories="LNPS", exclude_characters="\\/"))
)
def test_a_preset_comes_back_as_it_was_saved(folder, look, segment, name):
    style = str(folder / f"{name}.png")
    preset = rs.Preset(
        style=style, segment_styles={segment: "ink"}, settings=rs.BlitSettings(**look)
    )
    preset.save(folder / "a.toml")
    assert rs.load_preset(folder / "a.toml") == preset


@quick(4)
@given(LOOKS)
@example({"tint": Fraction(1, 2), "levels": True, "seed": np.uint8(5), "antialias": 1.0})
def test_valid_settings_render(draw, ball, look):
    frame = draw(ball, **look)
    pixels = frame.read()
    assert pixels.shape == (120, 160, 4)
    assert pixels[60, 80, 3] == 255 or look.get("pixel_scale", 1) > 20


@quick(60)
@given(st.binary(max_size=40), st.text(max_size=9), st.sampled_from(["utf-8", "utf-16", "utf-32"]))
def test_any_bytes_are_text_and_unicode_comes_back(noise, text, encoding):
    assert "\r" not in decode_text(noise)
    assume(not set(text) & set("\0\r\ufeff"))
    assert decode_text(f"# {text}\r\n".encode(encoding)) == f"# {text}\n"


@quick(80)
@given(tomls("presets"), tomls("templates"))
def test_edited_toml_is_read_or_refused(folder, preset, template):
    for reader, content in ((rs.load_preset, preset), (read_template, template)):
        (folder / "a.toml").write_bytes(content)
        try:
            reader(folder / "a.toml")
        except rs.InputError as error:
            assert "a.toml: " in str(error)


LANDMARKS = [
    "version: 1\nn_points: 2\n{\n1 2\n3 4\n}",
    "frame , x , y\n0 , 1 , 2\n0 , 3 , 4",
    "face ; success ; x_0 ; y_0 ; x_1 ; y_1\n0 ; 1 ; 1,5 ; 2 ; 3 ; 4",
    "1 2\n3 4",
    '{ "landmarks" : [ [ 1 , 2 ] , { "x" : 3 , "y" : 4 } ] }',
    '{ "0" : [ 1 , 2 ] , "1" : { "x" : [ 1 ] , "y" : [ 2 ] } }',
]


@quick(100)
@given(edited(LANDMARKS, "nan", "1e999", "9" * 5000, "null", "[]", "{}", '""', ",", "\n", "#", "x"))
def test_edited_landmarks_are_points_or_refused(folder, content):
    (folder / "a.txt").write_bytes(content)
    with suppress(rs.InputError):
        points = load_landmarks(folder / "a.txt")
        assert points.shape[-1] == 2 and np.isfinite(points).all()


@quick(40)
@given(
    joined("#", "%d", "%04d", "%", "*", "[", "]", "{", ".", "7", " ", most=5), st.integers(0, 10**6)
)
def test_a_pattern_finds_the_files_that_it_names(folder, start, number):
    with suppress(rs.InputError):
        find_sequence(f"{folder}/{start}", [".png"])
    assume(not set(start) & set('\0/\\*?"<>|:') and start.isprintable())
    pattern = folder / f"{start}_###.png"
    (file,) = output_files(pattern, [number])
    file.touch()
    found = find_sequence(pattern, [".png"])
    file.unlink()
    assert (found.numbers, found.paths) == ((number,), (file,))


@quick(100)
@given(
    joined("1", "-2", "9" * 5000, ".5", "nan", "e9", ",", "x", "@", ":", "all", "=", "+colour", " ")
)
def test_a_flags_value_is_parsed_or_refused(text):
    for parse in (
        options.parse_size,
        photos._sample,
        synthesis._parse_weight,
        lambda each: rs.Preset(**inputs.InputFlags(circle=each).look_keywords()),
        lambda each: rs.Preset(**inputs.InputFlags(segment_style=(each,)).look_keywords()),
        lambda each: photos._region("missing.png", each, "same", "same"),
        lambda each: photos._region("missing.png", "mask.png", "same", each),
    ):
        with suppress(rs.StyleError):
            assert parse(text) is not None


@quick(60)
@given(st.lists(st.sampled_from([*ebsynth._COUNTS, "--guide", "-o", "a.png", "b.png", "2", "-1"])))
def test_ebsynths_flags_are_all_translated_or_refused(words):
    with suppress(rs.SettingsError):
        translated = ebsynth.translate(words)
        assert not ebsynth._COUNTS.keys() & set(translated)
        assert translated.count("--guide") >= words.count("-guide")

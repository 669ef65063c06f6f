"""Every shader is valid GLSL by the reference compiler, and shaders/lib/ is pure."""

import itertools
import random
import re
import shutil
import subprocess

import pytest

from realtime_style.core.resources import resource_path
from realtime_style.gpu import shaders
from realtime_style.render.passes.tiles import TILE
from realtime_style.styles.baked import MARGIN
from realtime_style.styles.seeds import SEED_TILE

ROOT = resource_path("shaders")
FILES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.*"))
ENTRY_POINTS = [name for name in FILES if not name.endswith(".glsl")]
LIBRARY = [name for name in FILES if name.startswith("lib/")]
GUIDANCES = [name for name in FILES if re.fullmatch(r"render/styles/\w+/guidance.glsl", name)]
CONSTANTS = {"MARGIN": [MARGIN], "SEED_TILE": [SEED_TILE], "TILE": [TILE]}
MOST_VARIANTS = 256  # of one shader; beyond it they are drawn at random

DESKTOP = "#version 330\n"
LATER = {"render/passes/shared_vote.frag": "#version 450\n"}  # vote.frag does the same in 330.
ES = """#version 300 es
precision highp float; precision highp int;
precision highp sampler2D; precision highp isampler2D; precision highp usampler2D;
"""
# The least that lib/guidance.glsl asks of a guidance.
PLAIN_GUIDANCE = """
struct Wanted { vec2 place; };
Wanted wantedAt(ivec2 pixel, uint word) { return Wanted(vec2(pixel)); }
ivec2 seedSource(uint word) { return ivec2(word); }
ivec2 ownSource(uint word) { return ivec2(word); }
float guideError(vec2 source, Wanted wanted) { return distance(source, wanted.place); }
"""


def includes(name):
    """The choices of files that the shader may be given."""
    text = (ROOT / name).read_text()
    chosen = [{"GUIDANCE": file} for file in (GUIDANCES if "GUIDANCE" in text else GUIDANCES[:1])]
    if "PENALTY" in text:
        penalties = [file for file in FILES if file.endswith("_penalty.glsl")]
        refining = {"PENALTY": "render/passes/refine/penalty.glsl"}
        chosen = [{"PENALTY": file} for file in penalties]
        chosen += [{**refining, "GUIDANCE": file} for file in GUIDANCES]
    return chosen


def variants(name, included):
    """Switches are what `#if` tests. A comment such as `// RADIUS: 0 1 8` gives other values."""
    text = "\n".join(line for line, _ in shaders.expand_includes(name, included, set()))
    assert text.startswith("#version 430\n" if name.endswith(".comp") else LATER.get(name, DESKTOP))
    tested = " ".join(re.findall(r"^#(?:el)?if (.*)", text, re.MULTILINE))
    values = dict.fromkeys(re.findall(r"\b[A-Z][A-Z_]+\b", tested), (0, 1)) | CONSTANTS
    for key, listed in re.findall(r"// ([A-Z_]+): ([\d ]+)$", text, re.MULTILINE):
        values[key] = [int(value) for value in listed.split()]
    chosen = list(itertools.product(*values.values()))
    most = MOST_VARIANTS // (8 if "PENALTY" in included else 1)
    for row in random.Random(0).sample(chosen, min(len(chosen), most)):
        yield {**included, **dict(zip(values, row, strict=True))}


def assert_valid(texts, stage, folder):
    """What is written for GLSL 330 must be valid as GLSL ES 3.00 too, which WebGL 2 takes."""
    assert shutil.which("glslangValidator"), "install glslang (Debian, Ubuntu: glslang-tools)"
    for index, text in enumerate(texts):
        (folder / f"{index}.{stage}").write_text(text)
        if text.startswith(DESKTOP):
            (folder / f"{index}.es.{stage}").write_text(ES + text.removeprefix(DESKTOP))
    result = subprocess.run(["glslangValidator", *folder.iterdir()], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_variants_are_valid_glsl(name, tmp_path):
    texts = {
        shaders.load_source(name, defines).text
        for included in includes(name)
        for defines in variants(name, included)
    }
    assert_valid(texts, name[-4:], tmp_path)


def test_what_only_desktop_glsl_takes_is_refused(tmp_path):
    with pytest.raises(AssertionError, match=r"0\.es\.frag\s+ERROR"):
        assert_valid([DESKTOP + "void main() { float x = 1; }"], "frag", tmp_path)


def impurities(text):
    """The parts of GLSL that give a function anything but its arguments and constants."""
    text = re.sub(r"//.*|/\*[\s\S]*?\*/", "", text)
    found = re.findall(r"^\s*#(?!include \"lib/).*|\bgl_\w+|\bdiscard\b", text, re.MULTILINE)
    found += re.findall(r"\bstruct\b[^}]*sampler\w+", text)  # Some drivers mishandle these.
    text = re.sub(r"#.*", "", text)
    while "{" in text:
        text = re.sub(r"\{[^{}]*\}", "@", text)  # Each body becomes one sign.
    allowed = r"\s*(const [^;@]*;|struct \w+ @;|\w+ \w+\([^;@]*\) @)"
    return found + re.sub(allowed, "", text).split()


@pytest.mark.parametrize("name", LIBRARY)
def test_a_library_file_is_pure_and_compiles_alone(name, tmp_path):
    assert not impurities((ROOT / name).read_text())
    guidance = PLAIN_GUIDANCE if name == "lib/chunk_search.glsl" else ""
    text = DESKTOP + guidance + shaders.load_source(name, {}).text + "void main() {}"
    assert_valid([text], "frag", tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "uniform float threshold;",
        "uniform Look { float threshold; };",
        "flat in uint segment;",
        "layout(location = 0) out uint word;",
        "vec2 corner = vec2(0);",
        "struct Tile { vec2 corner; } tile;",
        "struct Paint { sampler2D picture; };",
        "float guideError(vec2 source);",
        "vec2 here() { return gl_FragCoord.xy; }",
        "void skip() { discard; }",
        "#if MIXED\n#endif",
        '#include "render/paint.glsl"',
    ],
)
def test_each_kind_of_impurity_is_found(text):
    pure = "const int ONE = 1;\nint one(int x) { if (x > 0) { return ONE; } return 0; }\n"
    assert not impurities(pure)
    assert impurities(pure + text + "\n" + pure)

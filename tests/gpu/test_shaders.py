import itertools
import random
import re
import shutil
import subprocess

import pytest

import realtime_style as rs
from realtime_style.blit.guidance import MARGIN
from realtime_style.blit.seeds import SEED_TILE
from realtime_style.compose.tiles import TILE
from realtime_style.gpu import shaders
from realtime_style.gpu.context import create_context
from realtime_style.resources import resource_path

ROOT = resource_path("shaders")
NAMES = sorted(it.relative_to(ROOT).as_posix() for it in ROOT.glob("*/*") if it.suffix != ".glsl")
GUIDANCES = sorted(f"guidance/{it.name}" for it in ROOT.glob("guidance/*"))
CONSTANTS = {"MARGIN": [MARGIN], "SEED_TILE": [SEED_TILE], "TILE": [TILE]}
MOST_VARIANTS = 256  # of one shader; beyond it they are drawn at random


def includes(name):
    """The choices of files that the shader may be given."""
    text = (ROOT / name).read_text()
    chosen = [{"GUIDANCE": it} for it in (GUIDANCES if "GUIDANCE" in text else GUIDANCES[:1])]
    if "SURCHARGE" in text:
        chosen = [{"SURCHARGE": f"surcharge/{it}.glsl"} for it in ("none", "crowding")]
        chosen += [{"SURCHARGE": "surcharge/guidance.glsl", "GUIDANCE": it} for it in GUIDANCES]
    return chosen


def variants(name, included):
    """Switches are what `#if` tests. A comment such as `// RADIUS: 0 1 8` gives other values."""
    text = shaders.load_source(name, included).text
    assert text.startswith("#version 430\n" if name.endswith(".comp") else "#version 330\n")
    tested = " ".join(re.findall(r"^#(?:el)?if (.*)", text, re.MULTILINE))
    values = dict.fromkeys(re.findall(r"\b[A-Z][A-Z_]+\b", tested), (0, 1)) | CONSTANTS
    for key, listed in re.findall(r"// ([A-Z_]+): ([\d ]+)$", text, re.MULTILINE):
        values[key] = [int(it) for it in listed.split()]
    chosen = list(itertools.product(*values.values()))
    most = MOST_VARIANTS // (8 if "SURCHARGE" in included else 1)
    for row in random.Random(0).sample(chosen, min(len(chosen), most)):
        yield {**included, **dict(zip(values, row, strict=True))}


@pytest.mark.parametrize("name", NAMES)
def test_variants_are_valid_glsl(name, tmp_path):
    assert shutil.which("glslangValidator"), "install glslang (Debian, Ubuntu: glslang-tools)"
    texts = {
        shaders.load_source(name, defines).text
        for included in includes(name)
        for defines in variants(name, included)
    }
    for index, text in enumerate(texts):
        (tmp_path / f"{index}.{name[-4:]}").write_text(text)
    result = subprocess.run(
        ["glslangValidator", *tmp_path.iterdir()], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout


def test_a_compiler_error_names_the_included_file(tmp_path, monkeypatch):
    (tmp_path / "a.vert").write_text("#version 330\nvoid main() { gl_Position = vec4(0); }\n")
    (tmp_path / "a.frag").write_text('#version 330\n#include "b.glsl"\nvoid main() {}\n')
    (tmp_path / "b.glsl").write_text('#include "c.glsl"\n#include "c.glsl"\n')
    (tmp_path / "c.glsl").write_text("const int fine = 1;\nconst int broken = nothing;\n")
    monkeypatch.setattr(shaders, "resource_path", lambda _, name: tmp_path / name)
    ctx = create_context()
    with pytest.raises(rs.DriverError, match=r"c\.glsl:2"):
        shaders.compile_program(ctx, "a.vert", "a.frag", {"UNUSED": 1})
    ctx.release()

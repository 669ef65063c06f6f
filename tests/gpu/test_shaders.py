import itertools
import re
import shutil
import subprocess

import pytest

import realtime_style as rs
from realtime_style.blit.exemplar import MARGIN
from realtime_style.blit.seeds import SEED_TILE
from realtime_style.compose.tiles import TILE
from realtime_style.gpu import shaders
from realtime_style.gpu.context import create_context
from realtime_style.resources import resource_path

ROOT = resource_path("shaders")
NAMES = sorted(it.relative_to(ROOT).as_posix() for it in ROOT.glob("*/*") if it.suffix != ".glsl")
SWITCHES = """MANY_OBJECTS NORMAL_MAP ATTRIBUTES LAYERED ANCHORS SKINNED MORPHED SHOW_LEVELS
SEGMENTS SIGNED_SEGMENTS POSITIONS SURROUND GLIDING FILLED LOW_POLY"""
VALUES = {
    **dict.fromkeys(SWITCHES.split(), (0, 1)),
    "RADIUS": range(9),
    "MARGIN": [MARGIN],
    "SEED_TILE": [SEED_TILE],
    "TILE": [TILE],
}


@pytest.mark.parametrize("name", NAMES)
def test_every_variant_is_valid_glsl_330(name, tmp_path):
    assert shutil.which("glslangValidator"), "install glslang (Debian, Ubuntu: glslang-tools)"
    text = shaders.load_source(name, {}).text
    assert text.startswith("#version 330\n")
    used = [key for key in VALUES if re.search(rf"\b{key}\b", text)]
    assert set(re.findall(r"#if (\w+)", text)) <= set(used)
    for index, values in enumerate(itertools.product(*(VALUES[key] for key in used))):
        source = shaders.load_source(name, dict(zip(used, values, strict=True)))
        (tmp_path / f"{index}.{name[-4:]}").write_text(source.text)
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

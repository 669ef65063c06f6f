"""Names from UTF-8 files, where Python takes the names of files and its own output for ASCII."""

import sys
from pathlib import Path

import pytest
from PIL import Image

import realtime_style as rs
from tests.commands import command
from tests.jobs.batch.library import sphere_picture, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="others always use Unicode")

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sphere_picture("Kügel.png")
    Image.new("RGB", (4, 4), "red").save("Rötel.png")
    write("Stöff.mtl", "newmtl a\nmap_Kd Rötel.png\n")
    triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"
    write("modèles/Zoë.obj", f"o Zoë\n{triangle}")
    write("Zoë.obj", f"mtllib Stöff.mtl\no Zoë\nusemtl a\n{triangle}")


def test_a_batch_writes_the_files_that_it_would_under_utf_8():
    write(
        "jobs.toml",
        'version = 1\noutput = "Bühne"\nmeshes = ["modèles/Zo*.obj"]\nstyles = ["Kügel.png"]\n'
        'size = "16x16"\n[[groups]]\nname = "Grüppe"\nviews = [{ name = "Zoë" }]\n',
    )
    result = command("batch", "jobs.toml", **ASCII)
    assert result.returncode == 0, result.stderr
    assert Path("Bühne/Grüppe/modèles/Zoë_obj/Kügel_Zoë.png").exists()
    assert "Kügel.png" in Path("Bühne/index.html").read_text("utf-8")


def test_a_preset_a_model_and_a_flag_find_what_they_name():
    rs.Preset(style="Kügel.png").save("look.toml")
    flags = "Zoë.obj --preset look.toml --segment-style Zoë=ink --tint 1 --size 32x32 -o"
    result = command("render", *flags.split(), "Büld.png", **ASCII)
    assert (result.returncode, result.stderr) == (0, "")
    assert command("render", *flags.split(), "same.png").returncode == 0
    assert Path("Büld.png").read_bytes() == Path("same.png").read_bytes()


def test_a_name_is_printed_with_escapes():
    assert command("segments", "Zoë.obj", **ASCII).stdout == "0  Zo\\xeb\n"

import dataclasses
import os
import re
import signal
import subprocess
import sys

import av
import numpy as np
import pytest
from PIL import Image

import realtime_style as rs
from realtime_style.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_render_needs_only_an_output(octopus, oil):
    assert main(["render", "-o", "a.png"]) == 0
    rs.render_still(octopus, oil, "b.png", size=(1920, 1080))
    assert np.array_equal(Image.open("a.png"), Image.open("b.png"))


def test_flags_reach_the_renderer(draw):
    flags = (
        "render teapot --style ink --circle 380,380,300 --up -z --size 160x120 --yaw -30 "
        "--pitch 10 --zoom 1.5 --orthographic --threshold 40 --levels 5 --blend-radius 2 "
        "--exemplar-size 80 --detail-sigma 1 --no-antialias --seed 3 --motion boil --boil-rate 2 "
        "--time 1 --background #123456 -o a.png"
    )
    assert main(flags.split()) == 0
    frame = draw(
        rs.load_scene("teapot", up="-z"),
        rs.load_style("ink", circle=(380, 380, 300)),
        camera={"yaw": -30, "pitch": 10, "zoom": 1.5, "orthographic": True},
        time=1,
        **{"threshold": 40, "levels": 5, "blend_radius": 2, "exemplar_size": 80, "seed": 3},
        **{"detail_sigma": 1, "antialias": False, "motion": "boil", "boil_rate": 2},
        background="#123456",
    )
    assert np.array_equal(Image.open("a.png"), frame.read())


@pytest.mark.parametrize("name", ["view", "render", "turntable"])
def test_every_setting_is_a_flag(name, capsys):
    assert main([name, "--help"]) == 0
    words = capsys.readouterr().out.split()
    for field in dataclasses.fields(rs.BlitSettings):
        assert f"--{field.name.replace('_', '-')}" in words


@pytest.mark.parametrize(("quiet", "report"), [([], "frame 1/2\nframe 2/2\n"), (["--quiet"], "")])
def test_turntable_reports_progress_to_a_log(capsys, quiet, report):
    assert main(["turntable", "-o", "a.mp4", "--size", "64x48", "--frames", "2", *quiet]) == 0
    assert capsys.readouterr() == ("", report)


def test_turntable_shows_a_bar_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert main(["turntable", "-o", "a/", "--size", "64x48", "--frames", "2"]) == 0
    assert "100%" in capsys.readouterr().err


def test_the_main_job_on_real_files(data):
    mesh, style = data / "meshes/golem.obj", data / "spheres/oil.png"
    flags = ["--up", "z", "--size", "320x180", "--frames", "8", "-o", "a.mp4"]
    assert main(["turntable", str(mesh), "--style", str(style), *flags]) == 0
    with av.open("a.mp4") as container:
        frames = np.array([frame.to_ndarray(format="rgb24") for frame in container.decode()])
    red = frames[..., 0] > frames[..., 1] + 40.0
    assert len(frames) == 8
    assert red.mean(axis=(1, 2)).min() > 0.04


def test_info_describes_the_driver(capsys):
    driver = rs.describe_driver()
    assert main(["info"]) == 0
    report = capsys.readouterr().out
    assert all(text in report for text in (driver.renderer, driver.version, *driver.devices))
    assert ("software driver" in report) == driver.software
    assert driver.software or "llvmpipe" not in driver.renderer


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("render nothing.obj -o old.png", "nothing.obj: no such file"),
        ("render . -o old.png", "is a folder"),
        ("render --style old.png -o new.png", "old.png: not a known image format"),
        ("render --background old.png -o new.png", "old.png: not a known image format"),
        ("render --size 4k -o old.png", "WIDTHxHEIGHT"),
        ("render --size 0x5 -o old.png", "width must"),
        ("render --size 99999x5 -o old.png", "too large"),
        ("render --circle 1,2 -o old.png", "X,Y,RADIUS"),
        ("render --blend-radius 9 -o old.png", "from 0 to 8"),
        ("render --levels many -o old.png", "--levels"),
        ("render --method other -o old.png", "--method"),
        ("render --device 99 -o old.png", "device 99"),
        ("render --preset old.png -o old.png", "old.png: not valid TOML"),
        ("render --preset nothing.toml -o old.png", "nothing.toml: cannot read"),
        ("render --clip Run -o old.png", "there is no clip 'Run'"),
        ("render --wat -o old.png", "--wat"),
        ("render", "--output"),
        ("render -o a.xyz", "a.xyz: the name must end in"),
        ("render -o old.png/a.png", "old.png/a.png: cannot write"),
        ("render -o a.jpg --background transparent", "a.jpg: .*transparent"),
        ("turntable -o a.mp4 --background transparent", r"a.mp4: .*use \.webm"),
        ("turntable -o a.avi", "a.avi: the name must end in"),
        ("turntable -o old.png/", "is a file"),
        ("turntable -o a.gif --fps 60", "GIF's fps"),
        ("turntable -o a.mp4 --frames 0", "frames must"),
        ("turntable -o a.mp4 --zoom 0", "zoom must"),
        ("paintt", "paintt"),
    ],
)
def test_a_failure_is_one_line_and_changes_nothing(capsys, tmp_path, flags, message):
    (tmp_path / "old.png").write_text("precious")
    assert main(flags.split()) == 2
    assert re.fullmatch(f"realtime-style: error: .*{message}.*\n", capsys.readouterr().err)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"old.png": "precious"}


def test_a_warning_is_one_line(capsys):
    Image.new("RGB", (90, 40), "red").save("wide.png")
    assert main(["render", "--style", "wide.png", "--size", "32x32", "-o", "a.png"]) == 0
    assert re.fullmatch("realtime-style: warning: wide.png: .*\n", capsys.readouterr().err)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_terminated_job_leaves_no_file(tmp_path):
    flags = ["turntable", "-o", "a.mp4", "--size", "64x48", "--frames", "1000"]
    arguments = [sys.executable, "-m", "realtime_style", *flags]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as job:
        assert job.stderr.readline() == "frame 100/1000\n"
        job.terminate()
        assert "Traceback" not in job.communicate()[1]
    assert job.returncode == 128 + signal.SIGTERM
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
def test_a_closed_pipe_ends_a_command_quietly(monkeypatch, capsys):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["segments", "teapot"]) == 141
    assert not capsys.readouterr().err

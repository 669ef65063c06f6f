"""The package as users get it, run away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import av
import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree, with its uncommitted changes."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("realtime_style", "shaders", "assets"):
        shutil.copytree(ROOT / name, copy / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    identity = ["-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
    outside = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    for arguments in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Copy"]):
        subprocess.check_call(["git", *arguments], cwd=copy, env=outside)
    return copy


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """Those of a new environment, which gets nothing but what the package declares."""
    folder = tmp_path_factory.mktemp("env")
    subprocess.check_call([sys.executable, "-m", "venv", "--without-pip", folder])
    yield folder / ("Scripts" if os.name == "nt" else "bin")
    shutil.rmtree(folder)


def assert_runs_the_main_job(requirement, programs, folder, check_driver=False):
    pip = [sys.executable, "-m", "pip", "--python", shutil.which("python", path=programs)]
    subprocess.check_call([*pip, "install", "-q", "--no-compile", requirement])
    job = ["turntable", "-o", "a.mp4", "--size", "160x90", "--frames", "3"]
    subprocess.check_call([shutil.which("realtime-style", path=programs), *job], cwd=folder)
    (folder / "jobs.toml").write_text('version = 1\nmeshes = "shell"\nsize = "32x32"')
    subprocess.check_call(
        [shutil.which("realtime-style", path=programs), "batch", "jobs.toml"], cwd=folder
    )
    check = [shutil.which("realtime-style", path=programs), "info", "--check"]
    report = subprocess.check_output(check, cwd=folder, text=True) if check_driver else ""
    assert not check_driver or "needs the extra photo" in report
    subprocess.check_call([*pip, "uninstall", "-qy", "realtime-style"])
    assert "shell/oil_front.png" in (folder / "renders" / "index.html").read_text()
    with av.open(folder / "a.mp4") as container:
        frames = [frame.to_ndarray(format="gray") for frame in container.decode()]
    assert len(frames) == 3
    assert 0.1 < (frames[0] < 200).mean() < 0.5


def test_a_wheel_runs_the_main_job(repository, programs, tmp_path):
    # With no flags, the wheel is built from the source distribution, which tests that too.
    subprocess.check_call([sys.executable, "-m", "build", "--outdir", tmp_path, repository])
    assert_runs_the_main_job(next(tmp_path.glob("*.whl")), programs, tmp_path, check_driver=True)


def test_an_install_from_a_git_url_runs_the_main_job(repository, programs, tmp_path):
    assert_runs_the_main_job(f"git+{repository.as_uri()}", programs, tmp_path)

import pytest

from tools import run


@pytest.fixture
def debian(monkeypatch, tmp_path):
    """A Debian machine with nothing installed. Returns the commands that were run on it."""
    commands = []
    monkeypatch.setattr(run, "uses_apt", lambda: True)
    monkeypatch.setattr(run, "succeeds", lambda _: False)
    monkeypatch.setattr(run, "VULKAN_DRIVERS", tmp_path)
    monkeypatch.setattr(run.shutil, "which", lambda _: None)
    monkeypatch.setattr(
        run.subprocess, "call", lambda command, **_: commands.append(" ".join(command)) or 0
    )
    monkeypatch.setattr(run.os, "geteuid", lambda: 1000, raising=False)
    return commands


def test_only_the_tests_need_xvfb_and_glslang(debian):
    assert run.missing_packages(testing=False) == run.GL_PACKAGES
    assert {"libegl1", "xvfb", "xdotool", "openbox", "glslang-tools", "mesa-vulkan-drivers"} < set(
        run.missing_packages(testing=True)
    )


def test_a_working_driver_needs_no_mesa(debian, monkeypatch):
    monkeypatch.setattr(run, "succeeds", lambda _: True)
    assert run.missing_packages(testing=False) == []


def test_without_rights_the_exact_line_is_printed(debian):
    with pytest.raises(SystemExit, match=r"&& sudo apt-get install -y .* libegl1 xvfb$"):
        run.install_system_packages(["libegl1", "xvfb"])
    assert debian == []


@pytest.mark.parametrize(("user", "start"), [(0, "env "), (1000, "sudo -n env ")])
def test_with_rights_the_packages_are_installed(debian, monkeypatch, user, start):
    monkeypatch.setattr(run.os, "geteuid", lambda: user)
    monkeypatch.setattr(run, "succeeds", lambda command: command[0] == "sudo")
    run.install_system_packages(["xvfb"])
    assert debian[-1].startswith(start)
    assert debian[-1].endswith(" xvfb")

"""The requirements lead pip to versions that have wheels. `tools.wheels` asks an index the same."""

import pytest

from tools.wheels import EXTRAS, SYSTEMS, requirements

OPENCV = "opencv-python-headless"
RELEASES = {  # oldest first
    "av": ["14.2.0", "15.1.0", "16.0.0", "18.1.1"],
    "glcontext": ["3.1.0", "3.3.0"],
    "imgui-bundle": ["1.5.2", "1.92.5", "1.93.0"],
    "moderngl": ["5.8.2", "5.12.0", "5.13.0"],
    OPENCV: ["4.11.0.86", "4.14.0.94", "5.0.0.93", "5.1.0.95"],
}
INTEL = {"imgui-bundle": "1.92.5", "moderngl": "5.12.0"}
MACOS_13 = {"imgui-bundle": None, OPENCV: "4.11.0.86"}
HELD_BACK = {  # the newest version that has a wheel and works, where it is not the newest release
    "macOS 13 Intel": INTEL | MACOS_13,
    "macOS 14 Intel": INTEL | {OPENCV: "4.14.0.94"},
    "macOS 15 Intel": INTEL,
    "macOS 13 Apple silicon": MACOS_13 | {"av": "15.1.0"},
    "macOS 14 Apple silicon": {OPENCV: "4.14.0.94"},
}


def admitted(package, system, extras=EXTRAS, python="3.11"):
    stated = [
        each for each in requirements(SYSTEMS[system], python, extras) if each.name == package
    ]
    releases = RELEASES[package] if stated else []
    return [release for release in releases if all(release in each.specifier for each in stated)]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("extra", ["faces", "photo"])
def test_the_newest_version_allowed_has_a_wheel(system, extra):
    newest = {package: releases[-1] for package, releases in RELEASES.items()}
    chosen = {package: [None, *admitted(package, system, [extra])][-1] for package in RELEASES}
    assert chosen == newest | HELD_BACK.get(system, {})


def test_the_newest_python_gets_a_glcontext_with_a_wheel():
    assert admitted("glcontext", "Windows x64", python="3.15") == ["3.1.0"]


@pytest.mark.parametrize(
    ("package", "release"), [("imgui-bundle", "1.5.2"), ("moderngl", "5.8.2"), (OPENCV, "5.0.0.93")]
)
def test_a_version_that_does_not_work_is_never_allowed(package, release):
    assert [system for system in SYSTEMS if release in admitted(package, system)] == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_heic_is_decoded_by_a_build_without_an_encoder(system):
    names = {each.name for each in requirements(SYSTEMS[system], "3.11", EXTRAS)}
    assert {"pi-heif", "pillow-heif"} & names == {"pi-heif"}


def test_old_pyav_is_kept_from_x86():
    allowed = [system for system in SYSTEMS if "15.1.0" in admitted("av", system)]
    assert allowed == ["macOS 13 Apple silicon"]

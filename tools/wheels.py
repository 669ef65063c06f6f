"""Whether the project installs without a compiler on each supported system. Needs uv and an index.

python -m tools.wheels [PYTHON VERSION ...]

For each system, the base install and each user extra are resolved from wheels alone. The result
must equal what an installer picks when it may also compile. Exits with 1 if any does not.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
EXTRAS = [name for name in PROJECT["optional-dependencies"] if name != "dev"]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
SHOWN = ("av==", "imgui-bundle==", "moderngl==", "opencv-python-headless==")


class System(NamedTuple):
    target: str  # as uv names it
    platform: str
    machine: str
    release: str
    version: str
    macos: str = ""
    pythons: list[str] | None = None  # if it has fewer than the others
    compiled: tuple[str, ...] = ()  # the packages that are known to have no wheel


def mac(machine: str, macos: int) -> System:
    target, release = f"{machine.replace('arm64', 'aarch64')}-apple-darwin", f"{macos + 9}.6.0"
    version = f"Darwin Kernel Version {release}: root:xnu/RELEASE_{machine.upper()}"
    pythons = ["3.11", "3.12", "3.13"] if machine == "x86_64" else None
    return System(target, "darwin", machine, release, version, f"{macos}.0", pythons)


def linux(machine: str) -> System:
    return System(f"{machine}-manylinux_2_28", "linux", machine, "6.8.0-22-generic", "#22-Ubuntu")


SYSTEMS = {
    "Linux x86_64": linux("x86_64"),
    "Linux aarch64": linux("aarch64")._replace(compiled=("moderngl",)),
    "Windows x64": System("x86_64-pc-windows-msvc", "win32", "AMD64", "10", "10.0.22631"),
    **{f"macOS {macos} Intel": mac("x86_64", macos) for macos in (13, 14, 15)},
    **{f"macOS {macos} Apple silicon": mac("arm64", macos) for macos in (13, 14, 15)},
}


def requirements(system: System, python: str, extras: list[str]) -> list[Requirement]:
    """Those that apply. uv cannot be told a kernel's version, so markers are evaluated here."""
    environment = {
        "python_version": python,
        "sys_platform": system.platform,
        "platform_machine": system.machine,
        "platform_release": system.release,
        "platform_version": system.version,
    }
    lists = [PROJECT["dependencies"], *(PROJECT["optional-dependencies"][name] for name in extras)]
    stated = [Requirement(line) for lines in lists for line in lines]
    return [each for each in stated if not each.marker or each.marker.evaluate(environment)]


def resolve(system: System, python: str, extras: list[str], *flags: str) -> set[str]:
    command = ["uv", "pip", "compile", "-", "-q", "--no-header", "--no-annotate", *flags]
    command += ["--python", sys.executable, "--no-python-downloads"]
    command += ["--python-platform", system.target, "--python-version", python]
    lines = "\n".join(
        f"{each.name}{each.specifier}" for each in requirements(system, python, extras)
    )
    environment = os.environ | ({"MACOSX_DEPLOYMENT_TARGET": system.macos} if system.macos else {})
    done = subprocess.run(command, input=lines, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise LookupError(" ".join(done.stderr.split())[:300])
    return set(done.stdout.split())


def check(system: System, python: str) -> list[str]:
    """The versions with every extra installed."""
    flags = ["--only-binary", ":all:", *(f"--no-binary={name}" for name in system.compiled)]
    for extras in [[], *([name] for name in EXTRAS), EXTRAS]:
        wheels = resolve(system, python, extras, *flags)
        if compiled := resolve(system, python, extras) - wheels:
            raise LookupError(f"with the extras {extras}, pip would compile {sorted(compiled)}")
    return sorted(wheels)


def main(pythons: list[str]) -> int:
    failed = False
    for python in pythons or PYTHONS:
        for name, system in SYSTEMS.items():
            if system.pythons and python not in system.pythons:
                continue
            try:
                result = " ".join(pin for pin in check(system, python) if pin.startswith(SHOWN))
            except LookupError as error:
                failed, result = True, f"FAILS: {error}"
            print(f"{name}, Python {python}: {result}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

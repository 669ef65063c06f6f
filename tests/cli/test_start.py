"""What is imported at the start, and Ctrl-C meanwhile."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

import realtime_style as rs
from realtime_style.cli.commands import COMMANDS

HEAVY = {"numpy", "PIL", "scipy", "moderngl"}


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def modules_after(code):
    result = python(f"import sys\n{code}\nprint(*sys.modules)")
    assert result.returncode == 0, result.stderr
    return set(result.stdout.splitlines()[-1].split())


def test_the_package_imports_each_name_on_first_use():
    assert not HEAVY & modules_after("import realtime_style")
    used = modules_after("from realtime_style import Renderer, load_scene, load_style")
    assert not {"realtime_style.jobs.batch", "realtime_style.photo.brushwork", "cyclopts"} & used


def test_every_public_name_is_there_for_a_program_and_for_a_type_checker():
    lazy = [name for names in rs._MODULES.values() for name in names.split()]
    assert sorted(lazy) == sorted(rs.__all__)
    assert {getattr(rs, name).__name__ for name in rs.__all__} == set(rs.__all__) <= set(dir(rs))
    with pytest.raises(AttributeError, match="has no attribute 'Rendrer'"):
        rs.Rendrer  # noqa: B018


def test_a_module_is_still_an_attribute_of_the_package():
    assert python("import realtime_style as rs; rs.errors.StyleError, rs.gpu.egl").returncode == 0


def test_the_list_of_commands_imports_none_of_them():
    assert not HEAVY & modules_after("from realtime_style.cli import main; main(['--help'])")


@pytest.mark.parametrize("name", COMMANDS)
def test_it_describes_each_as_its_docstring_does(name):
    module, description = COMMANDS[name]
    docstring = inspect.getdoc(getattr(import_module(f"realtime_style.cli.{module}"), name))
    assert docstring.partition("\n\nParameters")[0] == description


def test_next_to_nothing_is_imported_before_ctrl_c_is_handled():
    early = modules_after("import realtime_style.cli") - modules_after("import signal, warnings")
    ours = {"realtime_style", "realtime_style.cli", "realtime_style.released"}
    ours |= {"realtime_style.core", "realtime_style.core.errors"}
    assert early <= {*ours, "importlib", "collections.abc"} | modules_after("import importlib")


@pytest.mark.parametrize("module", ["cyclopts", "numpy", "numpy.exceptions", "moderngl.mgl"])
def test_ctrl_c_during_an_import_prints_no_traceback(module, tmp_path):
    """NumPy imports its exceptions from C, and reports any failure there as an ImportError."""
    result = python(f"""
import runpy, signal, sys
def interrupt(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.argv[1:] = ["render", "-o", {str(tmp_path / "a.png")!r}]
runpy.run_module("realtime_style", run_name="__main__")
""")
    assert (result.returncode, result.stderr) == (130, "realtime-style: interrupted\n")

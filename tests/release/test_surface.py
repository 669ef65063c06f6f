"""Programs written for a release keep working. `surface.py` says how to pin a later one."""

import inspect
import json
import subprocess
import sys
from dataclasses import dataclass, field, make_dataclass
from typing import Annotated, Literal

import numpy as np
import pytest
from cyclopts import App, Parameter

import realtime_style as rs
from realtime_style.viewer import view
from tests.release.surface import HERE, describe, describe_app, describe_names, losses


def test_nothing_that_was_released_is_lost():
    pins, today = sorted(HERE.glob("*/surface.json")), describe()
    assert pins
    found = [
        f"{pin.parent.name}: {loss}"
        for pin in pins
        for loss in losses(json.loads(pin.read_text("utf-8")), today)
    ]
    assert not found, "\n".join(found)


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "realtime_style", "segments", "teapot"]
    assert "lid" in subprocess.check_output(command, cwd=HERE.parent.parent, text=True)


def test_a_preset_unpacks_into_the_viewer():
    """The manual advises `view(**vars(preset))`."""
    assert "settings" in vars(rs.Preset())
    inspect.signature(view).bind(**vars(rs.Preset()))


def test_calling_style_makes_a_sphere():
    """Its signature cannot show this, because the call passes its arguments on to a subclass."""
    pixels, painted = np.full((16, 16, 4), 255, np.uint8), np.ones((16, 16), bool)
    assert rs.Style(pixels, (0, 0, 16, 16), painted, pixel_art=False).circle == (8, 8, 8)


def lost(old, new):
    return losses(describe_names({"x": old}), describe_names({"x": new}))


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda a, b=1.0, *, c=False: 0, []),
        (lambda a=0, b=1, c=False, d=2, *, e=3: 0, []),
        (lambda a, b=1: 0, ["x(c) is gone"]),
        (lambda z, b=1, *, c=False: 0, ["x(a) is gone", "x(z) is newly required"]),
        (lambda a, b=2, *, c=False: 0, ["x(b): default was 1, and is 2"]),
        (lambda a, b=1, *, c=0: 0, ["x(c): default was False, and is 0"]),
        (lambda a, d=0, b=1, *, c=False: 0, ["x(b): position was 1, and is 2"]),
        (lambda a, *, b=1, c=False: 0, ["x(b): position was 1, and is '<none>'"]),
        (lambda a, /, b=1, *, c=False: 0, ["x(a): keyword was True, and is '<none>'"]),
        (lambda a, b=1, *, c=False, d: 0, ["x(d) is newly required"]),
    ],
)
def test_a_changed_signature(new, expected):
    assert lost(lambda a, b=1, *, c=False: 0, new) == expected


def test_a_name_may_come_but_not_go():
    fewer, more = describe_names({"x": abs}), describe_names({"x": abs, "y": lambda a: 0})
    assert losses(fewer, more) == []
    assert losses(more, fewer) == ["y is gone", "y(a) is gone"]


def settings(*names, frozen=True, choices=("a", "b")):
    fields = [(name, Literal[choices] | None, field(default="a")) for name in names]
    return make_dataclass("Settings", fields, frozen=frozen, kw_only=True)


def test_a_changed_dataclass():
    old = settings("p", "q")
    assert lost(old, settings("p", "q", "r", choices=("c", "b", "a"))) == []
    assert lost(old, settings("p")) == ["x(q) is gone", "x.q is gone"]
    assert "x.p: field was 0, and is 1" in lost(old, settings("q", "p"))
    assert "x(p): choices lost 'b'" in lost(old, settings("p", "q", choices=("a",)))
    assert "x: frozen was True, and is False" in lost(old, settings("p", "q", frozen=False))


def test_members_may_move_to_a_base_but_not_go():
    class Old:
        size = 1

        def __enter__(self): ...
        def read(self, name): ...

    @dataclass
    class Base:
        def read(self, name): ...

        @property
        def size(self): ...

        __hash__ = object.__hash__

    class Moved(Base):
        def __enter__(self): ...

    assert lost(Old, Moved) == []
    assert lost(Old, Base) == ["x: protocols lost 'enter'"]
    assert "x.read is gone" in lost(Old, type("Empty", (), {}))


def test_an_attribute_of_an_instance_is_seen():
    cls = type("Scene", (), {})
    whole = cls()
    whole.radius = 1
    old, new = (describe_names({"x": cls}, [instance]) for instance in (whole, cls()))
    assert losses(old, new) == ["x.radius is gone"]


def test_an_error_keeps_its_public_and_built_in_bases():
    base = type("Base", (Exception,), {})
    private = type("Private", (base,), {})

    def errors(*bases):
        return describe_names({"Base": base, "x": type("Error", bases, {})})

    assert losses(errors(private, ValueError), errors(base, ValueError)) == []
    assert losses(errors(base, ValueError), errors(base)) == ["x: bases lost 'ValueError'"]
    assert losses(errors(base, ValueError), errors(ValueError)) == ["x: bases lost 'Base'"]


def command_line(hint, default):
    def run(mesh: str, /, *, flag: hint = default): ...

    app = App(name="tool")
    app.command(run)
    return describe_app(app)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ((int, 1), (Annotated[float, Parameter(alias="-f")], 1), None),
        ((Literal["a"], "a"), (Literal["a", "b"], "a"), None),
        ((int, 1), (int, 2), "--flag: default was 1, and is 2"),
        ((float, 1), (int, 1), "--flag: accepts lost 'float'"),
        ((str, "a"), (Literal["a"], "a"), "--flag: accepts lost 'text'"),
        ((int, 1), (Annotated[int, Parameter(name="--other")], 1), "--flag is gone"),
        ((Annotated[int, Parameter(alias="-f")], 1), (int, 1), "-f is gone"),
        ((Literal["a", "b"], "a"), (Literal["a"], "a"), "--flag: choices lost 'b'"),
        (
            (bool, True),
            (Annotated[bool, Parameter(negative=())], True),
            "--flag: negatives lost '--no-flag'",
        ),
    ],
)
def test_a_changed_flag(old, new, expected):
    found = losses(command_line(*old), command_line(*new))
    assert f"tool run {expected}" in found if expected else found == []
